// Reads the description of a band of tiles that src/band/tiles.ts writes, where the layout is explained.
import { Floats, Integers, lasting, Pointer } from "./pointer";

export const CELLS = 64;
export const MAX_AXES = 8;
/** Slots 0 and 1 stand for every tile far outside and far inside. */
export const FIRST_SLOT = 2;
export const WALL = -1;

const HEADER = 32;

export function ensure(holds: bool, what: string): void {
  if (!holds) abort(what);
}

/** One bit for each cell of each slot. */
export type Mask = Pointer<u64>;

export function tileOf<T>(channel: Pointer<T>, slot: i32): Pointer<T> {
  return channel.plus(slot * CELLS);
}

/** A place is a cell, as its slot and its position in that tile along one axis, in one integer. */
export function slotOf(place: i32): i32 {
  return place >> 6;
}

export function positionOf(place: i32): i32 {
  return place & (CELLS - 1);
}

class Tiles {
  axes: i32 = 0;
  count: i32 = 0;
  periodic: bool = false;
  readonly shape: Integers = lasting<i32>(MAX_AXES);
  readonly extent: Integers = lasting<i32>(MAX_AXES);
  /** In lanes. */
  readonly stride: Integers = lasting<i32>(MAX_AXES);
  readonly spacing: Floats = lasting<f32>(MAX_AXES);
  /** The smallest and the largest spacing. */
  finest: f32 = 0;
  coarsest: f32 = 0;
  private records: Integers = changetype<Integers>(0);
  private width: i32 = 0;

  read(block: Integers): void {
    this.axes = block[0];
    this.count = block[1];
    this.periodic = block[2] !== 0;
    ensure(this.axes >= 1 && this.axes <= MAX_AXES && this.count >= FIRST_SLOT, "the header of the tiles is wrong");
    this.records = block.plus(HEADER);
    this.width = 4 + 3 * this.axes;
    this.finest = f32.POSITIVE_INFINITY;
    this.coarsest = 0;
    let lanes = 1;
    for (let k = this.axes - 1; k >= 0; k--) {
      this.shape[k] = block[8 + k];
      this.extent[k] = block[16 + k];
      this.spacing[k] = reinterpret<f32>(block[24 + k]);
      this.finest = min(this.finest, this.spacing[k]);
      this.coarsest = max(this.coarsest, this.spacing[k]);
      this.stride[k] = lanes;
      lanes *= this.extent[k];
    }
    ensure(lanes === CELLS, "a tile must have 64 cells");
  }

  @inline
  layer(slot: i32): i32 {
    return this.record(slot)[0];
  }

  @inline
  index(slot: i32): i32 {
    return this.record(slot)[1];
  }

  @inline
  valid(slot: i32): u64 {
    return changetype<Mask>(this.record(slot))[1];
  }

  @inline
  origin(slot: i32): Integers {
    return this.record(slot).plus(4);
  }

  @inline
  previous(slot: i32, axis: i32): i32 {
    return this.record(slot)[4 + this.axes + 2 * axis];
  }

  @inline
  next(slot: i32, axis: i32): i32 {
    return this.record(slot)[5 + this.axes + 2 * axis];
  }

  /** The last tile along an axis may be cut short by the wall. */
  @inline
  length(slot: i32, axis: i32): i32 {
    return min(this.extent[axis], this.shape[axis] - this.origin(slot)[axis]);
  }

  @inline
  position(lane: i32, axis: i32): i32 {
    return (lane >> ctz(this.stride[axis])) & (this.extent[axis] - 1);
  }

  /** The lanes at position 0 along an axis. */
  face(axis: i32): u64 {
    let lanes: u64 = 0;
    for (let lane = 0; lane < CELLS; lane += this.stride[axis] * this.extent[axis]) {
      lanes |= (u64.MAX_VALUE >> (CELLS - this.stride[axis])) << lane;
    }
    return lanes;
  }

  /** Follows links and reflections to a position that may lie outside the tile, and returns its place. */
  locate(slot: i32, axis: i32, at: i32): i32 {
    while (slot >= FIRST_SLOT) {
      const cells = this.length(slot, axis);
      if (at >= 0 && at < cells) return slot * CELLS + at;
      const other = at < 0 ? this.previous(slot, axis) : this.next(slot, axis);
      if (other === WALL) {
        at = at < 0 ? -1 - at : 2 * cells - 1 - at;
      } else {
        at += at < 0 ? this.length(other, axis) : -cells;
        slot = other;
      }
    }
    return slot * CELLS;
  }

  @inline
  private record(slot: i32): Integers {
    return this.records.plus(slot * this.width);
  }
}

/** The tiles of the call at hand. Each kernel reads them first. */
export const tiles = new Tiles();
