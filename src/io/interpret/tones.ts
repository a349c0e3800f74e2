/** What the values of a file look like: the evidence on which it is taken for a mask, a field or labels. */
import { type Grid, type NumberArray, product, stridesOf, type TypedArray } from "../../core/grid.js";

type Greys = Grid<NumberArray>;

/** The first cell of each distinct value, for up to `most` + 1 of them. */
export function firstCells(data: TypedArray, most: number): number[] {
  const cells = [0];
  for (let cell = 1, previous = data[0]; cell < data.length && cells.length <= most; cell++) {
    if (data[cell] === previous) continue;
    previous = data[cell];
    if (cells.every((first) => data[first] !== previous)) cells.push(cell);
  }
  return cells;
}

export interface Range {
  low: number;
  high: number;
  /** Every value is a whole number. */
  whole: boolean;
}

/** Of the finite values. */
export function rangeOf(data: NumberArray): Range {
  let [low, high, whole] = [Infinity, -Infinity, true];
  for (let cell = 0; cell < data.length; cell++) {
    const value = data[cell];
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
    whole &&= Number.isInteger(value);
  }
  return { low, high, whole };
}

/** Whether the values are those of a mask of 0 and 1 that was blurred, predicted or resampled. */
export function spansUnit({ low, high, whole }: Range): boolean {
  return !whole && low > -0.6 && low < 0.5 && high > 0.5 && high < 1.7;
}

/** The share of the cells on the walls of the box that pass a test. An axis of one cell has no walls. */
export function borderShare(shape: readonly number[], passes: (cell: number) => boolean): number {
  const cells = product(shape);
  let [passed, total] = [0, 0];
  for (const [axis, stride] of stridesOf(shape).entries()) {
    const span = stride * shape[axis];
    for (let block = 0; shape[axis] > 1 && block < cells; block += span) {
      for (let cell = block; cell < block + stride; cell++, total += 2) {
        passed += Number(passes(cell)) + Number(passes(cell + span - stride));
      }
    }
  }
  return total > 0 ? passed / total : 0;
}

/**
 * Whether values change from one cell to the next, as across a blurred edge or in a photograph, where labels come in
 * patches. A cell is graded if it differs from both its neighbours along all axes but one, which may be that of an edge
 * or of thick slices. The two extremes and the commonest value are flat in either kind of file, and do not count.
 */
export function isGraded({ data, shape }: Greys, { low, high }: Range): boolean {
  const strides = stridesOf(shape).filter((_, axis) => shape[axis] > 2);
  const needed = Math.max(1, strides.length - 1);
  const common = commonest(data, () => true);
  let balance = 0;
  for (let cell = 0; cell < data.length; cell++) {
    const value = data[cell];
    if (value === low || value === high || value === common) continue;
    let axes = 0;
    for (const stride of strides) if (data[cell - stride] !== value && data[cell + stride] !== value) axes++;
    balance += axes >= needed ? 1 : -1;
  }
  return balance > 0;
}

/** Whether the values gather at the two ends of their range, as those of a mask with soft edges do. */
export function isTwoToned(data: NumberArray, { low, high }: Range): boolean {
  const quarter = (high - low) / 4;
  let [dark, light] = [0, 0];
  for (let cell = 0; cell < data.length; cell++) {
    if (data[cell] <= low + quarter) dark++;
    else if (data[cell] >= high - quarter) light++;
  }
  const between = data.length - dark - light;
  return between <= data.length / 4 && between <= 3 * Math.min(dark, light);
}

/** Enough cells to find the commonest value, and few enough to count in a map. */
const SAMPLES = 2 ** 16;

/** The commonest value in an even sample of the chosen cells. NaN if there is none. */
export function commonest<T = number>(data: ArrayLike<T>, isChosen: (cell: number) => boolean): T {
  const counts = new Map<T, number>();
  const every = Math.ceil(data.length / SAMPLES) | 1;
  let [best, most] = [Number.NaN as T, 0];
  for (let cell = 0, chosen = 0; cell < data.length; cell++) {
    if (!isChosen(cell) || chosen++ % every !== 0) continue;
    const count = (counts.get(data[cell]) ?? 0) + 1;
    counts.set(data[cell], count);
    if (count > most) [best, most] = [data[cell], count];
  }
  return best;
}
