import { FlowError } from "../core/errors.js";
import { type Grid, spacingOf } from "../core/grid.js";

/** Where the cells of a grid lie. Both the indices and the coordinates are in the order x, y, z. */
export class World {
  /** The map turns a right-handed frame into a left-handed one, and so turns surfaces inside out. */
  readonly mirrors: boolean;
  /** The coordinates of a point: 3 for a 2D grid that its file placed outside the x, y plane. */
  readonly dimensions: number;
  readonly origin: number[];
  /** The step from one cell to the next along each axis. */
  readonly steps: number[][];

  /** With `corner`, in the order of the grid's shape, indices count from that cell. */
  constructor(grid: Omit<Grid, "data">, corner: readonly number[] = grid.shape.map(() => 0)) {
    const { origin = [], directions = [] } = grid.orientation ?? {};
    const direction = (axis: number, k: number): number => directions[axis]?.[k] ?? Number(axis === k);
    const xyz = [0, 1, 2];
    this.steps = spacingOf(grid)
      .toReversed()
      .map((step, axis) => xyz.map((k) => step * direction(axis, k)));
    this.origin = xyz.map((k) =>
      corner.toReversed().reduce((sum, index, axis) => sum + index * this.steps[axis][k], origin[k] ?? 0),
    );
    this.dimensions = this.steps.some((step) => step[2] !== 0) ? 3 : 2;
    const [a, b, c = [0, 0, 1]] = this.steps;
    const minor = (i: number, j: number): number => b[i] * c[j] - b[j] * c[i];
    this.mirrors = a[0] * minor(1, 2) + a[1] * minor(2, 0) + a[2] * minor(0, 1) < 0;
  }

  /** The indices of a point in the plane of a 2D grid. */
  inPlane(point: readonly number[]): number[] {
    const offset = this.origin.map((start, k) => (point[k] ?? start) - start);
    const dot = (p: readonly number[], q: readonly number[]): number => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
    const [a, b] = this.steps;
    const [aa, ab, bb, pa, pb] = [dot(a, a), dot(a, b), dot(b, b), dot(offset, a), dot(offset, b)];
    return [bb * pa - ab * pb, aa * pb - ab * pa].map((index) => index / (aa * bb - ab * ab));
  }

  coordinate(k: number, x: number, y: number, z?: number): number {
    const { origin, steps } = this;
    return origin[k] + x * steps[0][k] + y * steps[1][k] + (z === undefined ? 0 : z * steps[2][k]);
  }
}

export function checkAxes({ shape }: Pick<Grid, "shape">, allowed: readonly number[], what: string): void {
  if (allowed.includes(shape.length)) return;
  const found = `got the shape [${shape.join(", ")}]`;
  throw new FlowError("INVALID_GRID", `${what} needs a grid of ${allowed.join(" or ")} axes, ${found}`);
}

/**
 * How far from a cell inside to a neighbour outside the boundary lies; beyond a wall there is no neighbour, and it lies
 * on the wall. It keeps clear of the cells' centres, where points of different edges would coincide.
 */
export function crossingShare(inside: number, outside: number | undefined): number {
  return outside === undefined ? 0.5 : Math.max(1e-3, Math.min(1 - 1e-3, inside / (inside - outside)));
}
