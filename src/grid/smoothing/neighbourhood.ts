import type { Box } from "../box.js";
import { stridesOf } from "../grid.js";

/** The standard deviation of the weights, in the finest cells. */
const SPREAD = 1.3;
/** Weights below this share of the middle one are left out. */
const FAINTEST = 0.02;

/** Gaussian weights of sum 1 around a cell, round in space whatever the spacing. */
export class Neighbourhood {
  private readonly strides: readonly number[];
  private readonly weights: Float64Array;
  /** For each weight, its offset along each axis, and in the grid's data. */
  private readonly offsets: number[][];
  private readonly jumps: Int32Array;
  private readonly reach: number[];

  constructor(private readonly box: Box) {
    const { shape, spacing } = box;
    const sigma = SPREAD * Math.min(...spacing.filter((_, axis) => shape[axis] > 1));
    // Beyond three axes the neighbourhood is kept small by leaving out more.
    const faintest = FAINTEST ** Math.min(1, (3 / shape.length) ** 2);
    const farthest = sigma * Math.sqrt(-2 * Math.log(faintest));
    this.reach = spacing.map((step, axis) => Math.min(shape[axis] - 1, Math.floor(farthest / step)));
    let points = [{ offset: [] as number[], weight: 1 }];
    for (const [axis, reach] of this.reach.entries()) {
      const steps = Array.from({ length: 2 * reach + 1 }, (_, k) => k - reach);
      const weightOf = (step: number): number => Math.exp(-(((step * spacing[axis]) / sigma) ** 2) / 2);
      points = points
        .flatMap(({ offset, weight }) => steps.map((k) => ({ offset: [...offset, k], weight: weight * weightOf(k) })))
        .filter(({ weight }) => weight >= faintest);
    }
    const total = points.reduce((sum, { weight }) => sum + weight, 0);
    this.strides = stridesOf(shape);
    this.weights = Float64Array.from(points, ({ weight }) => weight / total);
    this.offsets = points.map(({ offset }) => offset);
    this.jumps = Int32Array.from(this.offsets, (offset) =>
      offset.reduce((sum, step, axis) => sum + step * this.strides[axis], 0),
    );
  }

  /** The weight of one phase around a cell, less that of another: from −1 to 1. */
  lead(phases: Int32Array, cell: number, one: number, other: number): number {
    const { weights, jumps, reach } = this;
    const { shape } = this.box;
    const place = this.strides.map((stride, axis) => Math.floor(cell / stride) % shape[axis]);
    const isClear = place.every((index, axis) => index >= reach[axis] && index + reach[axis] < shape[axis]);
    let lead = 0;
    for (let k = 0; k < weights.length; k++) {
      const phase = phases[isClear ? cell + jumps[k] : this.beyondWalls(place, this.offsets[k])];
      if (phase === one) lead += weights[k];
      else if (phase === other) lead -= weights[k];
    }
    return lead;
  }

  /** The cell at an offset from a place, wrapped or reflected at the walls. */
  private beyondWalls(place: readonly number[], offset: readonly number[]): number {
    const { shape, periodic } = this.box;
    let cell = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      const length = shape[axis];
      const index = place[axis] + offset[axis];
      const wrapped = (index + length) % length;
      cell += (periodic || wrapped === index ? wrapped : length - 1 - wrapped) * this.strides[axis];
    }
    return cell;
  }
}
