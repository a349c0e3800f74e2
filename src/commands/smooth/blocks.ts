/** `smooth` from a store to a store, in blocks. */

import { subjectOf } from "../../blocks/census.js";
import { type Layout, tilingOf } from "../../blocks/halo.js";
import type { BlockJob } from "../../blocks/job.js";
import { Budget } from "../../blocks/memory.js";
import type { ReportOf } from "../../blocks/orders.js";
import type { Source } from "../../blocks/site.js";
import { Volume } from "../../blocks/smooth-volume.js";
import { Smoother } from "../../blocks/smoother.js";
import { describe } from "../../core/errors.js";
import { product } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { ambiguous } from "../../io/format.js";
import { geometryOf, labelEntriesOf } from "../../io/formats/zarr/header.js";
import { sampleTypeOf } from "../../io/formats/zarr/read.js";
import { type LabelName, labelNamed, refuseName } from "../../io/interpret/legend.js";
import { widthOf } from "../../io/samples.js";
import { BACKGROUND } from "../../labels/phases.js";
import { labelIn } from "../../labels/table.js";
import { haloOf } from "../../segmentation/blocks/patch.js";
import { rulesOf, smoothingOf } from "../../segmentation/plan-smoothing.js";
import type { SmoothOptions } from "../../segmentation/types.js";
import type { Outcome } from "../../smoothing/driver.js";
import { noteOfCut } from "../blocks.js";
import { withLengthsIn } from "../options/option.js";
import { type SmoothSettings, type SmoothSummary, smoothingOptions } from "./options.js";
import { summaryOfAll } from "./summary.js";

/** Bytes for each cell of a patch, and for each face. With the flow as a guide, cells cost more. */
const COST = { cell: 3, flowCell: 100, face: 420 };

export async function smoothStore(job: BlockJob, settings: SmoothSettings): Promise<SmoothSummary> {
  const { only, lock, ...rest } = withLengthsIn(job.described, settings, smoothingOptions);
  const { radius = 2 * Math.min(...job.spacing), keepVolume, maxShift } = rest;
  const legend = new Map(labelEntriesOf(job.header));
  const idsOf = (option: string, names?: readonly LabelName[]): Label[] | undefined =>
    names?.map((name) => labelNamed(name, legend) ?? refuseName(option, name, job.site.input));
  const options = { radius, keepVolume, maxShift, only: idsOf("only", only), lock: idsOf("lock", lock) };

  const layers: Layer[] = [];
  for (const source of job.sources) layers.push(await smoothLayer(job, source, options));
  const writings = layers.map(({ volume, smoother }) =>
    job.regionsToWrite(volume.layout.block).map((region) => ({ region, view: smoother.viewOf(region) })),
  );
  const written = await job.write("writeSmoothed", writings);
  const summaries: SmoothSummary[] = [];
  for (const [index, layer] of layers.entries()) {
    const { worst, ...summary } = await summaryOf(layer, written[index]);
    const name = worst && legend.get(labelIn(String(worst.label)))?.name;
    summaries.push({ radius, ...summary, worst: worst && { ...worst, name } });
  }
  await job.finish();
  return { ...summaryOfAll(summaries), blocks: layers.reduce((sum, { volume }) => sum + volume.tiling.count, 0) };
}

interface Layer {
  volume: Volume;
  smoother: Smoother;
  outcome: Outcome;
  isMask: boolean;
}

type Summary = Omit<SmoothSummary, "radius">;

async function smoothLayer(job: BlockJob, source: Source, options: SmoothOptions): Promise<Layer> {
  const { site, settings, controls } = job;
  const box = { shape: job.shape, spacing: job.spacing, periodic: false };
  const rules = rulesOf(box, options);
  const cell = rules.keeps === "nothing" ? COST.flowCell : COST.cell;
  const least = 2 * widthOf(sampleTypeOf(job.header)) + COST.cell;
  let subject: Awaited<ReturnType<typeof subjectOf>> | undefined;
  const background = (): Label => (subject?.kind === "mask" ? subject.outside : 0);
  const survey = async (layout: Layout, mostFaces: number): Promise<ReportOf<"survey">[]> => {
    const common = { layout, source, background: String(background()), mostFaces };
    const surveys = await job.stage(
      "survey",
      tilingOf(layout).all.map((block) => ({ ...common, block })),
    );
    subject ??= await subjectOf(site, source, layout, surveys, { as: settings.as, inside: settings.inside });
    if (subject.kind === "field")
      throw ambiguous(`${site.input}: smooth takes a mask or labels, not a field; use mcflow run`);
    // Which value is the background is only known now, and its cells are connected in fewer ways.
    return common.background === String(background()) ? surveys : survey(layout, mostFaces);
  };
  const { layout, censuses } = await new Budget(job).cut(
    haloOf(job.spacing, rules),
    { cell, least, face: COST.face },
    survey,
  );
  controls.onNote?.(noteOfCut(job, layout, subject?.description));

  const volume = await Volume.join(job, layout, censuses, background());
  const smoother = new Smoother(
    volume,
    smoothingOf({ box, labels: volume.labels }, volume.counts[BACKGROUND] > 0, options),
  );
  const outcome = await smoother.smooth();
  const left = outcome.left.map((phase) => volume.labels[phase]);
  if (left.length > 0)
    controls.onNote?.(`the labels ${describe(left)} were left as they were, to keep their counts of cells`);
  return { volume, smoother, outcome, isMask: subject?.kind === "mask" };
}

async function summaryOf(
  { volume, smoother, outcome, isMask }: Layer,
  written: ReportOf<"writeSmoothed">[],
): Promise<Summary> {
  const { job, labels, counts } = volume;
  const phaseOf = new Map(labels.map((label, phase) => [String(label), phase]));
  const [lost, after] = [new Float64Array(counts.length), counts.slice()];
  for (const [label, left, joined] of written.flatMap(({ changes }) => changes)) {
    const phase = phaseOf.get(label) ?? BACKGROUND;
    lost[phase] += left;
    after[phase] += joined - left;
  }
  const diceOf = (phase: number): number => (2 * (counts[phase] - lost[phase])) / (counts[phase] + after[phase]);
  let phase = 1;
  for (let other = 2; other < counts.length; other++) if (diceOf(other) < diceOf(phase)) phase = other;
  const hausdorff = await smoother.shiftOf(phase);

  const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
  const [before, now] = [counts, after].map(
    (cells) => sum(cells.subarray(1)) * product(geometryOf(job.header).spacing),
  );
  const label = labels[phase];
  return {
    changed: sum(lost),
    volume: { before, after: now },
    ...(!isMask && { labels: { before: counts.filter(Boolean).length, after: after.filter(Boolean).length } }),
    ...(label !== undefined && {
      worst: { label: typeof label === "bigint" ? String(label) : label, dice: diceOf(phase), hausdorff },
    }),
    specksRemoved: outcome.specksRemoved,
    pitsRemoved: outcome.pitsRemoved,
  };
}
