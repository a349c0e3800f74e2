// The records of a surface net. native/kernels/net/records.h explains their fields, and src/surface/net/net.ts the words.
import { Integers } from "../pointer";

export const OUTSIDE = -1;
export const CAP = 3;
export const WELDED = -1;

/** A block, read as an array of records. */
@unmanaged
export class Records<T> {
  @inline
  @operator("[]")
  get(index: i32): T {
    return changetype<T>(changetype<usize>(this) + usize(index) * offsetof<T>());
  }
}

export function recordsOf<T>(block: Integers): Records<T> {
  return changetype<Records<T>>(block);
}

@unmanaged
export class NetLayout {
  width: i32;
  height: i32;
  depth: i32;
  axes: i32;
  rows: i32;
  cubes: i32;
  vertices: i32;
  faces: i32;
  corners: i32;
  junctions: i32;
  crowds: i32;
  points: i32;
  simplices: i32;
}

@unmanaged
export class CubeRow {
  cubes: i32;
  vertices: i32;
  faces: i32;
  corners: i32;
  junctions: i32;
  crowds: i32;
}

@unmanaged
export class Cube {
  // Room for the eight cells and the six neighbours.
  room0: v128;
  room1: v128;
  room2: v128;
  room3: i64;
  x: i32;
  core: i32;
  split: i32;
  vertex: i32;
  face: i32;
  abreastness: f32;

  @inline
  get cells(): Integers {
    return changetype<Integers>(this);
  }

  @inline
  get neighbours(): Integers {
    return this.cells.plus(8);
  }
}

@unmanaged
export class NetVertex {
  site: i32;
  owner: i32;
  front: i32;
  links: i16;
  slot: i16;
}
export type Vertices = Records<NetVertex>;

@unmanaged
export class NetFace {
  start: i32;
  axis: i32;
  low: i32;
  high: i32;
}

@unmanaged
export class Crowd {
  from: i32;
  to: i32;
  strikes: i32;
  crossing: i32;
  count: i32;

  @inline
  get faces(): Integers {
    return changetype<Integers>(this).plus(5);
  }
}

export function crowdAt(block: Integers, index: i32): Crowd {
  return changetype<Crowd>(block.plus(25 * index));
}

/** The vertex that a label has at a site, or the site's first. */
export function vertexOfLabel(vertices: Vertices, site: i32, label: i32): i32 {
  for (let vertex = site + 1; vertices[vertex].site === site; vertex++) {
    if (vertices[vertex].owner === label) return vertex;
  }
  return site;
}

/** The same, where vertices that are welded count as one. */
export function pointOfLabel(vertices: Vertices, site: i32, label: i32): i32 {
  return vertices[site].front === 0 ? inline.always(vertexOfLabel(vertices, site, label)) : site;
}
