import type { Mesh } from "../levelset/mesh.js";
import { opening } from "./angles.js";
import { type Complex, NONE, nextOf, previousOf, triangleOf } from "./complex.js";
import { TriangleDistance } from "./triangle-distance.js";

/** A walk that has not come near enough gives up after this many steps in a row that brought it no nearer. */
const PATIENCE = 6;
/** The cosine of 150°. */
const CREASE = -Math.sqrt(3) / 2;
/** A piece of a segment that is shorter than this share of the limit is judged by its ends. */
const FINEST = 1 / 16;

/**
 * Says whether points and segments lie near a wall of the surface as it was. It walks over the wall from a triangle
 * near the point, its foot. A walk may miss the nearest triangle, so a "no" may be wrong, but never a "yes".
 */
export class FullSurface {
  limit = 0;
  /** After `footOf`: the distance to that triangle. */
  distance = 0;
  private readonly gauge = new TriangleDistance();
  /** The triangle of the same wall beyond each edge, or NONE. */
  private readonly beyond: Int32Array;
  /** The segment that is being tried: its start and its vector. */
  private readonly segment = new Float64Array(6);
  private length = 0;

  /** The complex must still be as the mesh is. */
  constructor(
    private readonly mesh: Mesh,
    private readonly complex: Complex,
  ) {
    const { corners, first, following } = complex;
    this.beyond = new Int32Array(corners.length).fill(NONE);
    for (let corner = 0; corner < corners.length; corner++) {
      for (let other = first[corners[corner]]; other !== NONE; other = following[other]) {
        const isMate = corners[previousOf(other)] === corners[nextOf(corner)];
        if (isMate && complex.isSameWall(triangleOf(corner), triangleOf(other)))
          this.beyond[corner] = triangleOf(other);
      }
    }
  }

  /** Whether an edge ends its wall, or the wall bends there by more than 30°. Of two corners on one edge, only one says so. */
  isCrease(corner: number): boolean {
    const { vertices, triangles } = this.mesh;
    const other = 3 * this.beyond[corner];
    if (other < 0 || other > corner) return other < 0;
    const [from, to] = [triangles[corner], triangles[nextOf(corner)]];
    const apex = triangles[other] + triangles[other + 1] + triangles[other + 2] - from - to;
    return opening(vertices, from, to, triangles[previousOf(corner)], apex) > CREASE;
  }

  /** The foot of a vertex of the complex, walking from a triangle. */
  footOf(vertex: number, start: number): number {
    this.aimAt(vertex);
    return this.walk(start);
  }

  /** Whether the segment between two vertices of the complex, which have these feet, is all within the limit. */
  holdsEdge(from: number, fromFoot: number, to: number, toFoot: number): boolean {
    const { segment } = this;
    const { points } = this.complex;
    for (let k = 0; k < 3; k++) {
      segment[k] = points[3 * from + k];
      segment[k + 3] = points[3 * to + k] - segment[k];
    }
    this.length = Math.sqrt(segment[3] * segment[3] + segment[4] * segment[4] + segment[5] * segment[5]);
    this.aimAt(from);
    const near = Math.sqrt(this.squareTo(fromFoot));
    this.aimAt(to);
    const far = Math.sqrt(this.squareTo(toFoot));
    return near <= this.limit && far <= this.limit && this.holdsPiece(0, fromFoot, near, 1, toFoot, far);
  }

  /**
   * By bisection. A piece is within the limit if its ends are, by more than it is long, or if both are within the limit
   * of one triangle, since the distance to a triangle is convex.
   */
  private holdsPiece(from: number, fromFoot: number, near: number, to: number, toFoot: number, far: number): boolean {
    const { limit, segment } = this;
    const length = (to - from) * this.length;
    if (fromFoot === toFoot || near + far + length <= 2 * limit || length < FINEST * limit) return true;
    const middle = (from + to) / 2;
    for (let k = 0; k < 3; k++) this.gauge.point[k] = segment[k] + middle * segment[k + 3];
    const isFirstHeld = this.squareTo(fromFoot) <= limit * limit;
    const isSecondHeld = this.squareTo(toFoot) <= limit * limit;
    if (isFirstHeld && isSecondHeld) return true;
    let foot = this.walk(isSecondHeld ? toFoot : fromFoot);
    if (this.distance > limit) foot = this.walk(toFoot);
    const { distance } = this;
    return (
      distance <= limit &&
      (isFirstHeld || this.holdsPiece(from, fromFoot, near, middle, foot, distance)) &&
      (isSecondHeld || this.holdsPiece(middle, foot, distance, to, toFoot, far))
    );
  }

  /** Steps over an edge beyond which the point lies, until there is none. */
  private walk(start: number): number {
    const { within } = this.gauge;
    let foot = start;
    let least = Infinity;
    for (let triangle = start, previous = NONE, idle = 0; triangle !== NONE; ) {
      const square = this.squareTo(triangle);
      if (square < least) {
        foot = triangle;
        least = square;
        idle = 0;
      } else if (least <= this.limit * this.limit || ++idle > PATIENCE) break;
      let next = NONE;
      for (let k = 0, farthest = 0; k < 3; k++) {
        const neighbour = this.beyond[3 * triangle + k];
        if (within[k] >= farthest || neighbour === NONE || neighbour === previous) continue;
        farthest = within[k];
        next = neighbour;
      }
      previous = triangle;
      triangle = next;
    }
    this.distance = Math.sqrt(least);
    return foot;
  }

  private aimAt(vertex: number): void {
    for (let k = 0; k < 3; k++) this.gauge.point[k] = this.complex.points[3 * vertex + k];
  }

  private squareTo(triangle: number): number {
    const { vertices, triangles } = this.mesh;
    return this.gauge.squareTo(
      vertices,
      triangles[3 * triangle],
      triangles[3 * triangle + 1],
      triangles[3 * triangle + 2],
    );
  }
}
