// Fairing the walls of a surface net. src/surface/net/fairing.ts has the method.
import { Floats, Integers, lasting } from "../pointer";
import { greater, lesser, smaller } from "../simd";
import { add, all, between, dot, lastOf, mul, Quads, scaled, spatialPart, sub, unit, within, withLast } from "./quads";
import { NetLayout, NetVertex, recordsOf } from "./records";
import { FairingSettings, planeOf, Term } from "./settings";

const SLIP: f32 = 3;

const offsets = lasting<v128>(8);

/** The sums of some values over the links of four vertices. */
function sumsOverLinks(plane: Quads, links: Integers): v128 {
  const values = changetype<Floats>(plane);
  let sums = all(0);
  for (let k = 0; k < 6; k++) {
    sums = add(sums, f32x4(values[links[k]], values[links[6 + k]], values[links[12 + k]], values[links[18 + k]]));
  }
  return sums;
}

export function relaxWalls(layout: Integers, settings: Floats, links: Integers, terms: Floats, iterations: f64): f64 {
  const count = changetype<NetLayout>(layout).vertices;
  const heights = planeOf(terms, count, Term.Height);
  const speeds = planeOf(terms, count, Term.Speed);
  const bends = planeOf(terms, count, Term.Bend);
  const rests = planeOf(terms, count, Term.RestBend);
  const gains = planeOf(terms, count, Term.Gain);
  const ownShares = planeOf(terms, count, Term.OwnShare);
  const shares = planeOf(terms, count, Term.Share);
  const pulls = planeOf(terms, count, Term.Pull);
  const lowest = planeOf(terms, count, Term.Lowest);
  const highest = planeOf(terms, count, Term.Highest);
  const momentum = changetype<FairingSettings>(settings).momentum;
  for (let iteration = 0; iteration < iterations; iteration++) {
    for (let at = 0; 4 * at < count; at++) {
      const around = inline.always(sumsOverLinks(heights, links.plus(24 * at)));
      bends[at] = add(rests[at], mul(gains[at], sub(around, scaled(heights[at], 6))));
    }
    for (let at = 0; 4 * at < count; at++) {
      const around = inline.always(sumsOverLinks(bends, links.plus(24 * at)));
      const force = sub(mul(ownShares[at], bends[at]), mul(shares[at], around));
      const speed = sub(add(scaled(speeds[at], momentum), force), pulls[at]);
      const height = between(add(heights[at], speed), lowest[at], highest[at]);
      speeds[at] = sub(height, heights[at]);
      heights[at] = height;
    }
  }
  return 0;
}

/** Puts an offset within its bounds. What they take from it along the normal is made up along the axes that are free. */
function placeWithin(wanted: v128, normal: v128, low: v128, high: v128): v128 {
  const clamped = between(wanted, low, high);
  if (!v128.any_true(f32x4.ne(clamped, wanted))) return wanted;
  const lost = dot(sub(wanted, clamped), normal);
  const way = scaled(normal, lost);
  const mayRise = v128.and(f32x4.gt(way, all(0)), f32x4.lt(clamped, high));
  const mayFall = v128.and(f32x4.lt(way, all(0)), f32x4.gt(clamped, low));
  const free = v128.and(v128.or(mayRise, mayFall), normal);
  return between(add(clamped, scaled(free, lost / (dot(free, free) + 0.02))), low, high);
}

/** Keeps the sheets of two labels no nearer than the least gap, and the more exactly face to face the nearer they are. */
function keepApart(how: FairingSettings, low: v128, high: v128, across: v128, one: i32, other: i32): void {
  const stretched = mul(across, how.spacing);
  const gap = dot(sub(offsets[other], offsets[one]), across);
  const spare = gap - how.leastGap * sqrt(dot(stretched, stretched));
  const aside = sub(sub(offsets[other], offsets[one]), scaled(across, gap));
  const kept = within((SLIP * spare) / sqrt<f32>(dot(aside, aside) + 1e-12), 0, 1);
  const half = scaled(add(scaled(across, smaller(spare, 0)), scaled(aside, 1 - kept)), 0.5);
  const step = mul(scaled(how.spacing, how.leastGap), unit(stretched));
  const ahead = greater(step, all(0));
  const behind = lesser(step, all(0));
  offsets[one] = placeWithin(add(offsets[one], half), across, sub(low, behind), sub(high, ahead));
  offsets[other] = placeWithin(sub(offsets[other], half), across, add(low, ahead), add(high, behind));
}

function acrossOf(normals: Quads, one: i32, other: i32): v128 {
  return unit(spatialPart(sub(normals[one], normals[other])));
}

export function moveWalls(
  layout: Integers,
  settings: Floats,
  verticesBlock: Integers,
  anchorsBlock: Floats,
  points: Floats,
  normalsBlock: Floats,
  slidBlock: Floats,
  terms: Floats,
): f64 {
  const count = changetype<NetLayout>(layout).vertices;
  const how = changetype<FairingSettings>(settings);
  const vertices = recordsOf<NetVertex>(verticesBlock);
  const anchors = changetype<Quads>(anchorsBlock);
  const normals = changetype<Quads>(normalsBlock);
  const slid = changetype<Quads>(slidBlock);
  const heights = changetype<Floats>(planeOf(terms, count, Term.Height));
  const toCells = how.perSpacing;
  for (let site = 0; site < count; site++) {
    if (vertices[site].links <= 0 || vertices[site].site !== site) continue;
    const anchor = anchors[site];
    const low = how.low(anchor);
    const high = how.high(anchor);
    if (vertices[site + 1].site !== site) {
      const normal = spatialPart(normals[site]);
      const wanted = add(spatialPart(slid[site]), scaled(normal, heights[site]));
      const offset = inline.always(placeWithin(wanted, normal, low, high));
      points.store(4 * site, spatialPart(add(anchor, mul(offset, toCells))));
      slid[site] = withLast(offset, lastOf(slid[site]));
      heights[site] = 0;
      continue;
    }
    let copies = 0;
    for (let vertex = site; vertices[vertex].site === site; vertex++) {
      const normal = spatialPart(normals[vertex]);
      const shift = mul(sub(anchors[vertex], anchor), how.spacing);
      const wanted = add(add(spatialPart(slid[vertex]), shift), scaled(normal, heights[vertex]));
      offsets[copies++] = inline.always(placeWithin(wanted, normal, low, high));
    }
    if (vertices[site].front !== 0 && how.widestContact > 0) {
      const way = acrossOf(normals, site, site + 1);
      const stretched = mul(way, how.spacing);
      if (dot(sub(offsets[1], offsets[0]), way) > how.widestContact * sqrt(dot(stretched, stretched)))
        vertices[site].front = vertices[site + 1].front = 0;
      else offsets[0] = offsets[1] = scaled(add(offsets[0], offsets[1]), 0.5);
    }
    for (let one = 0; vertices[site].front === 0 && one + 1 < copies; one++) {
      for (let other = one + 1; other < copies; other++)
        keepApart(how, low, high, acrossOf(normals, site + one, site + other), one, other);
    }
    for (let k = 0, vertex = site; k < copies; k++, vertex++) {
      points.store(4 * vertex, spatialPart(add(anchor, mul(offsets[k], toCells))));
      slid[vertex] = withLast(sub(offsets[k], mul(sub(anchors[vertex], anchor), how.spacing)), lastOf(slid[vertex]));
      heights[vertex] = 0;
    }
  }
  return 0;
}
