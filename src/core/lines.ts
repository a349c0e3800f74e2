import type { Box } from "./box.js";
import { type Grid, product, stridesOf } from "./grid.js";

/** As many 4-byte values as fill a cache line. */
const BUNDLE = 16;

/**
 * Visits every face between two cells along an axis, in ranges: for `from ≤ cell < to`, the next cell along the axis
 * is `cell + offset`. The caller's loop over a range then runs through memory in order.
 */
export function forEachFaceRange(
  shape: readonly number[],
  axis: number,
  periodic: boolean,
  visit: (from: number, to: number, offset: number) => void,
): void {
  if (shape[axis] === 1) return;
  const cells = product(shape);
  const stride = product(shape.slice(axis + 1));
  const slab = stride * shape[axis];
  for (let first = 0; first < cells; first += slab) {
    const last = first + slab - stride;
    visit(first, last, stride);
    if (periodic) visit(last, last + stride, stride - slab);
  }
}

/** How many faces lie between unequal cells, with 0 beyond the walls. The size of a surface follows this number. */
export function countFaces({ data, shape }: Grid): number {
  let faces = 0;
  for (const [axis, stride] of stridesOf(shape).entries()) {
    for (let first = 0; first < data.length; first += stride * shape[axis]) {
      const last = first + stride * (shape[axis] - 1);
      for (let cell = first; cell < last; cell++) if (data[cell] !== data[cell + stride]) faces++;
      for (let k = 0; k < stride; k++) faces += (data[first + k] ? 1 : 0) + (data[last + k] ? 1 : 0);
    }
  }
  return faces;
}

/** Finds the next cell along an axis, the way being 1 or −1. Beyond a wall it is −1. */
export function stepperIn({ shape, periodic }: Box): (cell: number, axis: number, way: number) => number {
  const strides = stridesOf(shape);
  return (cell, axis, way) => {
    const index = (Math.floor(cell / strides[axis]) % shape[axis]) + way;
    if (index >= 0 && index < shape[axis]) return cell + way * strides[axis];
    return periodic ? cell - way * (shape[axis] - 1) * strides[axis] : -1;
  };
}

/**
 * Lets `rewrite` change each line of cells along an axis, given the line and the index of its first cell. It returns
 * whether it changed anything. Strided lines are copied out and back in bundles, so that whole cache lines are used.
 */
export function rewriteLines<T extends Float32Array | Int32Array>(
  values: T,
  shape: readonly number[],
  axis: number,
  rewrite: (line: T, first: number) => boolean,
): void {
  const length = shape[axis];
  const stride = product(shape.slice(axis + 1));
  if (stride === 1) {
    for (let first = 0; first < values.length; first += length) {
      rewrite(values.subarray(first, first + length) as T, first);
    }
    return;
  }
  const bundle = values.slice(0, Math.min(BUNDLE, stride) * length);
  const lines = Array.from({ length: bundle.length / length }, (_, k) => bundle.subarray(k * length, (k + 1) * length));
  for (let slab = 0; slab < values.length; slab += stride * length) {
    for (let first = slab; first < slab + stride; first += BUNDLE) {
      const count = Math.min(BUNDLE, slab + stride - first);
      for (let i = 0, cell = first; i < length; i++, cell += stride) {
        for (let k = 0; k < count; k++) bundle[k * length + i] = values[cell + k];
      }
      let changed = false;
      for (let k = 0; k < count; k++) changed = rewrite(lines[k] as T, first + k) || changed;
      if (!changed) continue;
      for (let i = 0, cell = first; i < length; i++, cell += stride) {
        for (let k = 0; k < count; k++) values[cell + k] = bundle[k * length + i];
      }
    }
  }
}
