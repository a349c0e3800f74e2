// Smoothing: the noise that it leaves, its time against VTK's contouring and sinc, and how that grows with the radius.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { smooth } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { isolated } from "./lib/isolated.js";
import { differences, NOISES, noisyPair, SHAPES, THIN_SHAPES } from "./lib/noisy.js";
import { peer } from "./lib/peers.js";
import { atMost, heading, line, megabytes, percent, show, showTime } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";
import { organs } from "./surfaces.js";

async function showNoise(title, shapes, depth) {
  heading(`${title}: the wrong cells that are left, at worst and at best`);
  const pairs = Object.values(shapes).flatMap((label) =>
    Object.keys(NOISES).map((noise) => noisyPair(label, noise, { depth })),
  );
  for (const radius of [1.5, 2, 3]) {
    const shares = [];
    for (const { clean, noisy } of pairs)
      shares.push(differences(clean, await smooth(noisy, { radius })) / differences(clean, noisy));
    line(`radius ${radius}`, percent(Math.max(...shares)), percent(Math.min(...shares)));
  }
}

/** The faster of two calls. */
export async function timeSmooth(path, spacing, options) {
  const labels = { ...(await readGrid(path)), spacing };
  let seconds = Infinity;
  for (let call = 0; call < 2; call++) {
    const start = performance.now();
    await smooth(labels, { threads: 1, ...options });
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  return { seconds };
}

export async function benchSmoothing({ rounds, brief }) {
  await showNoise("masks and touching labels with noise 1.5 cells deep", SHAPES, 1.5);
  await showNoise("a tube and a plate with half of that", THIN_SHAPES, 0.75);

  const folder = mkdtempSync(join(tmpdir(), "mcflow-bench-"));
  const [path, { data, shape, spacing }] = [
    join(folder, "organs.npy"),
    organs(brief ? [25, 128, 128] : [100, 512, 512]),
  ];
  try {
    heading(`40 labels in ${shape.toReversed().join(" × ")}`);
    await writeGrid(path, { data, shape });
    const ours = (name, options) => ({
      name,
      run: () => isolated(import.meta.url, "timeSmooth", path, spacing, options),
    });
    const calls = [
      ours("radius 1.6", { radius: 1.6 }),
      ours("radius 6.4", { radius: 6.4 }),
      ours("radius 1.6 on two threads", { radius: 1.6, threads: 2 }),
      ours("radius 1.6 on WASM", { radius: 1.6, backend: "wasm" }),
      peer("VTK's contouring and sinc", ["sinc", path, ...spacing]),
    ];
    const outcomes = interleave(calls, rounds);
    for (const outcome of outcomes) if (outcome) showTime(outcome);
    const [one, wide, two, wasm, vtk] = outcomes;
    if (vtk) show("over VTK's time", ratios(one, vtk), atMost(1));
    show("four times the radius, over that", ratios(wide, one), atMost(4));
    show("one thread over two", ratios(one, two));
    show("WASM over native", ratios(wasm, one));
    show("peak memory of the process", one.peak, atMost(400e6), { format: megabytes });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
