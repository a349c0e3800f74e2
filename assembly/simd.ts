// Vectors of four floats. The arithmetic is that of native/kernels, to the bit.
import { Floats, Pointer } from "./pointer";

export const LANES = 4;
export const INFINITY = f32.POSITIVE_INFINITY;

/** `count` is a multiple of the lanes. The bulk instructions leave compiled code, which short runs do not repay. */
export function copy<T>(from: Pointer<T>, to: Pointer<T>, count: i32): void {
  for (let at = 0; at < count; at += LANES) to.store(at, from.load(at));
}

// With their operands in this order, pmin and pmax are the minps and maxps of x86.
export function lesser(a: v128, b: v128): v128 {
  return f32x4.pmin(b, a);
}

export function greater(a: v128, b: v128): v128 {
  return f32x4.pmax(b, a);
}

export function clamped(a: v128, bound: f32): v128 {
  return lesser(greater(a, f32x4.splat(-bound)), f32x4.splat(bound));
}

// std::min and std::max. WASM's own treat NaN and −0 otherwise, and take several instructions to do so.
export function smaller(a: f32, b: f32): f32 {
  return b < a ? b : a;
}

export function larger(a: f32, b: f32): f32 {
  return a < b ? b : a;
}

/** sum + a·b, rounded twice. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** test ? a : b in each lane. */
export function choose(test: v128, a: v128, b: v128): v128 {
  return v128.bitselect(a, b, test);
}

export function bitsOf(test: v128): u64 {
  return u64(u32(i32x4.bitmask(test)));
}

/** The inverse of bitsOf, on the low bits. */
export function lanesOf(bits: u64): v128 {
  const bit = i32x4(1, 2, 4, 8);
  return i32x4.eq(v128.and(i32x4.splat(i32(bits)), bit), bit);
}

export function lowestBit(bits: u64): i32 {
  return i32(ctz(bits));
}

// The lanes of a vector are folded into one by halves.
function swapHalves(a: v128): v128 {
  return f32x4.shuffle(a, a, 2, 3, 0, 1);
}

function swapPairs(a: v128): v128 {
  return f32x4.shuffle(a, a, 1, 0, 3, 2);
}

export function least(a: v128): f32 {
  const half = lesser(a, swapHalves(a));
  return f32x4.extract_lane(lesser(half, swapPairs(half)), 0);
}

/** Each lane takes the greatest. */
export function mostOfQuad(a: v128): v128 {
  const half = greater(a, swapHalves(a));
  return greater(half, swapPairs(half));
}

export function most(a: v128): f32 {
  return f32x4.extract_lane(mostOfQuad(a), 0);
}

export function total(a: v128): f32 {
  const half = f32x4.add(a, swapHalves(a));
  return f32x4.extract_lane(f32x4.add(half, swapPairs(half)), 0);
}

/** Transposes four rows of four floats. */
export function transpose(from: Floats, fromStride: i32, to: Floats, toStride: i32): void {
  const a = from.load(0);
  const b = from.load(fromStride);
  const c = from.load(2 * fromStride);
  const d = from.load(3 * fromStride);
  const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
  to.store(0, f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5));
  to.store(toStride, f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7));
  to.store(2 * toStride, f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5));
  to.store(3 * toStride, f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7));
}

/** The first `count` lanes. */
export function firstLanes(count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
}

export function roundUp(count: i32, multiple: i32): i32 {
  return ((count + multiple - 1) / multiple) * multiple;
}

export function clear<T>(to: Pointer<T>, count: i32): void {
  memory.fill(changetype<usize>(to), 0, usize(count) * sizeof<T>());
}
