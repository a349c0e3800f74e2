// A symmetric filter along one axis of a dense box, between walls that mirror it.
import { Floats, Scratch } from "./pointer";
import { addProduct, LANES } from "./simd";
import { ensure } from "./tiles";

/** So many columns are filtered side by side, from a copy that stays in the cache. */
const COLUMNS = 64;

const room = new Scratch<f32>();

/** to[i] = Σ taps[|k|] from[i + k stride], for some vectors more than `count` floats. */
function filterFlat(from: Floats, to: Floats, count: i32, taps: Floats, reach: i32, stride: i32): void {
  for (let at = 0; at < count; at += 2 * LANES) {
    const middle = from.plus(at);
    let one = f32x4.mul(taps.splat(0), middle.load(0));
    let other = f32x4.mul(taps.splat(0), middle.load(LANES));
    for (let k = 1; k <= reach; k++) {
      const before = middle.plus(-k * stride);
      const after = middle.plus(k * stride);
      const tap = taps.splat(k);
      one = addProduct(one, tap, f32x4.add(before.load(0), after.load(0)));
      other = addProduct(other, tap, f32x4.add(before.load(LANES), after.load(LANES)));
    }
    to.store(at, one);
    to.store(at + LANES, other);
  }
}

function mirrored(index: i32, length: i32): i32 {
  while (index < 0 || index >= length) index = index < 0 ? -1 - index : 2 * length - 1 - index;
  return index;
}

function move(from: Floats, to: Floats, count: i32): void {
  let at = 0;
  for (; at + LANES <= count; at += LANES) to.store(at, from.load(at));
  for (; at < count; at++) to[at] = from[at];
}

export function blurAxis(values: Floats, taps: Floats, reachOfTaps: f64, slabs: f64, along: f64, across: f64): f64 {
  const reach = i32(reachOfTaps);
  const length = i32(along);
  const stride = i32(across);
  ensure(reach >= 0 && slabs >= 1 && length >= 1 && stride >= 1, "the box to blur is empty");
  const pitch = min(stride, COLUMNS);
  const padded = (length + 2 * reach) * pitch + 2 * LANES;
  const sums = room.reserve(2 * padded);
  const copy = sums.plus(padded + reach * pitch);
  for (let slab = 0; slab < i32(slabs); slab++) {
    for (let column = 0; column < stride; column += pitch) {
      const width = min(pitch, stride - column);
      const start = values.plus(slab * length * stride + column);
      // A slab of one bundle is one stretch of memory.
      const rows = pitch === stride ? 1 : length;
      const stretch = pitch === stride ? length * width : width;
      for (let i = 0; i < rows; i++) move(start.plus(i * stride), copy.plus(i * pitch), stretch);
      for (let k = 0; k < reach; k++) {
        move(copy.plus(mirrored(-1 - k, length) * pitch), copy.plus((-1 - k) * pitch), width);
        move(copy.plus(mirrored(length + k, length) * pitch), copy.plus((length + k) * pitch), width);
      }
      filterFlat(copy, sums, length * pitch, taps, reach, pitch);
      for (let i = 0; i < rows; i++) move(sums.plus(i * pitch), start.plus(i * stride), stretch);
    }
  }
  return 0;
}
