/** Orientations of crystals, the angle between two of them, and the tension of the boundary that it makes. */

export type Symmetry = "cubic" | "hexagonal" | "none";

export const SYMMETRIES: readonly Symmetry[] = ["cubic", "hexagonal", "none"];

/** A unit quaternion w, x, y, z: the rotation that takes a crystal's axes to their directions in the specimen. */
export type Quaternion = readonly [number, number, number, number];

const RADIANS = Math.PI / 180;
const COS_30 = Math.sqrt(3) / 2;

/** Of Bunge's angles φ₁, Φ, φ₂ in degrees: a turn about z, then about the new x, then about the new z. */
export function quaternionOf([phi1, Phi, phi2]: readonly number[]): Quaternion {
  const [sum, tilt, difference] = [phi1 + phi2, Phi, phi1 - phi2].map((angle) => (angle * RADIANS) / 2);
  const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
  return [cos * Math.cos(sum), sin * Math.cos(difference), sin * Math.sin(difference), cos * Math.sin(sum)];
}

/**
 * The least angle, in degrees, of a rotation that takes one lattice to the other. A quaternion turns by 2·acos |w|, so
 * this looks for the symmetry s with the largest |s · a*b|, which each group allows in closed form.
 */
export function misorientation(a: Quaternion, b: Quaternion, symmetry: Symmetry): number {
  const w = Math.abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]);
  const x = Math.abs(a[0] * b[1] - a[1] * b[0] - a[2] * b[3] + a[3] * b[2]);
  const y = Math.abs(a[0] * b[2] - a[2] * b[0] - a[3] * b[1] + a[1] * b[3]);
  const z = Math.abs(a[0] * b[3] - a[3] * b[0] - a[1] * b[2] + a[2] * b[1]);
  let cosine = w;
  if (symmetry === "cubic") cosine = largestCubic(w, x, y, z);
  if (symmetry === "hexagonal") cosine = Math.max(largestSixfold(w, z), largestSixfold(x, y));
  return (2 * Math.acos(Math.min(1, cosine))) / RADIANS;
}

/** The 24 rotations of a cube are, up to signs and order, (1, 0, 0, 0), (1, 1, 0, 0)/√2 and (1, 1, 1, 1)/2. */
function largestCubic(w: number, x: number, y: number, z: number): number {
  const first = Math.max(w, x);
  const second = Math.max(y, z);
  const pair = Math.max(w + x, y + z, first + second);
  return Math.max(first, second, pair * Math.SQRT1_2, (w + x + y + z) / 2);
}

/** The 12 rotations of a hexagonal prism lie at multiples of 30° in the plane of w and z, and in that of x and y. */
function largestSixfold(u: number, v: number): number {
  return Math.max(u, v, COS_30 * u + v / 2, u / 2 + COS_30 * v);
}

/** Read and Shockley's tension of a wall of dislocations, as a share of that of a high-angle boundary. */
export function readShockley(angle: number, cutoff: number): number {
  if (angle >= cutoff) return 1;
  return angle > 0 ? (angle / cutoff) * (1 - Math.log(angle / cutoff)) : 0;
}
