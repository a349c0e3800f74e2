import { NO_REGION } from "../joint.js";
import { type Complex, NONE } from "./complex.js";
import { MOST, type Star } from "./star.js";

/** The weights of the volumes and of the caps, which are so large as to make them constraints. */
const VOLUME_WEIGHT = 1e4;
const CAP_WEIGHT = 1e9;
/** Where the constraints conflict, a region's volume may change by this much of its area in the star to the power 3/2. */
const VOLUME_SLACK = 1e-4;

/**
 * Where an edge collapses to, after Lindstrom and Turk (1998). With nₜ · x = dₜ the plane of each triangle of the star
 * and |nₜ| twice its area, moving to x adds the volume (nₜ · x − dₜ) / 6 to the region behind it. The vertex minimises
 *
 *     Σₜ (nₜ · x − dₜ)² / |nₜ|  +  pull × Σₜ |nₜ| × |x − the mean of the rim|²
 *
 * while each region keeps its volume and each cap stays in its plane. The second term evens out the triangles.
 */
export class Placement {
  /** The normal equations: xx, xy, xz, yy, yz and zz of the matrix, and the right side. x counts from the end a. */
  private readonly system = new Float64Array(9);
  private readonly regions = new Int32Array(2 * MOST);
  private regionCount = 0;
  /** For each region, the sums of its outward n, d and |n|. */
  private readonly sums = new Float64Array(10 * MOST);

  constructor(
    private readonly complex: Complex,
    private readonly star: Star,
  ) {}

  /** Puts the complex's trial vertex there, and says whether the volumes are kept. */
  place(pull: number): boolean {
    const { complex, star, sums, system } = this;
    const { points, sides, caps, planes } = complex;
    const ox = points[3 * star.a];
    const oy = points[3 * star.a + 1];
    const oz = points[3 * star.a + 2];
    system.fill(0);
    this.regionCount = 0;
    let total = 0;
    let capsMet = 0;
    for (let i = 0; i < star.count; i++) {
      const c = 3 * complex.corners[star.corners[i]];
      const p = 3 * star.from[i];
      const q = 3 * star.to[i];
      const ex = points[p] - points[c];
      const ey = points[p + 1] - points[c + 1];
      const ez = points[p + 2] - points[c + 2];
      const fx = points[q] - points[c];
      const fy = points[q + 1] - points[c + 1];
      const fz = points[q + 2] - points[c + 2];
      const nx = ey * fz - ez * fy;
      const ny = ez * fx - ex * fz;
      const nz = ex * fy - ey * fx;
      const d = nx * (points[c] - ox) + ny * (points[c + 1] - oy) + nz * (points[c + 2] - oz);
      const size = Math.sqrt(nx * nx + ny * ny + nz * nz);
      const triangle = star.triangles[i];
      if (size > 0) this.addPlane(nx, ny, nz, d, 1 / size);
      this.addToRegion(sides[2 * triangle], nx, ny, nz, d, size);
      this.addToRegion(sides[2 * triangle + 1], -nx, -ny, -nz, -d, size);
      if (caps[triangle] !== NONE) capsMet |= 1 << caps[triangle];
      total += size;
    }
    for (let at = 0; at < 5 * this.regionCount; at += 5) {
      this.addPlane(sums[at], sums[at + 1], sums[at + 2], sums[at + 3], VOLUME_WEIGHT / sums[at + 4]);
    }
    for (let cap = 0; capsMet >> cap; cap++) {
      if (!((capsMet >> cap) & 1)) continue;
      const { normal: n, offset } = planes[cap];
      this.addPlane(n[0], n[1], n[2], offset - n[0] * ox - n[1] * oy - n[2] * oz, CAP_WEIGHT * total);
    }
    const weight = pull * total;
    system[0] += weight;
    system[3] += weight;
    system[5] += weight;
    for (let i = 0; i < star.rimCount; i++) {
      for (let k = 0; k < 3; k++) {
        system[6 + k] += (weight * (points[3 * star.rim[i] + k] - points[3 * star.a + k])) / star.rimCount;
      }
    }
    solve(system);
    for (let at = 0; at < 5 * this.regionCount; at += 5) {
      const gain = (sums[at] * system[6] + sums[at + 1] * system[7] + sums[at + 2] * system[8] - sums[at + 3]) / 6;
      const area = sums[at + 4] / 2;
      if (!(Math.abs(gain) <= VOLUME_SLACK * area * Math.sqrt(area))) return false;
    }
    const trial = 3 * complex.trial;
    for (let k = 0; k < 3; k++) points[trial + k] = points[3 * star.a + k] + system[6 + k];
    // A cap across an axis is flat to the bit.
    for (let i = 0; i < star.count && capsMet !== 0; i++) {
      if (caps[star.triangles[i]] === NONE) continue;
      const { normal } = planes[caps[star.triangles[i]]];
      for (let k = 0; k < 3; k++) if (Math.abs(normal[k]) === 1) points[trial + k] = points[3 * star.from[i] + k];
    }
    return true;
  }

  /** Adds weight × (n · x − d)² to what is minimised. */
  private addPlane(x: number, y: number, z: number, d: number, weight: number): void {
    const { system } = this;
    system[0] += weight * x * x;
    system[1] += weight * x * y;
    system[2] += weight * x * z;
    system[3] += weight * y * y;
    system[4] += weight * y * z;
    system[5] += weight * z * z;
    system[6] += weight * x * d;
    system[7] += weight * y * d;
    system[8] += weight * z * d;
  }

  private addToRegion(region: number, x: number, y: number, z: number, d: number, size: number): void {
    if (region === NO_REGION) return;
    const { regions, sums } = this;
    let place = 0;
    while (place < this.regionCount && regions[place] !== region) place++;
    const at = 5 * place;
    if (place === this.regionCount) {
      regions[this.regionCount++] = region;
      sums[at] = sums[at + 1] = sums[at + 2] = sums[at + 3] = sums[at + 4] = 0;
    }
    sums[at] += x;
    sums[at + 1] += y;
    sums[at + 2] += z;
    sums[at + 3] += d;
    sums[at + 4] += size;
  }
}

/** Replaces the right side by the solution. Elimination bears the unequal weights, which Cramer's rule would not. */
function solve(s: Float64Array): void {
  const yx = s[1] / s[0];
  const zx = s[2] / s[0];
  const yy = s[3] - yx * s[1];
  const yz = s[4] - yx * s[2];
  const zy = yz / yy;
  const y = s[7] - yx * s[6];
  s[8] = (s[8] - zx * s[6] - zy * y) / (s[5] - zx * s[2] - zy * yz);
  s[7] = y / yy - zy * s[8];
  s[6] = s[6] / s[0] - yx * s[7] - zx * s[8];
}
