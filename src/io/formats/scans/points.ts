/** From the points that a file lists, in any order, to the cells of their grid. */
import { product } from "../../../core/grid.js";
import { Growing, lastAtMost } from "../../../core/growing.js";
import type { Work } from "../../../core/work.js";
import { SCAN_BYTES_PER_CELL, type Scan, STRETCH } from "../../../grains/scan.js";
import { damaged, type Reading, unsupported } from "../../format.js";
import { identity } from "../../geometry.js";
import { announcedBytes, withinLimit } from "../../samples.js";
import type { ScanText } from "./text.js";

/** A grid of which fewer than one in so many cells were measured is none. */
const SPARSEST = 20;

/** As shares of a step: how far a point may lie from its place, and from another in the same place. */
const LARGEST_OFFSET = 0.3;
const LARGEST_SCATTER = 0.2;

/** What a header says of the grid, along x, y and z. The points decide where the two disagree. */
export interface Announced {
  steps: readonly (number | undefined)[];
  points?: number;
}

export type Cells = Omit<Scan, "phases"> & { phaseOfCell: Uint8Array; notes: string[] };

export function singlePoints(count?: number): Error {
  return unsupported(`it is a list of ${count ? `${count} ` : ""}single points and no grid, so it has no grains`);
}

/** Some columns of the rows that remain. Each row needs `width` values, or as many as the first has if that is fewer. */
export function* readColumns(
  text: ScanText,
  columns: readonly number[],
  { least, width }: { least: number; width: number },
  reading: Reading,
): Work<Float32Array[]> {
  const lists = columns.map(() => new Growing(Float32Array));
  let needed = 0;
  while (!text.isDone) {
    if (text.lineNumber % 2048 === 0) {
      withinLimit(lists[0].length * SCAN_BYTES_PER_CELL, reading);
      yield text.progress;
    }
    const count = text.row();
    if (count === 0) continue;
    needed ||= Math.max(least, Math.min(width, count));
    if (count < needed) throw text.refusal(`has ${count} of ${needed} values`);
    for (let k = 0; k < columns.length; k++) {
      const value = columns[k] < count ? text.values[columns[k]] : Number.NaN;
      if (Number.isNaN(value) && columns[k] < least && !/nan/i.test(text.lastLine)) {
        throw text.refusal(`has no number in column ${columns[k] + 1}`);
      }
      lists[k].push(value);
    }
  }
  if (needed === 0) throw damaged("it is truncated: it has a header and no points");
  return lists.map(({ filled }) => filled);
}

/** Places along one axis, at equal steps. */
interface Ruler {
  start: number;
  step: number;
  size: number;
  indices: Int32Array;
}

/** Coordinates are rounded, so that a step which is added up drifts. Each gap between two is counted on its own. */
function* rulerOf(coordinates: Float32Array, announced: number | undefined): Work<Ruler | undefined> {
  const found = new Set<number>();
  for (let point = 0; point < coordinates.length; point++) {
    if (coordinates[point] !== coordinates[point - 1] && found.add(coordinates[point]).size > 2 ** 22) return undefined;
    if (point % STRETCH === 0) yield 0;
  }
  const distinct = Float32Array.from(found).sort();
  if (!distinct.every(Number.isFinite)) throw damaged("it is damaged: a point has no coordinates");
  const gaps = distinct.slice(1).map((value, k) => value - distinct[k]);
  // A stage does not come back to quite the same place.
  for (const scatter of [LARGEST_SCATTER * (announced ?? 0), 0]) {
    const wide = gaps.filter((gap) => gap > scatter).sort();
    if (wide.length === 0 && gaps.length > 0) continue;
    const gap = wide[wide.length >> 2];
    const places = new Int32Array(distinct.length);
    for (let k = 0; k < gaps.length; k++)
      places[k + 1] = places[k] + (gaps[k] > scatter ? Math.round(gaps[k] / gap) : 0);
    const [start, last] = [distinct[0], places[gaps.length]];
    const step = last > 0 ? (distinct[gaps.length] - start) / last : (announced ?? Number.NaN);
    if (distinct.some((value, k) => Math.abs(value - start - places[k] * step) > LARGEST_OFFSET * step)) continue;
    const indices = new Int32Array(coordinates.length);
    for (let point = 0, rank = 0; point < indices.length; point++) {
      // Mostly a point lies where the last did, or one step on.
      const value = coordinates[point];
      if (value !== distinct[rank] && value !== distinct[++rank]) rank = lastAtMost(distinct, value);
      indices[point] = places[rank];
      if (point % STRETCH === 0) yield 0;
    }
    return { start, step, size: last + 1, indices };
  }
  return undefined;
}

/** The points of a hexagonal grid take every second of the half steps along x, like the black squares of a chessboard. */
function unstaggered(x: Ruler, y: Ruler): { x: Ruler; shiftedRows?: Scan["shiftedRows"] } {
  const parity = (x.indices[0] + y.indices[0]) % 2;
  if (x.size < 2 || y.size < 2 || x.indices.some((index, point) => (index + y.indices[point]) % 2 !== parity))
    return { x };
  // Each point gets a cell of its own, whose centre lies a quarter of a step from it.
  const indices = x.indices.map((index) => index >> 1);
  return {
    x: { start: x.start + x.step / 2, step: 2 * x.step, size: (x.size + 1) >> 1, indices },
    shiftedRows: parity ? "even" : "odd",
  };
}

/** A header's step has the digits that its author meant, and is taken if the points bear it out. */
function stepOf({ step, size }: Ruler, announced: number | undefined): number {
  const isBorneOut = announced !== undefined && Math.abs(announced - step) * size < LARGEST_SCATTER * step;
  return isBorneOut ? announced : Number(step.toPrecision(6));
}

interface Points {
  /** x, y and perhaps z. */
  coordinates: readonly Float32Array[];
  /** φ₁, Φ and φ₂, and the degrees in their unit. */
  angles: readonly Float32Array[];
  degrees: number;
  /** From 1, and 0 where a point is unindexed. */
  phases: Uint8Array;
}

export function* onGrid(points: Points, header: Announced, isComplete: boolean, reading: Reading): Work<Cells> {
  const count = points.phases.length;
  const announced = header.steps.map((step) => (step && step > 0 ? step : undefined));
  const rulers: Ruler[] = [];
  for (const [axis, coordinates] of points.coordinates.entries()) {
    const ruler = yield* rulerOf(coordinates, announced[axis]);
    if (!ruler) throw singlePoints(count);
    if (axis < 2 || ruler.size > 1) rulers.push(ruler);
  }
  const { x, shiftedRows } = unstaggered(rulers[0], rulers[1]);
  rulers[0] = x;
  const sizes = rulers.map(({ size }) => size);
  if (product(sizes) > SPARSEST * count) throw singlePoints(count);
  announcedBytes(sizes.toReversed(), SCAN_BYTES_PER_CELL, reading);

  const notes: string[] = [];
  if (header.points && count < header.points) {
    const [last, lack] = [
      x.indices[count - 1],
      `it has ${count} of the ${header.points} points that its header announces`,
    ];
    // A map that was cropped or filtered ends with its row. One that was cut short lacks only its end.
    const endsMidRow = last < x.size - 2 && count >= (x.size - Number(!!shiftedRows)) * (product(sizes) / x.size - 1);
    if (!isComplete || endsMidRow || rulers[1].size === 1) throw damaged(`it is truncated: ${lack}`);
    notes.push(lack);
  }

  const euler = new Float32Array(3 * product(sizes));
  const [phaseOfCell, isTaken] = [0, 1].map(() => new Uint8Array(product(sizes)));
  const [y, z] = rulers.slice(1);
  for (let point = 0; point < count; point++) {
    const cell = x.indices[point] + x.size * (y.indices[point] + y.size * (z ? z.indices[point] : 0));
    if (isTaken[cell]++) {
      const place = points.coordinates.map((along) => Number(along[point].toPrecision(7)));
      throw damaged(`it is damaged: it has two points at ${place.join(", ")}`);
    }
    phaseOfCell[cell] = points.phases[point];
    for (let k = 0; k < 3; k++) euler[3 * cell + k] = points.degrees * points.angles[k][point];
    if (point % STRETCH === 0) yield point / count;
  }
  // The shorter rows of a hexagonal grid lack their last point, which is no fault of the measurement.
  for (let cell = x.size - 1; shiftedRows && x.size > 1 && cell < isTaken.length; cell += x.size) {
    if (isTaken[cell]) continue;
    phaseOfCell[cell] = phaseOfCell[cell - 1];
    euler.copyWithin(3 * cell, 3 * cell - 3, 3 * cell);
  }

  const steps = rulers.map((ruler, axis) => stepOf(ruler, announced[axis]));
  // A single line has no step across itself.
  const spacing = steps.map((step) => step || steps.find(Boolean) || 1).reverse();
  const origin = [0, 1, 2].map((axis) => Number((rulers[axis]?.start ?? 0).toPrecision(7)));
  const orientation = origin.some(Boolean) ? { origin, directions: identity(3).slice(0, rulers.length) } : undefined;
  return { shape: sizes.toReversed(), spacing, orientation, euler, phaseOfCell, shiftedRows, notes };
}
