import { type Grid, withData } from "../../core/grid.js";
import { finish } from "../../core/plan.js";
import type { Label } from "../../core/region.js";
import {
  type LabelName,
  labelsInEach,
  type SegmentationFile,
  segmentationOf,
  usualRadius,
} from "../../io/interpret/segmentation.js";
import { signedDistance } from "../../operators/distance/signed-distance.js";
import { bodiesOf } from "../../render/bodies.js";
import { surfaceFormatOf } from "../../render/surface-files.js";
import { planSmoothing } from "../../segmentation/plan-smoothing.js";
import { meshesOf, polygonsOf, type Tracer } from "../../segmentation/plan-surfaces.js";
import type { Change, SmoothOptions } from "../../segmentation/types.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { checkWritable } from "./atomic.js";
import { type InputSettings, nameOfInput, readLayers, splitSettings } from "./input.js";
import { type BeforeAndAfter, labelStatistics, totalOf } from "./label-statistics.js";
import { partOfProgress, type WorkControls, writeSurfaces } from "./mesh-file.js";
import { checkDistinct, openOutputs, type Paths } from "./outputs.js";
import { withLengthsIn } from "./units.js";

export interface SmoothJob extends Paths {
  output: string;
  /** Of standard output. */
  format?: string;
  settings: InputSettings &
    Partial<Omit<SmoothOptions, "signal" | "onProgress" | "only" | "lock" | "resample" | "boundary">> & {
      boundary?: "neumann" | "periodic";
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
  /** Of each time point or layer of segments, where there are several. The rest is then their total. */
  layers?: SmoothSummary[];
}

/** Smooths a mask or labels from a file to files. The output is written last. */
export async function smoothFile(job: SmoothJob, { onNote, onProgress }: WorkControls = {}): Promise<SmoothSummary> {
  const [reading, given] = splitSettings(job.settings);
  checkDistinct(job);
  const input = await readLayers(job.input, reading, onNote);
  const files = input.subjects.map((subject) => segmentationOf(subject, nameOfInput(job.input), "smooth"));
  await input.checkOutput(job.output, job.format);
  const { only, lock, ...settings } = withLengthsIn(files[0].grid, given);
  const [onlyIn, lockIn] = [labelsInEach(files, "only", only), labelsInEach(files, "lock", lock)];
  const done: Smoothed[] = [];
  for (const [index, file] of files.entries()) {
    const [plot, csv, mesh] = [job.plot, job.csv, job.mesh].map((path) => path && input.pathFor(path, index));
    const paths = { input: job.input, plot, csv, mesh };
    if (files.length > 1) checkDistinct({ ...paths, output: job.output });
    const follow: WorkControls["onProgress"] = (progress, end) =>
      onProgress?.(partOfProgress(progress, end, index, files.length), end * files.length);
    done.push(await smoothLayer(file, paths, { ...settings, only: onlyIn[index], lock: lockIn[index] }, follow));
  }
  await input.write(
    job.output,
    done.map(({ result }) => result),
    job.format,
  );
  return done.length === 1 ? done[0].summary : summaryOfAll(done.map(({ summary }) => summary));
}

interface Smoothed {
  result: Grid;
  summary: SmoothSummary;
}

type LayerSettings = Omit<SmoothJob["settings"], keyof InputSettings | "only" | "lock"> & {
  only?: Label[];
  lock?: Label[];
};

async function smoothLayer(
  file: SegmentationFile,
  { input, plot, csv, mesh }: Paths,
  { resample, ...settings }: LayerSettings,
  onProgress: WorkControls["onProgress"],
): Promise<Smoothed> {
  const { subject } = file;
  const { boundary, radius = usualRadius(subject.grid) } = settings;
  // Labels are drawn without the steps of the cells, which serves a mask best too. Only its table, and its outlines in
  // one 2D picture, need its distance.
  const measured = subject.kind === "mask" ? { csv, plot: subject.grid.shape.length === 2 ? plot : undefined } : {};
  const ofFields = await openOutputs({ input, ...measured }, subject, boundary);
  const others = { input, csv: measured.csv ? undefined : csv, plot: measured.plot ? undefined : plot };
  const ofLabels = await openOutputs(others, subject, boundary);
  if (mesh !== undefined) {
    checkWritable(mesh);
    surfaceFormatOf(mesh, subject.grid);
  }
  const options = {
    ...settings,
    radius,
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
  const summary = {
    radius,
    changed,
    volume,
    ...(subject.kind === "labels" && { labels }),
    worst: worst && named(worst),
    specksRemoved,
    pitsRemoved,
  };
  return { result: file.restore(segmentation), summary };
}

function summaryOfAll(layers: SmoothSummary[]): SmoothSummary {
  const sum = (part: (layer: SmoothSummary) => number): number =>
    layers.reduce((total, layer) => total + part(layer), 0);
  return {
    radius: layers[0].radius,
    changed: sum(({ changed }) => changed),
    volume: totalOf(layers.map(({ volume }) => volume)),
    worst: layers.flatMap(({ worst }) => worst ?? []).sort((one, other) => one.dice - other.dice)[0],
    specksRemoved: sum(({ specksRemoved }) => specksRemoved),
    pitsRemoved: sum(({ pitsRemoved }) => pitsRemoved),
    layers,
  };
}
