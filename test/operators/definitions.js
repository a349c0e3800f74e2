// The operators as the paper defines them, over all pairs of cells and in double precision.

import { positionOf, product } from "../../dist/core/grid.js";

const positions = (shape) => Array.from({ length: product(shape) }, (_, cell) => positionOf(cell, shape));

/** |i − j| for cells i and j. */
export function metric({ shape, spacing = shape.map(() => 1) }, boundary) {
  const at = positions(shape);
  return (i, j) => {
    let squared = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      const apart = Math.abs(at[i][axis] - at[j][axis]);
      squared += (spacing[axis] * (boundary === "periodic" ? Math.min(apart, shape[axis] - apart) : apart)) ** 2;
    }
    return Math.sqrt(squared);
  };
}

function sdPlus(u, distance, band, strip, depth) {
  const clamp = (value) => Math.max(-band, Math.min(band, value));
  const source = (value) => Math.max(-depth, Math.min(depth, value));
  const cells = [...u.keys()];
  const [inside, outside] = [cells.filter((i) => u[i] < 0), cells.filter((i) => u[i] >= 0)];
  const near = (side, other) => side.filter((j) => strip === Infinity || other.some((i) => distance(i, j) <= strip));
  const [inner, outer] = [near(inside, outside), near(outside, inside)];
  const first = cells.map((i) => clamp(inner.reduce((low, j) => Math.min(low, source(u[j]) + distance(i, j)), band)));
  const second = (i) => clamp(outer.reduce((high, j) => Math.max(high, source(first[j]) - distance(i, j)), -band));
  return cells.map((i) => ((strip < Infinity || depth < band) && u[i] >= 0 ? first[i] : second(i)));
}

export function redistanceByPairs(field, options) {
  const { redistancing = "average", band = Infinity, strip = Infinity, depth = band, boundary } = options;
  const distance = metric(field, boundary);
  const u = [...field.data];
  const negated = (values) => values.map((value) => -value);
  const plus = () => sdPlus(u, distance, band, strip, depth);
  const minus = () => negated(sdPlus(negated(u), distance, band, strip, depth));
  if (redistancing !== "average") return redistancing === "plus" ? plus() : minus();
  const other = minus();
  return plus().map((value, i) => (value + other[i]) / 2);
}

/** Σ weight × u(i + offset), with a Neumann wall as a mirror half a cell beyond the last cell. */
export function convolveByCells({ data, shape }, stencil, boundary) {
  const fold = (at, length) => {
    const period = boundary === "periodic" ? length : 2 * length;
    const wrapped = ((at % period) + period) % period;
    return wrapped < length ? wrapped : period - 1 - wrapped;
  };
  const indexOf = (at, offset) => shape.reduce((cell, length, k) => cell * length + fold(at[k] + offset[k], length), 0);
  return positions(shape).map((at) =>
    stencil.reduce((sum, [offset, weight]) => sum + weight * data[indexOf(at, offset)], 0),
  );
}

export function stencilOf(weights) {
  const centred = (at) => at.map((position, axis) => position - (weights.shape[axis] - 1) / 2);
  return positions(weights.shape).map((at, index) => [centred(at), weights.data[index]]);
}

/** (1 + hΔ) u */
export function explicitByCells(field, h, boundary) {
  const { shape, spacing = shape.map(() => 1) } = field;
  const stencil = shape.flatMap((_, axis) =>
    [-1, 0, 1].map((way) => [shape.map((_, k) => (k === axis ? way : 0)), ((way ? 1 : -2) * h) / spacing[axis] ** 2]),
  );
  return convolveByCells(field, [[shape.map(() => 0), 1], ...stencil], boundary);
}

/** exp(hΔ) u, by the Taylor series, for an h of a few explicit steps. */
export function heatByCells(field, h, boundary) {
  let term = [...field.data];
  let sum = term;
  for (let order = 1; order <= 26; order++) {
    const before = term;
    term = explicitByCells({ ...field, data: before }, h, boundary).map((value, i) => (value - before[i]) / order);
    sum = sum.map((value, i) => value + term[i]);
  }
  return sum;
}
