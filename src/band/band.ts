import type { NumberArray } from "../core/grid.js";
import type { RunState } from "../core/plan.js";
import type { Workspace } from "../kernels/contract.js";
import { Dilation, type Reach } from "./dilation.js";
import { asDistance, clamp, type Distance, gathered, type LevelSet, levelSet, liveCellsOf } from "./fields.js";
import { CELLS, type Lattice } from "./lattice.js";
import type { Mask } from "./storage.js";
import type { Survey } from "./survey.js";
import { FAR_INSIDE, FAR_OUTSIDE, FIRST_SLOT, Tiles } from "./tiles.js";

/** The narrow band of one shape: the tiles near its boundary, the side on which each other tile lies, and its distance. */
export class Band {
  readonly tiles: Tiles;
  private readonly dilation: Dilation;
  private far: Uint8Array;
  private held: Distance | undefined;
  /** The live cells whose surroundings are known to have slots, as the words of a mask. */
  private seen = new Int32Array(0);

  constructor(
    readonly lattice: Lattice,
    workspace: Workspace,
  ) {
    this.tiles = new Tiles(lattice, workspace);
    this.dilation = new Dilation(lattice);
    this.far = new Uint8Array(lattice.tiles);
  }

  get u(): Distance {
    if (!this.held) throw new Error("the band holds no distance");
    return this.held;
  }

  /** Replaces u by what `compute` makes, in a scope of its own. */
  update(compute: () => Distance): void {
    const { storage } = this.tiles;
    const next = storage.scope(compute);
    if (next.values !== this.held?.values) {
      storage.keep(next.values);
      if (this.held) storage.giveBack(this.held.values);
    }
    this.held = next;
  }

  isFarInside(tile: number): boolean {
    return this.tiles.slotOf(tile) === 0 && this.far[tile] === FAR_INSIDE;
  }

  /** The slot of a tile, or that of the constant which stands for it. */
  slotFor(tile: number): number {
    return this.tiles.slotOf(tile) || this.far[tile];
  }

  /** Starts anew with slots for some tiles, and `far` for the others. */
  layOut(wanted: Int32Array, far: Uint8Array): void {
    this.far = far;
    this.arrange(wanted);
  }

  /** Frees the memory of the field, and that which is kept for its operators. */
  release(): void {
    const { storage } = this.tiles;
    storage.reset();
    if (this.held) storage.giveBack(this.held.values);
    this.held = undefined;
  }

  /** Gives slots to the tiles within `length` of a surveyed boundary, or to all, and takes row-major data there. */
  load(data: NumberArray, width: number, survey?: Survey, length = 0): LevelSet {
    const { lattice, dilation, tiles } = this;
    if (survey) this.far.set(survey.far);
    this.arrange(survey?.around(lattice, dilation, length) ?? new Int32Array(lattice.tiles).map((_, tile) => tile));
    return levelSet(
      tiles,
      gathered(tiles, () => data),
      width,
    );
  }

  /** Writes a whole field as row-major data. */
  store({ values }: LevelSet, data = new Float32Array(this.lattice.cells) as Float32Array): Float32Array {
    const { lattice, tiles, far } = this;
    const u = values.view;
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

  /**
   * Makes sure that every cell within reach of a live one has a slot. Only cells that came alive since the last call
   * are looked at, and new tiles are laid with a cell to spare, so most steps change nothing.
   */
  follow(reach: readonly number[]): void {
    const { tiles, dilation, seen } = this;
    const isCovered = tiles.storage.scope(() => {
      const live = liveCellsOf(this.u).view;
      for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
        const low = live[2 * slot] & ~seen[2 * slot];
        const high = live[2 * slot + 1] & ~seen[2 * slot + 1];
        if ((low | high) === 0) continue;
        dilation.seed(tiles.tileIn(slot), low, high);
        seen[2 * slot] |= low;
        seen[2 * slot + 1] |= high;
      }
      return dilation.spread({ cells: reach, round: false }).every((tile) => tiles.slotOf(tile) !== 0);
    });
    if (isCovered) return;
    this.surround(liveCellsOf, { cells: reach.map((cells) => cells + 1), round: false });
    tiles.storage.scope(() => this.seen.set(liveCellsOf(this.u).view.subarray(0, 2 * tiles.count)));
  }

  /** Keeps just the tiles within reach of some of u's cells. The others must lie on one side each. */
  surround(cellsOf: (u: Distance) => Mask, reach: Reach): void {
    const { tiles, dilation, far, u } = this;
    const before = new Int32Array(tiles.count);
    tiles.storage.scope(() => {
      const words = cellsOf(u).view;
      for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
        before[slot] = tiles.tileIn(slot);
        dilation.seed(before[slot], words[2 * slot], words[2 * slot + 1]);
      }
    });
    const wanted = dilation.spread(reach);
    if (wanted.length === tiles.count - FIRST_SLOT && wanted.every((tile) => tiles.slotOf(tile) !== 0)) return;

    const signs = u.values.view;
    for (let slot = FIRST_SLOT; slot < before.length; slot++) {
      far[before[slot]] = signs[slot * CELLS] < 0 ? FAR_INSIDE : FAR_OUTSIDE;
    }
    this.arrange(wanted);
    this.update(() => this.carried(u, before));
  }

  save({ numbers, arrays }: RunState): void {
    const { tiles, u } = this;
    numbers.width = u.width;
    arrays.tiles = Int32Array.from({ length: tiles.count - FIRST_SLOT }, (_, i) => tiles.tileIn(FIRST_SLOT + i));
    arrays.far = Int32Array.from(this.far);
    arrays.values = u.values.view.slice(0, tiles.count * CELLS);
  }

  restore({ numbers: { width }, arrays }: RunState): void {
    const { lattice, tiles } = this;
    // Format 1 holds the whole box as row-major data.
    const { field } = arrays;
    const sideOf = (tile: number): number => (field[lattice.firstCell(tile)] < 0 ? FAR_INSIDE : FAR_OUTSIDE);
    this.layOut(
      Int32Array.from(arrays.tiles),
      this.far.map((_, tile) => (field ? sideOf(tile) : arrays.far[tile])),
    );
    this.update(() => {
      if (field) return asDistance(clamp({ tiles, values: gathered(tiles, () => field), width }, width));
      const values = tiles.storage.channel();
      values.view.set(arrays.values);
      return asDistance({ tiles, values, width });
    });
  }

  /** A distance on the present slots, from one whose slots held the tiles `before`. */
  private carried({ values, width }: Distance, before: Int32Array): Distance {
    const { tiles, far } = this;
    const moved = tiles.storage.channel();
    const [from, to] = [values.view, moved.view];
    const kept = new Uint8Array(tiles.count);
    for (let slot = FIRST_SLOT, run = 1; slot < before.length; slot += run) {
      const first = tiles.slotOf(before[slot]);
      run = 1;
      if (first === 0) continue;
      while (slot + run < before.length && tiles.slotOf(before[slot + run]) === first + run) run++;
      to.set(from.subarray(slot * CELLS, (slot + run) * CELLS), first * CELLS);
      kept.fill(1, first, first + run);
    }
    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
      if (!kept[slot])
        to.fill(far[tiles.tileIn(slot)] === FAR_INSIDE ? -width : width, slot * CELLS, (slot + 1) * CELLS);
    }
    return asDistance(levelSet(tiles, moved, width));
  }

  private arrange(wanted: Int32Array): void {
    const { tiles, far } = this;
    tiles.clear();
    tiles.addLayer(0, wanted, (tile) => far[tile]);
    tiles.commit();
    this.seen = new Int32Array(2 * tiles.count);
  }
}
