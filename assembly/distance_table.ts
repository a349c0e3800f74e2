// The distances from one source to the 64 cells of a tile, as 64 consecutive floats.
//
// A tile is a stack of slabs along its slowest axis. The table holds one slab of distances for each offset between a
// source and a tile's origin, with offsets along that axis adjacent, so that neighbouring entries share their slabs.
// Offsets that the table does not hold are computed, to the same bits.
import { Floats, Integers, lasting, Scratch } from "./pointer";
import { addProduct, LANES } from "./simd";
import { CELLS, MAX_AXES, Mask, tileOf, tiles } from "./tiles";

/** What the min-plus convolution needs to know about the lanes of a tile. */
class Lanes {
  readonly face: Mask = lasting<u64>(MAX_AXES);
  private readonly positions: Floats = lasting<f32>(MAX_AXES * CELLS);

  read(): void {
    for (let k = 0; k < tiles.axes; k++) {
      this.face[k] = tiles.face(k);
      for (let lane = 0; lane < CELLS; lane++) this.position(k)[lane] = f32(tiles.position(lane, k));
    }
  }

  /** In cells. */
  @inline
  position(axis: i32): Floats {
    return tileOf(this.positions, axis);
  }
}

export const lanes = new Lanes();

class DistanceTable {
  /** How far back in the table a source lies from the first cell of its tile. */
  readonly laneShift: Integers = lasting<i32>(CELLS);
  private readonly scratch: Scratch<f32> = new Scratch<f32>();
  private entries: Floats = changetype<Floats>(0);
  /** What the table was built for: the reach asked, and the offsets that it holds along each axis. */
  private reach: f32 = -1;
  /** The longest side of a cell, which tells the lattices of a run apart. */
  private cell: f32 = 0;
  private readonly radius: Integers = lasting<i32>(MAX_AXES);
  private readonly stride: Integers = lasting<i32>(MAX_AXES);
  private readonly offset: Integers = lasting<i32>(MAX_AXES);
  private slowest: i32 = 0;

  /** Builds the table anew if it does not reach that far. */
  cover(reach: f32): void {
    if (reach <= this.reach && tiles.coarsest === this.cell) return;
    this.cell = tiles.coarsest;
    this.slowest = 0;
    while (tiles.extent[this.slowest] === 1) this.slowest++;
    reach += 2 * tiles.coarsest;
    this.chooseRadius(reach);
    const size = i32(this.layOut());
    this.reach = -1;
    this.entries = this.scratch.reserve(size + CELLS);
    this.fill(size);
    this.reach = reach;
    for (let lane = 0; lane < CELLS; lane++) {
      this.laneShift[lane] = 0;
      for (let k = 0; k < tiles.axes; k++) this.laneShift[lane] += tiles.position(lane, k) * this.stride[k];
    }
  }

  /** The entry for the first cell of a source tile, `offset` cells behind the target; 0 unless each cell has one. */
  find(offset: Integers, axes: i32): Floats {
    let at = 0;
    for (let k = 0; k < axes; k++) {
      if (abs(offset[k]) + tiles.extent[k] - 1 > this.radius[k]) return changetype<Floats>(0);
      at += (offset[k] + this.radius[k]) * this.stride[k];
    }
    return this.entries.plus(at);
  }

  compute(offset: Integers, axes: i32, to: Floats, count: i32 = CELLS): void {
    for (let lane = 0; lane < count; lane += LANES) {
      let squared = f32x4.splat(0);
      for (let k = 0; k < axes; k++) {
        const cells = f32x4.add(lanes.position(k).load(lane), f32x4.splat(f32(offset[k])));
        const along = f32x4.mul(cells, tiles.spacing.splat(k));
        squared = addProduct(squared, along, along);
      }
      to.store(lane, f32x4.sqrt(squared));
    }
  }

  /** A table pays only if the tiles use it often enough, and if it stays within the processor's caches. */
  private chooseRadius(reach: f64): void {
    const largest = min(8e6, 4096.0 * tiles.count);
    for (let k = 0; k < tiles.axes; k++) {
      const cells = min(ceil(reach / tiles.spacing[k]), f64(tiles.shape[k] - 1));
      this.radius[k] = i32(cells) + 2 * (tiles.extent[k] - 1);
    }
    while (this.layOut() > largest) {
      let widest = 0;
      for (let k = 1; k < tiles.axes; k++) if (this.radius[k] > this.radius[widest]) widest = k;
      this.radius[widest] -= 1 + this.radius[widest] / 16;
    }
  }

  private offsets(k: i32): i32 {
    return 2 * this.radius[k] + (k === this.slowest ? tiles.extent[k] : 1);
  }

  private layOut(): f64 {
    this.stride[this.slowest] = tiles.stride[this.slowest];
    let size = f64(this.stride[this.slowest]) * this.offsets(this.slowest);
    for (let k = tiles.axes - 1; k >= 0; k--) {
      if (k === this.slowest) continue;
      this.stride[k] = i32(min(size, 1e9));
      size *= this.offsets(k);
    }
    return size;
  }

  /** A slab narrower than a vector is written with a tail, which the next slab overwrites. */
  private fill(size: i32): void {
    const slab = this.stride[this.slowest];
    const column = slab * this.offsets(this.slowest);
    const offset = this.offset;
    for (let start = 0; start < size; start += column) {
      for (let k = 0; k < tiles.axes; k++) offset[k] = ((start / this.stride[k]) % this.offsets(k)) - this.radius[k];
      for (let at = 0; at < column; at += slab, offset[this.slowest] += 1) {
        this.compute(offset, tiles.axes, this.entries.plus(start + at), slab);
      }
    }
  }
}

export const table = new DistanceTable();
