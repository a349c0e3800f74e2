// The terms of a round of fairing, for four vertices at a time. src/surface/net/fairing.ts has the method.
import { Floats, Integers, lasting } from "../pointer";
import { add, all, between, div, mul, Quads, scaled, sub, transposeQuads } from "./quads";
import { NetLayout, NetVertex, recordsOf, Vertices } from "./records";
import { FairingSettings, planeOf, Term } from "./settings";

// Each has the x, y, z and last numbers of four vectors. `edges` has that for each of the six links, and for the last one.
const edges = lasting<v128>(28);
const sum = lasting<v128>(4);
const normal = lasting<v128>(4);
const offset = lasting<v128>(4);
const sample = lasting<v128>(4);
const low = lasting<v128>(4);
const high = lasting<v128>(4);

function dots(a: Quads, b: Quads): v128 {
  return add(add(mul(a[0], b[0]), mul(a[1], b[1])), mul(a[2], b[2]));
}

function linksOfFour(vertices: Vertices, first: i32): v128 {
  const four = i32x4(
    vertices[first].links,
    vertices[first + 1].links,
    vertices[first + 2].links,
    vertices[first + 3].links,
  );
  return f32x4.convert_i32x4_s(four);
}

/** Fills `edges`, `sum` and `normal`, and returns the sum of the edges' squares. */
function measureRings(vertices: Vertices, rings: Integers, points: Quads, first: i32, spacing: v128): v128 {
  for (let k = 0; k < 4; k++) {
    const here = points[first + k];
    for (let link = 0; link < 6; link++) edges[4 * link + k] = mul(sub(points[rings[6 * k + link]], here), spacing);
    edges[24 + k] = edges[4 * max<i32>(vertices[first + k].links - 1, 0) + k];
  }
  for (let at = 0; at < 28; at += 4) inline.always(transposeQuads(edges.plus(at), edges.plus(at)));
  let square = all(1e-3);
  for (let axis = 0; axis < 3; axis++) sum[axis] = normal[axis] = all(0);
  for (let link = 0, last = edges.plus(24); link < 6; link++) {
    const next = edges.plus(4 * link);
    normal[0] = add(normal[0], sub(mul(last[1], next[2]), mul(last[2], next[1])));
    normal[1] = add(normal[1], sub(mul(last[2], next[0]), mul(last[0], next[2])));
    normal[2] = add(normal[2], sub(mul(last[0], next[1]), mul(last[1], next[0])));
    sum[0] = add(sum[0], next[0]);
    sum[1] = add(sum[1], next[1]);
    sum[2] = add(sum[2], next[2]);
    square = add(square, inline.always(dots(next, next)));
    last = next;
  }
  return square;
}

export function weighWalls(
  layoutBlock: Integers,
  settings: Floats,
  verticesBlock: Integers,
  links: Integers,
  anchorsBlock: Floats,
  pointsBlock: Floats,
  normals: Floats,
  slid: Floats,
  samplesBlock: Floats,
  terms: Floats,
): f64 {
  const layout = changetype<NetLayout>(layoutBlock);
  const how = changetype<FairingSettings>(settings);
  const count = layout.vertices;
  const vertices = recordsOf<NetVertex>(verticesBlock);
  const anchors = changetype<Quads>(anchorsBlock);
  const points = changetype<Quads>(pointsBlock);
  const samples = changetype<Quads>(samplesBlock);
  const rests = planeOf(terms, count, Term.RestBend);
  const gains = planeOf(terms, count, Term.Gain);
  const one = all(1);

  for (let first = 0, four = 0; first < count; first += 4, four++) {
    const degree = linksOfFour(vertices, first);
    const isWall = f32x4.gt(degree, all(0));
    const square = measureRings(vertices, links.plus(6 * first), points, first, how.spacing);
    // In 2D the normal is the chord, turned.
    if (layout.axes === 2) {
      normal[0] = scaled(sub(edges[1], edges[5]), 2);
      normal[1] = scaled(sub(edges[4], edges[0]), 2);
      normal[2] = all(0);
    }
    const size = f32x4.sqrt(add(dots(normal, normal), all(1e-20)));
    const perSize = div(one, size);
    const perLink = v128.and(isWall, div(one, degree));
    for (let k = 0; k < 4; k++) {
      const anchor = anchors[first + k];
      offset[k] = mul(sub(points[first + k], anchor), how.spacing);
      low[k] = how.low(anchor);
      high[k] = how.high(anchor);
    }
    transposeQuads(offset, offset);
    transposeQuads(low, low);
    transposeQuads(high, high);
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] = mul(normal[axis], perSize);
      sample[axis] = mul(normal[axis], settings.splat(axis));
    }
    let rises = all(0);
    for (let link = 0; link < 6; link++) {
      const rise = inline.always(dots(edges.plus(4 * link), normal));
      rises = add(rises, mul(rise, rise));
    }
    const curvature = mul(dots(sum, normal), perLink);
    const depth = f32x4.sqrt(add(dots(sample, sample), all(1e-3)));
    const relative = div(dots(offset, normal), depth);
    const squared = mul(relative, relative);
    const firm = mul(mul(scaled(depth, how.firmness), squared), squared);
    sample[0] = v128.and(isWall, add(mul(square, perLink), all(0.1)));
    sample[1] = v128.and(isWall, div(scaled(rises, 2), square));
    sample[2] = v128.and(isWall, mul(relative, add(div(one, f32x4.sqrt(depth)), firm)));
    sample[3] = v128.and(isWall, one);
    let lowest = all(0);
    let highest = all(0);
    for (let axis = 0; axis < 3; axis++) {
      const along = normal[axis];
      const moved = add(offset[axis], scaled(sub(mul(sum[axis], perLink), mul(curvature, along)), how.slide));
      offset[axis] = moved;
      lowest = add(lowest, mul(sub(between(sub(moved, mul(depth, along)), low[axis], high[axis]), moved), along));
      highest = add(highest, mul(sub(between(add(moved, mul(depth, along)), low[axis], high[axis]), moved), along));
    }
    normal[3] = depth;
    offset[3] = scaled(size, 0.25);
    transposeQuads(sample, samples.plus(first));
    transposeQuads(normal, changetype<Quads>(normals).plus(first));
    transposeQuads(offset, changetype<Quads>(slid).plus(first));
    rests[four] = curvature;
    gains[four] = perLink;
    planeOf(terms, count, Term.Lowest)[four] = v128.and(isWall, lowest);
    planeOf(terms, count, Term.Highest)[four] = v128.and(isWall, highest);
  }

  for (let first = 0, four = 0; first < count; first += 4, four++) {
    for (let k = 0; k < 4; k++) {
      const ring = links.plus(6 * (first + k));
      const half = add(add(samples[ring[0]], samples[ring[1]]), add(samples[ring[2]], samples[ring[3]]));
      sum[k] = add(half, add(samples[ring[4]], samples[ring[5]]));
    }
    transposeQuads(samples.plus(first), sample);
    transposeQuads(sum, sum);
    const unused = sub(all(6), linksOfFour(vertices, first));
    for (let k = 0; k < 4; k++) sum[k] = sub(sum[k], mul(unused, sample[k]));
    const diffuses = v128.and(f32x4.gt(sample[3], all(0)), f32x4.gt(sum[3], all(0)));
    const perSample = div(sample[3], add(sum[3], one));
    const turning = mul(add(sum[1], sample[1]), perSample);
    const spared = div(all(1 - how.leastStiffness), add(one, scaled(turning, how.sparing)));
    const stiffness = v128.and(diffuses, add(all(how.leastStiffness), spared));
    const share = v128.and(diffuses, div(sample[0], sum[0]));
    const spring = add(all(how.spring), scaled(turning, how.turningSpring));
    rests[four] = mul(rests[four], stiffness);
    gains[four] = mul(gains[four], stiffness);
    planeOf(terms, count, Term.Height)[four] = all(0);
    planeOf(terms, count, Term.Share)[four] = scaled(share, how.step);
    planeOf(terms, count, Term.OwnShare)[four] = scaled(add(one, mul(unused, share)), how.step);
    planeOf(terms, count, Term.Pull)[four] = mul(mul(spring, add(sum[2], sample[2])), perSample);
    // Volume is lost where the surface turns, so flat parts take only a fifth as much of the move that gives it back.
    planeOf(terms, count, Term.Growth)[four] = div(add(turning, all(0.004)), add(turning, all(0.02)));
  }
  return 0;
}
