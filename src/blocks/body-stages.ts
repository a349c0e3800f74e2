/** What a worker does with one block to find the bodies of a volume, how they touch, and what cleaning makes of them. */
import { bodiesAtWalls, contactsOf } from "../cleaning/body-graph.js";
import { type Grid, product, type TypedArray } from "../core/grid.js";
import { arrayLike, type Region, shapeOf, widen } from "../core/region.js";
import { Subgrid, shifted } from "../core/tiling.js";
import { BACKGROUND, phaseArray } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { labelIn } from "../labels/table.js";
import { bodiesIn, joinsIn, type Pieces, piecesOf } from "../segmentation/blocks/bodies.js";
import { censusOf } from "./census.js";
import { type Placed, packCells, paintCells, tilingOf } from "./halo.js";
import type { Site, Source } from "./site.js";

/** The record of a surveyed block. In the volume its `count` pieces are numbered from `first`. */
export interface Numbered {
  block: number;
  cells: string;
  first: number;
  count: number;
}

/** Stores a block as the numbers of its bodies, unless it has more faces than could be smoothed. */
async function storePieces(grid: Grid, order: Placed & { background: string; mostFaces?: number }, site: Site) {
  const { layout, block, mostFaces = Infinity } = order;
  const frame = new Subgrid(tilingOf(layout).regionOf(block), layout.shape);
  const runs = new Runs(grid.data, { ...layout, shape: frame.shape, periodic: false });
  const census = censusOf(grid, frame.region, site.input, runs);
  const isSoft = census.values.length > 2 && census.values.some((value) => !/^-?\d+$/.test(value));
  if (isSoft || census.faces > mostFaces) return { ...census, bodies: 0, record: "", extent: frame.region };
  const bodies = bodiesIn(grid.data, runs, labelIn(order.background));
  const pieces = piecesOf(grid.data, runs, bodies, frame);
  const inBlock = runs.extentOf(runs.where((run) => runs.phases[run] !== BACKGROUND));
  const extent = shifted(
    inBlock,
    frame.region.low.map((start) => -start),
  );
  runs.phases.set(bodies.ofRun);
  const data = runs.paint(phaseArray(bodies.cells.length, grid.data.length), (body) => body);
  const record = await site.scratch.save({
    ...pieces,
    ...packCells({ ...grid, data }, frame.region.low, { layout, block }),
  });
  return { ...census, bodies: bodies.cells.length, record, extent };
}

async function survey(order: Placed & { source: Source; background: string; mostFaces: number }, site: Site) {
  return storePieces(await site.read(order.source, tilingOf(order.layout).regionOf(order.block)), order, site);
}

/**
 * Surveys a block again, with the label for each piece that the record `labels` has. Its pieces do not just join: one whose
 * cells touch at corners falls apart when it becomes background.
 */
async function relabel(order: Placed & { cells: string; labels: string; background: string }, site: Site) {
  const region = tilingOf(order.layout).regionOf(order.block);
  const { values } = site.scratch.load<{ values: TypedArray }>(order.labels);
  const data = arrayLike(values, product(shapeOf(region)));
  paintCells(site.scratch, order.cells, order, region, data, values);
  return storePieces({ data, shape: shapeOf(region) }, order, site);
}

/** Joins bodies across the seams on the low side of a block. The pieces of a block are numbered from its `first`. */
async function join(order: Placed & { blocks: Numbered[]; background: string }, site: Site) {
  const { layout } = order;
  const core = tilingOf(layout).regionOf(order.block);
  const wide = widen(
    core,
    core.low.map(() => 1),
    layout.shape,
  );
  const pieces = order.blocks.map(({ cells }) => site.scratch.load<Pieces>(cells, (name) => name === "values").values);
  const joins = core.low.flatMap((start, axis) => {
    if (start === 0) return [];
    const slab = { low: wide.low, high: wide.high.with(axis, start + 1) };
    const shape = shapeOf(slab);
    const [values, numbers] = [arrayLike(pieces[0], product(shape)), new Int32Array(product(shape))];
    for (const [k, { block, cells, first }] of order.blocks.entries()) {
      const numbering = new Int32Array(pieces[k].length).map((_, piece) => first + piece);
      paintCells(site.scratch, cells, { layout, block }, slab, values, pieces[k]);
      paintCells(site.scratch, cells, { layout, block }, slab, numbers, numbering);
    }
    return joinsIn(values, numbers, { ...layout, shape, periodic: false }, labelIn(order.background));
  });
  return { joins };
}

/**
 * Stores the pieces that share faces within a block and across the seams on its low side, as `BodyGraph` lists bodies, and
 * which of the block's own reach a wall of the volume. `before` has the block across each of those seams.
 */
async function contacts(order: Placed & { own: Numbered; before: (Numbered | null)[] }, { scratch }: Site) {
  const { layout, own } = order;
  const core = tilingOf(layout).regionOf(own.block);
  const piecesIn = (region: Region, other?: Numbered) => {
    const count = own.count + (other?.count ?? 0);
    const cells = phaseArray(count, product(shapeOf(region)));
    paintCells(scratch, own.cells, order, region, cells);
    if (other) {
      const numbers = new Int32Array(other.count).map((_, piece) => own.count + piece);
      paintCells(scratch, other.cells, { layout, block: other.block }, region, cells, numbers);
    }
    return { count, runs: new Runs(cells, { ...layout, shape: shapeOf(region), periodic: false }) };
  };
  const inVolume = (triples: Int32Array, other = own): Int32Array =>
    triples.map((value, at) =>
      at % 3 === 2 ? value : value + (value < own.count ? own.first : other.first - own.count),
    );

  const { runs } = piecesIn(core);
  const isWall = (axis: number, side: number): boolean =>
    side === 0 ? core.low[axis] === 0 : core.high[axis] === layout.shape[axis];
  const lists = [inVolume(contactsOf(runs, runs.phases, own.count))];
  for (const [axis, other] of order.before.entries()) {
    if (!other) continue;
    const start = core.low[axis];
    const seam = piecesIn({ low: core.low.with(axis, start - 1), high: core.high.with(axis, start + 1) }, other);
    lists.push(inVolume(contactsOf(seam.runs, seam.runs.phases, seam.count, [axis]), other));
  }
  const isAtWall = bodiesAtWalls(runs, runs.phases, own.count, isWall);
  return { record: await scratch.save({ isAtWall, ...Object.fromEntries(lists.entries()) }) };
}

export const bodyStages = { survey, relabel, join, contacts };
