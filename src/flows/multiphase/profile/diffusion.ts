import { calibration } from "../../../calibration/flows.js";
import type { ThreeAxes } from "./slabs.js";

/** The heat kernel of one time, on the three axes of a partition. */
export interface Diffusion {
  readonly h: number;
  /** The Gaussian along each axis, and how many cells it reaches. */
  readonly taps: readonly number[][];
  readonly reach: readonly number[];
  /** How far from the cells that it holds a phase can gain a share in one step. */
  readonly margins: readonly number[];
}

export function diffusionOf(h: number, { shape, spacing, periodic }: ThreeAxes): Diffusion {
  const deviations = spacing.map((step) => Math.sqrt(2 * h) / step);
  const taps = deviations.map((deviation, axis) => folded(gaussian(deviation), shape[axis], periodic));
  // A phase can gain the cells up to the end of its ramp, and about a third of a deviation beyond.
  const margins = deviations.map((deviation, axis) => (shape[axis] > 1 ? 2 + Math.round(deviation / 3) : 0));
  return { h, taps, reach: taps.map(({ length }) => (length - 1) / 2), margins };
}

/** A Gaussian that is cut short, and widened until its variance is right again. That keeps the speed of a boundary. */
function gaussian(deviation: number): number[] {
  const reach = Math.max(1, Math.ceil(calibration.labelReach * deviation - 0.4));
  const tapAt = (offset: number, width: number): number => Math.exp(-((offset / width) ** 2) / 2);
  let [narrow, wide] = [0, 2 * deviation + 1];
  for (let round = 0; round < 40; round++) {
    const width = (narrow + wide) / 2;
    let excess = -(deviation ** 2) / 2;
    for (let offset = 1; offset <= reach; offset++) excess += tapAt(offset, width) * (offset ** 2 - deviation ** 2);
    if (excess < 0) narrow = width;
    else wide = width;
  }
  const taps = Array.from({ length: 2 * reach + 1 }, (_, at) => tapAt(at - reach, wide));
  const sum = taps.reduce((total, tap) => total + tap);
  return taps.map((tap) => (tap < 1e-12 * sum ? 0 : tap / sum));
}

/** The same filter on an axis of so many cells, reaching no further than its length: beyond that the cells repeat. */
function folded(taps: number[], cells: number, periodic: boolean): number[] {
  const reach = (taps.length - 1) / 2;
  if (cells === 1) return [1];
  if (reach <= cells) return taps;
  const period = periodic ? cells : 2 * cells;
  const side = new Array<number>(cells + 1).fill(0);
  for (const [at, tap] of taps.entries()) {
    const offset = Math.abs(at - reach) % period;
    side[Math.min(offset, period - offset)] += tap;
  }
  const halves = side.slice(1).map((tap) => tap / 2);
  return [...halves.toReversed(), side[0], ...halves];
}
