// Fairing the walls of a surface net. src/surface/fairing.ts has the method and the layout. A vertex is one vector.
import { Floats, Integers } from "./pointer";
import { addProduct, greater, larger, lesser, smaller } from "./simd";

function spatialPart(a: v128): v128 {
  return v128.and(a, i32x4(-1, -1, -1, 0));
}

function scaled(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** In every lane. */
function dot(a: v128, b: v128): v128 {
  const products = f32x4.mul(a, b);
  const halves = f32x4.add(products, f32x4.shuffle(products, products, 2, 3, 0, 1));
  return f32x4.add(halves, f32x4.shuffle(halves, halves, 1, 0, 3, 2));
}

function first(a: v128): f32 {
  return f32x4.extract_lane(a, 0);
}

function turn(a: v128): v128 {
  return f32x4.shuffle(a, a, 1, 2, 0, 3);
}

export function weighGuide(
  starts: Integers,
  rings: Integers,
  settings: Floats,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  samples: Floats,
  terms: Floats,
  count: f64,
): f64 {
  const spacing = settings.load(0);
  for (let vertex = 0; vertex < i32(count); vertex++) {
    const from = starts[vertex];
    const to = starts[vertex + 1];
    if (from === to) continue;
    const here = points.load(4 * vertex);
    // The edges' cross products, turned back by one axis, and their second moments xx, yy, zz and xy, yz, zx.
    let area = f32x4.splat(0);
    let squares = area;
    let products = area;
    let edge = f32x4.sub(points.load(4 * rings[to - 1]), here);
    for (let at = from; at < to; at++) {
      const next = f32x4.sub(points.load(4 * rings[at]), here);
      area = f32x4.add(area, f32x4.sub(f32x4.mul(edge, turn(next)), f32x4.mul(turn(edge), next)));
      squares = addProduct(squares, next, next);
      products = addProduct(products, next, turn(next));
      edge = next;
    }
    // In 2D the normal is the chord, turned.
    const chord = f32x4.sub(edge, f32x4.sub(points.load(4 * rings[from]), here));
    area = to - from === 2 ? f32x4.mul(f32x4.shuffle(chord, chord, 1, 0, 3, 3), f32x4(1, -1, 0, 0)) : turn(area);
    const normal = f32x4.div(area, f32x4.splat(sqrt<f32>(first(dot(area, area)) + 1e-20)));
    const rises = dot(normal, addProduct(f32x4.mul(squares, normal), f32x4.add(products, products), turn(normal)));
    const square: f32 = first(dot(squares, f32x4.splat(1))) + 1e-3;
    const offset = first(dot(f32x4.sub(here, f32x4.mul(anchors.load(4 * vertex), spacing)), normal));
    const depth = sqrt<f32>(first(dot(f32x4.mul(normal, spacing), f32x4.mul(normal, spacing))) + 1e-3);
    const mean: f32 = square / f32(to - from) + 0.1;
    const beyond = offset - smaller(larger(offset, -settings[20] * depth), settings[20] * depth);
    const strain = offset / (depth * sqrt(depth)) + settings[21] * beyond;
    samples.store(4 * vertex, f32x4(mean, (2 * first(rises)) / square, strain, 1));
    normals.store(4 * vertex, f32x4.replace_lane(normal, 3, normals[4 * vertex + 3]));
  }
  for (let vertex = 0; vertex < i32(count); vertex++) {
    const from = starts[vertex];
    const to = starts[vertex + 1];
    if (from === to) continue;
    let sum = f32x4.splat(0);
    for (let at = from; at < to; at++) sum = f32x4.add(sum, samples.load(4 * rings[at]));
    const others = f32x4.extract_lane(sum, 3);
    const mean = f32x4.div(f32x4.add(sum, samples.load(4 * vertex)), f32x4.splat(others + 1));
    const turning = f32x4.extract_lane(mean, 1);
    const stiffness: f32 = others > 0 ? 1 / (1 + settings[17] * turning) : 0;
    const share: f32 = others > 0 ? samples[4 * vertex] / first(sum) : 0;
    const pull = (settings[18] + settings[19] * turning) * f32x4.extract_lane(mean, 2);
    terms.store(4 * vertex, f32x4(stiffness, share, pull, 1 / f32(to - from)));
  }
  return 0;
}

export function fairGuide(
  starts: Integers,
  rings: Integers,
  settings: Floats,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  slid: Floats,
  terms: Floats,
  count: f64,
): f64 {
  const spacing = settings.load(0);
  const inset = settings[12];
  const slack = settings.splat(13);
  const zero = f32x4.splat(0);
  for (let vertex = 0; vertex < i32(count); vertex++) {
    const from = starts[vertex];
    const to = starts[vertex + 1];
    if (from === to) continue;
    const here = points.load(4 * vertex);
    const normal = spatialPart(normals.load(4 * vertex));
    let sum = zero;
    for (let at = from; at < to; at++) sum = f32x4.add(sum, f32x4.sub(points.load(4 * rings[at]), here));
    const laplacian = f32x4.mul(sum, terms.splat(4 * vertex + 3));
    const curvature = dot(laplacian, normal);
    const moved = f32x4.add(here, f32x4.mul(f32x4.sub(laplacian, f32x4.mul(curvature, normal)), settings.splat(16)));
    slid.store(4 * vertex, f32x4.replace_lane(moved, 3, first(curvature) * terms[4 * vertex]));
  }
  for (let vertex = 0; vertex < i32(count); vertex++) {
    const from = starts[vertex];
    const to = starts[vertex + 1];
    if (from === to) continue;
    const at = 4 * vertex;
    const normal = spatialPart(normals.load(at));
    let around: f32 = 0;
    for (let link = from; link < to; link++) around += slid[4 * rings[link] + 3];
    const speed =
      settings[15] * normals[at + 3] + settings[14] * (slid[at + 3] - terms[at + 1] * around) - terms[at + 2];

    const anchor = anchors.load(at);
    const room = anchors.splat(at + 3);
    const cube = f32x4.trunc(anchor);
    const least = greater(f32x4.sub(anchor, room), f32x4.add(cube, f32x4.splat(inset)));
    const most = lesser(f32x4.add(anchor, room), f32x4.add(cube, f32x4.splat(1 - inset)));
    const low = greater(f32x4.sub(f32x4.mul(least, spacing), slack), settings.load(4));
    const high = lesser(f32x4.add(f32x4.mul(most, spacing), slack), settings.load(8));
    const wanted = spatialPart(f32x4.add(slid.load(at), scaled(normal, speed)));
    points.store(at, wanted);
    normals[at + 3] = speed;
    if (!v128.any_true(v128.or(f32x4.lt(wanted, low), f32x4.gt(wanted, high)))) continue;
    const clamped = lesser(greater(wanted, low), high);
    // What the box took from the move along the normal is made up along the axes that are still free.
    const lost = dot(f32x4.sub(wanted, clamped), normal);
    const way = f32x4.mul(lost, normal);
    const mayRise = v128.and(f32x4.gt(way, zero), f32x4.lt(clamped, high));
    const mayFall = v128.and(f32x4.lt(way, zero), f32x4.gt(clamped, low));
    const free = v128.and(v128.or(mayRise, mayFall), normal);
    const madeUp = f32x4.div(f32x4.mul(lost, free), f32x4.add(dot(free, free), f32x4.splat(0.02)));
    const placed = lesser(greater(f32x4.add(clamped, madeUp), low), high);
    points.store(at, placed);
    normals[at + 3] = speed - first(dot(f32x4.sub(wanted, placed), normal));
  }
  return 0;
}
