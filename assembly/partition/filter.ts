// G * Σ weight · share for a few phases, on a box: the shares are gathered densely, and filtered along each axis.

import { Floats, Integers, lasting } from "../pointer";
import { addProduct, choose, clamped, clear, firstLanes, LANES, lesser, roundUp } from "../simd";
import { Bounds, common, HIGH, lengthOf, PHASE, partition, widened } from "./window";

const RAMP_END: f32 = 1.2071068;

/**
 * A step, averaged over 1 and over √2. Sampled on the lattice, it keeps the place of a boundary that lies along an axis
 * or a diagonal. Any other ramp pins those.
 */
function ramp(depth: v128): v128 {
  const t = clamped(depth, RAMP_END);
  const beyond = f32x4.sub(t, clamped(t, 0.2071068));
  const rounding = f32x4.mul(f32x4.mul(f32x4.splat(0.5), beyond), f32x4.abs(beyond));
  return addProduct(f32x4.splat(0.5), f32x4.splat(f32(Math.SQRT1_2)), f32x4.sub(t, rounding));
}

let softness: f32 = 0;

function sumOf(a: v128, b: v128, c: v128, constant: f32): v128 {
  return f32x4.add(f32x4.add(f32x4.add(a, b), c), f32x4.splat(constant));
}

function doubt(share: v128, difference: v128): v128 {
  return f32x4.mul(share, addProduct(f32x4.splat(softness), difference, difference));
}

/**
 * At a junction the three ramps sum to more than 1. The smaller of two depths is right where both are equal, as for a
 * phase whose angle is 180°, so each phase gives up the excess as far as its two depths differ.
 */
function shareAtJunction(isA: v128, isB: v128, ab: v128, ac: v128, bc: v128): v128 {
  const a = ramp(lesser(ab, ac));
  const b = ramp(lesser(f32x4.neg(ab), bc));
  const c = ramp(lesser(f32x4.neg(ac), f32x4.neg(bc)));
  const doubtA = doubt(a, f32x4.sub(ab, ac));
  const doubtB = doubt(b, f32x4.add(ab, bc));
  const doubtC = doubt(c, f32x4.sub(ac, bc));
  const excess = f32x4.div(sumOf(a, b, c, -1), sumOf(doubtA, doubtB, doubtC, 1e-30));
  const own = choose(isA, doubtA, choose(isB, doubtB, doubtC));
  return f32x4.sub(choose(isA, a, choose(isB, b, c)), f32x4.mul(excess, own));
}

/** to += weight · the share of a phase, for `count` cells of a row whose planes lie `stride` apart. */
function addShares(cells: Integers, stride: i32, count: i32, phase: i32, weight: f32, to: Floats): void {
  const sought = i32x4.splat(phase);
  for (let x = 0; x < count; x += LANES) {
    const at = cells.plus(x);
    const isA = i32x4.eq(at.load(0), sought);
    const isB = i32x4.eq(at.load(stride), sought);
    const wanted = v128.and(v128.or(v128.or(isA, isB), i32x4.eq(at.load(2 * stride), sought)), firstLanes(count - x));
    if (!v128.any_true(wanted)) continue;
    const ab = at.load(3 * stride);
    const ac = at.load(4 * stride);
    const bc = at.load(5 * stride);
    // Most cells lie at no junction, and are shared by two phases.
    const atJunction = v128.and(v128.or(f32x4.lt(ac, f32x4.splat(RAMP_END)), f32x4.lt(bc, f32x4.neg(ab))), wanted);
    let share = v128.and(v128.or(isA, isB), ramp(choose(isA, ab, f32x4.neg(ab))));
    if (v128.any_true(atJunction)) share = choose(atJunction, shareAtJunction(isA, isB, ab, ac, bc), share);
    to.store(x, f32x4.add(to.load(x), v128.and(wanted, f32x4.mul(f32x4.splat(weight), share))));
  }
}

/** Four vectors, `gap` apart, of Σ taps[t] · from[t · step] for first ≤ t < end. */
function weighFour(
  from: Floats,
  step: i32,
  gap: i32,
  taps: Floats,
  first: i32,
  end: i32,
  to: Floats,
  toGap: i32,
): void {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let t = first, at = from.plus(first * step); t < end; t++, at = at.plus(step)) {
    const weight = taps.splat(t);
    a = addProduct(a, weight, at.load(0));
    b = addProduct(b, weight, at.load(gap));
    c = addProduct(c, weight, at.load(2 * gap));
    d = addProduct(d, weight, at.load(3 * gap));
  }
  to.store(0, a);
  to.store(toGap, b);
  to.store(2 * toGap, c);
  to.store(3 * toGap, d);
}

function planeRoom(window: Bounds): i32 {
  return (lengthOf(window, 1) + 8) * roundUp(lengthOf(window, 2) + 4 * LANES, 16);
}

/** The floats that the filter needs for any box of a window, and that a result takes. */
export function roomFor(window: Bounds): i32 {
  return (lengthOf(window, 0) + 3) * planeRoom(window);
}

// The strides of a result.
export function rowOf(target: Bounds): i32 {
  return roundUp(lengthOf(target, 2), LANES);
}

export function planeOf(target: Bounds): i32 {
  return rowOf(target) * roundUp(lengthOf(target, 1), 4);
}

class ShareFilter {
  private taps: Floats = changetype<Floats>(0);
  private alongZ: Floats = changetype<Floats>(0);
  private alongY: Floats = changetype<Floats>(0);
  private line: Floats = changetype<Floats>(0);
  private shares: Floats = changetype<Floats>(0);
  private source: Bounds = changetype<Bounds>(0);
  private readonly cells: Bounds = lasting<i32>(6);
  private width: i32 = 0;
  private plane: i32 = 0;

  aim(taps: Floats, junctionSoftness: f32, window: Bounds, memory: Floats): void {
    this.taps = taps;
    softness = junctionSoftness;
    this.alongZ = memory;
    this.alongY = memory.plus(planeRoom(window));
    this.line = memory.plus(2 * planeRoom(window));
    this.shares = memory.plus(3 * planeRoom(window));
  }

  /** Starts a sum of shares that are zero outside `source`. */
  open(source: Bounds): void {
    this.source = source;
    this.width = roundUp(lengthOf(source, 2), LANES);
    this.plane = roundUp(lengthOf(source, 1) * this.width, 4 * LANES);
    clear(this.shares, lengthOf(source, 0) * this.plane + LANES);
  }

  add(box: Bounds, weight: f32): void {
    const source = this.source;
    const line = this.line;
    const cells = common(widened(box, partition.skirt, this.cells), source);
    const columns = partition.columns;
    // A row is cut at the walls. Beyond a reflecting one it runs backward.
    for (let x = cells[2], count = 0; x < cells[HIGH + 2]; x += count) {
      const at = partition.fold(x, 2);
      const period = 2 * columns;
      const backward = !partition.periodic && ((x % period) + period) % period >= columns;
      count = min(cells[HIGH + 2] - x, backward ? at + 1 : columns - at);
      for (let z = cells[0]; z < cells[HIGH]; z++) {
        for (let y = cells[1]; y < cells[HIGH + 1]; y++) {
          const to = this.shares.plus((z - source[0]) * this.plane + (y - source[1]) * this.width + x - source[2]);
          const row = partition.row(z, y).plus(at);
          if (!backward) {
            addShares(row, columns, count, box[PHASE], weight, to);
            continue;
          }
          for (let i = 0; i < count; i += LANES) line.store(i, f32x4.splat(0));
          addShares(row.plus(1 - count), columns, count, box[PHASE], weight, line);
          for (let i = 0; i < count; i++) to[i] += line[count - 1 - i];
        }
      }
    }
  }

  /** Taps that meet only zeros are left out. The source must lie within reach of `target`. */
  filter(target: Bounds, result: Floats): void {
    const low = this.source;
    const high = low.plus(HIGH);
    const reach = partition.reach;
    const tapsZ = this.taps.plus(reach[0]);
    const tapsY = tapsZ.plus(reach[0] + 1 + reach[1]);
    const tapsX = tapsY.plus(reach[1] + 1 + reach[2]);
    const width = this.width;
    const plane = this.plane;
    const row = rowOf(target);
    const padded = row + 2 * reach[2] + LANES;
    const lines = this.alongY.plus(reach[2] - target[2]);
    const rows = this.alongZ.plus(3 * width);
    clear(this.alongZ, 3 * width);
    clear(rows.plus(plane), 3 * width);
    clear(this.alongY, 4 * padded);
    for (let z = target[0], to = result; z < target[HIGH]; z++, to = to.plus(planeOf(target))) {
      const shares = this.shares.plus((z - low[0]) * plane);
      for (let at = 0; at < plane; at += 4 * LANES) {
        weighFour(
          shares.plus(at),
          plane,
          LANES,
          tapsZ,
          max(-reach[0], low[0] - z),
          min(reach[0] + 1, high[0] - z),
          rows.plus(at),
          LANES,
        );
      }
      for (let y = target[1]; y < target[HIGH + 1]; y += 4) {
        const first = max(-reach[1], low[1] - y - 3);
        const end = min(reach[1] + 1, high[1] - y);
        for (let x = 0; x < width; x += LANES) {
          weighFour(
            rows.plus((y - low[1]) * width + x),
            width,
            width,
            tapsY,
            first,
            end,
            lines.plus(low[2] + x),
            padded,
          );
        }
        const out = to.plus((y - target[1]) * row - target[2]);
        for (let x = target[2]; x < target[HIGH + 2]; x += LANES) {
          const from = max(-reach[2], low[2] - x - LANES + 1);
          weighFour(lines.plus(x), 1, padded, tapsX, from, min(reach[2] + 1, high[2] - x), out.plus(x), row);
        }
      }
    }
  }
}

export const shareFilter = new ShareFilter();
