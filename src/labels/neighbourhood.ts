import { type Box, locate } from "../core/box.js";
import { stridesOf } from "../core/grid.js";

export type Offsets = readonly (readonly number[])[];

/** The offsets of −1, 0 or 1 along each axis that has more than one cell, 0 among them, in row-major order. */
export function offsetsAround(shape: readonly number[]): number[][] {
  return shape.reduce<number[][]>(
    (offsets, length) => offsets.flatMap((offset) => (length > 1 ? [-1, 0, 1] : [0]).map((step) => [...offset, step])),
    [[]],
  );
}

/** The offsets of the cells that share a face with one. */
export function offsetsThroughFaces(shape: readonly number[]): number[][] {
  return offsetsAround(shape).filter((offset) => offset.filter(Boolean).length === 1);
}

/** The cells at some offsets from a cell. They wrap around periodic walls, and beyond any other wall they are −1. */
export class Neighbourhood {
  /** The position of the cell that was entered last. */
  readonly place: Int32Array;
  /** For each offset, the difference of indices that it makes away from the walls. */
  readonly jumps: Int32Array;
  private readonly strides: number[];
  private readonly reach: number[];
  private readonly cells: Int32Array;
  private cell = 0;
  private isClear = false;

  constructor(
    private readonly box: Pick<Box, "shape" | "periodic">,
    readonly offsets: Offsets = offsetsAround(box.shape),
  ) {
    const strides = stridesOf(box.shape);
    this.strides = strides;
    this.reach = box.shape.map((_, axis) =>
      offsets.reduce((most, offset) => Math.max(most, Math.abs(offset[axis])), 0),
    );
    this.jumps = Int32Array.from(offsets, (offset) => offset.reduce((sum, at, axis) => sum + at * strides[axis], 0));
    this.place = new Int32Array(box.shape.length);
    this.cells = new Int32Array(offsets.length);
  }

  /** Centres the neighbourhood on a cell. Returns whether no offset crosses a wall, so that `jumps` hold. */
  enter(cell: number): boolean {
    this.cell = cell;
    this.isClear = locate(cell, this.box.shape, this.reach, this.place);
    return this.isClear;
  }

  /** The cell at the k-th offset from the one that was entered. */
  at(k: number): number {
    return this.isClear ? this.cell + this.jumps[k] : this.acrossWalls(this.offsets[k]);
  }

  /** The cells at all the offsets from one, in an array that the next call writes again. */
  around(cell: number): Int32Array {
    this.enter(cell);
    for (let k = 0; k < this.cells.length; k++) this.cells[k] = this.at(k);
    return this.cells;
  }

  private acrossWalls(offset: readonly number[]): number {
    const { shape, periodic } = this.box;
    let cell = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      let index = this.place[axis] + offset[axis];
      if (index < 0 || index >= shape[axis]) {
        if (!periodic) return -1;
        index -= shape[axis] * Math.floor(index / shape[axis]);
      }
      cell += index * this.strides[axis];
    }
    return cell;
  }
}
