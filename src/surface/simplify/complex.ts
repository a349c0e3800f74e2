import { NO_REGION, type SidedMesh } from "../joint.js";

export const NONE = -1;

/** The points x with normal · x = offset. The normal is a unit vector. */
export interface Plane {
  readonly normal: readonly number[];
  readonly offset: number;
}

/** Corner 3t + k is the k-th of triangle t. It also stands for the edge from there to the next corner. */
export const nextOf = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);
export const previousOf = (corner: number): number => (corner % 3 === 0 ? corner + 2 : corner - 1);
export const triangleOf = (corner: number): number => (corner / 3) | 0;

/**
 * A joint surface whose edges can collapse. Any number of triangles may meet at an edge. Triangles and vertices keep
 * their numbers while they live.
 *
 * A wall is all that lies between the same two regions, but each cap, where a region ends on a plane of the box, is a
 * wall of its own.
 */
export class Complex {
  /** x, y and z of each vertex, and last those of `trial`. */
  readonly points: Float32Array;
  /** A vertex of no triangle, for the place to which an edge might collapse. */
  readonly trial: number;
  /** The vertex at each corner, or NONE if its triangle is gone. */
  readonly corners: Int32Array;
  readonly sides: Int32Array;
  /** For each triangle, its place in `planes`, or NONE. */
  readonly caps: Int8Array;
  /** The corners at each vertex, as linked lists. */
  readonly first: Int32Array;
  readonly following: Int32Array;

  /** A vertex within `rounding` of one of the box's `planes` lies on it. */
  constructor(
    { vertices, triangles, sides }: SidedMesh,
    readonly planes: readonly Plane[],
    rounding: number,
  ) {
    this.trial = vertices.length / 3;
    this.points = new Float32Array(vertices.length + 3);
    this.points.set(vertices);
    this.corners = new Int32Array(triangles);
    this.sides = sides;
    this.first = new Int32Array(this.trial).fill(NONE);
    this.following = new Int32Array(triangles.length);
    for (let corner = triangles.length - 1; corner >= 0; corner--) this.attach(corner, triangles[corner]);
    this.caps = new Int8Array(triangles.length / 3).fill(NONE);
    for (const [cap, { normal, offset }] of planes.entries()) {
      const [x, y, z] = normal;
      const isOnPlane = (corner: number): boolean => {
        const at = 3 * triangles[corner];
        return Math.abs(x * vertices[at] + y * vertices[at + 1] + z * vertices[at + 2] - offset) <= rounding;
      };
      for (let t = 0; t < this.caps.length; t++) {
        if (sides[2 * t + 1] === NO_REGION && isOnPlane(3 * t) && isOnPlane(3 * t + 1) && isOnPlane(3 * t + 2))
          this.caps[t] = cap;
      }
    }
  }

  isSameWall(one: number, other: number): boolean {
    const { sides, caps } = this;
    return (
      sides[2 * one] === sides[2 * other] && sides[2 * one + 1] === sides[2 * other + 1] && caps[one] === caps[other]
    );
  }

  /** Joins `gone` to `kept`, at the place of `trial`. The triangles at their edge go. */
  collapse(kept: number, gone: number): void {
    const { corners, first, following } = this;
    this.points.copyWithin(3 * kept, 3 * this.trial, 3 * this.trial + 3);
    while (first[gone] !== NONE) {
      const corner = first[gone];
      first[gone] = following[corner];
      if (corners[nextOf(corner)] === kept || corners[previousOf(corner)] === kept) {
        this.detach(nextOf(corner));
        this.detach(previousOf(corner));
        corners[corner] = NONE;
      } else this.attach(corner, kept);
    }
  }

  /** What is left, numbered anew. */
  finish(): SidedMesh {
    const { corners, points } = this;
    const numbers = new Int32Array(this.trial);
    let [vertexCount, cornerCount] = [0, 0];
    for (let vertex = 0; vertex < numbers.length; vertex++)
      if (this.first[vertex] !== NONE) numbers[vertex] = vertexCount++;
    for (let corner = 0; corner < corners.length; corner++) if (corners[corner] !== NONE) cornerCount++;
    const vertices = new Float32Array(3 * vertexCount);
    const triangles = new Uint32Array(cornerCount);
    const sides = new Int32Array((2 * cornerCount) / 3);
    for (let corner = 0, at = 0; corner < corners.length; corner++) {
      const vertex = corners[corner];
      if (vertex === NONE) continue;
      for (let k = 0; k < 3; k++) vertices[3 * numbers[vertex] + k] = points[3 * vertex + k];
      if (at % 3 < 2) sides[2 * triangleOf(at) + (at % 3)] = this.sides[2 * triangleOf(corner) + (at % 3)];
      triangles[at++] = numbers[vertex];
    }
    return { vertices, triangles, sides };
  }

  private attach(corner: number, vertex: number): void {
    this.corners[corner] = vertex;
    this.following[corner] = this.first[vertex];
    this.first[vertex] = corner;
  }

  private detach(corner: number): void {
    const { corners, first, following } = this;
    let before = first[corners[corner]];
    if (before === corner) first[corners[corner]] = following[corner];
    else {
      while (following[before] !== corner) before = following[before];
      following[before] = following[corner];
    }
    corners[corner] = NONE;
  }
}
