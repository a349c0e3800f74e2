/** What a worker does with one block at each stage of a flow. */
import { deserialize } from "node:v8";
import { describe } from "../../core/errors.js";
import { type FieldInput, type Grid, product, type TypedArray } from "../../core/grid.js";
import { idOf } from "../../core/phases.js";
import { arrayLike, crop, forEachRow, type Label, type Region, shapeOf } from "../../core/region.js";
import { overlapOf, shifted } from "../../core/tiling.js";
import { type Advanced, advanceLabels, advanceShape, type Round } from "../../flows/blocks/advance.js";
import type { FlowOptions, LabelOptions } from "../../flows/types.js";
import { about } from "../../io/format.js";
import { allocate, type SampleType } from "../../io/samples.js";
import { chooseBackend } from "../../kernels/choose.js";
import { signedDistance } from "../../operators/distance/signed-distance.js";
import { censusOf } from "./census.js";
import { type Layout, type Placed, packCells, paintCells, patchOf, tilingOf } from "./halo.js";
import { hashOf, type Scratch } from "./scratch.js";
import { type Destination, labelIn, type Site, type Source, storedAs } from "./site.js";

/** What the values of the input and the result are. Labels stand as text, and a field is negative inside once it has the sign. */
export type Coding = { type: SampleType } & (
  | { kind: "labels" }
  | { kind: "mask"; band: number; inside: string; outside: string }
  | { kind: "field"; band: number; sign: number }
);

/**
 * A block between two rounds. If all its cells are on one side, `only` is their label, or for a shape their sign. One that no
 * boundary comes near needs no record.
 */
export interface BlockState {
  only?: string;
  record?: string;
}

/** The blocks that a region is made of. */
export interface States {
  layout: Layout;
  coding: Coding;
  blocks: (BlockState & { block: number })[];
}

/** The options that are not plain JSON, and the labels of the whole volume if its material depends on them. */
export interface Tables {
  options: Partial<FlowOptions & LabelOptions>;
  all?: TypedArray;
}

export interface Counts {
  labels: TypedArray;
  cells: Float64Array;
}

/** Of a field, the cells of each sign are counted. */
function countsOf(data: TypedArray, isField: boolean): Counts {
  const counts = new Map<Label, number>();
  for (let from = 0, to = 1; from < data.length; from = to++) {
    const value = data[from];
    if (isField) while (to < data.length && Math.sign(Number(data[to])) === Math.sign(Number(value))) to++;
    else while (to < data.length && data[to] === value) to++;
    const key = isField ? Math.sign(Number(value)) : value;
    counts.set(key, (counts.get(key) ?? 0) + to - from);
  }
  const labels = arrayLike(data, counts.size);
  labels.set([...counts.keys()] as never);
  return { labels, cells: Float64Array.from(counts.values()) };
}

async function count({ layout, block, source }: Placed & { source: Source }, site: Site) {
  const region = tilingOf(layout).regionOf(block);
  const grid = await site.read(source, region);
  const census = censusOf(grid, region, site.input);
  const isField = census.values.some((value) => !/^-?\d+$/.test(value));
  return { ...census, counts: await site.scratch.save({ ...countsOf(grid.data, isField) }) };
}

/** One plane of the state of a region. */
function planeOf(scratch: Scratch, { layout, coding, blocks }: States, plane: number, region: Region): TypedArray {
  const isOfLabels = coding.kind === "labels" && plane < 3;
  const data = allocate(isOfLabels ? coding.type : "float32", product(shapeOf(region)));
  for (const { block, only = "0", record } of blocks) {
    if (record) paintCells(scratch, record, { layout, block, plane }, region, data);
    else if (isOfLabels || coding.kind !== "labels") {
      const value = storedAs(coding.kind === "labels" ? labelIn(only) : Number(only) * coding.band, data);
      const part = shifted(overlapOf(tilingOf(layout).regionOf(block), region), region.low);
      forEachRow(shapeOf(region), part, (at, _, width) => data.fill(value, at, at + width));
    }
  }
  return data;
}

function onlyOf(data: TypedArray, { kind }: Coding): string | undefined {
  const [first] = data;
  for (let cell = 1; cell < data.length; cell++)
    if (kind === "labels" ? data[cell] !== first : data[cell] < 0 !== first < 0) return undefined;
  return String(kind === "labels" ? idOf(first) : first < 0 ? -1 : 1);
}

/** The input as the flow takes it. */
function initialOf(grid: Grid, coding: Coding): Grid {
  if (coding.kind === "labels") return grid;
  const { data } = grid;
  const values = allocate(coding.kind === "mask" ? "uint8" : coding.type, data.length);
  const inside = coding.kind === "mask" ? storedAs(labelIn(coding.inside), data) : 0;
  for (let cell = 0; cell < data.length; cell++)
    values[cell] = coding.kind === "mask" ? Number(data[cell] === inside) : coding.sign * Number(data[cell]);
  return coding.kind === "mask" ? signedDistance({ ...grid, data: values }) : { ...grid, data: values };
}

export interface RoundOrder extends States {
  block: number;
  round: Round;
  source: Source;
  options: Pick<FlowOptions, "time" | "maxShift">;
  obstacles: [option: string, Source][];
  tables: string;
}

/** The first round starts from the input, and the others from the states of the blocks. */
async function flow(order: RoundOrder, site: Site): Promise<BlockState & { steps: number; backend: string }> {
  const { layout, block, coding, round, obstacles } = order;
  const { scratch, machine } = site;
  const region = patchOf(layout, block);
  const box = { shape: shapeOf(region), spacing: layout.spacing };
  const read = async (source: Source): Promise<Grid> => ({ ...(await site.read(source, region)), ...box });
  const { options: tabled, all }: Tables = deserialize(scratch.load<{ bytes: Uint8Array }>(order.tables).bytes);
  const options = { ...order.options, ...tabled, ...machine };
  for (const [option, source] of obstacles) Object.assign(options, { [option]: await read(source) });

  const indices = coding.kind === "labels" ? [0, 1, 2, 3, 4, 5] : [0];
  const state = round.from > 0 ? indices.map((plane) => planeOf(scratch, order, plane, region)) : undefined;
  const isBound = obstacles.length > 0 || options.maxShift !== undefined;
  const initial = state && !isBound ? { ...box, data: state[0] } : initialOf(await read(order.source), coding);
  const { planes, steps } = await about(`in the block at ${describe(region.low)}`, (): Advanced => {
    if (coding.kind === "labels") return advanceLabels(initial, state, all, options, round);
    return advanceShape(initial as FieldInput, state?.[0] as Float32Array | undefined, coding.band, options, round);
  });

  const report = { steps, backend: chooseBackend(machine.backend).name };
  const core = shifted(tilingOf(layout).regionOf(block), region.low);
  const only = onlyOf(crop({ ...box, data: planes[0] }, core).data, coding);
  if (only !== undefined && onlyOf(planes[0], coding) !== undefined) return { ...report, only };
  const arrays = planes.map((data, plane) => packCells({ ...box, data }, region.low, { layout, block, plane }));
  // A record is discarded after the next round, and so must not be that of any other order.
  return {
    ...report,
    only,
    record: await scratch.save(Object.assign({ order: Buffer.from(hashOf(order)) }, ...arrays)),
  };
}

async function writeFlowed({ states, ...destination }: Destination & { states: States }, site: Site) {
  const { coding } = states;
  const state = planeOf(site.scratch, states, 0, destination.region);
  const data = coding.kind === "labels" ? state : allocate(coding.type, state.length);
  if (coding.kind === "mask") {
    const [inside, outside] = [coding.inside, coding.outside].map((value) => storedAs(labelIn(value), data));
    for (let cell = 0; cell < data.length; cell++) data[cell] = state[cell] < 0 ? inside : outside;
  } else if (coding.kind === "field")
    for (let cell = 0; cell < data.length; cell++) data[cell] = coding.sign * Number(state[cell]);
  await site.write(destination, data);
  return { counts: await site.scratch.save({ ...countsOf(data, coding.kind === "field") }) };
}

export const runStages = { count, flow, writeFlowed };
