import { positionOf } from "../../dist/core/grid.js";
import { sample } from "../support/shapes.js";

/** A field of f(...point), where the origin lies a little off the lattice, near the middle of the box. */
export function fieldOf(shape, f, spacing) {
  const origin = shape.map(
    (length, k) => (0.1 * (4 - shape.length + k) + (length % 2 ? 0 : 0.5)) * (spacing?.[k] ?? 1),
  );
  const grid = sample(shape, (point) => f(...point.map((x, axis) => x - origin[axis])), spacing);
  return { ...grid, data: Float32Array.from(grid.data) };
}

export const maskOf = (shape, holds, spacing) => {
  const grid = fieldOf(shape, holds, spacing);
  return { ...grid, data: Uint8Array.from(grid.data) };
};

export const ballField = (shape, radius, spacing) => fieldOf(shape, (...x) => Math.hypot(...x) - radius, spacing);

/** The mean distance from the ball's centre to the zero set, which is |x| − u near it: no volume is measured. */
export function radiusOf({ data, shape, spacing }) {
  const fromCentre = fieldOf(shape, Math.hypot, spacing).data;
  const near = Math.max(...spacing) / 2;
  const radii = [...data.keys()].filter((cell) => Math.abs(data[cell]) < near).map((i) => fromCentre[i] - data[i]);
  return radii.reduce((sum, radius) => sum + radius, 0) / radii.length;
}

/** The error of a ball's radius as a share of how far it should have moved; plus is too fast. */
export function ballError({ field, time }, radius) {
  const exact = Math.sqrt(radius ** 2 - 2 * (field.shape.length - 1) * time);
  return (exact - radiusOf(field)) / (radius - exact);
}

/** Fields that are hard to prune, by name. Each takes a source of random numbers, and gives a function of the point. */
export const roughShapes = {
  noise: (random) => () => 4 * random() - 2,
  specks: (random) => () => (random() < 0.01 ? -random() : 3 * random()),
  holes: (random) => () => (random() < 0.01 ? random() : -3 * random()),
  ties: (random) => () => Math.floor(5 * random()) - 2,
  sheets(random) {
    const [normal, period] = [[random(), random(), random(), random()], 5 + 20 * random()];
    return (...point) => {
      const height = point.reduce((sum, x, axis) => sum + x * normal[axis], 1000);
      return Math.abs((height % period) - period / 2) - 0.6;
    };
  },
  corners(random) {
    const half = 1 + 9 * random();
    return (...point) => Math.max(...point.map(Math.abs)) - half;
  },
  "a rough ball"(random) {
    const [radius, slope] = [1 + 12 * random(), 0.3 + 2 * random()];
    return (...point) => slope * (Math.hypot(...point) - radius) + 0.2 * random();
  },
  "a smooth ball"(random) {
    const radius = 1 + 14 * random();
    return (...point) => Math.hypot(...point) - radius;
  },
};

/** Shapes and spacings: prime lengths, axes of one cell, unequal spacing, and 1 to 4 axes. */
// biome-ignore format: one grid a line
export const AWKWARD_GRIDS = [
  [[1]],
  [[2]],
  [[131], [0.4]],
  [[1, 67]],
  [[29, 1], [2, 0.7]],
  [[17, 23]],
  [[16, 24], [0.6, 1.7]],
  [[3, 71], [5, 0.5]],
  [[7, 5, 11]],
  [[5, 1, 19], [1, 3, 0.8]],
  [[5, 9, 11], [2.5, 0.7, 0.9]],
  [[3, 5, 4, 7]],
  [[5, 2, 7, 5], [1, 2, 0.5, 1.3]],
];

/** A grid moved by whole cells, around a periodic box. */
export function rolled(grid, shifts) {
  const { data, shape } = grid;
  const source = (cell) =>
    positionOf(cell, shape).reduce((i, at, k) => i * shape[k] + ((at + shifts[k]) % shape[k]), 0);
  return { ...grid, data: data.map((_, cell) => data[source(cell)]) };
}
