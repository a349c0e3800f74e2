// A point or a direction as one vector. The arithmetic is that of native/kernels/net/records.h, to the bit.
import { Floats, Pointer } from "../pointer";
import { greater, lesser, total, transpose } from "../simd";

export type Quads = Pointer<v128>;

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function scaled(a: v128, factor: f32): v128 {
  return mul(a, all(factor));
}

export function between(a: v128, low: v128, high: v128): v128 {
  return lesser(greater(a, low), high);
}

/** std::clamp. */
export function within(value: f32, low: f32, high: f32): f32 {
  return value < low ? low : high < value ? high : value;
}

export function spatialPart(a: v128): v128 {
  return v128.and(a, i32x4(-1, -1, -1, 0));
}

export function lastOf(a: v128): f32 {
  return f32x4.extract_lane(a, 3);
}

export function withLast(a: v128, last: f32): v128 {
  return f32x4.replace_lane(a, 3, last);
}

/** Of numbers that are not negative. */
export function floorOfQuad(a: v128): v128 {
  return f32x4.trunc(a);
}

function turn(a: v128): v128 {
  return f32x4.shuffle(a, a, 1, 2, 0, 3);
}

export function cross(a: v128, b: v128): v128 {
  return turn(sub(mul(a, turn(b)), mul(turn(a), b)));
}

export function dot(a: v128, b: v128): f32 {
  return total(mul(a, b));
}

export function unit(a: v128): v128 {
  return scaled(a, 1 / sqrt<f32>(dot(a, a) + 1e-20));
}

/** Turns four quads into their x, their y, their z and their last numbers, or back. */
export function transposeQuads(from: Quads, to: Quads): void {
  inline.always(transpose(changetype<Floats>(from), 4, changetype<Floats>(to), 4));
}
