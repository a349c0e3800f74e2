/** What a worker does with one block at each stage of a flow. */
import { describe } from "../core/errors.js";
import { type Grid, product, type TypedArray } from "../core/grid.js";
import { arrayLike, crop, forEachRow, type Label, type Region, shapeOf } from "../core/region.js";
import { overlapOf, shifted } from "../core/tiling.js";
import { A, AB, DEEP, NONE } from "../flows/multiphase/profile/slabs.js";
import type { FlowOptions, LabelOptions } from "../flows/types.js";
import { about } from "../io/format.js";
import { allocate, type SampleType } from "../io/samples.js";
import { chooseBackend } from "../kernels/choose.js";
import { labelIn, storedAs } from "../labels/table.js";
import { signedDistance } from "../operators/distance/signed-distance.js";
import { advanceLabels, advanceShape, type Exchange, type Plane, type Round } from "./advance.js";
import { censusOf } from "./census.js";
import { type Layout, type Placed, packCells, paintCells, patchOf, tilingOf } from "./halo.js";
import type { Destination, Site, Source } from "./site.js";
import type { Scratch } from "./stores.js";

/** What the values of the input and the result are. Labels stand as text, and a field is negative inside once it has the sign. */
export type Coding = { type: SampleType } & (
  | { kind: "labels" }
  | { kind: "mask"; band: number; inside: string; outside: string }
  | { kind: "field"; band: number; sign: number }
);

/**
 * A block between two rounds. If all its cells are on one side, `only` is their phase, or for a shape their sign. One that no
 * boundary comes near needs no record.
 */
export interface BlockState {
  only?: number;
  record?: string;
}

/** The blocks that a region is made of. */
export interface States {
  layout: Layout;
  coding: Coding;
  blocks: (BlockState & { block: number })[];
}

/** The options that are not plain JSON, and the labels of the whole volume in ascending order. */
export interface Tables {
  options: Partial<FlowOptions & LabelOptions>;
  all: TypedArray;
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

/** Fills an array with one plane of the state of a region. */
function readPlane<P extends Plane>(
  scratch: Scratch,
  { layout, coding, blocks }: States,
  plane: number,
  region: Region,
  data: P,
): P {
  data.fill(0);
  for (const { block, only = 0, record } of blocks) {
    if (record) paintCells(scratch, record, { layout, block, plane }, region, data);
    else {
      const value = coding.kind !== "labels" ? only * coding.band : plane === A ? only : plane < AB ? NONE : DEEP;
      const part = shifted(overlapOf(tilingOf(layout).regionOf(block), region), region.low);
      forEachRow(shapeOf(region), part, (at, _, width) => data.fill(value, at, at + width));
    }
  }
  return data;
}

function onlyOf(data: Plane, { kind }: Coding): number | undefined {
  const first = data[0];
  for (let cell = 1; cell < data.length; cell++)
    if (kind === "labels" ? data[cell] !== first : data[cell] < 0 !== first < 0) return undefined;
  return kind === "labels" ? first : first < 0 ? -1 : 1;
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
  const { options: tabled, all } = scratch.loadValue<Tables>(order.tables);
  const options = { ...order.options, ...tabled, ...machine };
  for (const [option, source] of obstacles) Object.assign(options, { [option]: await read(source) });

  // A record is discarded after the next round, and so must not be that of any other order.
  const arrays = { order: new TextEncoder().encode(site.stores.hashOf(order)) };
  let [only, isPlain]: [number | undefined, boolean] = [undefined, false];
  const patch: Exchange = {
    box,
    origin: region.low,
    input: async () => initialOf(await read(order.source), coding),
    read: (plane, to) => readPlane(scratch, order, plane, region, to),
    write(plane, data) {
      const core = shifted(tilingOf(layout).regionOf(block), region.low);
      if (plane === 0)
        [only, isPlain] = [onlyOf(crop({ ...box, data }, core).data, coding), onlyOf(data, coding) !== undefined];
      if (!isPlain) Object.assign(arrays, packCells({ ...box, data }, region.low, { layout, block, plane }));
    },
  };
  const steps = await about(`in the block at ${describe(region.low)}`, () =>
    coding.kind === "labels"
      ? advanceLabels(patch, all, options, round)
      : advanceShape(patch, coding.band, options, round),
  );
  return {
    steps,
    backend: chooseBackend(machine.backend).name,
    only,
    record: isPlain ? undefined : await scratch.save(arrays),
  };
}

async function writeFlowed(
  { states, tables, ...destination }: Destination & { states: States; tables: string },
  site: Site,
) {
  const { coding } = states;
  const cells = product(shapeOf(destination.region));
  const state = readPlane(
    site.scratch,
    states,
    0,
    destination.region,
    new (coding.kind === "labels" ? Int32Array : Float32Array)(cells),
  );
  const data = allocate(coding.type, cells);
  if (coding.kind === "labels") {
    const labels = Array.from<Label, never>(site.scratch.loadValue<Tables>(tables).all, (label) =>
      storedAs(label, data),
    );
    for (let cell = 0; cell < cells; cell++) data[cell] = labels[state[cell]];
  } else if (coding.kind === "mask") {
    const [inside, outside] = [coding.inside, coding.outside].map((value) => storedAs(labelIn(value), data));
    for (let cell = 0; cell < cells; cell++) data[cell] = state[cell] < 0 ? inside : outside;
  } else for (let cell = 0; cell < cells; cell++) data[cell] = coding.sign * state[cell];
  await site.write(destination, data);
  return { counts: await site.scratch.save({ ...countsOf(data, coding.kind === "field") }) };
}

export const runStages = { count, flow, writeFlowed };
