import type { Region } from "../../../core/region.js";
import type { Integers, Workspace } from "../../../kernels/contract.js";

/**
 * The record of a cell: its holder a, the two nearest other phases b and c, and the depths D(a,b), D(a,c) and D(b,c).
 * D(i,j) is how many cells it lies on i's side of the boundary between i and j. A row of the grid holds each of the six
 * for all its cells, one after the other.
 */
export const [A, B, C, AB, AC, BC, PLANES] = [0, 1, 2, 3, 4, 5, 6];
/** The phase that stands for no challenger, and the depth against it. */
export const NONE = -1;
export const DEEP = 100;

/** A phase has a share in the cells this near to one that it holds. */
const SKIRT = 2;
/** The cells of a chunk along each axis, in 3D and in fewer. Larger ones overlap less, and smaller ones stay in the cache. */
const CHUNK_3D = [24, 24, 96];
const CHUNK_2D = [1, 64, 256];

/** The cells of a tile. Each tile has its own diffusion and its own length of step. */
const TILE_3D = [8, 8, 16];
const TILE_2D = [1, 16, 16];
/** A survey reads cells this far from its own. */
const SURVEYED = 17;

export interface ThreeAxes {
  readonly shape: readonly number[];
  readonly spacing: readonly number[];
  readonly periodic: boolean;
  /** Where the first cell lies in the whole volume, from whose corner tiles are counted. */
  readonly origin: readonly number[];
}

/** How a box of three axes is cut: into slabs along its first axis that has cells, each slab into chunks, and into tiles. */
export interface Geometry extends ThreeAxes {
  readonly slabAxis: number;
  /** For each axis, where its chunks start, and its end. */
  readonly cuts: readonly number[][];
  /** The same for its tiles, and the cells of a whole one. */
  readonly tiles: readonly number[][];
  readonly tile: readonly number[];
  readonly thickest: number;
  readonly scratchBytes: number;
}

export function geometryOf(axes: ThreeAxes, reach: readonly number[]): Geometry {
  const { shape, origin, periodic } = axes;
  const slabAxis = shape[0] > 1 ? 0 : 1;
  const [chunk, tile] = slabAxis === 0 ? [CHUNK_3D, TILE_3D] : [CHUNK_2D, TILE_2D];
  const cuts = shape.map((cells, axis) => {
    const whole = Math.floor(cells / tile[axis]);
    // A kernel reads only its slab and the two beside it.
    const least = axis === slabAxis ? Math.ceil(Math.max(reach[axis] + 1, SURVEYED) / tile[axis]) : 1;
    const wanted = Math.round(cells / Math.max(chunk[axis], 2 * reach[axis]));
    const pieces = Math.max(1, Math.min(wanted, Math.floor(whole / least)));
    return [...Array.from({ length: pieces }, (_, k) => tile[axis] * Math.ceil((k * whole) / pieces)), cells];
  });
  const tiles = shape.map((cells, axis) => {
    const starts = [0];
    // Through a periodic wall the next tile must be a whole one, or what lies beyond it would be near.
    const end = periodic ? cells - tile[axis] + 1 : cells;
    for (let at = tile[axis] - (origin[axis] % tile[axis]); at < end; at += tile[axis]) starts.push(at);
    return [...starts, cells];
  });
  const longest = cuts.map((ends) => ends.reduce((most, end, k) => Math.max(most, end - (ends[k - 1] ?? 0))));
  const [z, y, x] = longest;
  const window = (z + 2 * reach[0] + 5) * (y + 2 * reach[1] + 10) * (x + 2 * reach[2] + 80);
  const scratchBytes = 4.5 * (3 * window + 18 * z * y * (x + 32));
  return { ...axes, slabAxis, cuts, tiles, tile, thickest: longest[slabAxis], scratchBytes };
}

/** A row of cells: plane p of the cell in column x is at `at + p × columns + x`, as an integer or as a float. */
export type RowVisitor = (integers: Int32Array, floats: Float32Array, at: number, firstCell: number) => void;

/** The state of a partition: a record for each cell, in a block for each slab, and the cells that each phase holds. */
export class Slabs {
  readonly blocks: Integers[];
  readonly counts: Integers;
  readonly columns: number;
  private readonly rowsInLayer: number;
  /** The slab of each layer. */
  private readonly slabAt: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    readonly geometry: Geometry,
    phases: number,
  ) {
    this.columns = geometry.shape[2];
    this.rowsInLayer = geometry.slabAxis === 0 ? geometry.shape[1] : 1;
    this.blocks = geometry.cuts[geometry.slabAxis].slice(1).map(() => this.newBlock());
    this.counts = workspace.integers(phases);
    const starts = geometry.cuts[geometry.slabAxis];
    this.slabAt = new Int32Array(geometry.shape[geometry.slabAxis]);
    for (let slab = 1; slab < this.blocks.length; slab++) this.slabAt.fill(slab, starts[slab], starts[slab + 1]);
  }

  /** Room for any slab, and for a vector that starts at its last word. */
  newBlock(): Integers {
    return this.workspace.integers(PLANES * this.geometry.thickest * this.rowsInLayer * this.columns + 16);
  }

  /** The blocks before, at and after a slab. The first has the last for a neighbour. */
  around(slab: number): readonly [Integers, Integers, Integers] {
    const { blocks } = this;
    return [blocks.at(slab - 1) as Integers, blocks[slab], blocks[(slab + 1) % blocks.length]];
  }

  eachRow(visit: RowVisitor): void {
    const { columns, rowsInLayer } = this;
    const starts = this.geometry.cuts[this.geometry.slabAxis];
    for (const [slab, { view }] of this.blocks.entries()) {
      const floats = new Float32Array(view.buffer, view.byteOffset, view.length);
      for (let row = 0, rows = (starts[slab + 1] - starts[slab]) * rowsInLayer; row < rows; row++) {
        visit(view, floats, PLANES * row * columns, (starts[slab] * rowsInLayer + row) * columns);
      }
    }
  }

  holderAt(z: number, y: number, x: number): number {
    const slab = this.slabAt[this.geometry.slabAxis === 0 ? z : y];
    return this.blocks[slab].view[this.offsetOf(slab, z, y) + x];
  }

  /** Plane p of the cell is at `at + p × columns`. */
  recordAt(z: number, y: number, x: number): { integers: Int32Array; floats: Float32Array; at: number } {
    const slab = this.slabAt[this.geometry.slabAxis === 0 ? z : y];
    const { view } = this.blocks[slab];
    const floats = new Float32Array(view.buffer, view.byteOffset, view.length);
    return { integers: view, floats, at: this.offsetOf(slab, z, y) + x };
  }

  /** Gives each cell wholly to the phase that `write` puts into a row. */
  fill(write: (holders: Int32Array, firstCell: number) => void): void {
    const { columns } = this;
    this.eachRow((integers, floats, at, firstCell) => {
      write(integers.subarray(at, at + columns), firstCell);
      integers.fill(NONE, at + B * columns, at + AB * columns);
      floats.fill(DEEP, at + AB * columns, at + PLANES * columns);
    });
    this.recount();
  }

  /** One plane as row-major data. */
  read<T extends Int32Array | Float32Array>(plane: number, to: T): T {
    const { columns } = this;
    this.eachRow((integers, floats, at, firstCell) =>
      to.set((plane < AB ? integers : floats).subarray(at + plane * columns, at + (plane + 1) * columns), firstCell),
    );
    return to;
  }

  write(plane: number, from: Int32Array | Float32Array | Float64Array): void {
    const { columns } = this;
    this.eachRow((integers, floats, at, firstCell) =>
      (plane < AB ? integers : floats).set(from.subarray(firstCell, firstCell + columns), at + plane * columns),
    );
    if (plane === A) this.recount();
  }

  copy(): Slabs {
    const copy = new Slabs(this.workspace, this.geometry, this.counts.view.length);
    for (const [slab, block] of this.blocks.entries()) copy.blocks[slab].view.set(block.view);
    copy.counts.view.set(this.counts.view);
    return copy;
  }

  dispose(): void {
    for (const block of [...this.blocks, this.counts]) this.workspace.free(block);
  }

  private offsetOf(slab: number, z: number, y: number): number {
    const { cuts, slabAxis } = this.geometry;
    return (
      PLANES *
      this.columns *
      ((slabAxis === 0 ? z * this.rowsInLayer + y : y) - cuts[slabAxis][slab] * this.rowsInLayer)
    );
  }

  private recount(): void {
    const { columns } = this;
    const counts = this.counts.view.fill(0);
    this.eachRow((integers, _, at) => {
      for (let start = at, cell = at + 1; start < at + columns; start = cell++) {
        while (cell < at + columns && integers[cell] === integers[start]) cell++;
        counts[integers[start]] += cell - start;
      }
    });
  }
}

/** The words of a layout that change from call to call, and where its chunks start. */
export const [CHUNKS, ROOM, PAIRS, IS_PACED, FIRST_CHUNK, CHUNK_WORDS] = [0, 1, 3, 15, 32, 8];

/**
 * What the kernels are told of a slab. The header has the number of chunks, the room for boxes in each, and the numbers of
 * phases and pairs; the shape and the slab's axis; the reach and the kind of wall; the skirt, and whether cells have paces; the
 * margins and the number of axes; and where the slabs before, here and after start, each with its thickness. A chunk is its
 * bounds, and its number of boxes.
 */
export function layoutOf(
  { shape, slabAxis, periodic, cuts }: Geometry,
  slab: number,
  phases: number,
  chunks: readonly Region[],
  { reach, margins }: Record<"reach" | "margins", readonly number[]> = { reach: [0, 0, 0], margins: [0, 0, 0] },
): Int32Array {
  const starts = cuts[slabAxis];
  const count = starts.length - 1;
  const around = [count - 1, 0, 1]
    .map((ahead) => (slab + ahead) % count)
    .flatMap((k) => [starts[k], starts[k + 1] - starts[k]]);
  const layout = new Int32Array(FIRST_CHUNK + CHUNK_WORDS * chunks.length);
  const skirt = shape.map((cells) => (cells > 1 ? SKIRT : 0));
  layout.set([chunks.length, 0, phases, 0, ...shape, slabAxis]);
  layout.set([...reach, Number(periodic), ...skirt, 0, ...margins, 3 - slabAxis, ...around], 8);
  for (const [k, { low, high }] of chunks.entries()) {
    layout.set(low, FIRST_CHUNK + CHUNK_WORDS * k);
    layout.set(high, FIRST_CHUNK + CHUNK_WORDS * k + 3);
  }
  return layout;
}

/** The boxes that cuts along the three axes make of a slab, in row-major order. */
export function piecesOf({ cuts, slabAxis }: Geometry, slab: number, ends: readonly number[][]): Region[] {
  const [from, to] = cuts[slabAxis].slice(slab);
  const [deep, high, wide] = ends.map((all, axis) => {
    const within = axis === slabAxis ? [from, ...all.filter((end) => end > from && end < to), to] : all;
    return within.slice(1).map((end, k) => [within[k], end]);
  });
  return deep.flatMap((z) =>
    high.flatMap((y) => wide.map((x) => ({ low: [z[0], y[0], x[0]], high: [z[1], y[1], x[1]] }))),
  );
}
