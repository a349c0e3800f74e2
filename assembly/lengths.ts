// The functions by which src/kernels/table.ts says how long a block must be.
import { bytesIn } from "./memory";
import { Integers, Pointer } from "./pointer";
import { ensure, FIRST_SLOT, tiles } from "./tiles";

function lengthOf<T>(block: Pointer<T>): f64 {
  return f64(bytesIn(changetype<usize>(block)) / 4);
}

export function requireLength<T>(block: Pointer<T>, least: f64, what: string): void {
  ensure(least >= 0 && lengthOf(block) >= least, what);
}

/** Past the end of the block this is infinite, and so fails every check that uses it. */
export function at(block: Integers, index: f64): f64 {
  return index >= 0 && index < lengthOf(block) ? f64(block[i32(index)]) : f64.POSITIVE_INFINITY;
}

export function slots(block: Integers): f64 {
  return at(block, 1);
}

export function tilesLength(block: Integers): f64 {
  return 32 + slots(block) * (4 + 3 * at(block, 0));
}

export function cellsInBox(block: Integers): f64 {
  let cells: f64 = 1;
  for (let k = 0; k < block[0]; k++) cells *= at(block, 8 + k);
  return cells;
}

export function tilesInBox(block: Integers): f64 {
  let count: f64 = 1;
  for (let k = 0; k < block[0]; k++) count *= ceil(at(block, 8 + k) / at(block, 16 + k));
  return count;
}

export function sumOfSides(block: Integers): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < block[0]; k++) sum += at(block, 8 + k);
  return sum;
}

/** One more than the highest layer of any slot. */
export function layers(block: Integers): f64 {
  tiles.read(block);
  let highest = -1;
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) highest = max(highest, tiles.layer(slot));
  return highest + 1;
}

/** Six words for each cell of the slab before, at or after the one that is worked on, and a vector to spare. */
export function slabLength(layout: Integers, which: i32): f64 {
  const across = (at(layout, 4) * at(layout, 5) * at(layout, 6)) / at(layout, 4 + at(layout, 7));
  return 6 * across * at(layout, 21 + 2 * which) + 16;
}
