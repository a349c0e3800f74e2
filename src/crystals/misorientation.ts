/** The angle between two crystals of one phase, and what it makes of their boundary. */
import { between, dot, type Quaternion, RADIANS, times } from "./rotations.js";
import { laueClassOf, rotationsOf, type Symmetry } from "./symmetry.js";

const COS_30 = Math.sqrt(3) / 2;

/** Brandon's criterion: a boundary counts as one of coincidence Σ within 15°/√Σ of it. */
const BRANDON_SIGMA_3 = 15 / Math.sqrt(3);

/**
 * The least angle, in degrees, of a rotation that takes one lattice to the other. A quaternion turns by 2·acos |w|, so
 * this looks for the symmetry s with the largest |s · a*b|. The two largest groups allow that in closed form.
 */
export function misorientation(a: Quaternion, b: Quaternion, symmetry: Symmetry): number {
  const turn = between(a, b);
  const [w, x, y, z] = [Math.abs(turn[0]), Math.abs(turn[1]), Math.abs(turn[2]), Math.abs(turn[3])];
  const laue = laueClassOf(symmetry);
  if (laue === "m-3m") return angleOf(largestCubic(w, x, y, z));
  if (laue === "6/mmm") return angleOf(Math.max(largestSixfold(w, z), largestSixfold(x, y)));
  return angleOf(Math.abs(dot(turn, nearestSymmetry(turn, symmetry))));
}

/** Of the quaternions that give a crystal the orientation q, the nearest to `reference`, which may have any length. */
export function nearestEquivalent(q: Quaternion, reference: Quaternion, symmetry: Symmetry): Quaternion {
  const nearest = times(q, nearestSymmetry(between(q, reference), symmetry));
  return dot(nearest, reference) < 0 ? [-nearest[0], -nearest[1], -nearest[2], -nearest[3]] : nearest;
}

function nearestSymmetry(turn: Quaternion, symmetry: Symmetry): Quaternion {
  const group = rotationsOf(symmetry);
  let [nearest, largest] = [group[0], 0];
  for (const member of group) {
    const cosine = Math.abs(dot(member, turn));
    if (cosine > largest) [nearest, largest] = [member, cosine];
  }
  return nearest;
}

function angleOf(cosineOfHalf: number): number {
  return (2 * Math.acos(Math.min(1, cosineOfHalf))) / RADIANS;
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

/**
 * Whether two cubic crystals are twins, Σ3: 60° about ⟨111⟩. The 96 rotations that make one are, up to signs and order,
 * (3, 1, 1, 1)/√12, (2, 1, 1, 0)/√6 and (1, 1, 1, 0)/√3.
 */
export function areTwins(a: Quaternion, b: Quaternion): boolean {
  const parts = between(a, b).map(Math.abs);
  const [most, least, sum] = [Math.max(...parts), Math.min(...parts), parts[0] + parts[1] + parts[2] + parts[3]];
  const cosine = Math.max(
    (sum + 2 * most) / Math.sqrt(12),
    (sum + most - least) / Math.sqrt(6),
    (sum - least) / Math.sqrt(3),
  );
  return angleOf(cosine) <= BRANDON_SIGMA_3;
}

/** Read and Shockley's tension of a wall of dislocations, as a share of that of a high-angle boundary. */
export function readShockley(angle: number, cutoff: number): number {
  if (angle >= cutoff) return 1;
  return angle > 0 ? (angle / cutoff) * (1 - Math.log(angle / cutoff)) : 0;
}

/** Humphreys' mobility, as a share of that of a high-angle boundary. */
export function humphreys(angle: number, cutoff: number): number {
  return -Math.expm1(-5 * (angle / cutoff) ** 4);
}
