import { type Box, boundaryCheck, boxOf, locate } from "../core/box.js";
import { checkLabels } from "../core/check.js";
import { describe, FlowError } from "../core/errors.js";
import { type Boundary, type Grid, type TypedArray, withData } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import { forEachFaceRange } from "../core/lines.js";
import { checkOptions } from "../core/options.js";
import { arrayLike, type Label } from "../core/region.js";
import { complete, type Work } from "../core/work.js";
import { labelComponents } from "../labels/components.js";
import { Neighbourhood, offsetsAround } from "../labels/neighbourhood.js";
import { idOf } from "../labels/table.js";
import { spreadSites } from "../operators/distance/nearest.js";
import { labelList } from "../segmentation/input.js";

export interface FillOptions {
  /** The labels that mark a cell as unknown. */
  missing: readonly Label[];
  boundary?: Boundary;
}

/** Gives the cells of the `missing` labels to the nearest other label. */
export function fillLabels<T extends TypedArray>(labels: Grid<T>, options: FillOptions): Grid<T> {
  checkLabels(labels);
  checkOptions(options, { missing: labelList, boundary: boundaryCheck }, ["missing"]);
  const { data } = labels;
  const unknown = cellsAmong(data, options.missing);
  if (!unknown.includes(0)) {
    throw new FlowError("INVALID_OPTION", `every cell has one of the missing labels, ${describe(options.missing)}`);
  }
  const filled = arrayLike(data, data.length);
  filled.set(data as never);
  fillCells(filled, unknown, boxOf(labels, options.boundary));
  return withData(labels, filled);
}

/** The same, but a frozen label gains only the cells that it cuts off from all grains, so that pores keep their size. */
export function fillFromGrains(labels: Grid, options: FillOptions, frozen: readonly Label[]): Grid {
  const filled = fillLabels(labels, options);
  if (frozen.length === 0) return filled;
  const [box, unknown] = [boxOf(labels, options.boundary), cellsAmong(labels.data, options.missing)];
  const isFree = cellsAmong(labels.data, frozen).map((isFrozen) => 1 - isFrozen);
  const { labels: regions, count } = labelComponents(isFree, box.shape, box.periodic);
  const hasGrain = new Uint8Array(count + 1);
  for (let cell = 0; cell < isFree.length; cell++) if (isFree[cell] && !unknown[cell]) hasGrain[regions[cell]] = 1;
  const ofGrains = labels.data.slice();
  fillCells(
    ofGrains,
    unknown.map((isUnknown, cell) => isUnknown | (1 - isFree[cell])),
    box,
  );
  for (let cell = 0; cell < isFree.length; cell++) if (hasGrain[regions[cell]]) filled.data[cell] = ofGrains[cell];
  return filled;
}

function cellsAmong(data: TypedArray, labels: readonly Label[]): Uint8Array {
  const [ids, marks] = [new Set(labels.map(idOf)), new Uint8Array(data.length)];
  for (let cell = 0; cell < data.length; cell++) {
    marks[cell] = data[cell] === data[cell - 1] ? marks[cell - 1] : Number(ids.has(idOf(data[cell])));
  }
  return marks;
}

/** Gives each unknown cell, in place, the value of a nearest known one. */
export function fillCells(data: TypedArray, unknown: Uint8Array, box: Box): void {
  complete(fillingCells(data, unknown, box));
}

export function* fillingCells(data: TypedArray, unknown: Uint8Array, box: Box): Work<void> {
  const { sites, cells, positions } = rimOf(unknown, box);
  if (cells.length === 0) return;
  yield 0.2;
  spreadSites(sites, positions, box);
  const breakTie = tieBreaker(data, unknown, box);
  for (let cell = 0; cell < data.length; cell++) {
    if (cell % 2 ** 14 === 0) yield 0.5 + cell / (2 * data.length);
    if (unknown[cell]) data[cell] = data[breakTie(cell, cells[sites[cell] - 1])];
  }
}

/** The known cells that share a face with an unknown one. No other can be the nearest. */
function rimOf(unknown: Uint8Array, { shape, periodic }: Box) {
  const sites = new Int32Array(unknown.length);
  const rim = new Growing(Int32Array);
  for (const axis of shape.keys()) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        const known = unknown[cell] ? cell + offset : cell;
        if (unknown[cell] === unknown[cell + offset] || sites[known]) continue;
        rim.push(known);
        sites[known] = rim.length;
      }
    });
  }
  const cells = rim.filled;
  const [positions, place] = [new Float64Array(cells.length * shape.length), new Int32Array(shape.length)];
  for (let site = 0; site < cells.length; site++) {
    locate(cells[site], shape, shape, place);
    positions.set(place, site * shape.length);
  }
  return { sites, cells, positions };
}

/**
 * On a lattice several cells are often equally near, and to take always the first would shift every boundary one way.
 * Where they adjoin the unknown cell, this picks the one whose value is the commonest around it.
 */
function tieBreaker(data: TypedArray, unknown: Uint8Array, box: Box) {
  const offsets = offsetsAround(box.shape).filter((offset) => offset.some(Boolean));
  const squares = offsets.map((offset) => offset.reduce((sum, step, axis) => sum + (step * box.spacing[axis]) ** 2, 0));
  const near = new Neighbourhood(box, offsets);
  return (cell: number, nearest: number): number => {
    const around = near.around(cell);
    let square = Infinity;
    let isContested = false;
    for (let k = 0; k < around.length; k++) {
      const other = around[k];
      around[k] = other >= 0 && !unknown[other] ? other : -1;
      if (other === nearest) square = squares[k];
      isContested ||= around[k] >= 0 && data[other] !== data[nearest];
    }
    let [best, most] = [nearest, 0];
    for (let k = 0; isContested && k < around.length; k++) {
      if (around[k] < 0 || squares[k] !== square) continue;
      let votes = 0;
      for (let j = 0; j < around.length; j++) if (data[around[j]] === data[around[k]]) votes += 1 / squares[j];
      // Even votes go either way, like the squares of a chessboard.
      if (votes > most || (votes === most && parityOf(near.place))) [best, most] = [around[k], votes];
    }
    return best;
  };
}

function parityOf(place: Int32Array): number {
  return place.reduce((sum, index) => sum + index) & 1;
}
