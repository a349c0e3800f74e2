import type { Lattice } from "../../band/lattice.js";
import { calibration } from "../../calibration/flows.js";
import { asNumbers } from "../../core/mask.js";
import type { Coefficient, Differences, Medium } from "../../operators/weighted-curvature.js";
import type { FlowOptions } from "../types.js";
import { anisotropyOf } from "./anisotropy.js";

/** The flow through a medium, with its defaults settled. */
export interface WeightedScheme {
  readonly redistancing: "weighted";
  readonly medium: Medium;
  readonly differences: Differences;
  readonly timeStep: number;
  /** That of the results, and the narrower one of the steps. */
  readonly band: number;
  readonly width: number;
  /** How far the level sets near the boundary may move before the field is made a distance again. */
  readonly slack: number;
  /** The most by which the medium quickens the curvature or the forcing. */
  readonly pace: number;
}

export function weightedSchemeOf(lattice: Lattice, options: FlowOptions): WeightedScheme {
  const { cell, finest, coarsest, diagonal } = lattice;
  const [tension, mobility, forcing] = [options.tension ?? 1, options.mobility ?? 1, options.forcing ?? 0].map(
    (given) => (typeof given === "number" ? given : asNumbers(given.data)),
  );
  const wulff = anisotropyOf(options.anisotropy, lattice);
  const { least, most: diffusivity } = rangeOfProduct(mobility, tension);
  // A boundary lingers where μ g is low, so the step suits the middle of its range. A facet is far stiffer than the rest.
  const bending = ((least + diffusivity) / 2) * Math.max(wulff.mean, Math.sqrt(wulff.mean * wulff.stiffness) / 4);
  const fastest = rangeOfProduct(mobility, forcing).most;
  const usual = Math.min(
    (calibration.weightedStep * cell * finest) / bending,
    (calibration.weightedMove * cell) / fastest,
  );
  const cells = options.anisotropy ? calibration.crystalBand : calibration.weightedBand;
  const isSolid = lattice.shape.filter((length) => length > 1).length === 3;
  const width = Math.max(cells * cell, 3 * coarsest);
  const usualBand = Math.max(6 * cell, width);
  return {
    redistancing: "weighted",
    medium: { tension, mobility, forcing, wulff, diffusivity },
    differences: options.anisotropy
      ? { hourglass: calibration.crystalHourglass, kink: isSolid ? calibration.solidKink : calibration.crystalKink }
      : { hourglass: calibration.roundHourglass, kink: calibration.roundKink },
    timeStep: Math.min(usual, options.timeStep ?? Infinity, Number.MAX_VALUE),
    band: Math.min(options.band ?? usualBand, Math.max(usualBand, diagonal)),
    width,
    pace: Math.max(diffusivity * wulff.largest, rangeOfProduct(mobility, 1).most),
    slack: calibration.weightedSlack * cells * cell,
  };
}

/** That of |a b|. */
function rangeOfProduct(a: Coefficient, b: Coefficient): { least: number; most: number } {
  if (typeof a === "number") {
    return typeof b === "number" ? { least: Math.abs(a * b), most: Math.abs(a * b) } : rangeOfProduct(b, a);
  }
  const [factor, others] = typeof b === "number" ? [b, undefined] : [1, b];
  let [least, most] = [Infinity, 0];
  for (let cell = 0; cell < a.length; cell++) {
    const size = Math.abs(a[cell] * (others ? others[cell] : factor));
    if (size < least) least = size;
    if (size > most) most = size;
  }
  return { least, most };
}
