import type { Lattice } from "../../../band/lattice.js";
import { calibration } from "../../../calibration/flows.js";
import { type Footprint, threadsOf } from "../../../kernels/machine.js";
import { Clock } from "../../clock.js";
import type { LabelFlow } from "../flow.js";
import { Material } from "../material.js";
import type { NucleationProcess } from "../nucleation.js";
import { ThermalHistory } from "../temperature.js";
import { type Diffusion, diffusionOf } from "./diffusion.js";
import { type Geometry, geometryOf, type ThreeAxes } from "./slabs.js";

export interface ProfileScheme {
  readonly material: Material;
  readonly heat: ThermalHistory;
  readonly nucleation?: NucleationProcess;
  /** The step of the whole map, in reduced time. Each tile divides it as its boundaries need. */
  readonly timeStep: number;
  /** Those that a tile may take, from the shortest to the longest. */
  readonly diffusions: readonly Diffusion[];
  readonly geometry: Geometry;
  /** The geometric mean of the spacings, and the least. */
  readonly cell: number;
  readonly finest: number;
  readonly keepsVolumes: boolean;
  /** Whether a group's new records may wait in a second copy of the map. Constraints need them at once. */
  readonly holdsBack: boolean;
}

/** In squared cells. A longer diffusion costs more than the steps that it saves. */
const LONGEST_DIFFUSION = 64;
/**
 * Tiles are surveyed once in a step. So that what is found holds until its end, the fastest boundary flows for at most so
 * many squared cells in it, and energies move none by more than so many cells.
 */
const LONGEST_FLOW = 64;
const FARTHEST_DRIFT = 4;
/** The most cells by which energies move a boundary in a part of a step. */
export const FARTHEST_PUSH = 0.5;
/** Where the temperature varies in space, a step is so many of the hottest tile's, so that cold tiles take few. */
const HOT_STEPS = 3;

/** The most cells of a map that gets a second copy of its records, which is then 200 MB. */
const MOST_HELD = 2 ** 23;

/** What sets a scheme apart from that of a whole map at time 0. */
export interface Setting {
  /** Where the first cell lies in the whole volume. */
  readonly origin?: readonly number[];
  /** The time of the temperature's schedule at which the run starts. */
  readonly heated?: number;
  readonly nucleation?: NucleationProcess;
}

export function profileSchemeOf(
  { options, lattice, ids }: Pick<LabelFlow, "options" | "lattice" | "ids">,
  { origin, heated, nucleation }: Setting = {},
): ProfileScheme {
  const material = new Material(ids, options);
  const heat = new ThermalHistory(options, lattice.shape, heated);
  const { cell, finest, coarsest } = lattice;
  const fastest = material.fastestRate || 1;
  const rate = material.usualRate || fastest;
  const longest = calibration.labelDiffusion * cell ** 2;
  const axes = inThreeAxes(lattice, origin);
  const usual = calibration.labelSteps[Number(axes.shape[0] > 1)] * cell ** 2;
  const asked = options.timeStep !== undefined && heat.peak > 0 ? options.timeStep * heat.peak : undefined;
  const timeStep = Math.min(
    asked ?? ((heat.variesInSpace ? HOT_STEPS : 1) * usual) / rate,
    (LONGEST_DIFFUSION * cell ** 2) / rate,
    (LONGEST_FLOW * cell ** 2) / fastest,
    // A nucleus is put in at the start of the step in which it arises, and must not gain much by that.
    ((nucleation?.frequency ? FARTHEST_PUSH : FARTHEST_DRIFT) * finest) / material.fastestDrift,
  );
  new Clock(options.time, options.every).check(timeStep * (options.time / heat.reducedAt(options.time) || 1));
  // A short kernel must still span the thickest cells. A caller who asks for a long step gets its diffusion everywhere.
  const shorter = calibration.shorterDiffusions.map((h) => h * coarsest ** 2).filter((h) => h < longest * (1 - 1e-6));
  const times = asked && timeStep * rate > longest * (1 + 1e-6) ? [timeStep * rate] : [...shorter, longest];
  const diffusions = times.map((h) => diffusionOf(h, axes));
  const geometry = geometryOf(axes, diffusions[diffusions.length - 1].reach);
  return {
    material,
    heat,
    nucleation,
    timeStep,
    diffusions,
    geometry,
    cell,
    finest,
    keepsVolumes: Boolean(options.keepVolume),
    holdsBack: !options.keepVolume && options.maxShift === undefined && lattice.cells <= MOST_HELD,
  };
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
  { options, lattice, ids, merge }: LabelFlow,
  { geometry, timeStep, heat, holdsBack }: ProfileScheme,
): Footprint {
  const { cells } = lattice;
  const records = 24 * cells;
  const slab = (records * geometry.thickest) / geometry.shape[geometry.slabAxis];
  const endsBetweenSteps = [options.every ?? 0, options.keepState ? options.time : 0].some(
    (time) => heat.reducedAt(time) % timeStep !== 0,
  );
  const paces = heat.variesInSpace ? 4 * cells : 0;
  const scratch = threadsOf(options) * (geometry.scratchBytes + 4 * ids.count);
  const result = ((ids.sorted instanceof Int32Array ? 4 : 4 + ids.sorted.BYTES_PER_ELEMENT) + (merge ? 8 : 0)) * cells;
  const states = (options.keepState ? (endsBetweenSteps ? 2 : 1) : 0) + (options.checkpoint ? 2 : 0);
  const constraints = (options.maxShift === undefined ? 0 : 8) + (options.keepVolume ? 48 : 0);
  return {
    workspace:
      records * (endsBetweenSteps || options.state ? 2 : 1) +
      Math.min(records, 3 * slab) +
      scratch +
      paces +
      (holdsBack ? records : 0),
    block: slab,
    host: result + states * records + constraints * cells + 1000 * ids.count,
  };
}
