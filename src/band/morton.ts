import type { Lattice } from "./lattice.js";

/** So few tiles make one window, and one or two groups of the source tree, in row-major order too. */
const FEW = 64;

/** The order of tiles along a Z-shaped curve, in which consecutive ones lie close together. */
export class MortonOrder {
  /** For each axis and place, its bits spread to where they stand in a key. Those beyond 32 are lost. */
  private readonly spread: readonly Int32Array[];
  /** A tile rides below its key in one integer, which sorts much faster than by a comparison. */
  private pairs = new BigUint64Array(0);

  constructor(private readonly lattice: Lattice) {
    const { across } = lattice;
    this.spread = across.map((count) => new Int32Array(count));
    for (let bit = 1, weight = 1; bit < Math.max(...across); bit *= 2) {
      for (const keys of this.spread.toReversed()) {
        if (bit >= keys.length) continue;
        for (let place = 0; place < keys.length; place++) if (place & bit) keys[place] |= weight;
        weight *= 2;
      }
    }
  }

  sort(tiles: Int32Array): void {
    if (tiles.length <= FEW) {
      tiles.sort();
      return;
    }
    if (this.pairs.length < tiles.length) this.pairs = new BigUint64Array(tiles.length);
    const words = new Int32Array(this.pairs.buffer);
    for (let i = 0; i < tiles.length; i++) {
      let key = 0;
      for (let axis = 0; axis < this.spread.length; axis++)
        key |= this.spread[axis][this.lattice.place(tiles[i], axis)];
      words[2 * i] = tiles[i];
      words[2 * i + 1] = key;
    }
    this.pairs.subarray(0, tiles.length).sort();
    for (let i = 0; i < tiles.length; i++) tiles[i] = words[2 * i];
  }
}
