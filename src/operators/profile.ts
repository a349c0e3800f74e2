import type { LevelSet } from "../band/fields.js";
import type { Lattice } from "../band/lattice.js";
import type { Tiles } from "../band/tiles.js";
import type { Floats } from "../kernels/contract.js";
import { gaussianStencil } from "./diffusion/filters.js";
import { LocalKernel } from "./diffusion/local.js";
import { erf, forwardTerms, inverseTerms, SATURATED } from "./error-function.js";

/**
 * The width s of the profile for steps of τ or longer. Sampling moves a flat boundary by exp(−2π²c)/π cells a step, where
 * 1/c = 1/s² + 1/2τ in cells. With c = 0.49 that is 2 × 10⁻⁵.
 */
export function profileWidthOf({ coarsest }: Lattice, tau: number): number {
  return (1 / (0.49 * coarsest ** 2) - 1 / (2 * tau)) ** -0.5;
}

/** How far from the boundary a field must be right for its profile to be, in units of s. */
export const PROFILE_REACH = SATURATED * Math.SQRT2;

/**
 * A plain step of the narrow profile. With Φ the normal distribution function and s under a cell,
 *
 *     χ = G(τ) * Φ(u / s)          v = √(2τ + s²) Φ⁻¹(χ).
 *
 * The second formula undoes the first for a flat boundary. For a curved one v is the distance to the moved boundary but for
 * a factor 1 + O(τκ²), so it takes the place of the redistancing, and nothing is searched for.
 */
export class ProfileDiffusion {
  private readonly forward: Floats;
  private readonly inverse: Floats;

  constructor(private readonly tiles: Tiles) {
    [this.forward, this.inverse] = [forwardTerms, inverseTerms].map((terms) => {
      const block = tiles.workspace.floats(terms.length);
      block.view.set(terms);
      return block;
    });
  }

  /** v, clamped to ±width. The kernels work with 2Φ − 1, which is odd and so is most precise at the boundary. */
  apply(u: LevelSet, tau: number, s: number, width: number): LevelSet {
    const { tiles } = this;
    const { kernels, block, storage, lattice } = tiles;
    const scale = Math.sqrt(2 * (2 * tau + s * s));
    const kernel = new LocalKernel(tiles, gaussianStencil(lattice.spacing, tau));
    const v = storage.scope(() => {
      const profile = storage.channel();
      kernels.toProfile(block, u.values, profile, this.forward, Math.SQRT1_2 / s, PROFILE_REACH * s);
      const { values } = kernel.apply({ tiles, values: profile, width: 1 });
      kernels.fromProfile(block, values, values, this.inverse, scale, erf(Math.min(width / scale, 2.8)), width);
      return { tiles, values, width: Math.fround(width) };
    });
    kernel.dispose();
    return v;
  }
}
