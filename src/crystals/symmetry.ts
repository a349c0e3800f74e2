/**
 * The eleven Laue classes. Diffraction cannot tell a direction from its opposite, so each is known by its proper rotations.
 * A crystal's z lies along c, and its x along a where a is square to c.
 */
import { dot, type Quaternion, times, turnAbout } from "./rotations.js";

type Generator = readonly [order: number, x: number, y: number, z: number];

/** "2/m" has its axis along b, and "-3m" its twofold axes along a. The last three are their other settings. */
const GENERATORS = {
  "-1": [],
  "2/m": [[2, 0, 1, 0]],
  mmm: [
    [2, 0, 0, 1],
    [2, 1, 0, 0],
  ],
  "4/m": [[4, 0, 0, 1]],
  "4/mmm": [
    [4, 0, 0, 1],
    [2, 1, 0, 0],
  ],
  "-3": [[3, 0, 0, 1]],
  "-3m": [
    [3, 0, 0, 1],
    [2, 1, 0, 0],
  ],
  "6/m": [[6, 0, 0, 1]],
  "6/mmm": [
    [6, 0, 0, 1],
    [2, 1, 0, 0],
  ],
  "m-3": [
    [2, 0, 0, 1],
    [3, 1, 1, 1],
  ],
  "m-3m": [
    [4, 0, 0, 1],
    [3, 1, 1, 1],
  ],
  "112/m": [[2, 0, 0, 1]],
  "2/m11": [[2, 1, 0, 0]],
  "-31m": [
    [3, 0, 0, 1],
    [2, 0, 1, 0],
  ],
} as const satisfies Record<string, readonly Generator[]>;

export type LaueClass = keyof typeof GENERATORS;

/** A crystal system stands for its highest class. */
const SYSTEMS = {
  cubic: "m-3m",
  hexagonal: "6/mmm",
  trigonal: "-3m",
  tetragonal: "4/mmm",
  orthorhombic: "mmm",
  monoclinic: "2/m",
  none: "-1",
  triclinic: "-1",
} as const satisfies Record<string, LaueClass>;

export type Symmetry = keyof typeof SYSTEMS | LaueClass;

export const SYMMETRIES = [...Object.keys(SYSTEMS), ...Object.keys(GENERATORS)] as readonly Symmetry[];

/** The point groups that lack a centre, and the older names of two classes. */
const POINT_GROUPS: Readonly<Record<string, LaueClass>> = Object.fromEntries(
  Object.entries({
    "-1": "1",
    "2/m": "2 m 121 1m1 12/m1",
    "112/m": "112 11m",
    "2/m11": "211 m11",
    mmm: "222 mm2",
    "4/m": "4 -4",
    "4/mmm": "422 4mm -42m -4m2",
    "-3": "3",
    "-3m": "32 3m 321 3m1 -3m1",
    "-31m": "312 31m",
    "6/m": "6 -6",
    "6/mmm": "622 6mm -6m2 -62m",
    "m-3": "23 m3",
    "m-3m": "432 -43m m3m",
  }).flatMap(([laue, groups]) => groups.split(" ").map((group) => [group, laue as LaueClass])),
);

/** The class of a crystal system or a point group, as a file names it. */
export function laueClassNamed(name: string): LaueClass | undefined {
  const word = name.trim().toLowerCase();
  if (SYMMETRIES.includes(word as Symmetry)) return laueClassOf(word as Symmetry);
  return Object.hasOwn(POINT_GROUPS, word) ? POINT_GROUPS[word] : undefined;
}

export function laueClassOf(symmetry: Symmetry): LaueClass {
  return symmetry in SYSTEMS ? SYSTEMS[symmetry as keyof typeof SYSTEMS] : (symmetry as LaueClass);
}

/** The name under which results give a class: "cubic", "hexagonal" or "none", and otherwise its symbol. */
export function usualNameOf(symmetry: Symmetry): Symmetry {
  const laue = laueClassOf(symmetry);
  return (["cubic", "hexagonal", "none"] as const).find((name) => SYSTEMS[name] === laue) ?? laue;
}

export function isCubic(symmetry: Symmetry): boolean {
  return laueClassOf(symmetry).startsWith("m-3");
}

/** Whether a and b make an angle of 120°. */
export function hasHexagonalAxes(symmetry: Symmetry): boolean {
  return /^(6|-3)/.test(laueClassOf(symmetry));
}

const groups = new Map<Symmetry, readonly Quaternion[]>();

/** The rotations that leave the lattice as it is, the identity first. Of q and −q, one is listed. */
export function rotationsOf(symmetry: Symmetry): readonly Quaternion[] {
  const known = groups.get(symmetry);
  if (known) return known;
  const generators: readonly Generator[] = GENERATORS[laueClassOf(symmetry)];
  const group: Quaternion[] = [[1, 0, 0, 0]];
  for (const member of group) {
    for (const [order, ...axis] of generators) {
      const next = times(member, turnAbout(axis, 360 / order));
      if (group.every((other) => Math.abs(dot(other, next)) < 0.999)) group.push(next);
    }
  }
  groups.set(symmetry, group);
  return group;
}
