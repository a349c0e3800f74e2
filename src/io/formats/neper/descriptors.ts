import { describe } from "../../../core/errors.js";
import { DEGREES, type Euler, eulerOfQuaternion, inverseOf, turnAbout } from "../../../crystals/rotations.js";
import { unsupported } from "../../format.js";

/** One of Neper's ways to write an orientation. */
export interface Descriptor {
  length: number;
  eulerOf(values: readonly number[]): Euler;
}

/** Bunge's matrix, row by row. With Φ = 0 or 180°, only φ₁ ± φ₂ counts. */
function eulerOfMatrix(g: readonly number[]): Euler {
  const sine = Math.hypot(g[6], g[7]);
  const [phi1, phi2] = sine < 1e-9 ? [Math.atan2(g[1], g[0]), 0] : [Math.atan2(g[6], -g[7]), Math.atan2(g[2], g[5])];
  return [(DEGREES * phi1 + 360) % 360, DEGREES * Math.atan2(sine, g[8]), (DEGREES * phi2 + 360) % 360];
}

/** By their names, and by those of older versions. */
const DESCRIPTORS: readonly (readonly [RegExp, Descriptor])[] = [
  [/^(rodrigues|R)$/, { length: 3, eulerOf: (vector) => eulerOfQuaternion([1, ...vector]) }],
  [/^(euler-bunge|e)$/, { length: 3, eulerOf: ([phi1, Phi, phi2]) => [phi1, Phi, phi2] }],
  [/^(euler-kocks|ek)$/, { length: 3, eulerOf: ([psi, theta, phi]) => [(psi + 90) % 360, theta, (450 - phi) % 360] }],
  [/^(euler-roe|er)$/, { length: 3, eulerOf: ([psi, theta, phi]) => [(psi + 90) % 360, theta, (phi + 270) % 360] }],
  [/^(rotmat|g)$/, { length: 9, eulerOf: eulerOfMatrix }],
  [/^(axis-angle|rtheta)$/, { length: 4, eulerOf: (turn) => eulerOfQuaternion(turnAbout(turn, turn[3])) }],
  [/^(quaternion|q)$/, { length: 4, eulerOf: eulerOfQuaternion }],
];

/** Bunge's sense of rotation is called "passive" since format 2.2, and was called "active" before. */
export function descriptorOf(word: string, version: number): Descriptor {
  const [name, convention] = word.split(":");
  const [, descriptor] = DESCRIPTORS.find(([names]) => names.test(name)) ?? [];
  if (!descriptor) throw unsupported(`its orientations are given as ${describe(word)}, which is not known`);
  const isInverse = convention === (version >= 2.2 ? "active" : "passive");
  return isInverse ? { ...descriptor, eulerOf: (values) => inverseOf(descriptor.eulerOf(values)) } : descriptor;
}
