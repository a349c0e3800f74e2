/** The distance from a point to a triangle, and the side on which the point lies. */
export class TriangleDistance {
  /** Where the point is put. */
  readonly point = new Float64Array(3);
  /** After `squareTo`: for each edge, a multiple of the barycentric coordinate that is negative beyond it. */
  readonly within = new Float64Array(3);

  /** With e and f two edges and p the point, all from the corner a, it takes only their scalar products. */
  squareTo(points: Float32Array, a: number, b: number, c: number): number {
    const { point, within } = this;
    const x = points[3 * a];
    const y = points[3 * a + 1];
    const z = points[3 * a + 2];
    const ex = points[3 * b] - x;
    const ey = points[3 * b + 1] - y;
    const ez = points[3 * b + 2] - z;
    const fx = points[3 * c] - x;
    const fy = points[3 * c + 1] - y;
    const fz = points[3 * c + 2] - z;
    const px = point[0] - x;
    const py = point[1] - y;
    const pz = point[2] - z;
    const ee = ex * ex + ey * ey + ez * ez;
    const ef = ex * fx + ey * fy + ez * fz;
    const ff = fx * fx + fy * fy + fz * fz;
    const pe = px * ex + py * ey + pz * ez;
    const pf = px * fx + py * fy + pz * fz;
    const pp = px * px + py * py + pz * pz;
    const area = ee * ff - ef * ef;
    const s = ff * pe - ef * pf;
    const t = ee * pf - ef * pe;
    within[0] = t;
    within[1] = area - s - t;
    within[2] = s;
    let square = pp;
    if (s > 0 && t > 0 && s + t < area) square -= (s * pe + t * pf) / area;
    else {
      if (t <= 0) square = squareToEdge(pp, pe, ee);
      if (s <= 0) square = Math.min(square, squareToEdge(pp, pf, ff));
      if (s + t >= area) square = Math.min(square, squareToEdge(pp - 2 * pe + ee, pf - pe - ef + ee, ff - 2 * ef + ee));
    }
    return Math.max(square, 0);
  }
}

/** From p·p, p·e and e·e. */
export function squareToEdge(pp: number, pe: number, ee: number): number {
  return pe <= 0 ? pp : pe >= ee ? pp - 2 * pe + ee : pp - (pe * pe) / ee;
}
