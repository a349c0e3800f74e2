/** As Math.min and Math.max, which are slower for minding NaN and −0. */
export function least(a: number, b: number, c: number): number {
  let found = a;
  if (b < found) found = b;
  if (c < found) found = c;
  return found;
}

export function most(a: number, b: number, c: number): number {
  return -least(-a, -b, -c);
}

/** How far apart things must stay to bear several roundings to float32, such as a change of their unit makes. */
export function marginOf(coordinates: Float32Array): number {
  return 2 ** -21 * coordinates.reduce((reach, x) => Math.max(reach, Math.abs(x)), 0);
}

/**
 * Whether two triangles stay a margin apart, by separating axes. Each "yes" rests on a plane that has been found between
 * them, and the margin is far above the rounding of doubles, so no answer needs exact arithmetic.
 */
export class Separation {
  /** The vertices of the two, counted from the first. A segment repeats its second end. */
  private readonly xyz = new Float64Array(18);

  constructor(
    private readonly points: Float32Array,
    private readonly margin: number,
  ) {}

  /** Of the triangles abc and pqr, which share no vertex. r may be q. */
  apart(a: number, b: number, c: number, p: number, q: number, r: number): boolean {
    this.load(a, b, c, p, q, r);
    const v = this.xyz;
    const x = v[9] + v[12] + v[15] - v[3] - v[6];
    const y = v[10] + v[13] + v[16] - v[4] - v[7];
    const z = v[11] + v[14] + v[17] - v[5] - v[8];
    if (this.partedAlong(x, y, z) || this.partedByFace(0) || this.partedByFace(9)) return true;
    for (let i = 0; i < 9; i += 3) {
      for (let j = 9; j < 18; j += 3) {
        const end = 9 + ((j + 3) % 9);
        if (this.partedAcross(i, (i + 3) % 9, v[end] - v[j], v[end + 1] - v[j + 1], v[end + 2] - v[j + 2])) return true;
      }
    }
    return false;
  }

  /** Of the triangles sbc and sqr, which may meet only at s. If they met elsewhere, bc or qr would meet the other. */
  apartBut(s: number, b: number, c: number, q: number, r: number): boolean {
    this.load(s, b, c, s, q, r);
    const v = this.xyz;
    // Nearly always, the plane through s between their bisectors parts them.
    let x = 0;
    let y = 0;
    let z = 0;
    for (let at = 3; at < 18; at += 9) {
      const near = Math.sqrt(v[at] * v[at] + v[at + 1] * v[at + 1] + v[at + 2] * v[at + 2]);
      const far = Math.sqrt(v[at + 3] * v[at + 3] + v[at + 4] * v[at + 4] + v[at + 5] * v[at + 5]);
      const bx = far * v[at] + near * v[at + 3];
      const by = far * v[at + 1] + near * v[at + 4];
      const bz = far * v[at + 2] + near * v[at + 5];
      const scale = (at === 3 ? -1 : 1) / Math.sqrt(bx * bx + by * by + bz * bz);
      x += scale * bx;
      y += scale * by;
      z += scale * bz;
    }
    const gap = 2 * this.margin;
    const isBelow = this.along(3, x, y, z) < -gap && this.along(6, x, y, z) < -gap;
    if (isBelow && this.along(12, x, y, z) > gap && this.along(15, x, y, z) > gap) return true;
    return this.apart(s, b, c, q, r, r) && this.apart(s, q, r, b, c, c);
  }

  private load(a: number, b: number, c: number, p: number, q: number, r: number): void {
    const { xyz, points } = this;
    for (let k = 0; k < 3; k++) {
      const origin = points[3 * a + k];
      xyz[3 + k] = points[3 * b + k] - origin;
      xyz[6 + k] = points[3 * c + k] - origin;
      xyz[9 + k] = points[3 * p + k] - origin;
      xyz[12 + k] = points[3 * q + k] - origin;
      xyz[15 + k] = points[3 * r + k] - origin;
    }
  }

  /** Tries the normal of a triangle, and the directions across that and each edge, which part triangles in one plane. */
  private partedByFace(at: number): boolean {
    const v = this.xyz;
    const ex = v[at + 3] - v[at];
    const ey = v[at + 4] - v[at + 1];
    const ez = v[at + 5] - v[at + 2];
    const fx = v[at + 6] - v[at];
    const fy = v[at + 7] - v[at + 1];
    const fz = v[at + 8] - v[at + 2];
    const x = ey * fz - ez * fy;
    const y = ez * fx - ex * fz;
    const z = ex * fy - ey * fx;
    if (this.partedAlong(x, y, z)) return true;
    for (let i = 0; i < 18; i += 3) if (this.partedAcross(i, i % 9 === 6 ? i - 6 : i + 3, x, y, z)) return true;
    return false;
  }

  /** Tries the direction across an edge and a vector. */
  private partedAcross(from: number, to: number, x: number, y: number, z: number): boolean {
    const v = this.xyz;
    const ex = v[to] - v[from];
    const ey = v[to + 1] - v[from + 1];
    const ez = v[to + 2] - v[from + 2];
    return this.partedAlong(ey * z - ez * y, ez * x - ex * z, ex * y - ey * x);
  }

  private partedAlong(x: number, y: number, z: number): boolean {
    const b = this.along(3, x, y, z);
    const c = this.along(6, x, y, z);
    const p = this.along(9, x, y, z);
    const q = this.along(12, x, y, z);
    const r = this.along(15, x, y, z);
    const above = least(p, q, r) - most(0, b, c);
    const gap = above > 0 ? above : least(0, b, c) - most(p, q, r);
    return gap > 0 && gap * gap > this.margin * this.margin * (x * x + y * y + z * z);
  }

  private along(at: number, x: number, y: number, z: number): number {
    return this.xyz[at] * x + this.xyz[at + 1] * y + this.xyz[at + 2] * z;
  }
}
