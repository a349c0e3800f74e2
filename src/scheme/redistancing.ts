import type { Integers } from "../backends/contract.js";
import type { Tiles } from "./tiles/tiles.js";

/** One of the paper's operators (section 2.1), with its band and strip (section 8.1). */
export interface LatticeDistance {
  readonly variant: "average" | "plus" | "minus";
  readonly band: number;
  /** Infinity for every source. */
  readonly strip: number;
}

/** The cells of one side, and those of them that are sources. */
interface Side {
  readonly cells: Integers;
  readonly sources: Integers;
  /** Distances have this sign there. */
  readonly sign: number;
}

interface Sides {
  readonly inside: Side;
  readonly outside: Side;
  /** Some cell is exactly zero, so that sd⁺ and sd⁻ disagree on its side. */
  readonly tied: boolean;
}

/**
 * u ← sd[u] on the channel "u", where
 *
 *     d⁺(i)  = min over u(j) < 0 of u(j) + |i − j|
 *     sd⁺(i) = max over u(j) ≥ 0 of d⁺(j) − |i − j|        sd⁻[u] = −sd⁺[−u]
 *
 * Since d⁺ is 1-Lipschitz, sd⁺ = d⁺ where u ≥ 0, whatever u is. So each pass only extends one side to the other.
 */
export function redistanceOnLattice(tiles: Tiles, { variant, band, strip }: LatticeDistance): void {
  let sides: Sides | undefined;
  if (variant !== "minus") {
    sides = sidesOf(tiles, strip, false);
    extend(tiles, "u", sides.inside, "plus", sides.outside, band);
    extend(tiles, "plus", sides.outside, "plus", sides.inside, band);
  }
  if (variant !== "plus") {
    if (!sides || sides.tied) sides = sidesOf(tiles, strip, true);
    extend(tiles, "u", sides.outside, "minus", sides.inside, band);
    extend(tiles, "minus", sides.inside, "minus", sides.outside, band);
  }
  const plus = tiles.channel(variant === "minus" ? "minus" : "plus");
  const minus = tiles.channel(variant === "plus" ? "plus" : "minus");
  tiles.kernels.average(tiles.block, plus, minus, tiles.channel("u"), tiles.mask("live"), band);
}

function sidesOf(tiles: Tiles, strip: number, zeroIsInside: boolean): Sides {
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

/** One pass of the cone, from the sources of one side in the channel `from` to the cells of the other in `to`. */
function extend(tiles: Tiles, from: string, source: Side, to: string, target: Side, band: number): void {
  const { kernels, block } = tiles;
  kernels.cone(
    block,
    tiles.channel(from),
    source.sources,
    tiles.channel(to),
    target.cells,
    block,
    target.sign,
    band,
    0,
  );
}
