import { asDistance, type Distance } from "../../band/fields.js";
import type { Lattice } from "../../band/lattice.js";
import { cornered, dissenting, Resampler } from "../../band/resampling.js";
import { calibration } from "../../calibration/flows.js";
import type { Level } from "../shape/level.js";
import { interpolationErrorOf } from "./error-estimator.js";
import { bandOf, innerEdgeOf } from "./step.js";

/**
 * Moves a shape onto a finer level, and returns the error of that by the end, and what its corners add to it.
 * The coarser level keeps its field.
 */
export function refine(
  from: Level,
  { band, lattice }: Level,
  drift: number,
  timeLeft: number,
): { error: number; corners: number } {
  const width = Math.min(from.band.u.width, bandOf(lattice, 0, drift));
  const resampler = new Resampler(from.band, from.band.u, lattice);
  band.layOut(resampler.tilesWithin(width), resampler.sides());
  band.update(() => asDistance(resampler.onto(band, width)));
  const errorBy = (rule: typeof cornered, scatter?: number): number =>
    band.tiles.storage.scope(() => interpolationErrorOf(band.u, resampler.onto(band, width, rule), timeLeft, scatter));
  const error = errorBy(dissenting, calibration.interpolation);
  // A corner that is cut has less boundary for a forcing to push, and so goes on losing.
  const cut = calibration.corner * (drift > 0 ? 2 : 1) * errorBy(cornered);
  return { error, corners: Math.max(0, cut - error) };
}

/** Moves a shape onto a coarser level, as a distance that is clamped to ±width. The finer level keeps its field. */
export function coarsen(from: Level, { band, lattice }: Level, width: number): void {
  // The interpolant must not see the clamp.
  withDistance(from, width + 3 * from.lattice.coarsest, (distance) => {
    const resampler = new Resampler(from.band, distance, lattice);
    band.layOut(resampler.tilesWithin(width), resampler.sides());
    band.update(() => asDistance(resampler.onto(band, width)));
  });
}

/** Reads the true distance to a level's boundary, and leaves the level as it was. */
export function withDistance<T>({ band, lattice, closestPoint }: Level, width: number, read: (u: Distance) => T): T {
  const state = { numbers: {}, arrays: {} };
  band.save(state);
  band.surround(innerEdgeOf, around(lattice, width + lattice.coarsest));
  const result = band.tiles.storage.scope(() => ({ read: read(closestPoint.redistance(band.u, width)) })).read;
  band.restore(state);
  return result;
}

export function around(lattice: Lattice, length: number): { cells: number[]; round: true } {
  return { cells: lattice.inCells(length), round: true };
}
