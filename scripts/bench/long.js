// Grain growth at full size, in a periodic box and on every core, until half of the grains have vanished.
import { planPartition } from "../../dist/flows/multiphase/plan.js";
import { wrongAt } from "../../test/flows/features.js";
import { isolated } from "./lib/isolated.js";
import { cellsOf, describe, labelsOf } from "./lib/partitions.js";
import { atMost, count, duration, heading, line, megabytes, percent, show } from "./lib/report.js";

export function halve(sample) {
  const boundary = "periodic";
  const labels = labelsOf(sample, boundary);
  const start = performance.now();
  // The mean area grows at a rate near 1, so this time is never reached.
  const run = planPartition(labels, { time: 100 * sample.across ** 2, boundary }).start();
  while (2 * run.labelsLeft > sample.grains) run.step();
  const { time, steps, neighbours } = run.result();
  const faces = [...neighbours.values()].reduce((sum, sides) => sum + sides) / neighbours.size;
  return { seconds: (performance.now() - start) / 1000, time, steps, left: neighbours.size, faces };
}

export function benchLong({ brief }) {
  for (const sample of [
    { axes: 2, grains: brief ? 100 : 100_000, across: 10 },
    { axes: 3, grains: brief ? 20 : 130_000, across: 10 },
  ]) {
    heading(describe(sample));
    const { seconds, time, steps, left, faces, before, peak } = isolated(import.meta.url, "halve", sample);
    line("time", duration(seconds), `${steps} steps to t = ${time}, ${count(left)} grains left`);
    const part = labelsOf({ ...sample, grains: brief ? 1 : sample.axes === 2 ? 400 : 27 });
    line("wrong, in a sample of such grains", percent(wrongAt(part, time) || 0), "against cells 5 times finer");
    line("mean number of neighbours", faces.toFixed(2), sample.axes === 2 ? "exactly 6" : "13.77 in the literature");
    line("peak memory", megabytes(peak));
    show("bytes a cell, beyond Node's own", (peak - before) / cellsOf(sample), atMost(40));
  }
}
