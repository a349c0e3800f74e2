// Noisy images of known shapes, with the weights and the start that an active contour is given.
import { diffuse } from "mcflow";
import { stridesOf } from "../../../dist/core/grid.js";
import { seededRandom } from "../../../dist/core/random.js";
import { fieldOf } from "../../../test/flows/shapes.js";

const { atan2, cos, hypot, log, PI, sqrt } = Math;

/** Functions that are negative inside, for a box of some size. */
export const SHAPES = {
  flower: (size) => (y, x) =>
    hypot(y, x) - size * (0.3 + 0.08 * cos(5 * atan2(y, x)) + 0.03 * cos(3 * atan2(y, x) + 1)),
  pebble: (size) => (z, y, x) => {
    const r = hypot(z, y, x);
    return r - size * (0.3 + (0.25 * x * y * z) / r ** 3 + (0.04 * (x * x - z * z)) / r ** 2);
  },
};

/** The image is 1 inside and 0 outside, plus noise of the deviation `noise`. g = 1 / (1 + (|∇(G * image)| / contrast)²)². */
export function edgeWeights(shape, inside, { noise, seed = 1, blur = 1.5, contrast = 0.15 }) {
  const next = seededRandom(seed);
  const normal = () => sqrt(-2 * log(1 - next())) * cos(2 * PI * next());
  const image = fieldOf(
    shape,
    (...point) => Math.max(0, Math.min(1, 0.5 - distanceOf(inside, point))) + noise * normal(),
  );
  const { data } = diffuse(image, { kernel: "heat", timeStep: (blur * blur) / 2 });
  const strides = stridesOf(shape);
  const weightAt = (here, cell) => {
    const squared = strides.reduce(
      (sum, step) => sum + (((data[cell + step] ?? here) - (data[cell - step] ?? here)) / 2) ** 2,
      0,
    );
    return (1 + squared / contrast ** 2) ** -2;
  };
  return { ...image, data: data.map(weightAt) };
}

/** To the first order, which is enough within a cell or two of the boundary. */
function distanceOf(inside, point) {
  const value = inside(...point);
  if (Math.abs(value) > 3) return value;
  return value / hypot(...point.map((x, k) => (inside(...point.with(k, x + 1e-4)) - value) / 1e-4));
}

/** The mean and the largest distance from the true boundary, of the points at which a field changes sign between two cells. */
export function missOf({ data, shape }, inside) {
  const strides = stridesOf(shape);
  const places = shape.map((_, k) => fieldOf(shape, (...point) => point[k]).data);
  let [sum, count, largest] = [0, 0, 0];
  for (const [k, step] of strides.entries()) {
    for (let cell = 0; cell + step < data.length; cell++) {
      if (data[cell] < 0 === data[cell + step] < 0 || places[k][cell + step] < places[k][cell]) continue;
      const point = places.map((place) => place[cell]);
      point[k] += data[cell] / (data[cell] - data[cell + step]);
      const miss = Math.abs(distanceOf(inside, point));
      [sum, count, largest] = [sum + miss, count + 1, Math.max(largest, miss)];
    }
  }
  return { mean: sum / count, largest };
}
