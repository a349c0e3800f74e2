// Heated and recrystallising maps whose course is known. The tests and the benchmark share them.
import { evolveLabelsSync, labelFrames } from "mcflow";
import { slopeOf } from "./grains.js";

const { exp, hypot, log } = Math;

export const arrhenius = (energy, kelvin) => exp(-energy / (8.314462618 * kelvin));

/** By the midpoint rule. */
export function integral(f, from, to, points = 20_000) {
  let sum = 0;
  for (let k = 0.5; k < points; k++) sum += f(from + ((to - from) * k) / points);
  return (sum * (to - from)) / points;
}

export async function framesOf(labels, options) {
  const all = [];
  for await (const frame of labelFrames(labels, options)) all.push(frame);
  return all;
}

/** One deformed grain that fills a box. */
export const deformed = (shape) => ({ shape, data: new Int32Array(shape.reduce((a, b) => a * b)).fill(1) });

export const recrystallised = ({ labels, volumes }) => 1 - (volumes.get(1) ?? 0) / labels.data.length;

/**
 * The slope of ln(−ln(1 − X)) against ln t, while the recrystallised share X lies between 0.1 and 0.9. The law is that of
 * points that grow at one speed. So the tension is weak, and t counts from when a nucleus would have been a point.
 */
export async function avramiExponent(shape, nucleation, time, options = {}) {
  const radius = 2;
  const flow = { tension: 0.05, energy: new Map([[1, 1]]), boundary: "periodic", ...options };
  const all = await framesOf(deformed(shape), {
    ...flow,
    nucleation: { ...nucleation, radius },
    time,
    every: time / 12,
  });
  const shares = all.map((frame) => [frame.time, recrystallised(frame)]).filter(([, x]) => x > 0.1 && x < 0.9);
  return slopeOf(shares.map(([t, x]) => [log(t + radius), log(-log(1 - x))]));
}

/** The share that nuclei of the start have taken, and the share that balls of `radiusAfter` around them cover. */
export function shareAgainstBalls(shape, nucleation, options, radiusAfter) {
  const result = evolveLabelsSync(deformed(shape), { ...options, nucleation, boundary: "periodic" });
  const centres = Array.from(result.nuclei.values(), ({ centre }) => centre);
  const gap = (a, b, cells) => Math.min(Math.abs(a - b), cells - Math.abs(a - b));
  const covered = result.labels.data.filter((_, cell) => {
    const point = shape.map(
      (cells, axis) => Math.floor(cell / shape.slice(axis + 1).reduce((a, b) => a * b, 1)) % cells,
    );
    return centres.some(
      (centre) => hypot(...point.map((at, axis) => gap(at, centre[axis], shape[axis]))) < radiusAfter,
    );
  });
  return [recrystallised(result), covered.length / result.labels.data.length];
}
