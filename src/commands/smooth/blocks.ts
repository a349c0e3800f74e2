/** `smooth` from a store to a store, in blocks. */

import { subjectOf } from "../../blocks/census.js";
import { type Layout, tilingOf } from "../../blocks/halo.js";
import type { BlockJob } from "../../blocks/job.js";
import { Budget } from "../../blocks/memory.js";
import type { ReportOf } from "../../blocks/orders.js";
import type { Source } from "../../blocks/site.js";
import { Volume } from "../../blocks/smooth-volume.js";
import { Smoother } from "../../blocks/smoother.js";
import { specksOf } from "../../cleaning/flaws.js";
import { mergerOf } from "../../cleaning/merge.js";
import type { CleaningSummary } from "../../cleaning/options.js";
import { type Box, cellVolumeOf } from "../../core/box.js";
import { describe } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import { ambiguous } from "../../io/format.js";
import { labelEntriesOf } from "../../io/formats/zarr/header.js";
import { sampleTypeOf } from "../../io/formats/zarr/read.js";
import { type LabelName, labelNamed, refuseName } from "../../io/interpret/legend.js";
import type { Meaning } from "../../io/interpret/subject.js";
import { widthOf } from "../../io/samples.js";
import { BACKGROUND } from "../../labels/phases.js";
import { inJson, labelIn } from "../../labels/table.js";
import { haloOf } from "../../segmentation/blocks/patch.js";
import { rulesOf, smoothingOf } from "../../segmentation/plan-smoothing.js";
import type { SmoothOptions } from "../../segmentation/types.js";
import type { Outcome } from "../../smoothing/driver.js";
import { TILE_BYTES } from "../../smoothing/guide.js";
import { Scales } from "../../smoothing/scales.js";
import { noteOfCut } from "../blocks.js";
import { meaningFor, mergersIn, notesOn, totalCleaning, volumeIn } from "../cleaning.js";
import { withLengthsIn } from "../options/option.js";
import { type SmoothSettings, type SmoothSummary, smoothingOptions } from "./options.js";
import { summaryOfAll } from "./summary.js";

/** Bytes for each cell of a patch, and for each face. The steps of a flow keep a copy of the cells, and their probabilities. */
const COST = { cell: 3, flowCell: 12, face: 420 };

export async function smoothStore(job: BlockJob, settings: SmoothSettings): Promise<SmoothSummary> {
  const { only, lock, ...rest } = withLengthsIn(job.described, settings, smoothingOptions);
  const { radius = 2 * Math.min(...job.spacing), keepVolume, maxShift } = rest;
  const legend = new Map(labelEntriesOf(job.header));
  const idsOf = (option: string, names?: readonly LabelName[]): Label[] | undefined =>
    names?.map((name) => labelNamed(name, legend) ?? refuseName(option, name, job.site.input));
  const options = { radius, keepVolume, maxShift, only: idsOf("only", only), lock: idsOf("lock", lock) };

  const { keepLargest, fillHoles } = settings;
  const cleaning = { minVolume: volumeIn(job.described, settings.minVolume), keepLargest, fillHoles };

  const meaning = meaningFor<Meaning>({ as: settings.as, inside: settings.inside }, settings);
  const inputs: Surveyed[] = [];
  for (const source of job.sources) inputs.push(await surveyLayer(job, source, meaning, options));
  job.lanes = Math.min(...inputs.map(({ lanes }) => lanes));
  const named = inputs.map(({ input }) => ({
    legend,
    has: (label: Label) => input.counts[input.table.phaseOf(label)] > 0,
  }));
  const layers: Layer[] = [];
  for (const [index, merge] of mergersIn(named, settings.merge, job.site.input).entries())
    layers.push(await smoothLayer(inputs[index], { ...options, ...cleaning, merge }));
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

interface Surveyed {
  input: Volume;
  isMask: boolean;
  /** How many of its blocks fit in memory at once. */
  lanes: number;
}

interface Layer extends Surveyed {
  /** After cleaning. */
  volume: Volume;
  cleaning: CleaningSummary;
  smoother: Smoother;
  outcome: Outcome;
}

type Summary = Omit<SmoothSummary, "radius">;

const boxOfJob = ({ shape, spacing }: BlockJob): Box => ({ shape, spacing, periodic: false });

async function surveyLayer(job: BlockJob, source: Source, meaning: Meaning, options: SmoothOptions): Promise<Surveyed> {
  const { site, controls } = job;
  const rules = rulesOf(boxOfJob(job), options);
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
    subject ??= await subjectOf(site, source, layout, surveys, meaning);
    if (subject.kind === "field")
      throw ambiguous(`${site.input}: smooth takes a mask or labels, not a field; use mcflow run`);
    // Which value is the background is only known now, and its cells are connected in fewer ways.
    return common.background === String(background()) ? surveys : survey(layout, mostFaces);
  };
  const { layout, censuses } = await new Budget(job).cut(
    haloOf(job.spacing, rules),
    { cell, least, face: COST.face, tile: { cells: new Scales(job.spacing, rules).tileCells, bytes: TILE_BYTES } },
    survey,
  );
  controls.onNote?.(noteOfCut(job, layout, subject?.description));

  const input = await Volume.join(job, layout, censuses, background());
  return { input, isMask: subject?.kind === "mask", lanes: job.lanes };
}

async function smoothLayer(surveyed: Surveyed, options: SmoothOptions): Promise<Layer> {
  const { input } = surveyed;
  const { job } = input;
  const { site, controls } = job;
  const merger = options.merge && mergerOf(input.table, input.counts, options.merge, input.bodies.values);
  const merged = merger
    ? await input.relabelled(
        input.phases.map((phase) => merger.phases[phase]),
        merger.table,
      )
    : input;
  const how = smoothingOf({ box: boxOfJob(job), table: merged.table }, merged.counts[BACKGROUND] > 0, options);
  const cellVolume = cellVolumeOf(job.described);
  const { volume, summary } = await merged.cleaned(options, how.locked, cellVolume);
  const specks = specksOf({ phases: volume.phases, cells: volume.bodies.sizes }, volume.labels.length, cellVolume);
  for (const note of notesOn({ specks }, options)) controls.onNote?.(`${site.input}: ${note}`);

  const smoother = new Smoother(volume, how);
  const outcome = await smoother.smooth();
  const left = outcome.left.map((phase) => volume.labels[phase]);
  if (left.length > 0)
    controls.onNote?.(`the labels ${describe(left)} were left as they were, to keep their counts of cells`);
  return { ...surveyed, volume, cleaning: { ...(merger && { merge: merger.tally }), ...summary }, smoother, outcome };
}

async function summaryOf(
  { input, volume, cleaning, smoother, outcome, isMask }: Layer,
  written: ReportOf<"writeSmoothed">[],
): Promise<Summary> {
  const { job, labels, counts } = volume;
  const [lost, after] = [new Float64Array(counts.length), counts.slice()];
  for (const [label, left, joined] of written.flatMap(({ changes }) => changes)) {
    const phase = Math.max(BACKGROUND, volume.table.phaseOf(labelIn(label)));
    lost[phase] += left;
    after[phase] += joined - left;
  }
  const diceOf = (phase: number): number => (2 * (counts[phase] - lost[phase])) / (counts[phase] + after[phase]);
  let phase = counts.findIndex((cells, other) => other !== BACKGROUND && cells > 0);
  for (let other = 1; other < counts.length; other++) if (diceOf(other) < diceOf(phase)) phase = other;
  const hausdorff = await smoother.shiftOf(phase);

  const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
  const [before, now] = [input.counts, after].map((cells) => sum(cells.subarray(1)) * cellVolumeOf(job.described));
  const label = labels[phase];
  return {
    cleaning: totalCleaning([cleaning]),
    changed: sum(lost),
    volume: { before, after: now },
    ...(!isMask && { labels: { before: input.counts.filter(Boolean).length, after: after.filter(Boolean).length } }),
    ...(label !== undefined && {
      worst: { label: inJson(label), dice: diceOf(phase), hausdorff },
    }),
    specksRemoved: outcome.specksRemoved,
    pitsRemoved: outcome.pitsRemoved,
  };
}
