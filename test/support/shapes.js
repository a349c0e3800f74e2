import fc from "fast-check";
import { product, stridesOf } from "../../dist/core/grid.js";

/** A grid of `value(point)`, with points measured from the middle of the box. */
export function sample(shape, value, spacing = shape.map(() => 1)) {
  const strides = stridesOf(shape);
  const pointOf = (cell) => shape.map((n, k) => ((Math.floor(cell / strides[k]) % n) - (n - 1) / 2) * spacing[k]);
  return { shape, spacing, data: new Float64Array(product(shape)).map((_, cell) => value(pointOf(cell))) };
}

/** The distance to a ball whose centre is a little off the lattice. */
export const ball = (radius) => (point) => Math.hypot(...point.map((x, axis) => x - 0.13 * (axis + 1))) - radius;

export function largestDifference(a, b) {
  return a.reduce((largest, value, cell) => Math.max(largest, Math.abs(value - b[cell])), 0);
}

/** Small grids of the given values, with axes of length 1 and unequal spacing among them. */
export function smallGrids(values, { minAxes = 1, maxAxes = 4 } = {}) {
  return fc.integer({ min: minAxes, max: maxAxes }).chain((axes) => {
    const ofAxes = (item) => fc.array(item, { minLength: axes, maxLength: axes });
    return ofAxes(fc.integer({ min: 1, max: [40, 19, 7, 4][axes - 1] })).chain((shape) =>
      fc.record({
        shape: fc.constant(shape),
        spacing: ofAxes(fc.constantFrom(1, 0.3, 2.5)),
        data: fc
          .array(values, { minLength: product(shape), maxLength: product(shape) })
          .map((data) => Float64Array.from(data)),
      }),
    );
  });
}

export const seeded = { seed: 1, numRuns: 150 };
