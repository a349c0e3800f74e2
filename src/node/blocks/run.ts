/** `run` from a store to a store, in blocks and rounds. */
import { product } from "../../core/grid.js";
import type { Label, Region } from "../../core/region.js";
import { geometryOf } from "../../io/formats/zarr/header.js";
import { sampleTypeOf } from "../../io/formats/zarr/read.js";
import { widthOf } from "../../io/samples.js";
import { chooseBackend } from "../../kernels/choose.js";
import { idOf } from "../../labels/phases.js";
import { labelIn } from "../../labels/table.js";
import type { FileJob, Summary } from "../files/run-file.js";
import { summaryOfAll } from "../files/run-file.js";
import { checkFileSettings, partSettings } from "../files/run-settings.js";
import { subjectOf } from "./census.js";
import type { BlockOption } from "./choice.js";
import { type Layout, patchOf, tilingOf } from "./halo.js";
import { type BlockControls, BlockJob, tallyOf } from "./job.js";
import { Budget } from "./memory.js";
import type { ReportOf } from "./orders.js";
import { noteOfCut, refuseUnsplit } from "./refusals.js";
import { type Course, courseOf, SPLITTABLE } from "./run-course.js";
import type { BlockState, Coding, Counts, States } from "./run-stages.js";
import type { Source } from "./site.js";

interface Layer {
  layout: Layout;
  course: Course;
  before: Map<Label, number>;
  states: BlockState[];
  /** When the last boundary went, if it did. */
  steps: number;
  backend?: string;
}

export async function runInBlocks(
  { input, output, settings: { block, ...given }, ...outputs }: FileJob & { output: string; settings: BlockOption },
  controls: BlockControls,
): Promise<Summary & { blocks: number }> {
  refuseUnsplit({ ...outputs, ...given }, SPLITTABLE);
  checkFileSettings(given);
  const settings = partSettings(given);
  return BlockJob.perform(input, output, { ...given, ...settings.reading, block }, controls, (job) =>
    flowStore(job, settings),
  );
}

async function flowStore(
  job: BlockJob,
  settings: ReturnType<typeof partSettings>,
): Promise<Summary & { blocks: number }> {
  const layers: Layer[] = [];
  for (const source of job.sources) layers.push(await flowLayer(job, source, settings));

  // The layers share one array. If one of them is a field, its type holds the others too.
  const field = layers.find(({ course }) => course.coding.kind === "field")?.course.coding;
  const header = field ? { ...job.header, type: field.type, labels: undefined } : job.header;
  const writings = layers.map(({ layout, course: { coding, orders }, states }) =>
    job.regionsToWrite(layout.block).map((region) => ({
      region,
      tables: orders.tables,
      states: statesOf(layout, { ...coding, type: field?.type ?? coding.type }, states, region),
    })),
  );
  const written = await job.write("writeFlowed", writings, header);
  const summaries = layers.map((layer, index) => summaryOf(job, layer, countsIn(job, written[index])));
  await job.finish(header);
  const blocks = layers.reduce((sum, { states }) => sum + states.length, 0);
  return { ...(summaries.length === 1 ? summaries[0] : summaryOfAll(summaries)), blocks };
}

function statesOf(layout: Layout, coding: Coding, states: readonly BlockState[], region: Region): States {
  return {
    layout,
    coding,
    blocks: tilingOf(layout)
      .touching(region)
      .map((block) => ({ block, ...states[block] })),
  };
}

function countsIn({ site }: BlockJob, reports: readonly { counts: string }[]): Map<Label, number> {
  const counts = new Map<Label, number>();
  for (const report of reports) {
    const { labels, cells } = site.scratch.load<Counts>(report.counts);
    for (const [k, count] of cells.entries()) counts.set(idOf(labels[k]), (counts.get(idOf(labels[k])) ?? 0) + count);
  }
  return counts;
}

async function flowLayer(job: BlockJob, source: Source, settings: ReturnType<typeof partSettings>): Promise<Layer> {
  const { site, controls } = job;
  const count = (layout: Layout): Promise<ReportOf<"count">[]> => {
    // A count does not depend on the halo, and is not taken again for another.
    const bare = { ...layout, halo: [] };
    return job.stage(
      "count",
      tilingOf(layout).all.map((block) => ({ layout: bare, block, source })),
    );
  };
  // The halo follows from the scheme, and that from what the volume holds.
  const budget = new Budget(job);
  const width = widthOf(sampleTypeOf(job.header));
  const first = await budget.cut(
    job.shape.map(() => 1),
    { cell: width + 8, face: 0 },
    count,
  );
  const subject = await subjectOf(site, source, first.layout, first.censuses, settings.reading);
  const before = countsIn(job, first.censuses);
  const course = await courseOf(job, source, subject, [...before.keys()], settings);
  const { layout, censuses } = await budget.cut(course.halo, course.cost, count);
  controls.onNote?.(noteOfCut(job, layout, subject.description));

  const { coding, rounds, orders } = course;
  const tiling = tilingOf(layout);
  let states = censuses.map(({ values }): BlockState => ({ only: onlyAmong(values, course) }));
  const layer = { layout, course, before, steps: 0, backend: undefined as string | undefined };
  const { steps, each, timeStep } = rounds;
  const tally = tallyOf("flow", Math.max(1, Math.ceil(steps / each)) * tiling.count);
  for (let from = 0; from === 0 || from < steps; from += each) {
    const round = { from, to: Math.min(steps, from + each), steps, timeStep };
    const near = tiling.all.map((block) => statesOf(layout, coding, states, patchOf(layout, block)));
    const isPlain = ({ blocks }: States): boolean =>
      blocks.every(({ only }) => only !== undefined && only === blocks[0].only);
    // Obstacles are checked against the shape everywhere.
    const due = tiling.all.filter((block) => !isPlain(near[block]) || (from === 0 && orders.obstacles.length > 0));
    tally.done += due.length > 0 ? tiling.count - due.length : tally.total - tally.done;
    const reports = await job.stage(
      "flow",
      due.map((block) => ({ ...near[block], ...orders, block, round, source })),
      tally,
    );
    const spent = states;
    states = states.map(({ only }) => ({ only }));
    for (const [k, { only, record, steps: reached, backend }] of reports.entries()) {
      states[due[k]] = { only, record };
      [layer.steps, layer.backend] = [Math.max(layer.steps, reached), backend];
    }
    for (const { record } of spent) if (record) await site.scratch.discard(record);
    if (due.length === 0) break;
  }
  return { ...layer, states };
}

function onlyAmong(values: readonly string[], { sideOf }: Course): number | undefined {
  const sides = new Set(values.map((value) => sideOf(labelIn(value))));
  return sides.size === 1 ? [...sides][0] : undefined;
}

function summaryOf(job: BlockJob, { course, before, steps, backend }: Layer, after: Map<Label, number>): Summary {
  const { coding, sideOf, rounds, orders, background, warning } = course;
  const isOfVolume = (value: Label): boolean => (coding.kind === "labels" ? value !== background : sideOf(value) < 0);
  const volumeOf = (counts: Map<Label, number>): number =>
    [...counts].reduce((sum, [value, cells]) => sum + (isOfVolume(value) ? cells : 0), 0) *
    product(geometryOf(job.header).spacing);
  const extinct = new Set(Array.from(after.keys(), sideOf)).size < 2;
  return {
    time: extinct ? Math.min(orders.options.time, steps * rounds.timeStep) : orders.options.time,
    steps: extinct ? steps : rounds.steps,
    extinct,
    backend: (backend ?? chooseBackend(job.settings.backend).name) as Summary["backend"],
    volume: { before: volumeOf(before), after: volumeOf(after) },
    ...(coding.kind === "labels" && { labels: { before: before.size, after: after.size } }),
    ...(warning && { warning }),
  };
}
