// Grain growth: against SciPy with scikit-fmm, on ten times the grains, and in bytes for each cell.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evolveLabelsSync } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { wrongShare } from "../../test/flows/features.js";
import { compare } from "./lib/growth.js";
import { isolated } from "./lib/isolated.js";
import { cellsOf, describe, labelsOf, TIME_STEP } from "./lib/partitions.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, count, heading, percent, show, showTime } from "./lib/report.js";
import { calling, interleave, ratios } from "./lib/timing.js";

const grow = (labels, steps) => evolveLabelsSync(labels, { time: steps * TIME_STEP, threads: 1 });
const growing = (name, labels, steps) => calling(name, () => grow(labels, steps));
const grainsLeft = ({ data }) => `${count(new Set(data).size)} grains left`;

export function growSample(sample, steps) {
  return { steps: grow(labelsOf(sample), steps).steps };
}

async function againstScipy(sample, steps, rounds, folder) {
  heading(`${describe(sample)}, t = ${steps * TIME_STEP}`);
  const labels = labelsOf(sample);
  const [input, output] = ["labels.npy", "result.npy"].map((name) => join(folder, name));
  await writeGrid(input, labels);
  const scipy = peer("SciPy grains", [input, output, steps * TIME_STEP, TIME_STEP]);
  const [ours, theirs] = interleave([growing("mcflow", labels, steps), scipy], rounds);
  const finer = evolveLabelsSync(labels, { time: steps * TIME_STEP, refine: 3 }).labels;
  const outcome = (result) =>
    `${grainsLeft(result)}, ${percent(wrongShare(labels, result, finer))} wrong against cells 3 times finer`;
  showTime(ours, outcome(ours.result.labels));
  if (!theirs) return;
  const expected = await readGrid(output);
  showTime(theirs, outcome(expected));
  show("times faster", ratios(theirs, ours), atLeast(20));
}

function scaling(sample, steps, rounds) {
  const larger = { ...sample, grains: 10 * sample.grains };
  heading(`ten times the grains in ${sample.axes}D, t = ${steps * TIME_STEP}`);
  const contestants = [sample, larger].map((one) => growing(describe(one), labelsOf(one), steps));
  compare(contestants, rounds, atMost(13));
  const { before, peak } = isolated(import.meta.url, "growSample", larger, steps);
  show("bytes a cell, beyond Node's own", (peak - before) / cellsOf(larger));
}

export async function benchGrains({ rounds, brief }) {
  const folder = mkdtempSync(join(tmpdir(), "mcflow-bench-"));
  try {
    for (const sample of [
      { axes: 2, grains: brief ? 40 : 1000, across: 20 },
      { axes: 3, grains: brief ? 4 : 100, across: 16 },
    ]) {
      await againstScipy(sample, brief ? 2 : 10, rounds, folder);
      scaling(sample, brief ? 1 : 3, rounds);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
