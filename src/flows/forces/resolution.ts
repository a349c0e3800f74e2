import type { Lattice } from "../../band/lattice.js";
import type { NumberArray } from "../../core/grid.js";

/** Slices are thick if they are so many times as far apart as the cells within them. */
export const THICK = 1.5;

/**
 * How well thick slices resolve a field at a cell, from 0 to 1, given its rises into and out of the cell along each axis.
 * In a vessel that is one or two slices thick, the value is the distance to its side and not to its top, and turns back
 * at the next slice. It then says nothing of where the boundary passes between the slices.
 */
export function resolutionOf(
  before: Float64Array,
  after: Float64Array,
  spacing: readonly number[],
  axis: number,
): number {
  const steepest = Math.max(Math.abs(before[axis]), Math.abs(after[axis]));
  let sideways = 0;
  for (let other = 0; other < spacing.length; other++) {
    if (THICK * spacing[other] > spacing[axis]) continue;
    sideways = Math.max(sideways, Math.abs(before[other]) / spacing[other], Math.abs(after[other]) / spacing[other]);
  }
  // In a plate the value changes only across the slices, and is right.
  if (10 * sideways <= steepest / spacing[axis] || steepest === 0) return 1;
  return Math.min(1, (2 * Math.abs(minmod(before[axis], after[axis]))) / steepest);
}

/** Whether the slices are thick, and a tenth or more of a shape is only one of them deep. */
export function isThinnerThanSlices(
  { spacing, shape, cellStride, coarsest, finest }: Lattice,
  u: NumberArray,
): boolean {
  if (coarsest < THICK * finest) return false;
  const stride = cellStride[spacing.findIndex((step, axis) => step === coarsest && shape[axis] > 1)];
  let [inside, alone] = [0, 0];
  for (let cell = 0; cell < u.length; cell++) {
    if (u[cell] >= 0) continue;
    inside++;
    if (u[cell - stride] >= 0 && u[cell + stride] >= 0) alone++;
  }
  return alone > 0 && 10 * alone >= inside;
}

function minmod(a: number, b: number): number {
  if (a > 0 && b > 0) return Math.min(a, b);
  return a < 0 && b < 0 ? Math.max(a, b) : 0;
}
