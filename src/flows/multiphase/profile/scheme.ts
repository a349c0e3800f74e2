import type { Lattice } from "../../../band/lattice.js";
import { type Footprint, threadsOf } from "../../../kernels/machine.js";
import { calibration } from "../../calibration.js";
import { Clock } from "../../clock.js";
import type { LabelFlow } from "../flow.js";
import { Material } from "../material.js";
import { type Geometry, geometryOf } from "./slabs.js";

export interface ProfileScheme {
  readonly material: Material;
  readonly timeStep: number;
  /** The time for which a step diffuses. The fastest boundary takes timeStep × rate / h of the move that this makes. */
  readonly h: number;
  readonly geometry: Geometry;
  /** The Gaussian along each of the geometry's three axes. */
  readonly taps: readonly number[][];
}

/** In squared cells. A longer diffusion costs more than the steps that it saves. */
const LONGEST_DIFFUSION = 64;
/** The most cells by which energies move a boundary in a step. */
const FARTHEST_DRIFT = 0.5;

export function profileSchemeOf({
  options,
  lattice,
  ids,
}: Pick<LabelFlow, "options" | "lattice" | "ids">): ProfileScheme {
  const material = new Material(ids, options);
  const { cell, finest } = lattice;
  const rate = material.fastestRate || 1;
  const shortest = calibration.labelDiffusion * cell ** 2;
  const timeStep = Math.min(
    options.timeStep ?? shortest / rate,
    (LONGEST_DIFFUSION * cell ** 2) / rate,
    (FARTHEST_DRIFT * finest) / material.fastestDrift,
  );
  new Clock(options.time, options.every).check(timeStep);
  const h = Math.max(shortest, timeStep * rate);
  const { shape, spacing } = inThreeAxes(lattice);
  const deviations = spacing.map((step) => Math.sqrt(2 * h) / step);
  const taps = deviations.map((deviation, axis) => folded(gaussian(deviation), shape[axis], lattice.periodic));
  // A phase can gain the cells up to the end of its ramp, and about a third of a deviation beyond.
  const margins = deviations.map((deviation) => 2 + Math.ceil(deviation / 3));
  const reach = taps.map(({ length }) => (length - 1) / 2);
  return { material, timeStep, h, taps, geometry: geometryOf(shape, spacing, lattice.periodic, reach, margins) };
}

/** Axes of one cell are left out, and as many put in front as make three. */
function inThreeAxes({ shape, spacing, cell }: Lattice): { shape: number[]; spacing: number[] } {
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const padded = (values: readonly number[], pad: number): number[] =>
    [pad, pad, pad, ...axes.map((axis) => values[axis])].slice(-3);
  return { shape: padded(shape, 1), spacing: padded(spacing, cell) };
}

/** A Gaussian that is cut short, and widened until its variance is right again. That keeps the speed of a boundary. */
function gaussian(deviation: number): number[] {
  const reach = Math.ceil(calibration.labelReach * deviation);
  const bell = (width: number): number[] => {
    const taps = Array.from({ length: 2 * reach + 1 }, (_, at) => Math.exp(-(((at - reach) / width) ** 2) / 2));
    const sum = taps.reduce((total, tap) => total + tap);
    return taps.map((tap) => (tap < 1e-12 * sum ? 0 : tap / sum));
  };
  let [narrow, wide] = [0, 2 * deviation + 1];
  for (let round = 0; round < 40; round++) {
    const width = (narrow + wide) / 2;
    const variance = bell(width).reduce((sum, tap, at) => sum + tap * (at - reach) ** 2, 0);
    if (variance < deviation ** 2) narrow = width;
    else wide = width;
  }
  return bell(wide);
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

export function profileFootprint(
  { labels, options, lattice, ids }: LabelFlow,
  { geometry, timeStep }: ProfileScheme,
): Footprint {
  const { cells } = lattice;
  const records = 24 * cells;
  const slab = (records * geometry.thickest) / geometry.shape[geometry.slabAxis];
  const endsBetweenSteps = [options.every ?? 0, options.keepState ? options.time : 0].some(
    (time) => time % timeStep !== 0,
  );
  const scratch = threadsOf(options) * (geometry.scratchBytes + 4 * ids.count);
  const result = (labels.data instanceof Int32Array ? 4 : 4 + labels.data.BYTES_PER_ELEMENT) * cells;
  const states = (options.keepState ? (endsBetweenSteps ? 2 : 1) : 0) + (options.checkpoint ? 2 : 0);
  const constraints = (options.maxShift === undefined ? 0 : 8) + (options.keepVolume ? 48 : 0);
  return {
    workspace: records * (endsBetweenSteps || options.state ? 2 : 1) + Math.min(records, 3 * slab) + scratch,
    block: slab,
    host: result + states * records + constraints * cells + 400 * ids.count,
  };
}
