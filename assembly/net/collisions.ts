// Whether two triangles of a crowd come too near each other.
import { Integers } from "../pointer";
import { larger, smaller } from "../simd";
import { add, all, cross, dot, Quads, sub, unit } from "./quads";

/** Two triangles with a common edge must open by 2°. */
const LEAST_OPENING: f32 = 0.9994;

@unmanaged
export class CrowdTriangle {
  // Room for the three corners, and below for their ids.
  room0: v128;
  room1: v128;
  room2: v128;
  normal: v128;
  low: v128;
  high: v128;
  room3: v128;
  /** Its face's place in the crowd. */
  face: i64;
  /** The one vertex that its sheet has in the cube, or −1. */
  home: i64;

  @inline
  get corners(): Quads {
    return changetype<Quads>(this);
  }

  @inline
  get ids(): Integers {
    return changetype<Integers>(this.corners.plus(6));
  }
}

/** Whether a segment comes within a clearance of a triangle: it is clipped to the prism that is so much larger. */
function comesNear(from: v128, to: v128, triangle: CrowdTriangle, clearance: f32): bool {
  let enter: f32 = 0;
  let leave: f32 = 1;
  for (let k = 0; k < 5; k++) {
    const corner = triangle.corners[k < 2 ? 0 : k - 2];
    let out = k === 0 ? triangle.normal : f32x4.neg(triangle.normal);
    if (k >= 2) out = unit(cross(sub(triangle.corners[(k - 1) % 3], corner), triangle.normal));
    const start = dot(sub(from, corner), out) - clearance;
    const end = dot(sub(to, corner), out) - clearance;
    if (start > 0 && end > 0) return false;
    if (start > 0) enter = larger(enter, start / (start - end));
    if (end > 0) leave = smaller(leave, start / (start - end));
  }
  return enter <= leave;
}

/** A bit for each corner of one triangle that the other has too. */
function commonCorners(one: CrowdTriangle, other: CrowdTriangle): i32 {
  const ids = one.ids.load(0);
  const some = v128.or(i32x4.eq(ids, other.ids.splat(0)), i32x4.eq(ids, other.ids.splat(1)));
  return i32x4.bitmask(v128.or(some, i32x4.eq(ids, other.ids.splat(2)))) & 7;
}

/** Whether one triangle has an edge, without a common corner, that comes near the other. */
function pierces(one: CrowdTriangle, common: i32, other: CrowdTriangle, clearance: f32): bool {
  for (let k = 0; k < 3; k++) {
    const next = (k + 1) % 3;
    if (common & ((1 << k) | (1 << next))) continue;
    if (comesNear(one.corners[k], one.corners[next], other, clearance)) return true;
  }
  return false;
}

export function collide(one: CrowdTriangle, other: CrowdTriangle, clearance: f32): bool {
  const isAbove = f32x4.gt(one.low, add(other.high, all(clearance)));
  if (v128.any_true(v128.or(isAbove, f32x4.gt(other.low, add(one.high, all(clearance)))))) return false;
  const common = commonCorners(one, other);
  const theirs = commonCorners(other, one);
  if (popcnt(common) < 2) return pierces(one, common, other, clearance) || pierces(other, theirs, one, clearance);
  if (common === 7) return true;
  const apex = ctz(~common);
  const start = one.corners[(apex + 1) % 3];
  const edge = sub(one.corners[(apex + 2) % 3], start);
  const own = unit(cross(edge, sub(one.corners[apex], start)));
  return dot(own, unit(cross(edge, sub(other.corners[ctz(~theirs)], start)))) > LEAST_OPENING;
}

/** In 2D a segment stands as the triangle over it, whose third corner is lifted out of the plane. */
export function segmentsCollide(one: CrowdTriangle, other: CrowdTriangle, clearance: f32): bool {
  const common = commonCorners(one, other) & 3;
  const theirs = commonCorners(other, one) & 3;
  if (common === 3 || comesNear(one.corners[common & 1], one.corners[i32(common !== 2)], other, clearance)) return true;
  return comesNear(other.corners[theirs & 1], other.corners[i32(theirs !== 2)], one, clearance);
}
