// What the kernels of fairing share: its settings, the terms of a round, and the bounds of a vertex.
import { Floats } from "../pointer";
import { greater, lesser, roundUp } from "../simd";
import { add, all, div, floorOfQuad, mul, Quads, spatialPart, sub, withLast } from "./quads";

@unmanaged
export class FairingSettings {
  spacing: v128;
  size: v128;
  inset: f32;
  leastGap: f32;
  widestContact: f32;
  step: f32;
  momentum: f32;
  slide: f32;
  sparing: f32;
  leastStiffness: f32;
  spring: f32;
  turningSpring: f32;
  firmness: f32;
  attraction: f32;
  lineStep: f32;
  lineSpring: f32;
  lineMomentum: f32;

  get perSpacing(): v128 {
    return spatialPart(div(all(1), withLast(this.spacing, 1)));
  }

  // Where a vertex may go, as lengths from its anchor: in its cube, within its room, and on any wall that its anchor is on.
  @inline
  low(anchor: v128): v128 {
    const first = add(greater(floorOfQuad(anchor), all(0.5)), all(this.inset));
    return this.lengthTo(greater(first, sub(anchor, roomOf(anchor))), anchor);
  }

  @inline
  high(anchor: v128): v128 {
    const last = sub(lesser(add(floorOfQuad(anchor), all(1)), add(this.size, all(0.5))), all(this.inset));
    return this.lengthTo(lesser(last, add(anchor, roomOf(anchor))), anchor);
  }

  @inline
  private lengthTo(bound: v128, anchor: v128): v128 {
    const isFree = v128.and(f32x4.gt(anchor, all(0.5)), f32x4.lt(anchor, add(this.size, all(0.5))));
    return v128.and(isFree, mul(sub(bound, anchor), this.spacing));
  }
}

function roomOf(anchor: v128): v128 {
  return f32x4.shuffle(anchor, anchor, 3, 3, 3, 3);
}

export enum Term {
  Height,
  Speed,
  Bend,
  RestBend,
  Gain,
  OwnShare,
  Share,
  Pull,
  Lowest,
  Highest,
  Growth,
}

/** A term's number for each vertex, four at a time. */
export function planeOf(terms: Floats, vertices: i32, term: Term): Quads {
  return changetype<Quads>(terms.plus(term * roundUp(vertices, 4)));
}
