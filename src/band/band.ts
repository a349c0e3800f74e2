import type { NumberArray } from "../core/grid.js";
import type { RunState } from "../core/plan.js";
import type { Floats, Integers, Workspace } from "../kernels/contract.js";
import { Redistancer } from "../operators/redistancing.js";
import { Dilation, type Reach } from "./dilation.js";
import { CELLS, type Lattice } from "./lattice.js";
import type { Survey } from "./survey.js";
import { FAR_INSIDE, FAR_OUTSIDE, FIRST_SLOT, Tiles } from "./tiles.js";

/** A field that is ±width away from its boundary, stored only on the tiles near it, in the channel "u". */
export class Band {
  readonly tiles: Tiles;
  readonly cover: Dilation;
  readonly redistancer: Redistancer;
  private far: Uint8Array;
  private limit = 0;

  constructor(
    readonly lattice: Lattice,
    workspace: Workspace,
  ) {
    this.tiles = new Tiles(lattice, workspace);
    this.cover = new Dilation(lattice);
    this.redistancer = new Redistancer(this.tiles);
    this.far = new Uint8Array(lattice.tiles);
  }

  get u(): Floats {
    return this.tiles.channel("u");
  }

  get width(): number {
    return this.limit;
  }

  set width(width: number) {
    this.limit = Math.fround(width);
    this.tiles.setFar("u", width, -width);
  }

  isFarInside(tile: number): boolean {
    return this.tiles.slotOf(tile) === 0 && this.far[tile] === FAR_INSIDE;
  }

  /** Takes from row-major data the tiles within `length` of a surveyed boundary, or all. Nothing is clamped. */
  load(data: () => NumberArray, survey?: Survey, length = 0): void {
    const { lattice, cover } = this;
    if (survey) this.far.set(survey.far);
    this.arrange(survey?.around(lattice, cover, length) ?? new Int32Array(lattice.tiles).map((_, tile) => tile));
    this.gather(data, "u");
  }

  /** Fills a channel from row-major data. It is asked for last, as making the channel may move WASM's memory. */
  gather(data: () => NumberArray, name: string): void {
    const { lattice, tiles } = this;
    const to = tiles.channel(name).view;
    const from = data();
    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) lattice.gather(from, tiles.tileIn(slot), to, slot * CELLS);
  }

  /** Writes the whole field as row-major data. */
  store(data: Float32Array): Float32Array {
    const { lattice, tiles, far } = this;
    const u = this.u.view;
    const columns = lattice.shape[lattice.axes - 1];
    const width = lattice.extent[lattice.axes - 1];
    const inside = u[FAR_INSIDE * CELLS];
    data.fill(u[FAR_OUTSIDE * CELLS]);
    lattice.eachRow((cell, firstTile) => {
      for (let tile = firstTile, x = 0; x < columns; tile++, x += width) {
        if (far[tile] !== FAR_INSIDE) continue;
        for (let at = cell + x, stop = cell + Math.min(x + width, columns); at < stop; at++) data[at] = inside;
      }
    });
    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) lattice.scatter(u, slot * CELLS, tiles.tileIn(slot), data);
    return data;
  }

  /** Replaces each value v, the far ones too, by map(v). */
  map(map: (value: number) => number): void {
    const u = this.u.view;
    for (let cell = 0, end = this.tiles.count * CELLS; cell < end; cell++) u[cell] = map(u[cell]);
  }

  /** Clamps the field to a new width. */
  clamp(width: number): void {
    const { tiles } = this;
    this.width = width;
    const u = this.u.view;
    for (let cell = FIRST_SLOT * CELLS, end = tiles.count * CELLS; cell < end; cell++) {
      if (u[cell] > width) u[cell] = width;
      else if (u[cell] < -width) u[cell] = -width;
    }
    this.markLive();
  }

  /** Marks the cells within the band. */
  markLive(name = "live"): void {
    const { tiles, u } = this;
    tiles.kernels.average(tiles.block, u, u, u, tiles.mask(name), this.width);
  }

  /** Sorts the cells into the masks "inside" and "outside", and says whether both have some. */
  split(): boolean {
    const { tiles } = this;
    const sides = [tiles.mask("inside"), tiles.mask("outside")];
    tiles.kernels.split(tiles.block, this.u, sides[0], sides[1], 0);
    return sides.every(({ view }) => {
      for (let word = 2 * FIRST_SLOT; word < 2 * tiles.count; word++) if (view[word] !== 0) return true;
      return false;
    });
  }

  /** The cells of one side that share a face with the other, as of the last `split`. */
  edgeOf(side: "inside" | "outside"): Integers {
    const { tiles } = this;
    const edge = tiles.mask(`${side} edge`);
    tiles.kernels.strip(tiles.block, tiles.mask(side), tiles.mask(side === "inside" ? "outside" : "inside"), edge, 0);
    return edge;
  }

  /**
   * Makes sure that every cell within reach of a live one has a slot. Only cells that came alive since the last call
   * are looked at, and a new cover has a cell to spare, so most steps change nothing.
   */
  follow(reach: readonly number[]): void {
    const { tiles, cover } = this;
    const [liveMask, seenMask] = [tiles.mask("live"), tiles.mask("seen")];
    const [live, seen] = [liveMask.view, seenMask.view];
    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
      const low = live[2 * slot] & ~seen[2 * slot];
      const high = live[2 * slot + 1] & ~seen[2 * slot + 1];
      if ((low | high) === 0) continue;
      cover.seed(tiles.tileIn(slot), low, high);
      seen[2 * slot] |= low;
      seen[2 * slot + 1] |= high;
    }
    if (cover.spread({ cells: reach, round: false }).every((tile) => tiles.slotOf(tile) !== 0)) return;
    this.surround(liveMask, { cells: reach.map((cells) => cells + 1), round: false });
    this.markLive("seen");
  }

  /** Keeps just the tiles within reach of a mask's cells. The others must lie on one side each. */
  surround(mask: Integers, reach: Reach): void {
    const { tiles, cover, far } = this;
    const words = mask.view;
    const before = new Int32Array(tiles.count);
    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
      before[slot] = tiles.tileIn(slot);
      cover.seed(before[slot], words[2 * slot], words[2 * slot + 1]);
    }
    const wanted = cover.spread(reach);
    if (wanted.length === tiles.count - FIRST_SLOT && wanted.every((tile) => tiles.slotOf(tile) !== 0)) return;

    // The field waits outside the workspace's channels, which may be made anew.
    const old = tiles.release("u");
    const signs = old.view;
    for (let slot = FIRST_SLOT; slot < before.length; slot++) {
      far[before[slot]] = signs[slot * CELLS] < 0 ? FAR_INSIDE : FAR_OUTSIDE;
    }
    this.arrange(wanted);
    const u = tiles.channel("plus").view;
    const values = old.view;
    const kept = new Uint8Array(tiles.count);
    for (let slot = FIRST_SLOT, run = 1; slot < before.length; slot += run) {
      const to = tiles.slotOf(before[slot]);
      run = 1;
      if (to === 0) continue;
      while (slot + run < before.length && tiles.slotOf(before[slot + run]) === to + run) run++;
      u.set(values.subarray(slot * CELLS, (slot + run) * CELLS), to * CELLS);
      kept.fill(1, to, to + run);
    }
    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
      if (kept[slot]) continue;
      u.fill(far[tiles.tileIn(slot)] === FAR_INSIDE ? -this.width : this.width, slot * CELLS, (slot + 1) * CELLS);
    }
    tiles.adopt("u", old);
    tiles.swap("u", "plus");
    this.width = this.limit;
  }

  save({ numbers, arrays }: RunState): void {
    const { tiles } = this;
    numbers.width = this.width;
    arrays.tiles = Int32Array.from({ length: tiles.count - FIRST_SLOT }, (_, i) => tiles.tileIn(FIRST_SLOT + i));
    arrays.field = this.store(new Float32Array(this.lattice.cells));
  }

  restore({ numbers, arrays }: RunState): void {
    const { lattice } = this;
    this.far = this.far.map((_, tile) => (arrays.field[lattice.firstCell(tile)] < 0 ? FAR_INSIDE : FAR_OUTSIDE));
    this.arrange(Int32Array.from(arrays.tiles));
    this.gather(() => arrays.field, "u");
    this.clamp(numbers.width);
  }

  private arrange(wanted: Int32Array): void {
    const { tiles, far } = this;
    tiles.clear();
    tiles.addLayer(0, wanted, (tile) => far[tile]);
    tiles.commit();
    tiles.mask("seen").view.fill(0);
  }
}
