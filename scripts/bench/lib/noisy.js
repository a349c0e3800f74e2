// Labels whose truth is known, with noise on their boundaries.
import { positionOf, product } from "../../../dist/core/grid.js";
import { seededRandom } from "../../../dist/core/random.js";

const { abs, cos, hypot } = Math;

/** 1 + the number of the nearest centre, within `reach` of it. */
export function nearestOf(centres, reach = Infinity) {
  return (point) => {
    const distances = centres.map((centre) => hypot(...centre.map((x, axis) => x - point[axis])));
    const least = Math.min(...distances);
    return least < reach ? 1 + distances.indexOf(least) : 0;
  };
}

/** The label at each point of a box of 36³. The benchmark and the tests score these, and the fit does not see them. */
export const SHAPES = {
  ball: ([z, y, x]) => hypot(x, y, z) < 13,
  torus: ([z, y, x]) => hypot(hypot(x, 0.9 * y + 0.436 * z) - 11, 0.9 * z - 0.436 * y) < 4.5,
  cube: ([z, y, x]) => Math.max(abs(0.8 * x + 0.6 * y), abs(0.8 * y - 0.6 * x), abs(z)) < 9.7,
  "two halves": ([z, y, x]) => hypot(x, y, z) < 13 && 1 + (x + 0.3 * y > 0),
  "three balls": nearestOf(
    [
      [0, 3, 6],
      [1, 3, -6],
      [-1, -7, 0],
    ],
    8.5,
  ),
  "six grains": nearestOf([
    [7, 8, 9],
    [-5, 7, -9],
    [8, -10, 0],
    [-11, -4, 3],
    [2, -6, -10],
    [0, 1, 0],
  ]),
};
export const THIN_SHAPES = {
  tube: ([z, y, x]) => hypot(y - 0.3 * x, z - 0.2 * x) < 1.7 && abs(x) < 14,
  plate: ([z, y, x]) => abs(z + 0.3 * x + 0.2 * y) < 1.2 && hypot(x, y) < 13,
};

/** Each displaces the point at which a cell looks at its shape, by about `depth` at most. */
export const NOISES = {
  jitter: (random, depth) => (point) => point.map((x) => x + 2 * depth * (random() - 0.5)),
  waves(random, depth) {
    const waveOf = () => [7 * random(), ...[0, 1, 2].map(() => 2.6 * (random() - 0.5))];
    const waves = [0, 1, 2].map(() => Array.from({ length: 12 }, waveOf));
    const heightAt = ([z, y, x], own) =>
      own.reduce((sum, [phase, a, b, c]) => sum + cos(phase + a * z + b * y + c * x), 0);
    return (point) => point.map((x, axis) => x + 0.2 * depth * heightAt(point, waves[axis]));
  },
};

/** A shape without and with noise, in a cube of `side` cells of 1 that is cut into slices of `thickness`. */
export function noisyPair(label, noise, { depth = 1.5, side = 36, thickness = 1, seed = 1 } = {}) {
  const [shape, spacing] = [
    [Math.round(side / thickness), side, side],
    [thickness, 1, 1],
  ];
  const pointOf = (cell) =>
    positionOf(cell, shape).map((i, k) => (i - (shape[k] - 1) / 2) * spacing[k] + [0.2, -0.3, 0.1][k]);
  const points = Array.from({ length: product(shape) }, (_, cell) => pointOf(cell));
  const gridOf = (moved) => ({ shape, spacing, data: Uint8Array.from(points, (point) => label(moved(point))) });
  return { clean: gridOf((point) => point), noisy: gridOf(NOISES[noise](seededRandom(seed), depth)) };
}

export function differences(one, other) {
  let count = 0;
  for (let cell = 0; cell < one.data.length; cell++) if (one.data[cell] !== other.data[cell]) count++;
  return count;
}
