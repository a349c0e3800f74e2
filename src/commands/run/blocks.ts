/** `run` from a store to a store, in blocks and rounds. */

import { subjectOf } from "../../blocks/census.js";
import { type Layout, patchOf, tilingOf } from "../../blocks/halo.js";
import { type BlockJob, tallyOf } from "../../blocks/job.js";
import { Budget } from "../../blocks/memory.js";
import type { ReportOf } from "../../blocks/orders.js";
import type { BlockState, Coding, Counts, States } from "../../blocks/run-stages.js";
import type { Source } from "../../blocks/site.js";
import { product } from "../../core/grid.js";
import type { Label, Region } from "../../core/region.js";
import { geometryOf } from "../../io/formats/zarr/header.js";
import { sampleTypeOf } from "../../io/formats/zarr/read.js";
import { widthOf } from "../../io/samples.js";
import { chooseBackend } from "../../kernels/choose.js";
import { idOf, labelIn } from "../../labels/table.js";
import { noteOfCut } from "../blocks.js";
import type { Files } from "../files.js";
import { type BlockPlan, blockPlanOf } from "./block-plan.js";
import type { PartedSettings, RunSummary } from "./options.js";
import { summaryOfAll } from "./summary.js";

interface Layer {
  layout: Layout;
  plan: BlockPlan;
  before: Map<Label, number>;
  states: BlockState[];
  /** When the last boundary went, if it did. */
  steps: number;
  backend?: string;
}

export async function flowStore(job: BlockJob, settings: PartedSettings, files: Files): Promise<RunSummary> {
  const layers: Layer[] = [];
  for (const source of job.sources) layers.push(await flowLayer(job, source, settings, files));

  // The layers share one array. If one of them is a field, its type holds the others too.
  const field = layers.find(({ plan }) => plan.coding.kind === "field")?.plan.coding;
  const header = field ? { ...job.header, type: field.type, labels: undefined } : job.header;
  const writings = layers.map(({ layout, plan: { coding, orders }, states }) =>
    job.regionsToWrite(layout.block).map((region) => ({
      region,
      tables: orders.tables,
      states: statesOf(layout, { ...coding, type: field?.type ?? coding.type }, states, region),
    })),
  );
  const written = await job.write("writeFlowed", writings, header);
  const summaries = layers.map((layer, index) => summaryOf(job, layer, countsIn(job, written[index])));
  await job.finish();
  const blocks = layers.reduce((sum, { states }) => sum + states.length, 0);
  return { ...summaryOfAll(summaries), blocks };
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

async function flowLayer(job: BlockJob, source: Source, settings: PartedSettings, files: Files): Promise<Layer> {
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
  const plan = await blockPlanOf(job, source, subject, [...before.keys()], settings, files);
  const { layout, censuses } = await budget.cut(plan.halo, plan.cost, count);
  controls.onNote?.(noteOfCut(job, layout, subject.description));

  const { coding, rounds, orders } = plan;
  const tiling = tilingOf(layout);
  let states = censuses.map(({ values }): BlockState => ({ only: onlyAmong(values, plan) }));
  const layer = { layout, plan, before, steps: 0, backend: undefined as string | undefined };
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

function onlyAmong(values: readonly string[], { sideOf }: BlockPlan): number | undefined {
  const sides = new Set(values.map((value) => sideOf(labelIn(value))));
  return sides.size === 1 ? [...sides][0] : undefined;
}

function summaryOf(job: BlockJob, { plan, before, steps, backend }: Layer, after: Map<Label, number>): RunSummary {
  const { coding, sideOf, rounds, orders, background, warning } = plan;
  const isOfVolume = (value: Label): boolean => (coding.kind === "labels" ? value !== background : sideOf(value) < 0);
  const volumeOf = (counts: Map<Label, number>): number =>
    [...counts].reduce((sum, [value, cells]) => sum + (isOfVolume(value) ? cells : 0), 0) *
    product(geometryOf(job.header).spacing);
  const extinct = new Set(Array.from(after.keys(), sideOf)).size < 2;
  return {
    time: extinct ? rounds.timeAfter(steps) : orders.options.time,
    steps: extinct ? steps : rounds.steps,
    extinct,
    backend: (backend ?? chooseBackend(job.settings.backend).name) as RunSummary["backend"],
    volume: { before: volumeOf(before), after: volumeOf(after) },
    ...(coding.kind === "labels" && { labels: { before: before.size, after: after.size } }),
    ...(warning && { warning }),
  };
}
