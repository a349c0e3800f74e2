import { asDistance, clamp, type Distance, type LevelSet, levelSet, sidesOf, stripOf } from "../../band/fields.js";
import type { Lattice } from "../../band/lattice.js";
import type { Mask } from "../../band/storage.js";
import { calibration } from "../../calibration/flows.js";
import { PROFILE_REACH, profileWidthOf } from "../../operators/profile.js";
import { lower } from "../forces/forcing.js";
import type { Level } from "../shape/level.js";
import { type Extrapolation, extrapolationOf } from "./expansion.js";

/** The fields of an extrapolated step of the time τ, from which its error is estimated. */
export interface Terms {
  readonly tau: number;
  readonly extrapolation: Extrapolation;
  readonly start: LevelSet;
  readonly half: LevelSet;
  readonly halves: LevelSet;
  readonly whole: LevelSet;
}

/** The shortest time for which the profile diffuses well on a lattice. */
export function shortestOn({ coarsest }: Lattice): number {
  return calibration.shortestProfileStep * coarsest ** 2;
}

/** How far from the boundary the terms of a step are kept: as far as the next profile reads them, once it has moved. */
function widthOf(lattice: Lattice, tau: number): number {
  return PROFILE_REACH * profileWidthOf(lattice, tau / 2) + 0.6 * Math.sqrt(2 * tau);
}

/** The band that a step of h, and the forcing after it, leave their field in. */
export function bandOf(lattice: Lattice, h: number, drift: number): number {
  return widthOf(lattice, Math.max(h, shortestOn(lattice))) + (drift > 0 ? drift + lattice.coarsest : 0);
}

/** The tiles of a step reach this far. What diffuses out of them and back again is under 10⁻⁵ of a cell. */
export function reachOf(lattice: Lattice, h: number, drift: number): number {
  const deviation = Math.sqrt(2 * Math.max(h, shortestOn(lattice)));
  return (
    Math.max(calibration.tileReach * deviation + 2 * lattice.coarsest, bandOf(lattice, h, drift) + lattice.coarsest) +
    drift
  );
}

export function innerEdgeOf(u: Distance): Mask {
  const { inside, outside } = sidesOf(u);
  return stripOf(u.tiles, inside, outside);
}

/**
 * The first part of a step: the forces for half of the time h (Strang's splitting), and then the plain steps P that
 * Richardson's extrapolation needs,
 *
 *     half = P(τ/2) u          halves = P(τ/2) half          whole = P(τ) u.
 *
 * τ is h, unless that is too short for the lattice.
 */
export function termsOf(level: Level, h: number): Terms {
  return plainStepsOf(level, led(level, level.band.u, h / 2, h), h);
}

/**
 * The rest of the step: u = halves + λ (halves − whole), which has no error of the order τ², and the forces for the other half
 * of the time. A step shorter than τ is read off the parabola in time through its start, its middle and its end.
 */
export function concluded({ forces, lattice, closestPoint }: Level, terms: Terms, h: number, drift: number): Distance {
  const moved = extrapolated(terms);
  if (!forces.forcing) return asDistance(forces.constrain(moved));
  const u = closestPoint.redistance(moved, bandOf(lattice, h, drift));
  const driven = forces.constrain(lower(u, h / 2, forces.speedOf(u, h / 4)));
  return asDistance(clamp(driven, u.width - drift / 4));
}

/**
 * The same step in Strang's other order, with the forces between two halves of the curvature. Its error is about half as large
 * and of the other sign. It also meets a rough boundary only once that is smooth, so the two differ by the error of splitting.
 */
export function swapped(level: Level, h: number, drift: number): Distance {
  const { band, forces, lattice, closestPoint } = level;
  const curved = (u: LevelSet, width: number): Distance =>
    band.tiles.storage.scope(() => closestPoint.redistance(extrapolated(plainStepsOf(level, u, h / 2)), width));
  return band.tiles.storage.scope(() => {
    const middle = curved(band.u, bandOf(lattice, h, drift));
    return forces.constrain(curved(led(level, middle, h, h), bandOf(lattice, 0, 0)));
  });
}

/** u after the forces have acted for a time, with the curvature of half a step of h still to come. */
function led(level: Level, u: Distance, time: number, h: number): LevelSet {
  const { forces } = level;
  const { tau, plain } = plainStepOn(level, h);
  return forces.lead(u, time, forces.speedOf(u, time / 2), (v) =>
    sumOf([v, plain(v, tau / 2)], [1 - h / tau, h / tau]),
  );
}

function plainStepOn({ profile, lattice }: Level, h: number) {
  const tau = Math.max(h, shortestOn(lattice));
  const s = profileWidthOf(lattice, tau / 2);
  return { tau, s, plain: (u: LevelSet, time: number): LevelSet => profile.apply(u, time, s, widthOf(lattice, tau)) };
}

function plainStepsOf(level: Level, start: LevelSet, h: number): Terms {
  const { tau, s, plain } = plainStepOn(level, h);
  const half = plain(start, tau / 2);
  const extrapolation = extrapolationOf(tau, h / tau, s, level.forces.forcing !== undefined);
  return { tau, extrapolation, start, half, halves: plain(half, tau / 2), whole: plain(start, tau) };
}

function extrapolated({ extrapolation, start, half, halves, whole }: Terms): LevelSet {
  return sumOf([start, half, halves, whole], extrapolation.weights);
}

/** Σ weight × field, for up to four weights that sum to 1. */
function sumOf(fields: LevelSet[], weights: readonly number[]): LevelSet {
  const terms = fields.map((field, k) => [field, weights[k]] as const).filter(([, weight]) => weight !== 0);
  const { tiles } = terms[0][0];
  const values = tiles.storage.channel();
  const width = Math.min(...terms.map(([field]) => field.width));
  const [[a], [b, wb], [c, wc], [d, wd]] = [0, 1, 2, 3].map((k) => terms[k] ?? [terms[0][0], 0]);
  tiles.kernels.combine(tiles.block, a.values, b.values, c.values, d.values, values, wb, wc, wd, width);
  return levelSet(tiles, values, width);
}
