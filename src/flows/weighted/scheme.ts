import type { Lattice } from "../../band/lattice.js";
import { forEachFaceRange } from "../../core/lines.js";
import { asNumbers } from "../../core/mask.js";
import type { Coefficient, Differences, Medium } from "../../operators/weighted-curvature.js";
import { calibration } from "../calibration.js";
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
}

export function weightedSchemeOf(lattice: Lattice, options: FlowOptions): WeightedScheme {
  const { cell, finest, coarsest, diagonal } = lattice;
  const [tension, mobility, forcing] = [options.tension ?? 1, options.mobility ?? 1, options.forcing ?? 0].map(
    (given) => (typeof given === "number" ? given : asNumbers(given.data)),
  );
  const wulff = anisotropyOf(options.anisotropy, lattice);
  const diffusivity = largestProduct(mobility, tension);
  // In the time of a step, neither the forcing nor the slope of g may carry a level set across much of a cell.
  const crossings = crossingsOf(lattice, { tension, mobility, forcing }, wulff.largest);
  // Nor may a facet, which is far stiffer than the rest, take the stages too far in one go.
  const bending = diffusivity * Math.max(wulff.mean, Math.sqrt(wulff.mean * wulff.stiffness) / 4);
  const usual = Math.min((calibration.weightedStep * cell * finest) / bending, calibration.weightedMove / crossings);
  const width = Math.max(calibration.weightedBand * cell, 3 * coarsest);
  const usualBand = Math.max(6 * cell, width);
  return {
    redistancing: "weighted",
    medium: { tension, mobility, forcing, wulff, diffusivity },
    differences: options.anisotropy
      ? { hourglass: calibration.crystalHourglass, kink: calibration.crystalKink }
      : { hourglass: calibration.roundHourglass, kink: calibration.roundKink },
    timeStep: Math.min(usual, options.timeStep ?? Infinity, Number.MAX_VALUE),
    band: Math.min(options.band ?? usualBand, Math.max(usualBand, diagonal)),
    width,
    slack: calibration.weightedSlack * cell,
  };
}

/** The largest |a b|. */
function largestProduct(a: Coefficient, b: Coefficient): number {
  if (typeof a === "number" && typeof b === "number") return Math.abs(a * b);
  if (typeof a === "number") return largestProduct(b, a);
  let largest = 0;
  for (let cell = 0; cell < a.length; cell++) {
    const size = Math.abs(a[cell] * (typeof b === "number" ? b : b[cell]));
    if (size > largest) largest = size;
  }
  return largest;
}

/** The most cells that the forcing and the slope of g, pulling with the tension `strongest`, cross in a unit of time. */
function crossingsOf(
  { shape, spacing, periodic, finest }: Lattice,
  { tension: g, mobility, forcing }: Pick<Medium, "tension" | "mobility" | "forcing">,
  strongest: number,
): number {
  let most = largestProduct(mobility, forcing) / finest;
  if (typeof g === "number") return most;
  for (const [axis, step] of spacing.entries()) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      const pull = strongest / step ** 2;
      let fastest = most;
      for (let cell = from; cell < to; cell++) {
        const mu = typeof mobility === "number" ? mobility : Math.max(mobility[cell], mobility[cell + offset]);
        const push = Math.abs(typeof forcing === "number" ? forcing : forcing[cell]) / finest;
        const rate = mu * (push + pull * Math.abs(g[cell + offset] - g[cell]));
        if (rate > fastest) fastest = rate;
      }
      most = fastest;
    });
  }
  return most;
}
