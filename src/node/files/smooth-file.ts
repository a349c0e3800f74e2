import { type Grid, spacingOf, withData } from "../../core/grid.js";
import { finish } from "../../core/plan.js";
import type { Label } from "../../core/region.js";
import { writeGrid } from "../../io/write.js";
import { signedDistance } from "../../operators/distance/signed-distance.js";
import { bodiesOf } from "../../render/bodies.js";
import { surfaceFormatOf } from "../../render/surface-files.js";
import { planSmoothing } from "../../segmentation/plan-smoothing.js";
import { meshesOf, polygonsOf, type Tracer } from "../../segmentation/plan-surfaces.js";
import type { Change, SmoothOptions } from "../../segmentation/types.js";
import type { Contours } from "../../surface/contours.js";
import type { Mesh } from "../../surface/mesh.js";
import { checkWritable } from "./atomic.js";
import { type InputSettings, splitSettings } from "./input.js";
import { type BeforeAndAfter, labelStatistics } from "./label-statistics.js";
import { type WorkControls, writeSurfaces } from "./mesh-file.js";
import { checkDistinct, openOutputs, type Paths } from "./outputs.js";
import { type LabelName, readSegmentation } from "./segmentation-file.js";

export interface SmoothJob extends Paths {
  output: string;
  settings: InputSettings &
    Partial<Omit<SmoothOptions, "signal" | "onProgress" | "only" | "lock" | "resample">> & {
      only?: LabelName[];
      lock?: LabelName[];
      /** In the order x, y, z, or one length for all axes. */
      resample?: number[];
    };
}

export interface SmoothSummary {
  radius: number;
  /** How many cells changed their side or label, before any resampling. */
  changed: number;
  /** Of the shape, or of all labels but 0. */
  volume: BeforeAndAfter;
  /** How many labels there are, 0 among them. */
  labels?: BeforeAndAfter;
  /** The label with the lowest Dice coefficient. */
  worst?: { label: number | string; name?: string } & Pick<Change, "dice" | "hausdorff">;
  specksRemoved: number;
  pitsRemoved: number;
}

/** Smooths a mask or labels from a file to files. The output is written last. */
export async function smoothFile(job: SmoothJob, { onNote, onProgress }: WorkControls = {}): Promise<SmoothSummary> {
  const [reading, { only, lock, resample, ...settings }] = splitSettings(job.settings);
  checkDistinct(job);
  const file = await readSegmentation(job.input, reading, "smooth", onNote);
  const { subject } = file;
  const { boundary, radius = usualRadius(subject.grid) } = settings;
  // Labels are drawn without the steps of the cells, which serves a mask best too. Only its table, and its outlines in
  // one 2D picture, need its distance.
  const { input, output, plot, csv, mesh } = job;
  const measured = subject.kind === "mask" ? { csv, plot: subject.grid.shape.length === 2 ? plot : undefined } : {};
  const ofFields = await openOutputs({ input, ...measured }, subject, boundary);
  const others = { input, output, csv: measured.csv ? undefined : csv, plot: measured.plot ? undefined : plot };
  const ofLabels = await openOutputs(others, subject, boundary);
  if (mesh !== undefined) {
    checkWritable(mesh);
    surfaceFormatOf(mesh, subject.grid);
  }
  const options = {
    ...settings,
    radius,
    only: only && file.labelsNamed("--only", only),
    lock: lock && file.labelsNamed("--lock", lock),
    resample: resample?.length === 1 ? resample[0] : resample?.toReversed(),
  };
  const tracer: Tracer<Mesh | Contours> = subject.grid.shape.length === 3 ? meshesOf : polygonsOf;
  const plan = planSmoothing(file.grid, options, { report: true, trace: mesh === undefined ? undefined : tracer });
  const end = radius ** 2 / 2;
  const { segmentation, specksRemoved, pitsRemoved, report, traced } = finish(plan, (progress) =>
    onProgress?.(progress, end),
  );
  const smoothed = { ...withData(subject.grid, segmentation.data), ...segmentation };

  const unsampled = { ...subject.grid, data: report?.cells() ?? smoothed.data };
  for (const [index, labels] of ofLabels.length + ofFields.length > 0 ? [subject.grid, unsampled].entries() : []) {
    const time = index * end;
    for (const recorder of ofLabels) recorder.add({ time, labels });
    if (ofFields.length === 0) continue;
    const field = signedDistance(labels, { boundary });
    for (const recorder of ofFields) recorder.add({ time, field });
  }
  for (const recorder of [...ofFields, ...ofLabels]) await recorder.finish();
  if (mesh !== undefined && traced)
    await writeSurfaces(mesh, bodiesOf(file.withOwnLabels(traced), file.legend), subject.grid, end);
  const restored = subject.kind === "mask" ? subject.restore(smoothed.data as Uint8Array) : subject.restore(smoothed);
  await writeGrid(output, { ...restored, ...segmentation, data: restored.data });

  const { volume, labels } = labelStatistics(subject.grid, smoothed);
  const [worst] = [...file.withOwnLabels(report?.changes ?? new Map<Label, Change>())].sort(
    ([, a], [, b]) => a.dice - b.dice,
  );
  const named = ([label, { dice, hausdorff }]: [Label, Change]): SmoothSummary["worst"] => ({
    label: typeof label === "bigint" ? String(label) : label,
    name: file.legend.get(label)?.name,
    dice,
    hausdorff,
  });
  const changed = report?.changed ?? 0;
  return {
    radius,
    changed,
    volume,
    ...(subject.kind === "labels" && { labels }),
    worst: worst && named(worst),
    specksRemoved,
    pitsRemoved,
  };
}

/** Enough to take the steps of the cells out of an edge. */
function usualRadius(grid: Grid): number {
  const steps = spacingOf(grid).filter((_, axis) => grid.shape[axis] > 1);
  return steps.length > 0 ? 2 * Math.min(...steps) : 0;
}
