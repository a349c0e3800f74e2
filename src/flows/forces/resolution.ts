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

function minmod(a: number, b: number): number {
  if (a > 0 && b > 0) return Math.min(a, b);
  return a < 0 && b < 0 ? Math.max(a, b) : 0;
}
