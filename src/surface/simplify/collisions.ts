import { Growing } from "../../core/growing.js";
import type { Complex } from "./complex.js";
import { least, most, Separation } from "./separation.js";
import { MOST, type Star } from "./star.js";
import { TriangleTree } from "./triangle-tree.js";

/**
 * Keeps the surface embedded. The new fan must stay clear of itself and of all other triangles, and must not leap over
 * anything, such as a small body beside it. Triangles that share an edge are left to `Angles`.
 */
export class Collisions {
  readonly tree: TriangleTree;
  private readonly separation: Separation;
  private readonly found = new Growing(Int32Array);
  /** The box of each triangle of the fan, that of the fan and the star together, and that of some other triangle. */
  private readonly boxes = new Float64Array(6 * MOST);
  private readonly whole = new Float64Array(6);
  private readonly other = new Float64Array(6);

  constructor(
    private readonly complex: Complex,
    private readonly star: Star,
    private readonly margin: number,
  ) {
    this.tree = new TriangleTree(complex);
    this.separation = new Separation(complex.points, margin);
  }

  allow(): boolean {
    const { complex, star, boxes, whole, other, found, margin } = this;
    const { corners, first, points, trial } = complex;
    const { from, to, kept, a, b } = star;
    boxOf(points, a, b, trial, margin, whole, 0);
    for (let i = 0; i < kept; i++) {
      boxOf(points, trial, from[i], to[i], margin, boxes, 6 * i);
      for (let k = 0; k < 3; k++) {
        whole[k] = Math.min(whole[k], boxes[6 * i + k]);
        whole[k + 3] = Math.max(whole[k + 3], boxes[6 * i + k + 3]);
      }
      for (let j = 0; j < i; j++) if (!this.isClear(j, trial, from[i], to[i])) return false;
    }
    this.tree.near(whole, found);
    for (let n = 0; n < found.length; n++) {
      const corner = 3 * found.values[n];
      const p = corners[corner];
      const q = corners[corner + 1];
      const r = corners[corner + 2];
      if (p === a || q === a || r === a || p === b || q === b || r === b) continue;
      boxOf(points, p, q, r, 0, other, 0);
      if (!meet(other, whole, 0)) continue;
      for (let i = 0; i < kept; i++) if (meet(other, boxes, 6 * i) && !this.isClear(i, p, q, r)) return false;
      for (let k = corner; k < corner + 3; k++) if (first[corners[k]] === k && this.isSwept(corners[k])) return false;
    }
    return true;
  }

  /** Of the i-th triangle of the fan and the triangle pqr. */
  private isClear(i: number, p: number, q: number, r: number): boolean {
    const { separation } = this;
    const a = this.complex.trial;
    const b = this.star.from[i];
    const c = this.star.to[i];
    const hasA = a === p;
    const hasB = b === p || b === q || b === r;
    const hasC = c === p || c === q || c === r;
    if (!hasA && !hasB && !hasC) return separation.apart(a, b, c, p, q, r);
    if (hasA ? hasB || hasC : hasB && hasC) return true;
    if (hasA) return separation.apartBut(a, b, c, q, r);
    const shared = hasB ? b : c;
    return separation.apartBut(shared, a, hasB ? c : b, shared === p ? q : p, shared === r ? q : r);
  }

  /** Whether a vertex lies in a tetrahedron between the trial vertex and a triangle of the star. */
  private isSwept(vertex: number): boolean {
    const { complex, star, whole } = this;
    const { points, trial } = complex;
    for (let k = 0; k < 3; k++)
      if (points[3 * vertex + k] < whole[k] || points[3 * vertex + k] > whole[k + 3]) return false;
    if (star.isOnRim(vertex)) return false;
    for (let i = 0; i < star.count; i++) {
      const end = complex.corners[star.corners[i]];
      const p = star.from[i];
      const q = star.to[i];
      const turn = volumeOf(points, vertex, end, trial, p);
      if (
        turn * volumeOf(points, vertex, trial, end, q) > 0 &&
        turn * volumeOf(points, vertex, end, p, q) > 0 &&
        turn * volumeOf(points, vertex, p, trial, q) > 0
      )
        return true;
    }
    return false;
  }
}

function boxOf(
  points: Float32Array,
  a: number,
  b: number,
  c: number,
  margin: number,
  box: Float64Array,
  at: number,
): void {
  for (let k = 0; k < 3; k++) {
    const x = points[3 * a + k];
    const y = points[3 * b + k];
    const z = points[3 * c + k];
    box[at + k] = least(x, y, z) - margin;
    box[at + k + 3] = most(x, y, z) + margin;
  }
}

function meet(box: Float64Array, boxes: Float64Array, at: number): boolean {
  return (
    box[0] <= boxes[at + 3] &&
    box[3] >= boxes[at] &&
    box[1] <= boxes[at + 4] &&
    box[4] >= boxes[at + 1] &&
    box[2] <= boxes[at + 5] &&
    box[5] >= boxes[at + 2]
  );
}

/** Six times the signed volume of a tetrahedron. */
export function volumeOf(points: Float32Array, o: number, a: number, b: number, c: number): number {
  const ax = points[3 * a] - points[3 * o];
  const ay = points[3 * a + 1] - points[3 * o + 1];
  const az = points[3 * a + 2] - points[3 * o + 2];
  const bx = points[3 * b] - points[3 * o];
  const by = points[3 * b + 1] - points[3 * o + 1];
  const bz = points[3 * b + 2] - points[3 * o + 2];
  const cx = points[3 * c] - points[3 * o];
  const cy = points[3 * c + 1] - points[3 * o + 1];
  const cz = points[3 * c + 2] - points[3 * o + 2];
  return ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
}
