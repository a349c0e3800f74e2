import type { Lattice } from "../band/lattice.js";
import { mustBe, short } from "../core/errors.js";
import type { KernelChoice } from "../operators/diffusion/kernel.js";
import type { LatticeDistance } from "../operators/redistancing.js";
import type { RedistanceOptions } from "../operators/types.js";

/** The lattice distance is the more accurate the deeper its sources lie. This depth, in cells, keeps a disk within 2%. */
const SOURCE_DEPTH = 6;

/** What a step of a squared cell or more keeps: the band in deviations of the heat kernel, and the sources' depth in cells. */
export interface Economy {
  readonly deviations: number;
  readonly depth: number;
}

/** The boundary feels this band, plus a cell, by a thousandth of its speed, and deeper sources not at all. */
const ONE_SHAPE: Economy = { deviations: 3, depth: 4 };

/** A band that the kernel cannot tell from the whole distance. */
export function bandFor(lattice: Lattice, kernel: KernelChoice["name"], h: number): number {
  const spread = kernel === "implicit" ? 8 * Math.sqrt(h) : 3.5 * Math.sqrt(2 * h);
  return spread + 2 * lattice.coarsest;
}

/** The band and the strip of a flow, as given or by default. `drift` is how far forcing can move the boundary a step. */
export function chooseBand(
  lattice: Lattice,
  kernel: KernelChoice["name"],
  h: number,
  drift: number,
  options: Pick<RedistanceOptions, "band" | "strip">,
  economy = ONE_SHAPE,
): Omit<LatticeDistance, "variant"> {
  const { cell, coarsest } = lattice;
  const least = Math.max(2 * coarsest, 1.5 * Math.sqrt(2 * h)) + drift;
  const shallow = options.band === undefined && options.strip === undefined && h >= cell ** 2;
  const wanted =
    shallow && kernel === "heat" ? economy.deviations * Math.sqrt(2 * h) + coarsest : bandFor(lattice, kernel, h);
  const usual = Math.max(wanted, SOURCE_DEPTH * cell, least - drift) + drift;
  if (options.band !== undefined && options.band < least * (1 - 1e-9)) {
    const allowed = `at least ${short(least)} for a timeStep of ${short(h)} (${short(usual)} is the default)`;
    throw mustBe("INVALID_OPTION", "band", allowed, options.band);
  }
  // No distance in the box is longer than its diagonal.
  const band = Math.min(options.band ?? usual, Math.max(usual, lattice.diagonal));
  const depth = Math.max(economy.depth * cell, 2 * coarsest) + drift;
  if (!shallow || depth >= band) return { band, strip: options.strip ?? Infinity };
  return { band, strip: Infinity, depth };
}

/** A profile of one or two cells pins the boundary, and one narrower than the kernel saturates under it. */
export function checkSigma(lattice: Lattice, sigma: number | undefined, h: number): void {
  const least = Math.max(2.5 * lattice.coarsest, Math.sqrt(h));
  if (sigma === undefined || sigma >= least) return;
  throw mustBe(
    "INVALID_OPTION",
    "sigma",
    `at least ${short(least)} for this grid and a timeStep of ${short(h)}`,
    sigma,
  );
}
