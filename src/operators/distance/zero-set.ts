import type { Box } from "../../core/box.js";
import { type NumberArray, stridesOf } from "../../core/grid.js";
import { forEachFaceRange } from "../../core/lines.js";

const INSIDE = 1;
const BORDER = 2;
/** Slices are thick if they are so many times as far apart as the cells within them. */
export const THICK = 1.5;

/**
 * Where sampled values pass through a level: on the edges between the centres of neighbouring cells, with the normal
 * there. Both are exact for a quadratic function, and neither depends on the function's scale.
 */
export class ZeroSet {
  /** For each cell: 1 below the level, 0 elsewhere. */
  readonly inside: Uint8Array;
  /** The cells that share a face with one of the other side, in order. */
  readonly border: Int32Array;
  private readonly strides: readonly number[];
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(
    private readonly values: NumberArray,
    private readonly level: number,
    readonly box: Box,
  ) {
    this.strides = stridesOf(box.shape);
    [this.before, this.after] = [0, 1].map(() => new Float64Array(box.shape.length));
    const flags = new Uint8Array(values.length);
    for (let cell = 0; cell < values.length; cell++) if (values[cell] < level) flags[cell] = INSIDE;
    this.border = borderOf(flags, box);
    this.inside = flags;
  }

  position(cell: number, axis: number): number {
    return Math.floor(cell / this.strides[axis]) % this.box.shape[axis];
  }

  /** The next cell along an axis, on side +1 or −1; −1 beyond a wall. */
  neighbour(cell: number, axis: number, side: number): number {
    const length = this.box.shape[axis];
    const next = this.position(cell, axis) + side;
    if (next >= 0 && next < length) return cell + side * this.strides[axis];
    return this.box.periodic ? cell - side * (length - 1) * this.strides[axis] : -1;
  }

  /**
   * How far towards that neighbour the level is crossed, from 0 to 1, or Infinity if it is not. The values along the
   * edge are taken for a parabola, and `normal` receives the outward unit normal at the crossing.
   */
  crossing(cell: number, axis: number, side: number, normal: Float64Array): number {
    const next = this.neighbour(cell, axis, side);
    if (next < 0 || this.inside[next] === this.inside[cell]) return Infinity;
    const jump = this.values[next] - this.values[cell];
    const linear = (this.level - this.values[cell]) / jump;
    // In units of the jump the parabola is t + bend·t(t − 1), which is monotone while |bend| < 1.
    const bend = Math.max(-0.9, Math.min(0.9, this.gentlerBend(cell, next, axis) / (2 * jump)));
    const share = (2 * linear) / (1 - bend + Math.sqrt((1 - bend) ** 2 + 4 * bend * linear));
    const rising = side * Math.sign(jump);
    for (let other = 0; other < normal.length; other++) {
      const slope = ((1 - share) * this.slope(cell, other) + share * this.slope(next, other)) / Math.abs(jump);
      // Across a thin part central differences cancel, but the edge itself shows which way the values rise.
      normal[other] = (other === axis ? rising * Math.max(rising * slope, 0.1) : slope) / this.box.spacing[other];
    }
    if (!normalise(normal)) normal.fill(0)[axis] = rising;
    return Math.min(share, 1);
  }

  /** For each axis, how far its crossings next to a cell can be trusted: see `resolutionOf`. */
  resolution(cell: number, shares: Float64Array): void {
    const { values, box, before, after } = this;
    for (let axis = 0; axis < shares.length; axis++) {
      const [back, on] = [this.neighbour(cell, axis, -1), this.neighbour(cell, axis, 1)];
      before[axis] = back < 0 ? 0 : values[cell] - values[back];
      after[axis] = on < 0 ? 0 : values[on] - values[cell];
      if (back < 0 || on < 0) before[axis] = after[axis] += before[axis];
    }
    for (let axis = 0; axis < shares.length; axis++) shares[axis] = resolutionOf(before, after, box.spacing, axis);
  }

  /** The direction of the gradient at a cell. Returns false where it has none. */
  normalAt(cell: number, normal: Float64Array): boolean {
    for (let axis = 0; axis < normal.length; axis++) normal[axis] = this.slope(cell, axis) / this.box.spacing[axis];
    return normalise(normal);
  }

  /**
   * The smaller second difference at two cells. It is 0 if they disagree or one lies on a wall, so that a kink or a
   * step bends nothing.
   */
  private gentlerBend(cell: number, next: number, axis: number): number {
    return minmod(this.secondDifference(cell, axis), this.secondDifference(next, axis));
  }

  private secondDifference(cell: number, axis: number): number {
    const before = this.neighbour(cell, axis, -1);
    const after = this.neighbour(cell, axis, 1);
    return before < 0 || after < 0 ? 0 : this.values[before] - 2 * this.values[cell] + this.values[after];
  }

  /** The derivative along an axis, per cell: central, or one-sided at a wall. */
  private slope(cell: number, axis: number): number {
    const before = this.neighbour(cell, axis, -1);
    const after = this.neighbour(cell, axis, 1);
    if (before >= 0 && after >= 0) return (this.values[after] - this.values[before]) / 2;
    const inner = Math.max(before, after);
    if (inner < 0) return 0;
    const side = after >= 0 ? 1 : -1;
    const further = this.neighbour(inner, axis, side);
    const bend = further < 0 ? 0 : this.gentlerBend(inner, further, axis);
    return side * (this.values[inner] - this.values[cell] - bend / 2);
  }
}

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

function normalise(vector: Float64Array): boolean {
  let square = 0;
  for (let axis = 0; axis < vector.length; axis++) square += vector[axis] ** 2;
  if (!(square > 0 && square < Infinity)) return false;
  const length = Math.sqrt(square);
  for (let axis = 0; axis < vector.length; axis++) vector[axis] /= length;
  return true;
}

/** Marks the border in a spare bit of `flags`, lists it, and takes the marks away again. */
function borderOf(flags: Uint8Array, { shape, periodic }: Box): Int32Array {
  let count = 0;
  for (const axis of shape.keys()) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        if (((flags[cell] ^ flags[cell + offset]) & INSIDE) === 0) continue;
        count += Number(flags[cell] < BORDER) + Number(flags[cell + offset] < BORDER);
        flags[cell] |= BORDER;
        flags[cell + offset] |= BORDER;
      }
    });
  }
  const border = new Int32Array(count);
  for (let cell = 0, found = 0; found < count; cell++) {
    if (flags[cell] < BORDER) continue;
    flags[cell] &= INSIDE;
    border[found++] = cell;
  }
  return border;
}
