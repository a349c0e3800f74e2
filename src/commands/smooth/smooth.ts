import type { CleaningOptions } from "../../cleaning/options.js";
import { type Grid, withData } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { metadataOf } from "../../io/format.js";
import { labelsInEach, type SegmentationFile, segmentationOf, usualRadius } from "../../io/interpret/segmentation.js";
import { readChecks } from "../../io/read-grid.js";
import { inJson } from "../../labels/table.js";
import { signedDistance } from "../../operators/distance/signed-distance.js";
import { bodiesOf } from "../../render/bodies.js";
import { inWorld } from "../../render/meshes/placement.js";
import { notesOnPlacement, surfaceFormatOf } from "../../render/surface-files.js";
import { smoothChecks } from "../../segmentation/plan-smoothing.js";
import type { Change } from "../../segmentation/types.js";
import { cleaningInEach, meaningFor, notesOn, totalCleaning } from "../cleaning.js";
import { type Command, type Context, resultOf } from "../command.js";
import { nameOfInput } from "../files.js";
import { readLayers } from "../input.js";
import { labelStatistics } from "../label-statistics.js";
import { checkDistinct } from "../losses.js";
import { writeSurfaces } from "../mesh/write.js";
import { split, withLengthsIn } from "../options/option.js";
import { INPUT_HELP, inputOptions, type MachineSettings, machineOptions, type Outputs } from "../options/shared.js";
import { openOutputs } from "../recording.js";
import { type Smoothing, type SmoothSettings, type SmoothSummary, smoothingOptions, smoothOptions } from "./options.js";
import { inWords, summaryOfAll } from "./summary.js";

export const smoothCommand: Command<SmoothSettings, SmoothSummary> = {
  name: "smooth",
  description: "smooth a mask or labels, and keep each one's volume, bodies and holes",
  inputs: { input: INPUT_HELP },
  options: smoothOptions,
  checks: { ...readChecks, ...smoothChecks },
  whole: smoothFile,
  inBlocks: { leastBytes: 2, compute: async (job, options) => (await import("./blocks.js")).smoothStore(job, options) },
  inWords,
};

async function smoothFile(
  [path]: readonly string[],
  options: SmoothSettings,
  context: Context,
): Promise<SmoothSummary> {
  const { output, format } = options;
  checkDistinct(context.files, [path], output, [options.plot, options.csv, options.mesh]);
  const input = await readLayers(path, meaningFor(split(options, inputOptions)[0], options), context);
  const layers = input.subjects.map((subject) => segmentationOf(subject, nameOfInput(path), "smooth"));
  await input.checkOutput(output, format);
  const [given] = split(options, { ...smoothingOptions, ...machineOptions });
  const { only, lock, ...settings } = withLengthsIn(layers[0].grid, given, smoothingOptions);
  const cleaningIn = cleaningInEach(layers, options);
  const onlyIn = labelsInEach(layers, "only", only, cleaningIn);
  const lockIn = labelsInEach(layers, "lock", lock, cleaningIn);
  const boundary = input.walls(settings.boundary);
  const done: Smoothed[] = [];
  for (const [index, layer] of layers.entries()) {
    const [plot, csv, mesh] = [options.plot, options.csv, options.mesh].map((one) => one && input.pathFor(one, index));
    checkDistinct(context.files, [path], output, [plot, csv, mesh]);
    const own = { ...settings, ...cleaningIn[index], boundary, only: onlyIn[index], lock: lockIn[index] };
    done.push(await smoothLayer(layer, { plot, csv, mesh }, own, context, { index, count: layers.length }));
  }
  await input.write(
    output,
    done.map(({ result }) => result),
    format,
  );
  return summaryOfAll(done.map(({ summary }) => summary));
}

interface Smoothed {
  result: Grid;
  summary: SmoothSummary;
}

async function smoothLayer(
  file: SegmentationFile,
  { plot, csv, mesh }: Outputs,
  {
    resample,
    ...settings
  }: Omit<Smoothing, "only" | "lock"> & CleaningOptions & MachineSettings & { only?: Label[]; lock?: Label[] },
  context: Context,
  part: { index: number; count: number },
): Promise<Smoothed> {
  const [{ subject }, { files }] = [file, context];
  const { boundary, radius = usualRadius(subject.grid) } = settings;
  // Labels are drawn without the steps of the cells, which serves a mask best too. Only its table, and its outlines in
  // one 2D picture, need its distance.
  const measured = subject.kind === "mask" ? { csv, plot: subject.grid.shape.length === 2 ? plot : undefined } : {};
  const ofFields = await openOutputs(files, measured, subject, boundary);
  const others = { csv: measured.csv ? undefined : csv, plot: measured.plot ? undefined : plot };
  const ofLabels = await openOutputs(files, others, subject, boundary);
  if (mesh !== undefined) {
    files.checkWritable(mesh);
    surfaceFormatOf(mesh, subject.grid);
  }
  const { background } = metadataOf(subject.grid);
  const options = {
    ...settings,
    background,
    radius,
    resample: resample?.length === 1 ? resample[0] : resample?.toReversed(),
  };
  const end = radius ** 2 / 2;
  const job = { kind: "segmentation", grid: file.grid, options, report: true, traced: mesh !== undefined } as const;
  const { segmentation, cleaning, specksRemoved, pitsRemoved, report, traced } = await resultOf(job, context, {
    ...part,
    end,
  });
  for (const note of report ? notesOn(report.flaws, options) : []) context.onNote?.(`${file.path}: ${note}`);
  const smoothed = { ...withData(subject.grid, segmentation.data), ...segmentation };

  const unsampled = { ...subject.grid, data: report?.unsampled ?? smoothed.data };
  await context.onFrame?.({ time: end, labels: smoothed }, part.index);
  for (const [index, labels] of ofLabels.length + ofFields.length > 0 ? [subject.grid, unsampled].entries() : []) {
    const time = index * end;
    for (const recorder of ofLabels) recorder.add({ time, labels });
    if (ofFields.length === 0) continue;
    const field = signedDistance(labels, { boundary });
    for (const recorder of ofFields) recorder.add({ time, field });
  }
  for (const recorder of [...ofFields, ...ofLabels]) await recorder.finish();
  if (mesh !== undefined && traced) {
    const placement = inWorld(subject.grid);
    for (const note of notesOnPlacement(mesh, placement)) context.onNote?.(note);
    await writeSurfaces(files, mesh, bodiesOf(file.withOwnLabels(traced), file.legend), placement, end);
  }

  const { volume, labels } = labelStatistics(subject.grid, smoothed, background);
  const [worst] = [...file.withOwnLabels(report?.changes ?? new Map<Label, Change>())].sort(
    ([, a], [, b]) => a.dice - b.dice,
  );
  const named = ([label, { dice, hausdorff }]: [Label, Change]): SmoothSummary["worst"] => ({
    label: inJson(label),
    name: file.legend.get(label)?.name,
    dice,
    hausdorff,
  });
  const changed = report?.changed ?? 0;
  const summary = {
    radius,
    cleaning: totalCleaning([cleaning]),
    changed,
    volume,
    ...(subject.kind === "labels" && { labels }),
    worst: worst && named(worst),
    specksRemoved,
    pitsRemoved,
  };
  return { result: file.restore(segmentation), summary };
}
