// How well `interpolate` restores real organs from every few slices, against a linear blend of the slices' signed distances.
import { join } from "node:path";
import { compare, signedDistance, smooth } from "../../dist/index.js";
import { readGrid } from "../../dist/io/index.js";
import { atLeast, duration, heading, line, show } from "./lib/report.js";

/** Shape-based interpolation (Raya and Udupa, 1990) across the first axis. A cell goes to the label that it lies deepest in. */
export function linear({ data, shape, spacing }) {
  const area = shape[1] * shape[2];
  const [result, depths] = [data.slice(), Float32Array.from(data, (label) => (label ? -Infinity : 0))];
  const latest = new Map();
  for (let to = 0; to < shape[0]; to++) {
    const slice = data.subarray(to * area, (to + 1) * area);
    for (const label of new Set(slice)) {
      if (label === 0) continue;
      const mask = { data: slice.map((id) => id === label), shape: shape.slice(1), spacing: spacing.slice(1) };
      const [upper, [from = to, lower] = []] = [signedDistance(mask, { threads: 1 }).data, latest.get(label)];
      latest.set(label, [to, upper]);
      for (let cell = (from + 1) * area; cell < to * area; cell++) {
        const t = (Math.floor(cell / area) - from) / (to - from);
        const depth = (1 - t) * lower[cell % area] + t * upper[cell % area];
        if (depth < depths[cell]) [depths[cell], result[cell]] = [depth, label];
      }
    }
  }
  return { data: result, shape, spacing };
}

/**
 * Blanks all but every `step`-th slice from the `first` on, and fills them in again. Returns each label's Dice coefficient by
 * both methods. With `withEnds`, a label is drawn from its own first slice on, and on its last.
 */
export async function restored(full, { step, first = 0, withEnds = false }) {
  const area = full.shape[1] * full.shape[2];
  const isDrawn = (label, cell) => {
    const slice = Math.floor(cell / area);
    if (!withEnds) return slice % step === first;
    const [low, high] = ends.get(label);
    return (slice - low) % step === 0 || slice === high;
  };
  const endsOf = (label) =>
    [full.data.indexOf(label), full.data.lastIndexOf(label)].map((cell) => Math.floor(cell / area));
  const ends = new Map(Array.from(new Set(full.data), (label) => [label, endsOf(label)]));
  const sparse = { ...full, data: full.data.map((label, cell) => (isDrawn(label, cell) ? label : 0)) };
  const start = performance.now();
  const result = await smooth(sparse, { radius: 0, interpolate: true });
  const seconds = (performance.now() - start) / 1000;
  const diceOf = async (grid) => Array.from((await compare(full, grid)).values(), ({ dice }) => dice);
  return { sparse, result, seconds, ours: await diceOf(result), theirs: await diceOf(linear(sparse)) };
}

export const meanOf = (values) => values.reduce((sum, value) => sum + value) / values.length;

export async function benchInterpolation({ brief }) {
  const corpus = process.env.MCFLOW_CORPUS;
  if (!corpus) return line("skipped", "it needs volumes/example_seg.nii.gz in MCFLOW_CORPUS");
  const full = await readGrid(join(corpus, "volumes/example_seg.nii.gz"));
  for (const withEnds of brief ? [false] : [false, true]) {
    heading(`the mean Dice coefficient of 41 organs, ${withEnds ? "each with its two ends" : "on common slices"}`);
    for (const step of brief ? [4] : [3, 4, 5]) {
      const runs = [];
      for (let first = 0; first < (brief || withEnds ? 1 : step); first++)
        runs.push(await restored(full, { step, first, withEnds }));
      const [ours, theirs] = [runs.flatMap((run) => run.ours), runs.flatMap((run) => run.theirs)];
      const losses = ours.map((dice, k) => theirs[k] - dice).filter((loss) => loss > 0);
      const format = (dice) => dice.toFixed(3);
      show(`one slice in ${step}`, meanOf(ours), atLeast(Number(format(meanOf(theirs)))), { format });
      line(
        "  organs below linear",
        `${losses.length} of ${ours.length}`,
        `by at most ${format(Math.max(0, ...losses))}`,
      );
      line("  time", duration(Math.min(...runs.map((run) => run.seconds))));
    }
  }
}
