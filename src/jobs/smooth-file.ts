import { signedDistance } from "../grid/distance.js";
import { type Grid, spacingOf } from "../grid/grid.js";
import { ambiguous } from "../io/format.js";
import { writeGrid } from "../io/write.js";
import type { Progress, SmoothOptions } from "../scheme/types.js";
import { type Change, censusOf } from "./census.js";
import { type InputSettings, readSubject, splitSettings } from "./input.js";
import { checkDistinct, openOutputs, type Paths } from "./outputs.js";
import { smooth } from "./smooth.js";

export interface SmoothJob extends Paths {
  output: string;
  settings: InputSettings & Partial<Omit<SmoothOptions, "signal" | "onProgress">>;
}

export interface SmoothControls {
  onNote?: (note: string) => void;
  /** Is also told the time at which the flow ends. */
  onProgress?: (progress: Progress, end: number) => void;
}

export interface SmoothSummary {
  radius: number;
  /** How many cells changed their side or label. */
  changed: number;
  /** Of the shape, or of all labels but 0. */
  volume: Change;
  /** How many labels there are, 0 among them. */
  labels?: Change;
}

/** Smooths a mask or labels from a file to files. The output is written last. */
export async function smoothFile(job: SmoothJob, { onNote, onProgress }: SmoothControls = {}): Promise<SmoothSummary> {
  const [reading, settings] = splitSettings(job.settings);
  checkDistinct(job);
  const subject = await readSubject(job.input, reading, onNote);
  if (subject.kind === "field") {
    throw ambiguous(`${job.input}: smooth takes a mask or labels, not a field; add --as mask, or use mcflow run`);
  }
  const { boundary, radius = usualRadius(subject.grid) } = settings;
  // Labels are drawn and meshed in their own boxes and without the steps of the cells, which serves a mask best too.
  // Only its table, and its outlines in one 2D picture, need its distance.
  const { input, plot, csv } = job;
  const measured = subject.kind === "mask" ? { csv, plot: subject.grid.shape.length === 2 ? plot : undefined } : {};
  const ofFields = await openOutputs({ input, ...measured }, subject, boundary);
  const others = { ...job, csv: measured.csv ? undefined : csv, plot: measured.plot ? undefined : plot };
  const ofLabels = await openOutputs(others, subject, boundary);
  const end = radius ** 2 / 2;
  const smoothed = await smooth(subject.grid, {
    ...settings,
    radius,
    onProgress: onProgress && ((progress) => onProgress(progress, end)),
  });

  for (const [index, labels] of [subject.grid, smoothed].entries()) {
    const time = index * end;
    for (const recorder of ofLabels) recorder.add({ time, labels });
    if (ofFields.length === 0) continue;
    const field = signedDistance(labels, { boundary });
    for (const recorder of ofFields) recorder.add({ time, field });
  }
  for (const recorder of [...ofFields, ...ofLabels]) await recorder.finish();
  const result = subject.kind === "mask" ? subject.restore(smoothed.data as Uint8Array) : subject.restore(smoothed);
  await writeGrid(job.output, result);

  let changed = 0;
  for (let cell = 0; cell < smoothed.data.length; cell++)
    if (smoothed.data[cell] !== subject.grid.data[cell]) changed++;
  const { volume, labels } = censusOf(subject.grid, smoothed);
  return { radius, changed, volume, ...(subject.kind === "labels" && { labels }) };
}

/** Enough to take the steps of the cells out of an edge. */
function usualRadius(grid: Grid): number {
  const steps = spacingOf(grid).filter((_, axis) => grid.shape[axis] > 1);
  return steps.length > 0 ? 2 * Math.min(...steps) : 0;
}
