import { BoxTree } from "../../core/box-tree.js";

/** The distance from a point to some triangles. */
export class TriangleDistance {
  /** After `square`: the triangle that it found. The next search tries that one first. */
  nearest = 0;
  private readonly tree: BoxTree;

  constructor(
    private readonly positions: Float32Array,
    private readonly triangles: Uint32Array,
  ) {
    const boxes = new Float64Array(2 * triangles.length);
    for (let first = 0; first < triangles.length; first += 3) {
      for (let k = 0; k < 3; k++) {
        const a = positions[3 * triangles[first] + k];
        const b = positions[3 * triangles[first + 1] + k];
        const c = positions[3 * triangles[first + 2] + k];
        boxes[2 * first + k] = Math.min(a, b, c);
        boxes[2 * first + 3 + k] = Math.max(a, b, c);
      }
    }
    this.tree = new BoxTree(boxes, 3);
  }

  /** The least squared distance, or any of at most `enough`. */
  square(point: ArrayLike<number>, enough: number): number {
    let least = this.triangles.length > 0 ? this.squareTo(this.nearest, point) : Infinity;
    if (least <= enough) return least;
    return this.tree.leastSquare(point, enough, (triangle) => {
      const square = this.squareTo(triangle, point);
      if (square < least) [least, this.nearest] = [square, triangle];
      return square;
    });
  }

  /** With e and f two edges and p the point, all from the first corner, it takes only their scalar products. */
  private squareTo(triangle: number, point: ArrayLike<number>): number {
    const { positions, triangles } = this;
    let ee = 0;
    let ef = 0;
    let ff = 0;
    let pe = 0;
    let pf = 0;
    let pp = 0;
    for (let k = 0; k < 3; k++) {
      const origin = positions[3 * triangles[3 * triangle] + k];
      const e = positions[3 * triangles[3 * triangle + 1] + k] - origin;
      const f = positions[3 * triangles[3 * triangle + 2] + k] - origin;
      const p = point[k] - origin;
      ee += e * e;
      ef += e * f;
      ff += f * f;
      pe += p * e;
      pf += p * f;
      pp += p * p;
    }
    const area = ee * ff - ef * ef;
    const s = ff * pe - ef * pf;
    const t = ee * pf - ef * pe;
    if (s > 0 && t > 0 && s + t < area) return pp - (s * pe + t * pf) / area;
    const toThird = squareToEdge(pp - 2 * pe + ee, pf - pe - ef + ee, ff - 2 * ef + ee);
    return Math.min(squareToEdge(pp, pe, ee), squareToEdge(pp, pf, ff), toThird);
  }
}

/** From p·p, p·e and e·e. */
export function squareToEdge(pp: number, pe: number, ee: number): number {
  return pe <= 0 ? pp : pe >= ee ? pp - 2 * pe + ee : pp - (pe * pe) / ee;
}
