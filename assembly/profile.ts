// Between a distance and its profile. src/operators/error-function.ts explains the two formulas, and fits their polynomials.
import { Floats, Integers } from "./pointer";
import { addProduct, choose, clamped, greater, LANES } from "./simd";
import { CELLS, tiles } from "./tiles";

const TERMS = 8;

function polynomial(terms: Floats, x: v128): v128 {
  let sum = terms.splat(TERMS - 1);
  for (let k = TERMS - 2; k >= 0; k--) sum = addProduct(terms.splat(k), sum, x);
  return sum;
}

function errorFunction(terms: Floats, value: v128, scale: v128): v128 {
  const x = f32x4.mul(value, scale);
  const y = f32x4.mul(x, polynomial(terms, f32x4.mul(x, x)));
  return f32x4.div(y, f32x4.sqrt(addProduct(f32x4.splat(1), y, y)));
}

function inverse(terms: Floats, value: v128, scale: v128): v128 {
  const one = f32x4.splat(1);
  const w = f32x4.sqrt(f32x4.sqrt(f32x4.sqrt(greater(f32x4.sub(one, f32x4.mul(value, value)), f32x4.splat(0)))));
  return f32x4.mul(f32x4.mul(value, scale), polynomial(terms, f32x4.sub(one, w)));
}

/** to = f(from) where |from| < edge, and ±top elsewhere. Most vectors of a band lie wholly beyond the edge. */
function mapWithin(from: Floats, to: Floats, terms: Floats, scale: f32, edge: f32, top: f32, inverts: bool): void {
  const factor = f32x4.splat(scale);
  for (let cell = 0, cells = tiles.count * CELLS; cell < cells; cell += LANES) {
    const value = from.load(cell);
    const near = f32x4.lt(f32x4.abs(value), f32x4.splat(edge));
    let result = choose(f32x4.lt(value, f32x4.splat(0)), f32x4.splat(-top), f32x4.splat(top));
    if (v128.any_true(near)) {
      const mapped = inverts ? inverse(terms, value, factor) : errorFunction(terms, value, factor);
      result = choose(near, clamped(mapped, top), result);
    }
    to.store(cell, result);
  }
}

export function toProfile(description: Integers, u: Floats, to: Floats, terms: Floats, scale: f64, edge: f64): f64 {
  tiles.read(description);
  mapWithin(u, to, terms, f32(scale), f32(edge), 1, false);
  return 0;
}

export function fromProfile(
  description: Integers,
  profile: Floats,
  to: Floats,
  terms: Floats,
  scale: f64,
  edge: f64,
  width: f64,
): f64 {
  tiles.read(description);
  mapWithin(profile, to, terms, f32(scale), f32(edge), f32(width), true);
  return 0;
}
