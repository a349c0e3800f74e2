import { type NumberArray, product, stridesOf } from "../core/grid.js";

/** The cells of a tile: one bit each of a 64-bit mask, and few enough for a kernel to hold them in registers. */
export const CELLS = 64;

/** A box of cells, cut into tiles. A cell's place in its tile is its lane, counted row-major. */
export class Lattice {
  readonly axes: number;
  readonly cells: number;
  readonly cellStride: readonly number[];
  readonly cellVolume: number;
  /** The spacing along the finest and the coarsest axis, and the geometric mean. Axes of one cell do not count. */
  readonly finest: number;
  readonly coarsest: number;
  readonly cell: number;

  /** A tile's cells along each axis. */
  readonly extent: readonly number[];
  readonly laneStride: readonly number[];
  /** The tiles along each axis, and in all. */
  readonly across: readonly number[];
  readonly tileStride: readonly number[];
  readonly tiles: number;
  /** For each axis, the position of each lane. */
  readonly lanePosition: readonly Int32Array[];
  /** For each axis and position along it, the lanes there, as the two words of a mask. */
  readonly slices: readonly Int32Array[];
  /** How far each lane lies from its tile's first cell in row-major data. */
  readonly laneOffset: Int32Array;

  constructor(
    readonly shape: readonly number[],
    readonly spacing: readonly number[],
    readonly periodic: boolean,
  ) {
    this.axes = shape.length;
    this.cells = product(shape);
    this.cellStride = stridesOf(shape);
    this.cellVolume = product(spacing);
    const steps = this.cells > 1 ? spacing.filter((_, axis) => shape[axis] > 1) : spacing;
    this.finest = Math.min(...steps);
    this.coarsest = Math.max(...steps);
    this.cell = this.finest * product(steps.map((step) => step / this.finest)) ** (1 / steps.length);

    this.extent = roundestTile(shape, spacing);
    this.laneStride = stridesOf(this.extent);
    this.across = shape.map((length, axis) => Math.ceil(length / this.extent[axis]));
    this.tileStride = stridesOf(this.across);
    this.tiles = product(this.across);
    this.lanePosition = this.extent.map((extent, axis) =>
      Int32Array.from({ length: CELLS }, (_, lane) => Math.floor(lane / this.laneStride[axis]) % extent),
    );
    this.laneOffset = new Int32Array(CELLS);
    this.slices = this.lanePosition.map((positions, axis) => {
      const words = new Int32Array(2 * this.extent[axis]);
      for (const [lane, at] of positions.entries()) {
        words[2 * at + (lane >> 5)] |= 1 << lane;
        this.laneOffset[lane] += at * this.cellStride[axis];
      }
      return words;
    });
  }

  get diagonal(): number {
    return Math.hypot(...this.shape.map((length, axis) => length * this.spacing[axis]));
  }

  /** A length in cells of each axis, rounded up. */
  inCells(length: number): number[] {
    return this.spacing.map((step, axis) => Math.min(Math.ceil(length / step), this.shape[axis]));
  }

  /** A tile's position along an axis, in tiles. */
  place(tile: number, axis: number): number {
    return ((tile / this.tileStride[axis]) | 0) % this.across[axis];
  }

  /** The cells of the tiles at a place: the last along an axis may be cut short by the wall. */
  length(place: number, axis: number): number {
    return Math.min(this.extent[axis], this.shape[axis] - place * this.extent[axis]);
  }

  /** The next tile along an axis (`way` is ±1), or −1 beyond a Neumann wall. */
  beside(tile: number, axis: number, way: number, place = this.place(tile, axis)): number {
    const across = this.across[axis];
    if (place + way >= 0 && place + way < across) return tile + way * this.tileStride[axis];
    return this.periodic ? tile - way * (across - 1) * this.tileStride[axis] : -1;
  }

  /** The row-major index of a tile's first cell. */
  firstCell(tile: number): number {
    let cell = 0;
    for (let axis = 0; axis < this.axes; axis++) {
      cell += this.place(tile, axis) * this.extent[axis] * this.cellStride[axis];
    }
    return cell;
  }

  /** One word of the mask of a tile's lanes that lie in the box. */
  valid(tile: number, word: number): number {
    let lanes = -1;
    for (let axis = 0; axis < this.axes; axis++) {
      if (this.shape[axis] % this.extent[axis] === 0) continue;
      for (let at = this.length(this.place(tile, axis), axis); at < this.extent[axis]; at++) {
        lanes &= ~this.slices[axis][2 * at + word];
      }
    }
    return lanes;
  }

  /** Copies a tile out of row-major data. Lanes beyond the wall repeat its first cell. */
  gather(from: NumberArray, tile: number, to: NumberArray, at: number): void {
    const { laneOffset } = this;
    const first = this.firstCell(tile);
    for (let lane = 0, valid = 0; lane < CELLS; lane++) {
      if (lane % 32 === 0) valid = this.valid(tile, lane >> 5);
      to[at + lane] = from[valid & (1 << lane) ? first + laneOffset[lane] : first];
    }
  }

  /** Copies a tile into row-major data. */
  scatter(from: NumberArray, at: number, tile: number, to: NumberArray): void {
    const { laneOffset } = this;
    const first = this.firstCell(tile);
    for (let lane = 0, valid = 0; lane < CELLS; lane++) {
      if (lane % 32 === 0) valid = this.valid(tile, lane >> 5);
      if (valid & (1 << lane)) to[first + laneOffset[lane]] = from[at + lane];
    }
  }

  /** Copies all of row-major data into tiles. */
  tiled<T extends NumberArray>(from: NumberArray, to: T): T {
    for (let tile = 0; tile < this.tiles; tile++) this.gather(from, tile, to, tile * CELLS);
    return to;
  }

  untiled<T extends NumberArray>(from: NumberArray, to: T): T {
    for (let tile = 0; tile < this.tiles; tile++) this.scatter(from, tile * CELLS, tile, to);
    return to;
  }

  /** Visits each row of cells along the last axis, with its first cell and the first tile that it passes. */
  eachRow(visit: (cell: number, tile: number) => void): void {
    const last = this.axes - 1;
    for (let cell = 0; cell < this.cells; cell += this.shape[last]) {
      let tile = 0;
      for (let axis = 0; axis < last; axis++) {
        const position = ((cell / this.cellStride[axis]) | 0) % this.shape[axis];
        tile += ((position / this.extent[axis]) | 0) * this.tileStride[axis];
      }
      visit(cell, tile);
    }
  }
}

/** Doubles the shortest side until there are 64 cells: 8×8 and 4×4×4 under equal spacing. Round tiles prune best. */
function roundestTile(shape: readonly number[], spacing: readonly number[]): number[] {
  const extent = shape.map(() => 1);
  const side = (axis: number): number => (extent[axis] < shape[axis] ? extent[axis] * spacing[axis] : Infinity);
  while (product(extent) < CELLS) {
    let shortest = shape.length - 1;
    for (let axis = shortest - 1; axis >= 0; axis--) if (side(axis) < side(shortest)) shortest = axis;
    extent[shortest] *= 2;
  }
  return extent;
}
