// Surfaces and smoothing against VTK: how near the truth, how fast, and in how much memory.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { smooth, surfaces } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { seededRandom } from "../../dist/core/random.js";
import { inRoot } from "../lib/shell.js";
import { isolated } from "./lib/isolated.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, heading, megabytes, percent, show, showTime } from "./lib/report.js";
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

export async function timeCall(name, path, backend) {
  const labels = await readGrid(path);
  const start = performance.now();
  await (name === "smooth"
    ? smooth(labels, { radius: 1.6, backend, threads: 1 })
    : surfaces(labels, { backend, threads: 1 }));
  return { seconds: (performance.now() - start) / 1000 };
}

export async function benchSurfaces({ rounds, brief }) {
  const folder = mkdtempSync(join(tmpdir(), "mcflow-bench-"));
  const [path, shape] = [join(folder, "organs.nii.gz"), brief ? [25, 128, 128] : [100, 512, 512]];
  try {
    heading(`40 labels in ${shape.toReversed().join(" × ")}, each call in a new process`);
    await writeGrid(path, organs(shape));
    const ours = (name, backend) => ({
      name: `${name} on ${backend}`,
      run: () => isolated(import.meta.url, "timeCall", name, path, backend),
    });
    const calls = ["native", "wasm"].flatMap((backend) => [ours("surfaces", backend), ours("smooth", backend)]);
    const [vtk, ...outcomes] = interleave([peer("VTK labels", [path]), ...calls], rounds);
    if (vtk) showTime(vtk);
    for (const [index, outcome] of outcomes.entries()) {
      showTime(outcome);
      if (vtk) show("  over VTK's time", ratios(outcome, vtk), [atMost(2), atMost(4)][index]);
      show("  peak memory", outcome.peak, atMost(400e6), { format: megabytes });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
