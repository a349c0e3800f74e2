// Reads a partition around one chunk, through the walls. src/flows/multiphase/profile/slabs.ts explains the layout.
// There are always three axes, and positions may lie beyond the walls.
import { Integers, lasting, Scratch } from "../pointer";
import { bitsOf, firstLanes, LANES, lowestBit } from "../simd";
import { ensure } from "../tiles";

/** The cells with low ≤ position < high: three words of each. Chunks and the boxes of phases start so. */
export type Bounds = Integers;
export const HIGH = 3;
/** A chunk goes on with its number of boxes, and a box with its phase and the range of its entries among the pairs. */
export const BOXES = 6;
export const PHASE = 6;
export const FIRST_PAIR = 7;
export const END_PAIR = 8;
const CHUNK_WORDS = 8;
export const BOX_WORDS = 10;

/**
 * The traits of a phase start with its weight, which is 0 if it is frozen. No boundary of it has a larger rate, nor a
 * larger drift for each energy.
 */
export const ENERGY = 1;
export const MOST_RATE = 2;
export const MOST_DRIFT = 3;
export const TRAIT_WORDS = 4;

export function lengthOf(box: Bounds, k: i32): i32 {
  return box[HIGH + k] - box[k];
}

export function widened(box: Bounds, by: Integers, to: Bounds): Bounds {
  for (let k = 0; k < 3; k++) {
    to[k] = box[k] - by[k];
    to[HIGH + k] = box[HIGH + k] + by[k];
  }
  return to;
}

/** Narrows `box` to what it has in common with another. */
export function common(box: Bounds, other: Bounds): Bounds {
  for (let k = 0; k < 3; k++) {
    box[k] = max(box[k], other[k]);
    box[HIGH + k] = min(box[HIGH + k], other[HIGH + k]);
  }
  return box;
}

class Partition {
  chunks: i32 = 0;
  room: i32 = 0;
  phases: i32 = 0;
  axes: i32 = 0;
  columns: i32 = 0;
  periodic: bool = false;
  isPaced: bool = false;
  shape: Integers = changetype<Integers>(0);
  reach: Integers = changetype<Integers>(0);
  skirt: Integers = changetype<Integers>(0);
  margin: Integers = changetype<Integers>(0);
  /** A cell along each axis that has more than one. */
  readonly one: Integers = lasting<i32>(3);
  private layout: Integers = changetype<Integers>(0);
  private slabAxis: i32 = 0;
  private readonly slabs: Integers = lasting<i32>(3);
  private readonly window: Bounds = lasting<i32>(6);

  read(layout: Integers, before: Integers, here: Integers, after: Integers): void {
    this.layout = layout;
    this.chunks = layout[0];
    this.room = layout[1];
    this.phases = layout[2];
    this.shape = layout.plus(4);
    this.columns = layout[6];
    this.slabAxis = layout[7];
    this.reach = layout.plus(8);
    this.periodic = layout[11] !== 0;
    this.skirt = layout.plus(12);
    this.isPaced = layout[15] !== 0;
    this.margin = layout.plus(16);
    this.axes = layout[19];
    this.slabs[0] = changetype<i32>(before);
    this.slabs[1] = changetype<i32>(here);
    this.slabs[2] = changetype<i32>(after);
    for (let k = 0; k < 3; k++) this.one[k] = i32(this.shape[k] > 1);
  }

  chunk(index: i32): Bounds {
    return this.layout.plus(32 + CHUNK_WORDS * index);
  }

  /** The cell that stands at a position. */
  @inline
  fold(at: i32, k: i32): i32 {
    const cells = this.shape[k];
    if (at >= 0 && at < cells) return at;
    const period = this.periodic ? cells : 2 * cells;
    const within = ((at % period) + period) % period;
    return within < cells ? within : period - 1 - within;
  }

  /** Where a row of a slab starts, in words. */
  @inline
  offset(slab: i32, z: i32, y: i32): i32 {
    const first = this.layout[20 + 2 * slab];
    return (this.slabAxis === 0 ? (z - first) * this.shape[1] + y : y - first) * 6 * this.columns;
  }

  row(atZ: i32, atY: i32): Integers {
    const z = this.fold(atZ, 0);
    const y = this.fold(atY, 1);
    const along = this.slabAxis === 0 ? z : y;
    const slab = this.holds(1, along) ? 1 : this.holds(0, along) ? 0 : 2;
    ensure(this.holds(slab, along), "the kernel reaches beyond the next slab");
    return changetype<Integers>(this.slabs[slab]).plus(this.offset(slab, z, y));
  }

  /** The cells of the slab that is worked on. */
  slab(to: Bounds): void {
    for (let k = 0; k < 3; k++) {
      to[k] = k === this.slabAxis ? this.layout[22] : 0;
      to[HIGH + k] = to[k] + (k === this.slabAxis ? this.layout[23] : this.shape[k]);
    }
  }

  /** All that a step of the chunk depends on. It is valid until the next call. */
  windowOf(chunk: Bounds): Bounds {
    return widened(widened(chunk, this.one, this.window), this.reach, this.window);
  }

  @inline
  private holds(slab: i32, at: i32): bool {
    return u32(at - this.layout[20 + 2 * slab]) < u32(this.layout[21 + 2 * slab]);
  }
}

/** The partition of the call at hand. */
export const partition = new Partition();
/** The index + 1 of each phase's box in the chunk at hand. It is left all zero. */
export const boxIndices = new Scratch<i32>();
const lines = new Scratch<i32>();

/** Adds a run of cells to its phase's box. */
function enter(
  chunk: Bounds,
  boxes: Integers,
  boxOfPhase: Integers,
  phase: i32,
  z: i32,
  y: i32,
  from: i32,
  to: i32,
): void {
  ensure(u32(phase) < u32(partition.phases), "a cell has no phase");
  if (boxOfPhase[phase] === 0) {
    const count = min(chunk[BOXES], partition.room);
    chunk[BOXES] = count + 1;
    if (count === partition.room) return;
    const fresh = boxes.plus(BOX_WORDS * count);
    fresh[0] = z;
    fresh[1] = fresh[HIGH + 1] = y;
    fresh[2] = fresh[HIGH + 2] = from;
    fresh[PHASE] = phase;
    fresh[FIRST_PAIR] = fresh[END_PAIR] = 0;
    boxOfPhase[phase] = count + 1;
  }
  const box = boxes.plus(BOX_WORDS * (boxOfPhase[phase] - 1));
  box[1] = min(box[1], y);
  box[2] = min(box[2], from);
  box[HIGH] = z + 1;
  box[HIGH + 1] = max(box[HIGH + 1], y + 1);
  box[HIGH + 2] = max(box[HIGH + 2], to);
}

function boundChunk(chunk: Bounds, boxes: Integers, boxOfPhase: Integers): i32 {
  const window = partition.windowOf(chunk);
  const first = window[2];
  const width = lengthOf(window, 2);
  const line = lines.reserve(width + 2 * LANES);
  const inner = max(0, first);
  const outer = min(window[HIGH + 2], partition.columns);
  chunk[BOXES] = 0;
  for (let z = window[0]; z < window[HIGH]; z++) {
    for (let y = window[1]; y < window[HIGH + 1]; y++) {
      const holders = partition.row(z, y);
      for (let x = first; x < inner; x++) line[x - first] = holders[partition.fold(x, 2)];
      for (let x = inner; x < outer; x += LANES) line.store(x - first, holders.load(x));
      for (let x = outer; x < first + width; x++) line[x - first] = holders[partition.fold(x, 2)];
      line[width] = -1;
      for (let x = 0, start = 0; x < width; x += LANES) {
        let ends = bitsOf(v128.and(i32x4.ne(line.load(x), line.load(x + 1)), firstLanes(width - x)));
        for (; ends; ends &= ends - 1) {
          const end = x + lowestBit(ends) + 1;
          enter(chunk, boxes, boxOfPhase, line[start], z, y, first + start, first + end);
          start = end;
        }
      }
    }
  }
  for (let box = 0; box < min(chunk[BOXES], partition.room); box++) boxOfPhase[boxes[BOX_WORDS * box + PHASE]] = 0;
  return chunk[BOXES];
}

export function boundPhases(layout: Integers, before: Integers, here: Integers, after: Integers, boxes: Integers): f64 {
  partition.read(layout, before, here, after);
  const boxOfPhase = boxIndices.reserve(partition.phases);
  let most = 0;
  for (let chunk = 0; chunk < partition.chunks; chunk++) {
    most = max(most, boundChunk(partition.chunk(chunk), boxes.plus(BOX_WORDS * chunk * partition.room), boxOfPhase));
  }
  return most;
}

export function copyChunks(layout: Integers, from: Integers, to: Integers): f64 {
  partition.read(layout, to, to, to);
  for (let index = 0; index < partition.chunks; index++) {
    const chunk = partition.chunk(index);
    const bytes = usize(4 * lengthOf(chunk, 2));
    for (let z = chunk[0]; z < chunk[HIGH]; z++) {
      for (let y = chunk[1]; y < chunk[HIGH + 1]; y++) {
        for (let plane = 0, at = partition.offset(1, z, y) + chunk[2]; plane < 6; plane++, at += partition.columns) {
          memory.copy(changetype<usize>(to.plus(at)), changetype<usize>(from.plus(at)), bytes);
        }
      }
    }
  }
  return 0;
}
