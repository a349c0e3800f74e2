import type { Lattice } from "../../../band/lattice.js";
import { type Footprint, threadsOf } from "../../../kernels/machine.js";
import { calibration } from "../../calibration.js";
import { Clock } from "../../clock.js";
import type { LabelFlow } from "../flow.js";
import { Material } from "../material.js";
import { type Diffusion, diffusionOf } from "./diffusion.js";
import { type Geometry, geometryOf, type ThreeAxes } from "./slabs.js";

export interface ProfileScheme {
  readonly material: Material;
  /** The step of the whole map. Each tile divides it as its boundaries need. */
  readonly timeStep: number;
  /** Those that a tile may take, from the shortest to the longest. */
  readonly diffusions: readonly Diffusion[];
  readonly geometry: Geometry;
  /** The geometric mean of the spacings, and the least. */
  readonly cell: number;
  readonly finest: number;
  readonly keepsVolumes: boolean;
}

/** In squared cells. A longer diffusion costs more than the steps that it saves. */
const LONGEST_DIFFUSION = 64;
/**
 * Tiles are surveyed once in a step. So that what is found holds until its end, the fastest boundary flows for at most so
 * many squared cells in it, and energies move none by more than so many cells.
 */
const LONGEST_FLOW = 64;
const FARTHEST_DRIFT = 4;

export function profileSchemeOf(
  { options, lattice, ids }: Pick<LabelFlow, "options" | "lattice" | "ids">,
  origin?: readonly number[],
): ProfileScheme {
  const material = new Material(ids, options);
  const { cell, finest, coarsest } = lattice;
  const fastest = material.fastestRate || 1;
  const rate = material.usualRate || fastest;
  const longest = calibration.labelDiffusion * cell ** 2;
  const timeStep = Math.min(
    options.timeStep ?? longest / rate,
    (LONGEST_DIFFUSION * cell ** 2) / rate,
    (LONGEST_FLOW * cell ** 2) / fastest,
    (FARTHEST_DRIFT * finest) / material.fastestDrift,
  );
  new Clock(options.time, options.every).check(timeStep);
  // A short kernel must still span the thickest cells. A caller who asks for a long step gets its diffusion everywhere.
  const shorter = calibration.shorterDiffusions.map((h) => h * coarsest ** 2).filter((h) => h < longest * (1 - 1e-6));
  const times = timeStep * rate > longest * (1 + 1e-6) ? [timeStep * rate] : [...shorter, longest];
  const axes = inThreeAxes(lattice, origin);
  const diffusions = times.map((h) => diffusionOf(h, axes));
  const geometry = geometryOf(axes, diffusions[diffusions.length - 1].reach);
  return { material, timeStep, diffusions, geometry, cell, finest, keepsVolumes: Boolean(options.keepVolume) };
}

/** Axes of one cell are left out, and as many put in front as make three. */
function inThreeAxes(
  { shape, spacing, cell, periodic }: Lattice,
  origin = shape.map(() => 0) as readonly number[],
): ThreeAxes {
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const padded = (values: readonly number[], pad: number): number[] =>
    [pad, pad, pad, ...axes.map((axis) => values[axis])].slice(-3);
  return { shape: padded(shape, 1), spacing: padded(spacing, cell), origin: padded(origin, 0), periodic };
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
