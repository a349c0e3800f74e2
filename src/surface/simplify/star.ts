import { type Complex, NONE, nextOf, previousOf, triangleOf } from "./complex.js";

/** The most triangles in a star. It bounds the work for one collapse. */
export const MOST = 96;

/**
 * The triangles at the two ends of an edge. If the edge collapses, those that have both ends go, and the others become
 * a fan from the new vertex to the rim. A spoke is an edge from an end to the rim.
 */
export class Star {
  /** The ends. */
  a = NONE;
  b = NONE;
  /** The first `kept` of the `count` triangles stay. */
  count = 0;
  kept = 0;
  /** Of each triangle: its number, its corner at an end, and the vertices after and before that. */
  readonly triangles = new Int32Array(MOST);
  readonly corners = new Int32Array(MOST);
  readonly from = new Int32Array(MOST);
  readonly to = new Int32Array(MOST);
  readonly rim = new Int32Array(2 * MOST);
  rimCount = 0;
  /** For each vertex, its place in `rim`, if it is there. */
  private readonly places: Uint8Array;
  /** For spoke 2 × place + end: how many triangles it has, plus MOST if they are of unlike walls; and one of them. */
  private readonly degrees = new Int32Array(4 * MOST);
  private readonly witnesses = new Int32Array(4 * MOST);

  constructor(private readonly complex: Complex) {
    this.places = new Uint8Array(complex.trial + 1);
  }

  /** Gathers the star, and says whether its edge can collapse with no change of topology. */
  gather(a: number, b: number): boolean {
    this.a = a;
    this.b = b;
    this.count = 0;
    this.rimCount = 0;
    if (!this.addTriangles(a, b, false) || !this.addTriangles(b, a, false)) return false;
    this.kept = this.count;
    return this.addTriangles(a, b, true) && this.keepsTopology();
  }

  isOnRim(vertex: number): boolean {
    return this.places[vertex] < this.rimCount && this.rim[this.places[vertex]] === vertex;
  }

  /** Whether the edge from the new vertex to one of the rim will lie on a junction line. */
  leadsAlongLine(vertex: number): boolean {
    return this.isJunction(2 * this.places[vertex]) || this.isJunction(2 * this.places[vertex] + 1);
  }

  private isJunction(spoke: number): boolean {
    return this.degrees[spoke] !== 0 && this.degrees[spoke] !== 2;
  }

  /** Adds the triangles at `end` that have `other` too, or those that do not. */
  private addTriangles(end: number, other: number, withOther: boolean): boolean {
    const { corners, first, following } = this.complex;
    for (let corner = first[end]; corner !== NONE; corner = following[corner]) {
      const from = corners[nextOf(corner)];
      const to = corners[previousOf(corner)];
      if ((from === other || to === other) !== withOther) continue;
      if (this.count === MOST) return false;
      const triangle = triangleOf(corner);
      this.triangles[this.count] = triangle;
      this.corners[this.count] = corner;
      this.from[this.count] = from;
      this.to[this.count++] = to;
      const side = Number(end === this.b);
      this.addToSpoke(from === other ? to : from, side, triangle);
      this.addToSpoke(to === other ? from : to, withOther ? 1 : side, triangle);
    }
    return true;
  }

  private addToSpoke(vertex: number, end: number, triangle: number): void {
    const { degrees, witnesses, places } = this;
    if (!this.isOnRim(vertex)) {
      degrees[2 * this.rimCount] = degrees[2 * this.rimCount + 1] = 0;
      places[vertex] = this.rimCount;
      this.rim[this.rimCount++] = vertex;
    }
    const spoke = 2 * places[vertex] + end;
    if (degrees[spoke]++ === 0) witnesses[spoke] = triangle;
    else if (!this.complex.isSameWall(witnesses[spoke], triangle)) degrees[spoke] += MOST;
  }

  /**
   * The link conditions of Dey, Edelsbrunner, Guha and Nekhayev (1999). The links of the ends share only the link of the
   * edge, and one end lies inside the wall or the junction line that the edge lies in.
   */
  private keepsTopology(): boolean {
    const { degrees, from, to, kept, count, triangles } = this;
    let shared = 0;
    let linesAtA = 0;
    let linesAtB = 0;
    for (let spoke = 0; spoke < 2 * this.rimCount; spoke += 2) {
      if (degrees[spoke] > 0 && degrees[spoke + 1] > 0) shared++;
      if (this.isJunction(spoke) && this.isJunction(spoke + 1)) return false;
      if (this.isJunction(spoke)) linesAtA++;
      if (this.isJunction(spoke + 1)) linesAtB++;
    }
    if (shared !== count - kept) return false;
    for (let i = 1; i < kept; i++) {
      for (let j = 0; j < i; j++) {
        if (from[i] === to[j] ? to[i] === from[j] : from[i] === from[j] && to[i] === to[j]) return false;
      }
    }
    const lines = shared === 2 && this.complex.isSameWall(triangles[kept], triangles[kept + 1]) ? 0 : 1;
    return (
      (linesAtA === lines && this.hasOnlyWallsOfEdge(this.a)) || (linesAtB === lines && this.hasOnlyWallsOfEdge(this.b))
    );
  }

  private hasOnlyWallsOfEdge(end: number): boolean {
    const { complex, triangles, kept, count } = this;
    for (let i = 0; i < kept; i++) {
      if (complex.corners[this.corners[i]] !== end) continue;
      let j = kept;
      while (j < count && !complex.isSameWall(triangles[i], triangles[j])) j++;
      if (j === count) return false;
    }
    return true;
  }
}
