import type { Lattice } from "./lattice.js";

/** Row-major data, between the cells of its lattice. */
export class Multilinear {
  /** The corners of the box around a point, and their weights. */
  private readonly corners: Int32Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly lattice: Lattice,
    readonly values: Float32Array,
  ) {
    this.corners = new Int32Array(2 ** lattice.axes);
    this.weights = new Float64Array(2 ** lattice.axes);
  }

  /** The point is in the cells of a lattice over the same box. */
  at(point: Float64Array, { shape }: Lattice): number {
    const { lattice, corners, weights, values } = this;
    corners[0] = 0;
    weights[0] = 1;
    for (let axis = 0, count = 1; axis < point.length; axis++, count *= 2) {
      const length = lattice.shape[axis];
      const x = length === shape[axis] ? point[axis] : ((point[axis] + 0.5) * length) / shape[axis] - 0.5;
      const at = lattice.periodic ? x - length * Math.floor(x / length) : Math.min(Math.max(x, 0), length - 1);
      const below = Math.min(at | 0, length - 1);
      const above = below + 1 < length ? below + 1 : 0;
      for (let corner = 0; corner < count; corner++) {
        corners[count + corner] = corners[corner] + above * lattice.cellStride[axis];
        corners[corner] += below * lattice.cellStride[axis];
        weights[count + corner] = weights[corner] * (at - below);
        weights[corner] -= weights[count + corner];
      }
    }
    let sum = 0;
    for (let corner = 0; corner < corners.length; corner++) sum += weights[corner] * values[corners[corner]];
    return sum;
  }
}
