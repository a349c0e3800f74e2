// Between a partition, which covers the box, and its phases, each of which is a layer of tiles around its boundary.
import { Floats, Integers } from "./pointer";
import { choose, greater, INFINITY, LANES, lesser } from "./simd";
import { CELLS, FIRST_SLOT, tileOf, tiles } from "./tiles";

export function selectPhase(description: Integers, phase: Integers, margin: Floats, u: Floats): f64 {
  tiles.read(description);
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    const tile = tiles.index(slot);
    const layer = i32x4.splat(tiles.layer(slot));
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const own = i32x4.eq(tileOf(phase, tile).load(lane), layer);
      const value = tileOf(margin, tile).load(lane);
      tileOf(u, slot).store(lane, choose(own, f32x4.neg(value), value));
    }
  }
  return 0;
}

export function leakyRamp(description: Integers, from: Floats, to: Floats, inside: f64, outside: f64): f64 {
  tiles.read(description);
  const below = f32x4.splat(f32(inside));
  const above = f32x4.splat(f32(outside));
  for (let cell = 0, cells = tiles.count * CELLS; cell < cells; cell += LANES) {
    const value = from.load(cell);
    to.store(cell, f32x4.mul(value, choose(f32x4.lt(value, f32x4.splat(0)), below, above)));
  }
  return 0;
}

/** Of equal scores the lower phase is the challenger, so the order of the layers does not matter. */
export function score(
  description: Integers,
  u: Floats,
  multipliers: Floats,
  phase: Integers,
  scores: Floats,
  challengers: Integers,
): f64 {
  tiles.read(description);
  const never = f32x4.splat(INFINITY);
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    const tile = tiles.index(slot);
    const layer = i32x4.splat(tiles.layer(slot));
    const discount = multipliers.splat(tiles.layer(slot));
    const own = tileOf(scores, 3 * tile);
    const first = own.plus(CELLS);
    const second = first.plus(CELLS);
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const candidate = f32x4.sub(tileOf(u, slot).load(lane), discount);
      const leading = first.load(lane);
      const holds = i32x4.eq(tileOf(phase, tile).load(lane), layer);
      const challenger = tileOf(challengers, tile).load(lane);
      const challenge = choose(holds, never, candidate);
      const winsTie = v128.and(f32x4.eq(challenge, leading), i32x4.lt_s(layer, challenger));
      const leads = v128.or(f32x4.lt(challenge, leading), winsTie);
      own.store(lane, choose(holds, candidate, own.load(lane)));
      first.store(lane, lesser(leading, challenge));
      second.store(lane, lesser(second.load(lane), greater(leading, challenge)));
      tileOf(challengers, tile).store(lane, choose(leads, layer, challenger));
    }
  }
  return 0;
}
