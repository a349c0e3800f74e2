import { type Box, locate } from "../core/box.js";
import type { BitSet } from "../core/containers/bit-set.js";
import { product, stridesOf } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import type { PhaseArray } from "../labels/phases.js";

/** A ball of more cells is not searched: the bound is then kept within the largest one that is. */
const MOST_OFFSETS = 2 ** 21;

/**
 * Keeps the Hausdorff distance between each phase before and after within `maxShift`. A cell that changes needs two cells
 * within that distance that do not: one of the phase that it joins, and one of the phase that it leaves. These are its
 * witnesses, and a witness can change only once others have taken its place.
 */
export class ShiftBound {
  private readonly strides: readonly number[];
  /** The offsets of the ball, nearest first: one after the other along each axis, and as steps in the data. */
  private readonly offsets: Int32Array;
  private readonly jumps: Int32Array;
  private readonly place: Int32Array;
  private readonly reach: readonly number[];
  /** The cells that rely on each witness, as linked lists of the cell and the entry before it. */
  private readonly latest = new Map<number, number>();
  private readonly entries = new Growing(Int32Array);

  constructor(
    private readonly phases: PhaseArray,
    private readonly changed: BitSet,
    private readonly box: Box,
    maxShift: number,
  ) {
    const { shape, spacing, periodic } = box;
    const reachOf = (length: number): number[] =>
      spacing.map((step, axis) => Math.min(Math.floor(length / step), periodic ? shape[axis] >> 1 : shape[axis] - 1));
    // A spacing that a file stored in float32 must not lose a cell that lies at just the bound.
    let radius = maxShift * (1 + 1e-7);
    while (product(reachOf(radius).map((cells) => 2 * cells + 1)) > MOST_OFFSETS) radius *= 0.9;
    this.place = new Int32Array(shape.length);
    this.reach = reachOf(radius);
    this.strides = stridesOf(shape);
    const sides = this.reach.map((cells) => 2 * cells + 1);
    const inner = stridesOf(sides);
    const offsetOf = (index: number, axis: number): number =>
      (Math.floor(index / inner[axis]) % sides[axis]) - this.reach[axis];
    const squares = new Float64Array(product(sides)).map((_, index) =>
      spacing.reduce((sum, step, axis) => sum + (step * offsetOf(index, axis)) ** 2, 0),
    );
    const ball = new Int32Array(squares.length)
      .map((_, index) => index)
      .filter((index) => squares[index] > 0 && squares[index] <= radius ** 2)
      .sort((one, other) => squares[one] - squares[other] || one - other);
    const axes = shape.length;
    this.offsets = new Int32Array(axes * ball.length).map((_, at) => offsetOf(ball[Math.floor(at / axes)], at % axes));
    this.jumps = ball.map((index) =>
      this.strides.reduce((sum, stride, axis) => sum + stride * offsetOf(index, axis), 0),
    );
  }

  /**
   * Finds the witnesses for a cell that is about to leave a phase, and for those that rely on it, if all can be found.
   * `needs` are the phases in which it needs one itself.
   */
  admits(cell: number, from: number, needs: readonly number[]): boolean {
    const { entries, latest } = this;
    const found: number[] = [];
    for (const phase of needs) if (found[found.push(cell, this.witness(cell, phase, cell)) - 1] < 0) return false;
    for (let at = latest.get(cell) ?? -1; at >= 0; at = entries.values[at + 1]) {
      const other = entries.values[at];
      if (this.changed.has(other) && found[found.push(other, this.witness(other, from, cell)) - 1] < 0) return false;
    }
    latest.delete(cell);
    for (let k = 0; k < found.length; k += 2) {
      entries.push(found[k]);
      entries.push(latest.get(found[k + 1]) ?? -1);
      latest.set(found[k + 1], entries.length - 2);
    }
    return true;
  }

  /** The nearest cell but `leaving` that has always had a phase, or −1. */
  private witness(cell: number, phase: number, leaving: number): number {
    const { changed, phases, offsets, jumps, strides, reach, place } = this;
    const { shape, periodic } = this.box;
    const isClear = locate(cell, shape, reach, place);
    for (let k = 0; k < jumps.length; k++) {
      let other = cell + jumps[k];
      for (let axis = 0; !isClear && axis < shape.length; axis++) {
        const index = place[axis] + offsets[k * shape.length + axis];
        if (index >= 0 && index < shape[axis]) continue;
        other = periodic ? other - Math.sign(index) * shape[axis] * strides[axis] : -Infinity;
      }
      if (other >= 0 && phases[other] === phase && !changed.has(other) && other !== leaving) return other;
    }
    return -1;
  }
}
