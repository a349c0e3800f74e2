import type { Tiles } from "../band/tiles.js";
import type { Integers } from "../kernels/contract.js";
import { Beams } from "./offsets/admissible.js";

/** One of the paper's operators (section 2.1), with its band and strip (section 8.1). */
export interface LatticeDistance {
  readonly variant: "average" | "plus" | "minus";
  readonly band: number;
  /** Infinity for every source. */
  readonly strip: number;
  /** Sources are clamped at this depth, if that is less than the band. It saves as much as a strip, and suits beams. */
  readonly depth?: number;
}

/** The cells of one side, and those of them that are sources. */
interface Side {
  readonly cells: Integers;
  readonly sources: Integers;
  /** Distances have this sign there. */
  readonly sign: number;
}

/**
 * u ← sd[u] on the channel "u", where
 *
 *     d⁺(i)  = min over u(j) < 0 of u(j) + |i − j|
 *     sd⁺(i) = max over u(j) ≥ 0 of d⁺(j) − |i − j|        sd⁻[u] = −sd⁺[−u]
 *
 * Since d⁺ is 1-Lipschitz, sd⁺ = d⁺ where u ≥ 0, whatever u is. So each pass only extends one side to the other.
 */
export class Redistancer {
  private beams: Beams | undefined;

  constructor(private readonly tiles: Tiles) {}

  apply(operator: LatticeDistance): void {
    const { tiles } = this;
    const { variant, band, strip } = operator;
    let sides: ReturnType<typeof this.split> | undefined;
    if (variant !== "minus") {
      sides = this.split(strip, false);
      this.extend("u", sides.inside, "plus", sides.outside, operator);
      this.extend("plus", sides.outside, "plus", sides.inside, operator);
    }
    if (variant !== "plus") {
      if (!sides || sides.tied) sides = this.split(strip, true);
      this.extend("u", sides.outside, "minus", sides.inside, operator);
      this.extend("minus", sides.inside, "minus", sides.outside, operator);
    }
    const plus = tiles.channel(variant === "minus" ? "minus" : "plus");
    const minus = tiles.channel(variant === "plus" ? "plus" : "minus");
    tiles.kernels.average(tiles.block, plus, minus, tiles.channel("u"), tiles.mask("live"), band);
  }

  /** `tied` says that some cell is exactly zero, so that sd⁺ and sd⁻ disagree on its side. */
  private split(strip: number, zeroIsInside: boolean): { inside: Side; outside: Side; tied: boolean } {
    const { tiles } = this;
    const inside = tiles.mask("inside");
    const outside = tiles.mask("outside");
    const ties = tiles.kernels.split(tiles.block, tiles.channel("u"), inside, outside, Number(zeroIsInside));
    const side = (cells: Integers, other: Integers, sign: number, name: string): Side => {
      if (strip === Infinity) return { cells, sources: cells, sign };
      const sources = tiles.mask(name);
      tiles.kernels.strip(tiles.block, cells, other, sources, strip);
      return { cells, sources, sign };
    };
    return {
      inside: side(inside, outside, -1, "inside strip"),
      outside: side(outside, inside, 1, "outside strip"),
      tied: ties > 0,
    };
  }

  /**
   * One pass of the cone, from the sources of one side in the channel `from` to the cells of the other in `to`.
   * Beams are the faster way. They need a bounded reach, and the deep edge of a strip would leave them wide open.
   */
  private extend(from: string, { sources }: Side, to: string, { cells, sign }: Side, operator: LatticeDistance): void {
    const { tiles } = this;
    const { band, strip, depth = band } = operator;
    const beams = strip === Infinity ? this.beamsFor(band + depth) : undefined;
    const [values, result] = [tiles.channel(from), tiles.channel(to)];
    if (beams) beams.cast(values, sources, result, cells, sign, depth, band);
    else tiles.kernels.cone(tiles.block, values, sources, result, cells, tiles.block, sign, band, 0);
  }

  private beamsFor(reach: number): Beams | undefined {
    if (this.beams && this.beams.reach >= reach) return this.beams;
    if (Beams.bytes(this.tiles.lattice, reach) === Infinity) return undefined;
    this.beams?.dispose();
    this.beams = new Beams(this.tiles, reach);
    return this.beams;
  }
}
