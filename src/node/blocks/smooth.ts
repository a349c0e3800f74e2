/** `smooth` from a store to a store, in blocks. */
import { describe, FlowError } from "../../core/errors.js";
import { product } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { ambiguous } from "../../io/format.js";
import { geometryOf, labelEntriesOf } from "../../io/formats/zarr/header.js";
import { sampleTypeOf } from "../../io/formats/zarr/read.js";
import type { LabelName } from "../../io/interpret/segmentation.js";
import { widthOf } from "../../io/samples.js";
import { BACKGROUND } from "../../labels/phases.js";
import { labelIn } from "../../labels/table.js";
import { haloOf } from "../../segmentation/blocks/patch.js";
import { checkSmoothOptions, rulesOf, smoothingOf } from "../../segmentation/plan-smoothing.js";
import type { SmoothOptions } from "../../segmentation/types.js";
import { splitSettings } from "../files/input.js";
import type { SmoothJob, SmoothSummary } from "../files/smooth-file.js";
import { withLengthsIn } from "../files/units.js";
import { subjectOf } from "./census.js";
import { type Layout, patchOf, tilingOf } from "./halo.js";
import { type BlockControls, BlockJob, type BlockSettings } from "./job.js";
import { Budget } from "./memory.js";
import type { ReportOf } from "./orders.js";
import { noteOfCut, refuseUnsplit } from "./refusals.js";
import type { Source } from "./site.js";
import { Smoother, Volume } from "./smooth-volume.js";

export type SmoothSettings = SmoothJob["settings"] & BlockSettings;

/** Bytes for each cell of a patch, and for each face. With the flow as a guide, cells cost more. */
const COST = { cell: 3, flowCell: 100, face: 420 };

export async function smoothInBlocks(
  { input, output, settings, ...outputs }: SmoothJob & { settings: SmoothSettings },
  controls: BlockControls,
): Promise<SmoothSummary & { blocks: number }> {
  refuseUnsplit({ ...outputs, ...settings }, ["radius", "keepVolume", "maxShift", "only", "lock"]);
  return BlockJob.perform(input, output, settings, controls, (job) => smoothStore(job, settings));
}

async function smoothStore(job: BlockJob, settings: SmoothSettings): Promise<SmoothSummary & { blocks: number }> {
  const [, { only, lock, block: _block, ...rest }] = splitSettings(withLengthsIn(job.described, settings));
  checkSmoothOptions({ ...rest, radius: rest.radius ?? 0 });
  const { radius = 2 * Math.min(...job.spacing), keepVolume, maxShift } = rest;
  const legend = new Map(labelEntriesOf(job.header));
  const idsOf = (option: string, names?: readonly LabelName[]): Label[] | undefined =>
    names?.map((name) => {
      if (typeof name !== "string" || /^-?\d+$/.test(name)) return labelIn(String(name));
      const [id] = [...legend].find(([, entry]) => entry.name?.toLowerCase() === name.toLowerCase()) ?? [];
      if (id !== undefined) return id;
      throw new FlowError(
        "INVALID_OPTION",
        `\`${option}\` names ${describe(name)}, which is no label of ${job.site.input}`,
      );
    });
  const options = { radius, keepVolume, maxShift, only: idsOf("only", only), lock: idsOf("lock", lock) };

  const layers: Layer[] = [];
  for (const source of job.sources) layers.push(await smoothLayer(job, source, options));
  const writings = layers.map(({ volume, smoother }) =>
    job.regionsToWrite(volume.layout.block).map((region) => ({ region, view: smoother.viewOf(region) })),
  );
  const written = await job.write("writeSmoothed", writings);
  const summaries: SmoothSummary[] = [];
  for (const [index, layer] of layers.entries())
    summaries.push({ radius, ...(await summaryOf(layer, written[index])) });
  await job.finish();

  const total = (of: (summary: Summary) => number): number => summaries.reduce((sum, one) => sum + of(one), 0);
  const [worst] = summaries.flatMap((one) => one.worst ?? []).sort((one, other) => one.dice - other.dice);
  return {
    radius,
    changed: total((one) => one.changed),
    volume: { before: total((one) => one.volume.before), after: total((one) => one.volume.after) },
    ...(summaries.length === 1 ? { labels: summaries[0].labels } : { layers: summaries }),
    worst: worst && { ...worst, name: legend.get(labelIn(String(worst.label)))?.name },
    specksRemoved: total((one) => one.specksRemoved),
    pitsRemoved: total((one) => one.pitsRemoved),
    blocks: layers.reduce((sum, { volume }) => sum + volume.tiling.count, 0),
  };
}

interface Layer {
  volume: Volume;
  smoother: Smoother;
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
  await smoother.smooth();
  const left = smoother.left.map((phase) => volume.labels[phase]);
  if (left.length > 0)
    controls.onNote?.(`the labels ${describe(left)} were left as they were, to keep their counts of cells`);
  return { volume, smoother, isMask: subject?.kind === "mask" };
}

async function summaryOf({ volume, smoother, isMask }: Layer, written: ReportOf<"writeSmoothed">[]): Promise<Summary> {
  const { job, labels, counts, tiling, layout } = volume;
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
  const holders = tiling.all.filter((block) => volume.bodiesIn(block).some((body) => volume.phases[body] === phase));
  const near = new Set(holders.flatMap((block) => tiling.touching(patchOf(layout, block))));
  const orders = Array.from(near, (block) => ({ view: smoother.viewOf(patchOf(layout, block)), block, phase }));
  const shifts = await job.stage(
    "shift",
    orders.filter(({ view }) => view.journals.length > 0),
  );
  const hausdorff = shifts.reduce((most, { shift }) => Math.max(most, Number(shift)), 0);

  const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
  const [before, now] = [counts, after].map(
    (cells) => sum(cells.subarray(1)) * product(geometryOf(job.header).spacing),
  );
  const pitsRemoved = smoother.gone.filter(({ from }) => smoother.isBackground(from)).length;
  const label = labels[phase];
  return {
    changed: sum(lost),
    volume: { before, after: now },
    ...(!isMask && { labels: { before: counts.filter(Boolean).length, after: after.filter(Boolean).length } }),
    ...(label !== undefined && {
      worst: { label: typeof label === "bigint" ? String(label) : label, dice: diceOf(phase), hausdorff },
    }),
    specksRemoved: smoother.gone.length - pitsRemoved,
    pitsRemoved,
  };
}
