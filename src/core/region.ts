import { type Grid, product, stridesOf, type TypedArray } from "./grid.js";

/** The cells with low ≤ position < high along every axis. */
export interface Region {
  low: number[];
  high: number[];
}

/** An id as its array holds it. */
export type Label = number | bigint;

export function wholeOf(shape: readonly number[]): Region {
  return { low: shape.map(() => 0), high: [...shape] };
}

export function shapeOf({ low, high }: Region): number[] {
  return high.map((end, axis) => end - low[axis]);
}

export function unionOf(one: Region, other: Region): Region {
  return {
    low: one.low.map((start, axis) => Math.min(start, other.low[axis])),
    high: one.high.map((end, axis) => Math.max(end, other.high[axis])),
  };
}

/** Wider by so many cells along each axis, as far as the box goes. */
export function widen({ low, high }: Region, margins: readonly number[], shape: readonly number[]): Region {
  return {
    low: low.map((start, axis) => Math.max(0, start - margins[axis])),
    high: high.map((end, axis) => Math.min(shape[axis], end + margins[axis])),
  };
}

/** Visits the rows of a region in order, with the index of each one's first cell in the box and in the region. */
export function forEachRow(
  shape: readonly number[],
  region: Region,
  visit: (inBox: number, inRegion: number, width: number) => void,
): void {
  const strides = stridesOf(shape);
  const lengths = shapeOf(region);
  const last = shape.length - 1;
  const rows = product(lengths.slice(0, last));
  for (let row = 0; row < rows; row++) {
    let inBox = region.low[last];
    for (let axis = last - 1, rest = row; axis >= 0; rest = Math.floor(rest / lengths[axis--])) {
      inBox += (region.low[axis] + (rest % lengths[axis])) * strides[axis];
    }
    visit(inBox, row * lengths[last], lengths[last]);
  }
}

/** Each label's cells and bounding box, in the order in which they first appear. */
export function surveyLabels({ data, shape }: Grid): Map<Label, Region & { cells: number }> {
  const survey = new Map<Label, Region & { cells: number }>();
  const last = shape.length - 1;
  const width = shape[last];
  const place = shape.map(() => 0);
  for (let row = 0; row < data.length; row += width) {
    for (let from = 0, to = 1; from < width; from = to++) {
      const label = data[row + from];
      while (to < width && data[row + to] === label) to++;
      let entry = survey.get(label);
      if (!entry) {
        entry = { low: [...shape], high: shape.map(() => 0), cells: 0 };
        survey.set(label, entry);
      }
      entry.cells += to - from;
      for (let axis = 0; axis <= last; axis++) {
        entry.low[axis] = Math.min(entry.low[axis], axis < last ? place[axis] : from);
        entry.high[axis] = Math.max(entry.high[axis], axis < last ? place[axis] + 1 : to);
      }
    }
    for (let axis = last - 1; axis >= 0 && ++place[axis] === shape[axis]; axis--) place[axis] = 0;
  }
  return survey;
}

/** A zeroed array of the same type. Unlike `slice`, it also serves a Buffer, whose slices share their memory. */
export function arrayLike<T extends TypedArray>(data: T, length: number): T {
  const type: unknown = globalThis[data[Symbol.toStringTag]];
  return new (type as new (length: number) => T)(length);
}

/** A copy of a region's values, with the grid's spacing. */
export function crop<T extends TypedArray>(grid: Grid<T>, region: Region): Grid<T> {
  const shape = shapeOf(region);
  const data = arrayLike(grid.data, product(shape));
  forEachRow(grid.shape, region, (inBox, inRegion, width) => {
    data.set(grid.data.subarray(inBox, inBox + width) as never, inRegion);
  });
  return { data, shape, spacing: grid.spacing };
}
