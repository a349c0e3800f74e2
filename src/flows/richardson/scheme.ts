import { Lattice } from "../../band/lattice.js";
import { calibration } from "../../calibration/flows.js";
import { shortestOn } from "./step.js";

/** The narrow profile for one shape, with its defaults settled. */
export interface ProfileScheme {
  readonly redistancing: "profile";
  /** With it the steps and the cells are chosen as the flow goes. Without it all steps are `timeStep`. */
  readonly tolerance: number | undefined;
  /** The longest step, and the first to try. */
  readonly timeStep: number;
  readonly first: number;
  /** The largest speed of the forcing. */
  readonly fastest: number;
  /** That of the results. */
  readonly band: number;
  /** The factors by which the longest side of a cell may be divided, from 1 up. */
  readonly factors: readonly number[];
}

interface Choices {
  readonly tolerance?: number;
  readonly timeStep?: number;
  readonly band?: number;
  readonly refine?: number;
}

export function profileSchemeOf(
  lattice: Lattice,
  { tolerance, timeStep, band, refine = 4 }: Choices,
  fastest: number,
): ProfileScheme {
  const { cell, coarsest, diagonal } = lattice;
  const shortest = shortestOn(lattice);
  // The tiles, and with them the memory, grow as the root of the step.
  const usual = Math.min(tolerance ? Math.max(72 * cell ** 2, 4 * shortest) : 2 * shortest, (4 * cell) / fastest);
  const longest = tolerance ? Math.min(timeStep ?? Infinity, usual) : (timeStep ?? usual);
  const first = tolerance
    ? Math.max(shortest, calibration.firstStep * cell ** 2 * Math.cbrt(Math.min(1, tolerance / cell)))
    : longest;
  // `refine` bounds the mean side of a cell, so thick slices may be divided further, and the other axes less.
  const most = tolerance && refine > 1 ? Math.floor((refine * coarsest) / cell + 1e-6) : 1;
  const factors = [1];
  for (let factor = 2; 1.4 * factor < most; factor *= 2) factors.push(factor);
  if (most > 1) factors.push(most);
  const usualBand = Math.max(6 * cell, 3 * coarsest);
  return {
    redistancing: "profile",
    tolerance,
    timeStep: longest,
    first: Math.min(first, longest),
    fastest,
    band: Math.min(band ?? usualBand, Math.max(usualBand, diagonal)),
    factors,
  };
}

/** The same box, with the longest side of a cell divided by the factor. Shorter sides are divided until they are no longer. */
export function subdivided({ shape, spacing, coarsest, periodic }: Lattice, factor: number): Lattice {
  const parts = spacing.map((step, axis) => (shape[axis] > 1 ? Math.ceil((factor * step) / coarsest - 1e-6) : 1));
  return new Lattice(
    shape.map((cells, axis) => cells * parts[axis]),
    spacing.map((step, axis) => step / parts[axis]),
    periodic,
  );
}
