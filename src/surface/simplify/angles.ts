import { type Complex, NONE, nextOf, previousOf, triangleOf } from "./complex.js";
import type { Star } from "./star.js";

/** In degrees, the least angles that a collapse may make: in a triangle, between two of one wall, and between two walls. */
export interface LeastAngles {
  readonly corner: number;
  readonly fold: number;
  readonly wedge: number;
}

const cosineOf = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);

/** Triangles at one edge open at least this far, whatever the star had, so that they never overlap. */
const FLOOR = cosineOf(1.5);

/** Keeps collapses from making slivers and folds. Where a star has one already, it may stay, but get no worse. */
export class Angles {
  /** The largest cosine of a corner. */
  private corner = 0;
  /** Cosines of a fold and of a wedge: the largest that are allowed, that the star will have, and that it has. */
  private readonly allowed = new Float64Array(2);
  private readonly after = new Float64Array(2);
  private readonly before = new Float64Array(2);

  constructor(
    private readonly complex: Complex,
    private readonly star: Star,
  ) {}

  limit({ corner, fold, wedge }: LeastAngles): void {
    this.corner = cosineOf(corner);
    this.allowed.set([fold, wedge].map(cosineOf));
  }

  /** Whether the triangles of the fan around the trial vertex are no slivers. */
  allowCorners(): boolean {
    const { star, complex } = this;
    const { from, to } = star;
    const { points, trial } = complex;
    let worst = 0;
    for (let i = 0; i < star.kept; i++) worst = Math.max(worst, sharpestCorner(points, trial, from[i], to[i]));
    if (worst <= this.corner) return true;
    for (let i = 0; i < star.count && worst < 1; i++) {
      if (worst <= sharpestCorner(points, complex.corners[star.corners[i]], from[i], to[i])) return true;
    }
    return false;
  }

  /** Whether they open far enough, to each other and to those beyond the rim. */
  allowFolds(): boolean {
    const { star, complex, after, before } = this;
    const { from, to, triangles, kept } = star;
    const { points, trial } = complex;
    after[0] = after[1] = before[0] = before[1] = -1;
    for (let i = 0; i < kept; i++) {
      this.openAround(after, triangles[i], from[i], to[i], trial, complex.corners[star.corners[i]]);
      for (let j = 0; j < i; j++) {
        const spoke = from[i] === from[j] || from[i] === to[j] ? from[i] : to[i];
        if (spoke !== from[j] && spoke !== to[j]) continue;
        const cosine = opening(points, trial, spoke, from[i] + to[i] - spoke, from[j] + to[j] - spoke);
        this.note(after, triangles[i], triangles[j], cosine);
      }
    }
    for (let i = 0; i < star.count && !this.isExcused(); i++) {
      const end = complex.corners[star.corners[i]];
      this.openAround(before, triangles[i], from[i], to[i], end, end);
      this.openAround(before, triangles[i], end, from[i], to[i], to[i]);
      this.openAround(before, triangles[i], end, to[i], from[i], from[i]);
    }
    return this.isExcused();
  }

  private isExcused(): boolean {
    const { allowed, after, before } = this;
    return (
      (after[0] <= allowed[0] || (after[0] <= before[0] && after[0] <= FLOOR)) &&
      (after[1] <= allowed[1] || (after[1] <= before[1] && after[1] <= FLOOR))
    );
  }

  /** Notes the angles between a triangle, with its third vertex moved from `old` to `apex`, and the others at its edge pq. */
  private openAround(worst: Float64Array, triangle: number, p: number, q: number, apex: number, old: number): void {
    const { corners, first, following, points } = this.complex;
    for (let corner = first[p]; corner !== NONE; corner = following[corner]) {
      const next = corners[nextOf(corner)];
      const previous = corners[previousOf(corner)];
      if ((next === q || previous === q) && next + previous - q !== old) {
        this.note(worst, triangle, triangleOf(corner), opening(points, p, q, apex, next + previous - q));
      }
    }
  }

  private note(worst: Float64Array, one: number, other: number, cosine: number): void {
    const kind = this.complex.isSameWall(one, other) ? 0 : 1;
    worst[kind] = Math.max(worst[kind], cosine);
  }
}

/** (q − o) · (p − o). */
function dotFrom(points: Float32Array, o: number, p: number, q: number): number {
  return (
    (points[3 * p] - points[3 * o]) * (points[3 * q] - points[3 * o]) +
    (points[3 * p + 1] - points[3 * o + 1]) * (points[3 * q + 1] - points[3 * o + 1]) +
    (points[3 * p + 2] - points[3 * o + 2]) * (points[3 * q + 2] - points[3 * o + 2])
  );
}

/** The cosine of a triangle's least angle, which faces its shortest edge. */
export function sharpestCorner(points: Float32Array, a: number, b: number, c: number): number {
  const ab = dotFrom(points, a, b, b);
  const bc = dotFrom(points, b, c, c);
  const ca = dotFrom(points, c, a, a);
  const least = Math.min(ab, bc, ca);
  return least > 0 ? (ab + bc + ca - 2 * least) / (2 * Math.sqrt((ab * bc * ca) / least)) : 1;
}

/** The cosine of the angle between the triangles pqr and pqs, by Lagrange's identity. It is −1 where they lie flat. */
export function opening(points: Float32Array, p: number, q: number, r: number, s: number): number {
  const ex = points[3 * q] - points[3 * p];
  const ey = points[3 * q + 1] - points[3 * p + 1];
  const ez = points[3 * q + 2] - points[3 * p + 2];
  const rx = points[3 * r] - points[3 * p];
  const ry = points[3 * r + 1] - points[3 * p + 1];
  const rz = points[3 * r + 2] - points[3 * p + 2];
  const sx = points[3 * s] - points[3 * p];
  const sy = points[3 * s + 1] - points[3 * p + 1];
  const sz = points[3 * s + 2] - points[3 * p + 2];
  const ee = ex * ex + ey * ey + ez * ez;
  const er = ex * rx + ey * ry + ez * rz;
  const es = ex * sx + ey * sy + ez * sz;
  const sizes = (ee * (rx * rx + ry * ry + rz * rz) - er * er) * (ee * (sx * sx + sy * sy + sz * sz) - es * es);
  return sizes > 0 ? (ee * (rx * sx + ry * sy + rz * sz) - er * es) / Math.sqrt(sizes) : 1;
}
