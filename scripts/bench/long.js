// Grain growth at full size, in a periodic box and on every core, until half of the grains have vanished.
import { labelFrames } from "mcflow";
import { isolated } from "./lib/isolated.js";
import { cellsOf, describe, labelsOf, TIME_STEP } from "./lib/partitions.js";
import { count, duration, figure, heading, line, megabytes } from "./lib/report.js";

export async function halve(sample) {
  const boundary = "periodic";
  const labels = labelsOf(sample, boundary);
  // The mean area grows at a rate near 1, so this time is never reached.
  const options = { time: 100 * sample.across ** 2, every: TIME_STEP, boundary };
  const start = performance.now();
  for await (const { time, steps, volumes } of labelFrames(labels, options)) {
    const left = volumes.size;
    if (2 * left <= sample.grains) return { seconds: (performance.now() - start) / 1000, time, steps, left };
  }
  throw new Error(`more than half of ${describe(sample)} are left at t = ${options.time}`);
}

export function benchLong({ brief }) {
  for (const sample of [
    { axes: 2, grains: brief ? 100 : 100_000, across: 10 },
    { axes: 3, grains: brief ? 20 : 10_000, across: 10 },
  ]) {
    heading(`${describe(sample)}, with a frame after each step`);
    const { seconds, time, steps, left, before, peak } = isolated(import.meta.url, "halve", sample);
    line("time", duration(seconds), `${steps} steps to t = ${time}, ${count(left)} grains left`);
    line("peak memory", megabytes(peak), `${figure((peak - before) / cellsOf(sample))} bytes a cell beyond Node's own`);
  }
}
