import type { Lattice } from "./lattice.js";

/** How far a dilation extends from its seeds, in cells of each axis: a box, or the ellipsoid inscribed in it. */
export interface Reach {
  readonly cells: readonly number[];
  readonly round: boolean;
}

/**
 * Finds the tiles within reach of some cells, at a cost that follows their number and not the box.
 * The seeds spread along one axis after another. Each tile keeps the bounding box of the seeds that reached it, and the
 * least share of the reach that they spent, so the result may be a little too large, and is never too small.
 */
export class Dilation {
  private count = 0;
  private tiles = new Int32Array(256);
  private spent = new Float32Array(256);
  private before = new Float32Array(256);
  /** For each entry and axis, the first and the last position of its seeds. */
  private spans: Uint8Array;
  /** For each tile of the box, its entry + 1. */
  private readonly entryOf: Int32Array;

  constructor(private readonly lattice: Lattice) {
    this.spans = new Uint8Array(256 * 2 * lattice.axes);
    this.entryOf = new Int32Array(lattice.tiles);
  }

  /** Adds the cells of a tile that a mask's two words name. A tile is seeded at most once. */
  seed(tile: number, low: number, high: number): void {
    if ((low | high) === 0) return;
    const { axes, extent, slices } = this.lattice;
    const entry = this.open(tile, 0);
    for (let axis = 0; axis < axes; axis++) {
      const slice = slices[axis];
      let first = 0;
      let last = extent[axis] - 1;
      while (((slice[2 * first] & low) | (slice[2 * first + 1] & high)) === 0) first++;
      while (((slice[2 * last] & low) | (slice[2 * last + 1] & high)) === 0) last--;
      this.spans[2 * (entry * axes + axis)] = first;
      this.spans[2 * (entry * axes + axis) + 1] = last;
    }
  }

  /** The tiles within reach of the seeds, which are then forgotten. The array is valid until the next seed. */
  spread(reach: Reach): Int32Array {
    for (let axis = 0; axis < this.lattice.axes; axis++) this.spreadAlong(axis, reach.cells[axis] | 0, reach.round);
    const found = this.tiles.subarray(0, this.count);
    for (let entry = 0; entry < found.length; entry++) this.entryOf[found[entry]] = 0;
    this.count = 0;
    return found;
  }

  private spreadAlong(axis: number, cells: number, round: boolean): void {
    const { lattice, entryOf } = this;
    const { axes, periodic } = lattice;
    const across = lattice.across[axis] | 0;
    const stride = lattice.tileStride[axis] | 0;
    const extent = lattice.extent[axis] | 0;
    const lastExtent = lattice.length(across - 1, axis) | 0;
    const share = round ? 1 / (cells * cells) : 0;
    // Entries that this axis adds or improves must not spread along it in turn, so it reads a copy.
    const seeds = this.count;
    if (this.before.length < seeds) this.before = new Float32Array(this.spent.length);
    const { before } = this;
    for (let entry = 0; entry < seeds; entry++) before[entry] = this.spent[entry];

    for (let entry = 0; entry < seeds; entry++) {
      const home = lattice.place(this.tiles[entry], axis);
      const line = this.tiles[entry] - home * stride;
      const span = 2 * (entry * axes + axis);
      const ahead = Math.max(1, lattice.length(home, axis) - this.spans[span + 1]);
      for (let way = -1; way <= 1; way += 2) {
        let gap = way < 0 ? this.spans[span] + 1 : ahead;
        for (let passed = 1, place = home + way; passed < across && gap <= cells; passed++, place += way) {
          if (place < 0 || place === across) {
            if (!periodic) break;
            place -= way * across;
          }
          const spent = before[entry] + gap * gap * share;
          if (spent > 1.001) break;
          gap += place < across - 1 ? extent : lastExtent;
          const tile = line + place * stride;
          const known = entryOf[tile] > 0;
          this.reach(entry, known ? entryOf[tile] - 1 : this.open(tile, spent), known, spent, axis);
        }
      }
    }
  }

  /** The seeds of one entry have come to another, along an axis. Their box still counts along the later ones. */
  private reach(entry: number, other: number, known: boolean, spent: number, axis: number): void {
    const { spans } = this;
    const { axes } = this.lattice;
    if (spent < this.spent[other]) this.spent[other] = spent;
    for (let later = axis + 1; later < axes; later++) {
      const from = 2 * (entry * axes + later);
      const to = 2 * (other * axes + later);
      if (!known || spans[from] < spans[to]) spans[to] = spans[from];
      if (!known || spans[from + 1] > spans[to + 1]) spans[to + 1] = spans[from + 1];
    }
  }

  private open(tile: number, spent: number): number {
    if (this.count === this.tiles.length) {
      this.tiles = doubled(this.tiles, Int32Array);
      this.spent = doubled(this.spent, Float32Array);
      this.spans = doubled(this.spans, Uint8Array);
    }
    this.tiles[this.count] = tile;
    this.spent[this.count] = spent;
    this.entryOf[tile] = ++this.count;
    return this.count - 1;
  }
}

export function doubled<T extends Int32Array | Float32Array | Uint8Array>(
  array: T,
  Type: new (length: number) => T,
): T {
  const longer = new Type(2 * array.length);
  longer.set(array);
  return longer;
}
