// Shapes whose flow front tracking gives. The tests and `npm run calibrate` share them.
import { distanceTo, ring, tracked } from "./fronts.js";
import { fieldOf } from "./shapes.js";

const { abs, cos, sin, hypot, max, min } = Math;
export const polar = (radius) => (angle) => [radius(angle) * cos(angle), radius(angle) * sin(angle)];
export const ellipse = (a, b) => (angle) => [a * cos(angle), b * sin(angle)];
const sheared = (curve) => (angle) => curve(angle).map((value, k, [x]) => value + 0.3 * k * x);

/** A square, as a curve and by its exact distance. */
export function square(half, turn) {
  const curve = polar((angle) => half / max(abs(cos(angle - turn)), abs(sin(angle - turn))));
  const distance = (y, x) => {
    const [a, b] = [abs(cos(turn) * x + sin(turn) * y) - half, abs(cos(turn) * y - sin(turn) * x) - half];
    return hypot(max(a, 0), max(b, 0)) + min(max(a, b), 0);
  };
  return { curve, distance, gap: 0.1 };
}

/** In three axes a curve is turned about its own axis x. */
export const curves = {
  ellipse: { curve: sheared(ellipse(32, 16)), shape: [56, 84], time: 120 },
  "ellipse on unequal spacing": { curve: sheared(ellipse(32, 16)), shape: [36, 120], spacing: [1.6, 0.7], time: 120 },
  star: { curve: polar((angle) => 30 + 8 * cos(5 * angle)), shape: [96, 96], time: 60, gap: 0.2 },
  square: { ...square(22, 0.3), shape: [76, 76], time: 40 },
  "sharp ellipse": { curve: ellipse(40, 7), shape: [32, 96], time: 50, gap: 0.16 },
  peanut: { curve: polar((angle) => 16 + 8 * cos(2 * angle)), shape: [40, 40, 64], time: 14, gap: 0.2 },
  torus: { curve: (angle) => [8 * cos(angle), 18 + 8 * sin(angle)], shape: [68, 68, 30], time: 16, gap: 0.2 },
  "star that becomes round": { curve: polar((angle) => 30 + 8 * cos(5 * angle)), shape: [96, 96], time: 300, gap: 0.3 },
  ripples: { curve: polar((angle) => 36 + 1.5 * cos(14 * angle)), shape: [92, 92], time: 8, gap: 0.2 },
  "small disk": { curve: ellipse(6, 6), shape: [28, 28], time: 12, gap: 0.1 },
  "narrow neck": {
    curve: (angle) => [30 * cos(angle), sin(angle) * (2 + 22 * cos(angle) ** 2)],
    shape: [36, 76],
    time: 30,
    gap: 0.15,
  },
  crescent: {
    curve: (angle) => polar(() => 16 + 5 * cos(angle))(2.95 * sin(angle)),
    shape: [56, 56],
    time: 20,
    gap: 0.15,
  },
  "spheroid on thick slices": { curve: ellipse(22, 15), shape: [20, 40, 66], spacing: [2, 1, 0.8], time: 25, gap: 0.2 },
};

/** The field of a curve, and the exact distance at its end. */
export function caseOf({ curve, distance, shape, spacing, time, gap = 0.25 }) {
  const start = ring(curve, gap);
  const exact = distanceTo(tracked(start, time, { revolved: shape.length === 3 }));
  return { field: fieldOf(shape, distance ?? distanceTo(start), spacing), time, exact };
}
