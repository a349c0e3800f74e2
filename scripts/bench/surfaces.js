// Surfaces against VTK and zmesh: how near the truth, how fast, and in how much memory.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { surfaces, voronoi } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { seededRandom } from "../../dist/core/random.js";
import { inRoot } from "../lib/shell.js";
import { isolated } from "./lib/isolated.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, heading, line, megabytes, noteMissing, percent, show, showTime } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

export function benchFaithfulness({ brief }) {
  const command = `"${process.execPath}" "${inRoot("dist/cli/main.js")}" mesh {input} -o {output}`;
  const seeds = brief ? [1] : [1, 2, 3];
  for (const kind of ["usual", "further"]) {
    heading(`the ${kind} shapes, seeds ${seeds.join(", ")}`);
    const found = peer("VTK surfaces", [command, `${command} --radius {radius}`, kind, ...seeds])?.run();
    if (!found) return;
    const target = (bound) => (kind === "usual" ? bound : undefined);
    show(`closer than VTK, of ${found.cases}`, found.closer, target(atLeast(Math.ceil(0.95 * found.cases))));
    show("distance, over VTK's", found.distanceRatio, target(atMost(0.75)));
    show("the same, at worst", found.worstDistanceRatio, target(atMost(1.2)));
    show("angle of the normals, over VTK's", found.angleRatio, target(atMost(0.78)));
    show("error of the volume", found.meanVolumeError, target(atMost(0.02)), { format: percent });
  }
  heading(`shapes of several labels, seeds ${seeds.join(", ")}`);
  const found = peer("VTK on several labels", [`${command} --as labels`, ...seeds])?.run();
  if (!found) return;
  show(`closer than both, of ${found.cases}`, found.closer, atLeast(Math.ceil(0.9 * found.cases)));
  for (const name of ["sinc", "nets"]) {
    show(`distance, over that of ${name}`, found[name].distanceRatio);
    show("  angle of the normals", found[name].angleRatio);
  }
  show("over the closer one, at worst", found.worstDistanceRatio);
  line("  which is", found.worstCase);
}

/** 40 ellipsoids of 10 to 55 mm in a scan, the later ones over the earlier. */
export function organs(shape, spacing = [3, 0.8, 0.8]) {
  const random = seededRandom(1);
  const data = new Uint8Array(shape[0] * shape[1] * shape[2]);
  for (let label = 1; label <= 40; label++) {
    const centre = shape.map((length) => length * (0.15 + 0.7 * random()));
    const [c, b, a] = spacing.map((step) => ((10 + 45 * random()) * shape[2]) / 512 / step);
    for (let row = 0; row < shape[0] * shape[1]; row++) {
      const half =
        a *
        Math.sqrt(1 - ((Math.floor(row / shape[1]) - centre[0]) / c) ** 2 - (((row % shape[1]) - centre[1]) / b) ** 2);
      const [from, to] = [Math.max(0, Math.ceil(centre[2] - half)), Math.min(shape[2], Math.ceil(centre[2] + half))];
      if (half > 0) data.fill(label, row * shape[2] + from, row * shape[2] + to);
    }
  }
  return { data, shape, spacing };
}

/** The best of four calls, as the first pays for a thread and for compiling. */
export async function timeSurfaces(path, spacing, options) {
  const labels = { ...(await readGrid(path)), spacing };
  let seconds = Infinity;
  for (let call = 0; call < 4; call++) {
    const start = performance.now();
    await surfaces(labels, options);
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  return { seconds };
}

async function race(title, labels, path, rounds, hasTargets = true) {
  heading(`${title} in ${labels.shape.toReversed().join(" × ")}`);
  const { data, shape, spacing = [1, 1, 1] } = labels;
  await writeGrid(path, { data, shape });
  const ours = (name, backend, threads) => ({
    name,
    run: () => isolated(import.meta.url, "timeSurfaces", path, spacing, { backend, threads }),
  });
  const peers = Object.entries({ sinc: "VTK's contouring and sinc", nets: "vtkSurfaceNets3D", zmesh: "zmesh" });
  const outcomes = interleave(
    [
      ...[ours("native", "native", 1), ours("on two threads", "native", 2), ours("WASM", "wasm", 1)],
      ...peers.map(([word, name]) => peer(name, [word, path, ...spacing])),
    ],
    rounds,
  );
  for (const outcome of outcomes) if (outcome) showTime(outcome);
  const [one, two, wasm, sinc, nets, zmesh] = outcomes;
  const target = (bound) => (hasTargets ? bound : undefined);
  if (sinc) show("over contouring and sinc", ratios(one, sinc), target(atMost(1)));
  if (nets) show("over vtkSurfaceNets3D", ratios(one, nets), target(atMost(3)));
  if (zmesh) show("over zmesh", ratios(one, zmesh));
  show("one thread over two", ratios(one, two), target(atLeast(1.6)));
  show("WASM over native", ratios(wasm, one), target(atMost(2.5)));
  show("peak memory of the process", one.peak, undefined, { format: megabytes });
}

export async function benchSurfaces({ rounds, brief }) {
  const folder = mkdtempSync(join(tmpdir(), "mcflow-bench-"));
  const [path, corpus] = [join(folder, "labels.npy"), process.env.MCFLOW_CORPUS];
  try {
    if (corpus) await race("41 real organs", await readGrid(join(corpus, "volumes/example_seg.nii.gz")), path, rounds);
    else noteMissing("example_seg.nii.gz is not there; MCFLOW_CORPUS names the folder that has it under volumes/");
    const [side, grains] = brief ? [32, 8] : [100, 200];
    await race(`${grains} grains`, voronoi({ shape: [side, side, side], grains }), path, rounds);
    await race("40 ellipsoids on thick slices", organs(brief ? [12, 64, 64] : [50, 256, 256]), path, rounds, false);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
