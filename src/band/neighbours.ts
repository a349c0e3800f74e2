import { CELLS } from "./lattice.js";
import type { Tiles } from "./tiles.js";

/** `Tiles.neighbour` for loops over whole tiles: the ways out of a tile are looked up once, on entering it. */
export class Neighbours {
  private readonly axes: number;
  private readonly strides: Int32Array;
  /** The position along each axis of each lane, at axis × 64 + lane. */
  private readonly positions: Int32Array;
  /** For each axis: the tile's last position in the box, and the steps out of it from the first and from the last. */
  private readonly last: Int32Array;
  private readonly back: Int32Array;
  private readonly forth: Int32Array;

  constructor(private readonly tiles: Tiles) {
    const { axes, laneStride, lanePosition } = tiles.lattice;
    this.axes = axes;
    this.strides = Int32Array.from(laneStride);
    this.positions = new Int32Array(axes * CELLS);
    for (let axis = 0; axis < axes; axis++) this.positions.set(lanePosition[axis], axis * CELLS);
    this.last = new Int32Array(axes);
    this.back = new Int32Array(axes);
    this.forth = new Int32Array(axes);
  }

  enter(slot: number): void {
    const { tiles } = this;
    const first = slot * CELLS;
    for (let axis = 0; axis < this.axes; axis++) {
      const last = Math.min(tiles.lattice.extent[axis], tiles.lattice.shape[axis] - tiles.position(first, axis)) - 1;
      const end = first + last * this.strides[axis];
      this.last[axis] = last;
      this.back[axis] = tiles.neighbour(first, axis, -1) - first;
      this.forth[axis] = tiles.neighbour(end, axis, 1) - end;
    }
  }

  before(cell: number, axis: number): number {
    return this.positions[axis * CELLS + (cell & 63)] > 0 ? cell - this.strides[axis] : cell + this.back[axis];
  }

  after(cell: number, axis: number): number {
    const stays = this.positions[axis * CELLS + (cell & 63)] < this.last[axis];
    return stays ? cell + this.strides[axis] : cell + this.forth[axis];
  }
}
