/**
 * A flow in blocks goes in rounds of some steps, each on a block with its halo. A patch's walls mirror what is inside them, and
 * that error spreads along a boundary like heat: in the time T, by a deviation of √(2T). The halo holds so many deviations that
 * the block does not feel it, and beyond them all that one step reads.
 */
import type { Lattice } from "../band/lattice.js";
import { Clock, stepsIn } from "../flows/clock.js";
import { fastestOf } from "../flows/forces/forcing.js";
import type { PaperScheme } from "../flows/monotone.js";
import type { Ids } from "../flows/multiphase/ids.js";
import { profileSchemeOf } from "../flows/multiphase/profile/scheme.js";
import { chooseScheme } from "../flows/shape/scheme.js";
import type { FlowOptions, LabelOptions } from "../flows/types.js";

/** Beyond this many, the mirror image moves a boundary by under a thousandth of a deviation. */
const DEVIATIONS = 3;

export interface Rounds {
  /** The steps of the whole flow and of a round, and the length of one. */
  steps: number;
  each: number;
  timeStep: number;
  /** The time that so many steps reach. */
  timeAfter(steps: number): number;
  /** A length. */
  halo: number;
}

/** `spread` is the part of the halo, in cells, that makes a round longer than a step. */
export function roundsOfShape(lattice: Lattice, options: FlowOptions, spread: number): Rounds & { band: number } {
  const { time, forcing, maxShift = 0 } = options;
  const { timeStep: longest, band } = chooseScheme(lattice, new Clock(time), options) as PaperScheme;
  const steps = stepsIn(time, longest);
  const timeStep = steps > 0 ? time / steps : longest;
  const { each, halo } = roundOf(lattice, spread, timeStep, steps);
  return {
    steps,
    each,
    timeStep,
    timeAfter: (taken) => Math.min(time, taken * timeStep),
    band,
    halo: halo + band + Math.min(maxShift, lattice.diagonal) + fastestOf(forcing) * each * timeStep,
  };
}

export function roundsOfLabels(lattice: Lattice, options: LabelOptions, ids: Ids, spread: number): Rounds {
  const { timeStep, diffusions, material, heat } = profileSchemeOf({ options, lattice, ids });
  const { h } = diffusions[diffusions.length - 1];
  const steps = stepsIn(heat.reducedAt(options.time), timeStep);
  // A step may diffuse for the time h, however short it is itself, and takes a share of the move that this makes.
  const { each, halo } = roundOf(lattice, spread, timeStep * (material.fastestRate || 1), steps);
  const read = Math.sqrt(2 * h) + 2 * lattice.coarsest;
  const shift = Math.min(options.maxShift ?? 0, lattice.diagonal);
  return {
    steps,
    each,
    timeStep,
    timeAfter: (taken) => heat.timeAt(taken * timeStep, 0, options.time),
    halo: Math.max(halo, DEVIATIONS * Math.sqrt(2 * h)) + read + shift + material.fastestDrift * each * timeStep,
  };
}

function roundOf({ cell }: Lattice, spread: number, diffusion: number, steps: number) {
  const longest = ((spread * cell) / DEVIATIONS) ** 2 / 2;
  const each = Math.max(1, Math.min(steps, Math.floor(longest / diffusion)));
  return { each, halo: DEVIATIONS * Math.sqrt(2 * each * diffusion) };
}
