// A filter along one axis. Each run of adjacent tiles is laid out as a line, that axis slowest, and padded at both
// ends. A shift along the axis is then a shift in memory, and one loop serves every axis and every shape of tile.
import { Floats, Integers, lasting, Scratch } from "./pointer";
import { addProduct, copy, LANES, transpose } from "./simd";
import { CELLS, ensure, FIRST_SLOT, positionOf, slotOf, tileOf, tiles, WALL } from "./tiles";

const lines = new Scratch<f32>();
const sums = lasting<f32>(CELLS);
const turned = lasting<f32>(CELLS);

/** Turns [rows][columns][width] into [columns][rows][width]. */
function swapAxes(from: Floats, to: Floats, rows: i32, columns: i32, width: i32): void {
  if (rows === 1 || columns === 1) {
    copy(from, to, CELLS);
  } else if (width === 1 && rows >= 4 && columns >= 4) {
    for (let r = 0; r < rows; r += 4) {
      for (let c = 0; c < columns; c += 4) transpose(from.plus(r * columns + c), columns, to.plus(c * rows + r), rows);
    }
  } else {
    for (let r = 0; r < rows; r++) {
      for (let c = 0; c < columns; c++) {
        const source = from.plus((r * columns + c) * width);
        const target = to.plus((c * rows + r) * width);
        if (width === 4) target.store(0, source.load(0));
        else for (let w = 0; w < width; w++) target[w] = source[w];
      }
    }
  }
}

class Filter {
  from: Floats = changetype<Floats>(0);
  to: Floats = changetype<Floats>(0);
  taps: Floats = changetype<Floats>(0);
  reach: i32 = 0;
  axis: i32 = 0;
  accumulate: bool = false;
  extent: i32 = 0;
  width: i32 = 0;
  slab: i32 = 0;
  rows: i32 = 0;

  aim(from: Floats, to: Floats, taps: Floats, reach: i32, axis: i32, accumulate: bool): void {
    this.from = from;
    this.to = to;
    this.taps = taps;
    this.reach = reach;
    this.axis = axis;
    this.accumulate = accumulate;
    this.extent = tiles.extent[axis];
    this.width = tiles.stride[axis];
    this.slab = CELLS / this.extent;
    this.rows = this.slab / this.width;
  }

  @inline
  startsRun(slot: i32): bool {
    return tiles.previous(slot, this.axis) < FIRST_SLOT || tiles.origin(slot)[this.axis] === 0;
  }

  filterRun(first: i32, line: Floats): void {
    let last = first;
    let count = 0;
    for (let slot = first; count === 0 || (slot >= FIRST_SLOT && !this.startsRun(slot)); count++) {
      swapAxes(tileOf(this.from, slot), tileOf(line, count), this.rows, this.extent, this.width);
      last = slot;
      slot = tiles.next(slot, this.axis);
    }
    const tail = tiles.length(last, this.axis);
    this.pad(line, -this.reach, first, -this.reach, this.reach);
    this.pad(line, (count - 1) * this.extent + tail, last, tail, this.reach + this.extent - tail);
    for (let slot = first, i = 0; i < count; slot = tiles.next(slot, this.axis), i++) {
      this.filterTile(tileOf(line, i), tileOf(this.to, slot));
    }
  }

  /** Fills the line from `at` on with `count` slabs, those of the cells from `start` on as seen from `slot`. */
  private pad(line: Floats, at: i32, slot: i32, start: i32, count: i32): void {
    const beyond = start < 0 ? tiles.previous(slot, this.axis) : tiles.next(slot, this.axis);
    const out = line.plus(at * this.slab);
    const width = this.width;
    if (beyond !== WALL && beyond < FIRST_SLOT) {
      const far = tileOf(this.from, beyond)[0];
      const cells = count * this.slab;
      let filled = 0;
      for (; filled + LANES <= cells; filled += LANES) out.store(filled, f32x4.splat(far));
      for (; filled < cells; filled++) out[filled] = far;
      return;
    }
    for (let i = 0, filled = 0; i < count; i++) {
      const place = tiles.locate(slot, this.axis, start + i);
      const source = tileOf(this.from, slotOf(place)).plus(positionOf(place) * width);
      for (let row = 0, step = this.extent * width; row < CELLS; row += step) {
        for (let w = 0; w < width; w++) out[filled++] = source[row + w];
      }
    }
  }

  private filterTile(centre: Floats, out: Floats): void {
    const first = centre.plus(-this.reach * this.slab);
    for (let part = 0; part < CELLS; part += 8 * LANES) {
      weigh(first.plus(part), this.slab, this.taps, 2 * this.reach + 1, sums.plus(part));
    }
    swapAxes(sums, this.accumulate ? turned : out, this.extent, this.rows, this.width);
    if (!this.accumulate) return;
    for (let lane = 0; lane < CELLS; lane += LANES) out.store(lane, f32x4.add(out.load(lane), turned.load(lane)));
  }
}

/** to = Σ taps[t] · (from + t·step) on eight vectors: as many sums as the registers hold. */
function weigh(from: Floats, step: i32, taps: Floats, count: i32, to: Floats): void {
  let sum0 = f32x4.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  let sum5 = sum0;
  let sum6 = sum0;
  let sum7 = sum0;
  for (let t = 0, at = from; t < count; t++, at = at.plus(step)) {
    const weight = taps.splat(t);
    sum0 = addProduct(sum0, weight, at.load(0));
    sum1 = addProduct(sum1, weight, at.load(4));
    sum2 = addProduct(sum2, weight, at.load(8));
    sum3 = addProduct(sum3, weight, at.load(12));
    sum4 = addProduct(sum4, weight, at.load(16));
    sum5 = addProduct(sum5, weight, at.load(20));
    sum6 = addProduct(sum6, weight, at.load(24));
    sum7 = addProduct(sum7, weight, at.load(28));
  }
  to.store(0, sum0);
  to.store(4, sum1);
  to.store(8, sum2);
  to.store(12, sum3);
  to.store(16, sum4);
  to.store(20, sum5);
  to.store(24, sum6);
  to.store(28, sum7);
}

const filter = new Filter();

export function convolve(
  description: Integers,
  from: Floats,
  to: Floats,
  taps: Floats,
  reach: f64,
  axis: f64,
  accumulate: f64,
): f64 {
  tiles.read(description);
  ensure(axis >= 0 && axis < tiles.axes && reach >= 0, "the filter is wrong");
  filter.aim(from, to, taps, i32(reach), i32(axis), accumulate !== 0);
  copy(from, to, FIRST_SLOT * CELLS);

  const margin = ((filter.reach * filter.slab) / CELLS + 1) * CELLS;
  const line = lines.reserve((tiles.shape[filter.axis] / filter.extent + 1) * CELLS + 2 * margin).plus(margin);
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    if (filter.startsRun(slot)) filter.filterRun(slot, line);
  }
  return 0;
}
