import { type Box, locate } from "../core/box.js";
import { product, stridesOf } from "../core/grid.js";
import { Growing } from "../core/growing.js";

/** A ball of more cells is not searched: the bound is then kept within the largest one that is. */
const MOST_OFFSETS = 2 ** 18;

/** The cells of a map, as they change. */
export interface ChangingMap {
  readonly box: Box;
  phaseAt(cell: number): number;
  /** The phase that a cell had before it moved. */
  phaseBefore(cell: number): number;
  hasChanged(cell: number): boolean;
}

/** The cells along each axis within a length. */
function reachOf({ shape, spacing, periodic }: Box, length: number): number[] {
  return spacing.map((step, axis) =>
    Math.min(Math.floor(length / step), periodic ? shape[axis] >> 1 : shape[axis] - 1),
  );
}

/** How far witnesses are sought. It depends on the lattice alone, so that all the blocks of a volume agree on it. */
export function searchedShift(spacing: readonly number[], maxShift: number): number {
  // A spacing that a file stored in float32 must not lose a cell that lies at just the bound.
  let radius = Math.min(maxShift * (1 + 1e-7), MOST_OFFSETS * Math.min(...spacing));
  while (product(spacing.map((step) => 2 * Math.floor(radius / step) + 1)) > MOST_OFFSETS) radius *= 0.95;
  return radius;
}

/**
 * Keeps the Hausdorff distance between each phase before and after within `maxShift`. A cell that moves needs two cells within
 * that distance: one that had the phase that it joins, and one that has the phase that it leaves. The second is its witness,
 * and a witness can move only once another has taken its place.
 */
export class ShiftBound {
  private readonly strides: readonly number[];
  private readonly place: Int32Array;
  private readonly greatest: number;
  /** The ball that is searched, which grows when it holds no witness. Its offsets come nearest first. */
  private radius = 0;
  private reach: readonly number[] = [];
  private offsets = new Int32Array();
  private jumps = new Int32Array();
  /** A linked list for every 8 cells, of the witnesses among them: the witness, the cell that relies on it, the next entry. */
  private readonly heads: Int32Array;
  private readonly entries = new Growing(Int32Array);

  constructor(
    private readonly map: ChangingMap,
    maxShift: number,
  ) {
    const { shape, spacing } = map.box;
    this.greatest = searchedShift(spacing, maxShift);
    this.place = new Int32Array(shape.length);
    this.strides = stridesOf(shape);
    this.heads = new Int32Array((product(shape) >> 3) + 1);
    this.entries.push(0);
    this.setRadius(3 * Math.min(...spacing));
  }

  /** Finds witnesses for a cell that is about to leave a phase, and for those that rely on it, if all can be found. */
  release(cell: number, phase: number): boolean {
    const { entries, heads, map } = this;
    const found = map.phaseBefore(cell) === phase ? [cell, -1] : [];
    for (let at = heads[cell >> 3]; at > 0; at = entries.values[at + 2]) {
      const other = entries.values[at + 1];
      if (entries.values[at] === cell && map.phaseBefore(other) === phase && map.phaseAt(other) !== phase)
        found.push(other, -1);
    }
    const isWitness = (other: number): boolean => map.phaseAt(other) === phase && other !== cell;
    for (let k = 0; k < found.length; k += 2) {
      found[k + 1] = this.nearest(found[k], isWitness);
      if (found[k + 1] < 0) return false;
    }
    for (let at = heads[cell >> 3]; at > 0; at = entries.values[at + 2])
      if (entries.values[at] === cell && map.phaseBefore(entries.values[at + 1]) === phase) entries.values[at] = -1;
    for (let k = 0; k < found.length; k += 2) {
      entries.push(found[k + 1]);
      entries.push(found[k]);
      entries.push(heads[found[k + 1] >> 3]);
      heads[found[k + 1] >> 3] = entries.length - 3;
    }
    return true;
  }

  /** The nearest other cell within the bound that `isWanted`, or −1. */
  nearest(cell: number, isWanted: (other: number) => boolean): number {
    const { offsets, jumps, strides, reach, place } = this;
    const { shape, periodic } = this.map.box;
    const isClear = locate(cell, shape, reach, place);
    for (let k = 0; k < jumps.length; k++) {
      let other = cell + jumps[k];
      for (let axis = 0; !isClear && axis < shape.length; axis++) {
        const index = place[axis] + offsets[k * shape.length + axis];
        if (index >= 0 && index < shape[axis]) continue;
        other = periodic ? other - Math.sign(index) * shape[axis] * strides[axis] : -Infinity;
      }
      if (other >= 0 && isWanted(other)) return other;
    }
    if (this.radius === this.greatest) return -1;
    this.setRadius(2 * this.radius);
    return this.nearest(cell, isWanted);
  }

  private setRadius(radius: number): void {
    const { box } = this.map;
    this.radius = Math.min(radius, this.greatest);
    this.reach = reachOf(box, this.radius);
    const sides = this.reach.map((cells) => 2 * cells + 1);
    const inner = stridesOf(sides);
    const offsetOf = (index: number, axis: number): number =>
      (Math.floor(index / inner[axis]) % sides[axis]) - this.reach[axis];
    const count = product(sides);
    // The order of a squared distance in 2²⁴ parts, and below that the offset's number.
    const keys = new Float64Array(count);
    let inBall = 0;
    for (let index = 0; index < count; index++) {
      const share = box.spacing.reduce(
        (sum, step, axis) => sum + ((step * offsetOf(index, axis)) / this.radius) ** 2,
        0,
      );
      if (share > 0 && share <= 1) keys[inBall++] = Math.round(share * 2 ** 24) * count + index;
    }
    keys.subarray(0, inBall).sort();
    [this.offsets, this.jumps] = [new Int32Array(sides.length * inBall), new Int32Array(inBall)];
    for (let k = 0; k < inBall; k++) {
      for (let axis = 0; axis < sides.length; axis++) {
        this.offsets[k * sides.length + axis] = offsetOf(keys[k] % count, axis);
        this.jumps[k] += this.strides[axis] * this.offsets[k * sides.length + axis];
      }
    }
  }
}
