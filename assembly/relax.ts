// The inner loop of the min-plus convolution: sources are tried on the 64 cells of a tile, as many at a time as the registers hold.
// The distances from the source in a lane start at entry − laneShift[lane].
import { Floats, Integers } from "./pointer";
import { choose, LANES, lesser, lowestBit } from "./simd";
import { CELLS } from "./tiles";

export function relax(best: Floats, heights: Floats, sources: u64, entry: Floats, laneShift: Integers): void {
  for (let part = 0; part < CELLS; part += 8 * LANES) {
    const lows = best.plus(part);
    let low0 = lows.load(0);
    let low1 = lows.load(4);
    let low2 = lows.load(8);
    let low3 = lows.load(12);
    let low4 = lows.load(16);
    let low5 = lows.load(20);
    let low6 = lows.load(24);
    let low7 = lows.load(28);
    for (let rest = sources; rest; rest &= rest - 1) {
      const lane = lowestBit(rest);
      const distances = entry.plus(part - laneShift[lane]);
      const value = heights.splat(lane);
      low0 = lesser(low0, f32x4.add(value, distances.load(0)));
      low1 = lesser(low1, f32x4.add(value, distances.load(4)));
      low2 = lesser(low2, f32x4.add(value, distances.load(8)));
      low3 = lesser(low3, f32x4.add(value, distances.load(12)));
      low4 = lesser(low4, f32x4.add(value, distances.load(16)));
      low5 = lesser(low5, f32x4.add(value, distances.load(20)));
      low6 = lesser(low6, f32x4.add(value, distances.load(24)));
      low7 = lesser(low7, f32x4.add(value, distances.load(28)));
    }
    lows.store(0, low0);
    lows.store(4, low1);
    lows.store(8, low2);
    lows.store(12, low3);
    lows.store(16, low4);
    lows.store(20, low5);
    lows.store(24, low6);
    lows.store(28, low7);
  }
}

/** Also keeps the argmins, which count from `first` for lane 0. Of equal candidates the lower source wins. */
export function relaxTracking(
  best: Floats,
  argmins: Integers,
  first: i32,
  heights: Floats,
  sources: u64,
  entry: Floats,
  laneShift: Integers,
): void {
  for (let part = 0; part < CELLS; part += 2 * LANES) {
    let low0 = best.load(part);
    let low1 = best.load(part + LANES);
    let who0 = argmins.load(part);
    let who1 = argmins.load(part + LANES);
    for (let rest = sources; rest; rest &= rest - 1) {
      const lane = lowestBit(rest);
      const distances = entry.plus(part - laneShift[lane]);
      const source = i32x4.splat(first + lane);
      const sum0 = f32x4.add(heights.splat(lane), distances.load(0));
      const sum1 = f32x4.add(heights.splat(lane), distances.load(LANES));
      who0 = choose(f32x4.lt(sum0, low0), source, lowerIf(f32x4.eq(sum0, low0), source, who0));
      who1 = choose(f32x4.lt(sum1, low1), source, lowerIf(f32x4.eq(sum1, low1), source, who1));
      low0 = lesser(low0, sum0);
      low1 = lesser(low1, sum1);
    }
    best.store(part, low0);
    best.store(part + LANES, low1);
    argmins.store(part, who0);
    argmins.store(part + LANES, who1);
  }
}

function lowerIf(tie: v128, source: v128, argmin: v128): v128 {
  return choose(tie, i32x4.min_s(source, argmin), argmin);
}
