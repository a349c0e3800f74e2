/** The orientation of a crystal, as Bunge's angles and as a quaternion. */

/** φ₁, Φ, φ₂ in degrees: a turn about z, then about the new x, then about the new z. */
export type Euler = [phi1: number, Phi: number, phi2: number];

/** A unit quaternion w, x, y, z: the rotation that takes a crystal's axes to their directions in the specimen. */
export type Quaternion = readonly [number, number, number, number];

export const DEGREES = 180 / Math.PI;
export const RADIANS = Math.PI / 180;

/** It is (cos ½Φ cos σ, sin ½Φ cos δ, sin ½Φ sin δ, cos ½Φ sin σ), where σ and δ are half of φ₁ + φ₂ and φ₁ − φ₂. */
export function quaternionOf(euler: readonly number[]): Quaternion {
  const sum = ((euler[0] + euler[2]) * RADIANS) / 2;
  const difference = ((euler[0] - euler[2]) * RADIANS) / 2;
  const cos = Math.cos((euler[1] * RADIANS) / 2);
  const sin = Math.sin((euler[1] * RADIANS) / 2);
  return [cos * Math.cos(sum), sin * Math.cos(difference), sin * Math.sin(difference), cos * Math.sin(sum)];
}

/** The angles of a quaternion of any length. With Φ = 0 or 180° only φ₁ ± φ₂ counts, and φ₂ is taken for 0. */
export function eulerOfQuaternion([w, x, y, z]: readonly number[]): Euler {
  const [cos, sin] = [Math.hypot(w, z), Math.hypot(x, y)];
  const sum = cos > 1e-9 * sin ? Math.atan2(z, w) : Math.atan2(y, x);
  const difference = sin > 1e-9 * cos ? Math.atan2(y, x) : sum;
  const wrapped = (angle: number): number => (DEGREES * angle + 720) % 360;
  return [wrapped(sum + difference), 2 * DEGREES * Math.atan2(sin, cos), wrapped(sum - difference)];
}

export function inverseOf([phi1, Phi, phi2]: Euler): Euler {
  return [(540 - phi2) % 360, Phi, (540 - phi1) % 360];
}

/** The rotation b, and then a. */
export function times(a: Quaternion, b: Quaternion): Quaternion {
  return [
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
    a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
    a[0] * b[2] + a[2] * b[0] + a[3] * b[1] - a[1] * b[3],
    a[0] * b[3] + a[3] * b[0] + a[1] * b[2] - a[2] * b[1],
  ];
}

/** a*b: the orientation b as it is seen from the crystal a. */
export function between(a: Quaternion, b: Quaternion): Quaternion {
  return [
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3],
    a[0] * b[1] - a[1] * b[0] - a[2] * b[3] + a[3] * b[2],
    a[0] * b[2] - a[2] * b[0] - a[3] * b[1] + a[1] * b[3],
    a[0] * b[3] - a[3] * b[0] - a[1] * b[2] + a[2] * b[1],
  ];
}

/** The cosine of half the angle between two rotations, up to its sign. */
export function dot(a: Quaternion, b: Quaternion): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

/** The rotation about an axis of any length. */
export function turnAbout([x, y, z]: readonly number[], degrees: number): Quaternion {
  const half = (degrees * RADIANS) / 2;
  const scale = Math.sin(half) / (Math.hypot(x, y, z) || 1);
  return [Math.cos(half), scale * x, scale * y, scale * z];
}

/** An orientation of a material without texture. It takes three of the uniform numbers. */
export function randomOrientation(random: () => number): Euler {
  return [360 * random(), DEGREES * Math.acos(2 * random() - 1), 360 * random()];
}
