// One stage of the flow u' = |∇u| (D div ξ(∇u) − V). src/operators/weighted-curvature.ts explains the differences.
import { Floats, Integers, lasting } from "../pointer";
import { addProduct, choose, clamped, greater, LANES, lanesOf } from "../simd";
import { CELLS, FIRST_SLOT, tileOf, tiles } from "../tiles";
import { halo, ROOM } from "./halo";
import { law, times } from "./law";

class WeightedCurvature {
  /** div ξ and |∇u| on the cells of the tile at hand. */
  readonly bend: Floats = lasting<f32>(CELLS);
  readonly slope: Floats = lasting<f32>(CELLS);
  // Around it.
  private readonly u: Floats = lasting<f32>(ROOM);
  private readonly flux: Floats = lasting<f32>(3 * ROOM);
  private readonly bends: Floats = lasting<f32>(ROOM);
  private readonly slopes: Floats = lasting<f32>(ROOM);

  apply(slot: i32, u: Floats): void {
    halo.enter(slot);
    halo.fill(u, this.u);
    const share: f32 = law.three ? 0.25 : 0.5;
    this.atCorners(share, halo.stride[0], halo.stride[1]);
    this.atCells(share, halo.stride[0], halo.stride[1]);
    halo.strip(this.bends, this.bend);
    halo.strip(this.slopes, this.slope);
  }

  @inline
  private square(from: Floats, along: i32, second: i32): v128 {
    return f32x4.add(
      f32x4.sub(from.load(along), from.load(0)),
      f32x4.sub(from.load(second + along), from.load(second)),
    );
  }

  /** The sum of the differences along one stride, in the cube of cells that starts at `at` and also spans the two others. */
  @inline
  private across(at: Floats, along: i32, second: i32, third: i32): v128 {
    const first = this.square(at, along, second);
    return law.three ? f32x4.add(first, this.square(at.plus(third), along, second)) : first;
  }

  /** The corner `at` lies between the cell `at` and the next along every axis. */
  private atCorners(share: f32, z: i32, y: i32): void {
    const rise = law.rise;
    for (let at = 0; at <= halo.last; at += LANES) {
      const cube = this.u.plus(at);
      if (law.three) rise.store(0, times(this.across(cube, z, 1, y), share * law.per[0]));
      rise.store(LANES, times(this.across(cube, y, 1, z), share * law.per[1]));
      rise.store(2 * LANES, times(this.across(cube, 1, y, z), share * law.per[2]));
      law.turn();
      for (let k = law.firstAxis; k < 3; k++) {
        this.flux.store(k * ROOM + at, f32x4.sub(law.xi.load(k * LANES), times(rise.load(k * LANES), law.hourglass)));
      }
    }
  }

  private atCells(share: f32, z: i32, y: i32): void {
    const u = this.u;
    for (let corner = 0, at = halo.first; at <= halo.last; at += LANES, corner += LANES) {
      const here = u.load(at);
      let bend = f32x4.splat(0);
      let squared = bend;
      for (let k = law.firstAxis; k < 3; k++) {
        const step = k === 0 ? z : k === 1 ? y : 1;
        const per = law.per.splat(k);
        const before = f32x4.mul(f32x4.sub(here, u.load(at - step)), per);
        const after = f32x4.mul(f32x4.sub(u.load(at + step), here), per);
        const turn = f32x4.sub(after, before);
        const outflow = this.across(this.flux.plus(k * ROOM + corner), step, k === 2 ? y : 1, k === 0 ? y : z);
        bend = addProduct(bend, f32x4.add(times(outflow, share), times(turn, law.hourglass)), per);
        squared = f32x4.add(squared, f32x4.add(f32x4.mul(before, after), times(f32x4.mul(turn, turn), law.kink)));
      }
      this.bends.store(at, bend);
      this.slopes.store(at, f32x4.sqrt(greater(squared, f32x4.splat(0))));
    }
  }
}

const curvature = new WeightedCurvature();

export function weightedStage(
  description: Integers,
  u: Floats,
  to: Floats,
  varies: f64,
  diffusivity: Floats,
  speed: Floats,
  vertices: f64,
  numbers: Floats,
  step: f64,
  gain: f64,
  width: f64,
): f64 {
  law.read(description, numbers, i32(vertices));
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    curvature.apply(slot, u);
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const d = varies !== 0 ? tileOf(diffusivity, slot).load(lane) : f32x4.splat(law.diffusivity);
      const v = varies !== 0 ? tileOf(speed, slot).load(lane) : f32x4.splat(law.mobility * law.forcing);
      const rate = f32x4.mul(curvature.slope.load(lane), f32x4.sub(f32x4.mul(d, curvature.bend.load(lane)), v));
      const now = tileOf(u, slot).load(lane);
      const old = tileOf(to, slot).load(lane);
      const change = f32x4.add(f32x4.sub(now, old), times(rate, f32(step)));
      const next = clamped(f32x4.add(old, times(change, f32(gain))), f32(width));
      tileOf(to, slot).store(lane, choose(lanesOf(tiles.valid(slot) >> lane), next, now));
    }
  }
  return 0;
}
