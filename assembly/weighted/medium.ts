// Gives each cell the medium at its closest point of the boundary. src/operators/weighted-curvature.ts explains it.
import { Floats, Integers, lasting } from "../pointer";
import { addProduct, choose, clamped, clear, greater, LANES, lanesOf, lesser } from "../simd";
import { CELLS, FIRST_SLOT, tileOf, tiles } from "../tiles";
import { halo, ROOM } from "./halo";
import { law, times } from "./law";
import { BEND, JET, SLOPE, setUniform, stencil } from "./stencil";

// u and its gradient around the tile at hand, the gradient on its own cells, and where these lie in it.
const values = lasting<f32>(ROOM);
const around = lasting<f32>(3 * ROOM);
const rises = lasting<f32>(3 * CELLS);
const positions = lasting<i32>(3 * CELLS);
const g = lasting<f32>(JET);
const mu = lasting<f32>(JET);
const f = lasting<f32>(JET);

function differentiate(slot: i32, u: Floats): void {
  halo.enter(slot);
  halo.fill(u, values);
  const zero = f32x4.splat(0);
  for (let k = law.firstAxis; k < 3; k++) {
    for (let at = halo.first; at <= halo.last; at += LANES) {
      const here = values.load(at);
      const before = f32x4.sub(here, values.load(at - halo.stride[k]));
      const after = f32x4.sub(values.load(at + halo.stride[k]), here);
      // On a ridge the centred difference vanishes; the steeper way down still leads to a closest point.
      const steeper = choose(f32x4.gt(f32x4.abs(before), f32x4.abs(after)), before, after);
      const ridge = v128.and(f32x4.gt(f32x4.mul(before, here), zero), f32x4.lt(f32x4.mul(after, here), zero));
      around.store(k * ROOM + at, times(choose(ridge, steeper, times(f32x4.add(before, after), 0.5)), law.per[k]));
    }
    halo.strip(around.plus(k * ROOM), rises.plus(k * CELLS));
  }
}

/** Hands the gradients of some lanes to the law, and returns those at which the field is not flat. */
function liveAmong(slot: i32, lane: i32): v128 {
  let live = i32x4.splat(0);
  for (let k = law.firstAxis; k < 3; k++) {
    const rise = rises.load(k * CELLS + lane);
    law.rise.store(k * LANES, rise);
    live = v128.or(live, f32x4.ne(rise, f32x4.splat(0)));
  }
  return v128.and(live, lanesOf(tiles.valid(slot) >> lane));
}

/** Places the stencil at the closest points, x − u n, with its derivatives along ξ. Returns σ(n). */
function project(slot: i32, lane: i32, here: v128, live: v128): v128 {
  let sigma = f32x4.splat(1e-20);
  law.turn();
  for (let k = law.firstAxis; k < 3; k++) {
    const axis = k + tiles.axes - 3;
    const cell = i32x4.add(positions.load(k * CELLS + lane), i32x4.splat(axis < 0 ? 0 : tiles.origin(slot)[axis]));
    const normal = law.normal.load(k * LANES);
    const xi = law.xi.load(k * LANES);
    const shift = clamped(times(f32x4.mul(here, normal), -law.per[k]), 1e6);
    stencil.place(k, cell, v128.and(live, shift), times(xi, law.per[k]));
    sigma = addProduct(sigma, xi, normal);
  }
  return sigma;
}

/** Sets D, V and μ for a step. Where the field is flat they are 0. */
export function sampleMedium(
  description: Integers,
  u: Floats,
  hasTension: f64,
  tension: Floats,
  hasMobility: f64,
  mobility: Floats,
  hasForcing: f64,
  forcing: Floats,
  vertices: f64,
  numbers: Floats,
  step: f64,
  fastest: f64,
  diffusivity: Floats,
  speed: Floats,
  mobilities: Floats,
): f64 {
  law.read(description, numbers, i32(vertices));
  stencil.read();
  for (let at = 0; at < 3 * CELLS; at++) {
    const axis = at / CELLS + tiles.axes - 3;
    positions[at] = axis < 0 ? 0 : tiles.position(at % CELLS, axis);
  }
  setUniform(g, law.tension);
  setUniform(mu, law.mobility);
  setUniform(f, law.forcing);
  const one = f32x4.splat(1);
  const twelve = f32x4.splat(12);
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    clear(tileOf(diffusivity, slot), CELLS);
    clear(tileOf(speed, slot), CELLS);
    clear(tileOf(mobilities, slot), CELLS);
    differentiate(slot, u);
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const live = liveAmong(slot, lane);
      if (!v128.any_true(live)) continue;
      const sigma = project(slot, lane, tileOf(u, slot).load(lane), live);
      if (hasTension !== 0) stencil.cubic(tension, g);
      if (hasMobility !== 0) stencil.multilinear(mobility, mu);
      if (hasForcing !== 0) stencil.multilinear(forcing, f);
      const force = f32x4.sub(f.load(0), g.load(SLOPE));
      const change = addProduct(f32x4.mul(mu.load(SLOPE), force), mu.load(0), f32x4.sub(f.load(SLOPE), g.load(BEND)));
      const z = lesser(f32x4.div(times(change, f32(step)), sigma), one);
      const phi = f32x4.div(twelve, addProduct(twelve, f32x4.sub(z, f32x4.splat(6)), z));
      const slowed = f32x4.mul(mu.load(0), lesser(phi, one));
      const d = lesser(f32x4.mul(slowed, greater(g.load(0), f32x4.splat(0))), f32x4.splat(law.diffusivity));
      const v = clamped(f32x4.mul(f32x4.mul(mu.load(0), phi), force), f32(fastest));
      tileOf(diffusivity, slot).store(lane, v128.and(live, d));
      tileOf(speed, slot).store(lane, v128.and(live, v));
      tileOf(mobilities, slot).store(lane, v128.and(live, slowed));
    }
  }
  return 0;
}
