// Which cells are inside, which lie near the other side, and which are still in the band; and means of fields.
import { Floats, Integers, Scratch } from "./pointer";
import { addProduct, bitsOf, choose, clamped, LANES } from "./simd";
import { CELLS, FIRST_SLOT, Mask, tileOf, tiles, WALL } from "./tiles";

const masks = new Scratch<u64>();

export function split(description: Integers, u: Floats, inside: Mask, outside: Mask, zeroIsInside: f64): f64 {
  tiles.read(description);
  const nought = f32x4.splat(0);
  let ties = 0;
  for (let slot = 0; slot < tiles.count; slot++) {
    let negative: u64 = 0;
    let zero: u64 = 0;
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const value = tileOf(u, slot).load(lane);
      negative |= bitsOf(f32x4.lt(value, nought)) << lane;
      zero |= bitsOf(f32x4.eq(value, nought)) << lane;
    }
    if (zeroIsInside !== 0) negative |= zero;
    inside[slot] = negative & tiles.valid(slot);
    outside[slot] = ~negative & tiles.valid(slot);
    if (zero & tiles.valid(slot)) ties++;
  }
  return ties;
}

/** to = base ∪ (from, moved one cell each way along an axis), a whole tile in each shift. `to` may be `base`. */
function grow(from: Mask, axis: i32, base: Mask, to: Mask): void {
  const stride = tiles.stride[axis];
  const extent = tiles.extent[axis];
  const face = tiles.face(axis);
  const back = face << ((extent - 1) * stride);
  for (let slot = 0; slot < FIRST_SLOT; slot++) to[slot] = base[slot] | from[slot];
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    const own = from[slot];
    let moved: u64 = extent === 1 ? 0 : ((own & ~back) << stride) | ((own & ~face) >> stride);
    const previous = tiles.previous(slot, axis);
    const next = tiles.next(slot, axis);
    if (previous !== WALL) moved |= (from[previous] >> ((tiles.length(previous, axis) - 1) * stride)) & face;
    if (next !== WALL) moved |= (from[next] & face) << ((tiles.length(slot, axis) - 1) * stride);
    to[slot] = base[slot] | (moved & tiles.valid(slot));
  }
}

/** to = from, and the cells that share a face with it. */
export function cross(from: Mask, to: Mask): void {
  for (let k = 0; k < tiles.axes; k++) grow(from, k, k === 0 ? from : to, to);
}

/**
 * to = from ⊕ the ball of squared radius `room` in the axes from `axis` on. The ball is a stack of nested slices, so
 * Horner's rule applies: start with the farthest slice, and grow by one cell before adding each nearer one.
 */
function ball(from: Mask, axis: i32, room: f64, to: Mask, spare: Mask): void {
  if (axis === tiles.axes) {
    memory.copy(changetype<usize>(to), changetype<usize>(from), 8 * tiles.count);
    return;
  }
  const step = f64(tiles.spacing[axis]);
  const farthest = i32(min(sqrt(room) / step, f64(tiles.shape[axis] - 1)));
  for (let t = farthest; t >= 0; t--) {
    const now = t % 2 ? spare : to;
    const before = t % 2 ? to : spare;
    const last = axis + 1 === tiles.axes && t < farthest;
    if (!last) ball(from, axis + 1, max(0.0, room - t * step * t * step), now, spare.plus(tiles.count));
    if (t < farthest) grow(before, axis, last ? from : now, now);
  }
}

export function strip(description: Integers, side: Mask, other: Mask, to: Mask, radius: f64): f64 {
  tiles.read(description);
  if (radius > 0) {
    // The spacing was rounded to float32; a cell at exactly `radius` must still count.
    ball(other, 0, radius * radius * (1 + 1e-6), to, masks.reserve(tiles.count * tiles.axes));
  } else {
    cross(other, to);
  }
  for (let slot = 0; slot < tiles.count; slot++) to[slot] &= side[slot];
  return 0;
}

export function within(description: Integers, u: Floats, to: Mask, width: f64): f64 {
  tiles.read(description);
  const limit = f32x4.splat(f32(width));
  for (let slot = 0; slot < tiles.count; slot++) {
    let cells: u64 = 0;
    for (let lane = 0; lane < CELLS; lane += LANES) {
      cells |= bitsOf(f32x4.lt(f32x4.abs(tileOf(u, slot).load(lane)), limit)) << lane;
    }
    to[slot] = cells & tiles.valid(slot);
  }
  return 0;
}

export function average(description: Integers, plus: Floats, minus: Floats, u: Floats, to: Floats): f64 {
  tiles.read(description);
  const nought = f32x4.splat(0);
  const half = f32x4.splat(0.5);
  const rounding = f32x4.splat(f32(1e-5) * tiles.coarsest);
  for (let cell = FIRST_SLOT * CELLS, cells = tiles.count * CELLS; cell < cells; cell += LANES) {
    const old = u.load(cell);
    const mean = f32x4.mul(f32x4.add(plus.load(cell), minus.load(cell)), half);
    const crossed = v128.xor(f32x4.lt(mean, nought), f32x4.lt(old, nought));
    const slipped = v128.and(crossed, f32x4.lt(f32x4.abs(f32x4.sub(mean, old)), rounding));
    to.store(cell, choose(slipped, old, mean));
  }
  return 0;
}

export function combine(
  description: Integers,
  a: Floats,
  b: Floats,
  c: Floats,
  d: Floats,
  to: Floats,
  wb: f64,
  wc: f64,
  wd: f64,
  width: f64,
): f64 {
  tiles.read(description);
  for (let cell = FIRST_SLOT * CELLS, cells = tiles.count * CELLS; cell < cells; cell += LANES) {
    const base = a.load(cell);
    let change = f32x4.mul(f32x4.splat(f32(wb)), f32x4.sub(b.load(cell), base));
    change = addProduct(change, f32x4.splat(f32(wc)), f32x4.sub(c.load(cell), base));
    change = addProduct(change, f32x4.splat(f32(wd)), f32x4.sub(d.load(cell), base));
    to.store(cell, clamped(f32x4.add(base, change), f32(width)));
  }
  return 0;
}
