import {
  asDistance,
  clamp,
  copyOf,
  type Distance,
  type LevelSet,
  levelSet,
  type Sides,
  sidesOf,
  stripOf,
} from "../band/fields.js";
import type { Mask } from "../band/storage.js";
import type { Tiles } from "../band/tiles.js";
import type { Floats } from "../kernels/contract.js";
import { AdmissibleOffsets } from "./offsets/admissible.js";

/** One of the paper's operators (section 2.1), with its band and strip (section 8.1). */
export interface LatticeDistance {
  readonly variant: "average" | "plus" | "minus";
  readonly band: number;
  /** Infinity for every source. */
  readonly strip: number;
  /** Sources are clamped at this depth, if that is less than the band. It saves more time than a strip. */
  readonly depth?: number;
}

/** The cells of one side, and those of them that are sources. */
interface Side {
  readonly cells: Mask;
  readonly sources: Mask;
  /** Distances have this sign there. */
  readonly sign: number;
}

/**
 * The paper's redistancing sd[u], which is sd⁺, sd⁻ or their average:
 *
 *     d⁺(i)  = min over u(j) < 0 of u(j) + |i − j|
 *     sd⁺(i) = max over u(j) ≥ 0 of d⁺(j) − |i − j|        sd⁻[u] = −sd⁺[−u]
 *
 * Since d⁺ is 1-Lipschitz, sd⁺ = d⁺ where u ≥ 0, whatever u is. So each line only extends one side to the other.
 */
export class Redistancer {
  private offsets: AdmissibleOffsets | undefined;

  constructor(private readonly tiles: Tiles) {}

  apply(u: LevelSet, operator: LatticeDistance): Distance {
    const { tiles } = this;
    const { variant, band, strip } = operator;
    const thereAndBack = (first: Side, second: Side): Floats => {
      const values = tiles.storage.channel();
      this.minPlus(u.values, first, values, second, operator);
      this.minPlus(values, second, values, first, operator);
      return values;
    };
    return tiles.storage.scope(() => {
      // A cell that is exactly zero is outside for sd⁺, and inside for sd⁻.
      const sides = sidesOf(u, variant === "minus");
      const [inside, outside] = this.withSources(sides, strip);
      const first = variant === "minus" ? thereAndBack(outside, inside) : thereAndBack(inside, outside);
      let second = first;
      if (variant === "average") {
        const [inner, outer] = sides.tied ? this.withSources(sidesOf(u, true), strip) : [inside, outside];
        second = thereAndBack(outer, inner);
      }
      tiles.kernels.average(tiles.block, first, second, u.values, first);
      return asDistance(levelSet(tiles, first, band));
    });
  }

  private withSources({ inside, outside }: Sides, strip: number): [Side, Side] {
    const side = (cells: Mask, other: Mask, sign: number): Side => ({
      cells,
      sources: strip === Infinity ? cells : stripOf(this.tiles, cells, other, strip),
      sign,
    });
    return [side(inside, outside, -1), side(outside, inside, 1)];
  }

  /**
   * The min-plus convolution with a cone, from the sources of one side to the cells of the other. Both ways give the same
   * bits. Admissible offsets are the faster, but need a bounded reach, and prune nothing at the deep edge of a strip.
   */
  private minPlus(from: Floats, { sources }: Side, to: Floats, { cells, sign }: Side, operator: LatticeDistance): void {
    const { tiles } = this;
    const { band, strip, depth = band } = operator;
    const offsets = strip === Infinity ? this.offsetsFor(band + depth) : undefined;
    if (offsets) {
      offsets.minPlus(from, sources, to, cells, sign, depth, band);
      return;
    }
    tiles.storage.scope(() => {
      const shallow = depth < band ? clamp(copyOf({ tiles, values: from, width: band }), depth).values : from;
      tiles.kernels.minPlusByTree(tiles.block, shallow, sources, to, cells, tiles.block, sign, band, 0);
    });
  }

  private offsetsFor(reach: number): AdmissibleOffsets | undefined {
    if (this.offsets && this.offsets.reach >= reach) return this.offsets;
    if (AdmissibleOffsets.bytes(this.tiles.lattice, reach) === Infinity) return undefined;
    this.offsets?.dispose();
    this.offsets = new AdmissibleOffsets(this.tiles, reach);
    return this.offsets;
  }
}
