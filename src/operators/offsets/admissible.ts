import { CELLS, type Lattice } from "../../band/lattice.js";
import type { Tiles } from "../../band/tiles.js";
import { product } from "../../core/grid.js";
import type { Floats, Integers } from "../../kernels/contract.js";
import { LEVELS, OffsetTable } from "./table.js";
import { Windows } from "./windows.js";

/** A table takes some 200 bytes an offset, and a window 4 bytes a cell for each thread. */
const MOST_OFFSETS = 2 ** 18;
const LARGEST_WINDOW = 2 ** 22;

/** The header has the cells of a window, the reach and the table's length, and from word 16 on the shift of each lane. */
const HEADER = 16 + CELLS;

/** The table that was made last. Jobs tend to come in series that need the same one. */
let latest: { key: string; table: OffsetTable } | undefined;

/** Between periodic walls the nearest image is at most half the box away. */
function radiusOf({ shape, spacing, periodic }: Lattice, reach: number): number[] {
  return shape.map((length, axis) => Math.min(Math.floor(reach / spacing[axis]), periodic ? length >> 1 : length - 1));
}

/** What the kernel `minPlusByOffsets` needs for offsets up to some reach. */
export class AdmissibleOffsets {
  private readonly table: Integers;
  private readonly windows: Windows;
  private places: Integers;
  private version = -1;

  /** An upper bound on their memory for one thread, or Infinity if the reach is too long for them. */
  static bytes(lattice: Lattice, reach: number): number {
    const radius = radiusOf(lattice, reach);
    const offsets = product(radius.map((cells) => 2 * cells + 1));
    if (offsets > MOST_OFFSETS) return Infinity;
    const { cells } = new Windows(lattice, radius);
    return cells > LARGEST_WINDOW ? Infinity : (offsets * (2 * lattice.axes + 1) * LEVELS) / 8 + 4 * cells;
  }

  constructor(
    private readonly tiles: Tiles,
    readonly reach: number,
  ) {
    const { lattice, workspace } = tiles;
    const { spacing } = lattice;
    const radius = radiusOf(lattice, reach);
    const key = `${spacing} ${radius} ${reach}`;
    if (latest?.key !== key) latest = { key, table: new OffsetTable(spacing, radius, reach) };
    this.windows = new Windows(lattice, radius);
    this.places = workspace.integers(1);

    const { strides, cells, laneShifts } = this.windows;
    this.table = workspace.integers(HEADER + latest.table.length);
    const table = this.table.view;
    table.set([cells, 0, table.length]);
    new Float32Array(table.buffer, table.byteOffset, 2)[1] = reach;
    table.set(laneShifts, 16);
    latest.table.write(table.subarray(HEADER), strides);
  }

  minPlus(
    from: Floats,
    sources: Integers,
    to: Floats,
    targets: Integers,
    sign: number,
    depth: number,
    band: number,
  ): void {
    const { tiles } = this;
    if (this.version !== tiles.version) this.layOut();
    tiles.kernels.minPlusByOffsets(tiles.block, this.table, this.places, from, sources, to, targets, sign, depth, band);
  }

  dispose(): void {
    this.tiles.workspace.free(this.table);
    this.tiles.workspace.free(this.places);
  }

  private layOut(): void {
    const { tiles } = this;
    const places = this.windows.layOut(tiles);
    if (this.places.view.length < places.length) {
      tiles.workspace.free(this.places);
      this.places = tiles.workspace.integers(Math.ceil(1.25 * places.length));
    }
    this.places.view.set(places);
    this.version = tiles.version;
  }
}
