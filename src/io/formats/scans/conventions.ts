/** How the vendors name symmetries and lay their axes. The source is MTEX's readers. */
import type { CrystalPhase } from "../../../crystals/orientations.js";
import { type Quaternion, turnAbout } from "../../../crystals/rotations.js";
import {
  hasHexagonalAxes,
  type LaueClass,
  laueClassOf,
  type Symmetry,
  usualNameOf,
} from "../../../crystals/symmetry.js";

export const MOST_PHASES = 255;

/** Oxford Instruments counts them from 1. */
export const OXFORD_CLASSES: readonly LaueClass[] = [
  "-1",
  "2/m",
  "mmm",
  "4/m",
  "4/mmm",
  "-3",
  "-3m",
  "6/m",
  "6/mmm",
  "m-3",
  "m-3m",
];

/** EDAX spells out the rotations of each. */
export const EDAX_CLASSES: ReadonlyMap<number, LaueClass> = new Map([
  [1, "-1"],
  [20, "2/m"],
  [2, "112/m"],
  [21, "2/m11"],
  [22, "mmm"],
  [4, "4/m"],
  [42, "4/mmm"],
  [3, "-3"],
  [32, "-3m"],
  [6, "6/m"],
  [62, "6/mmm"],
  [23, "m-3"],
  [43, "m-3m"],
]);

/** The last space group of each of `OXFORD_CLASSES`, which are in the order of the International Tables. */
const LAST_SPACE_GROUPS = [2, 15, 74, 88, 142, 148, 167, 176, 194, 206, 230];

/** The trigonal space groups whose twofold axes or mirrors' normals lie across a. */
const ACROSS_A = [149, 151, 153, 157, 159, 162, 163];

export function classOfSpaceGroup(group = 0): LaueClass | undefined {
  return group >= 1 ? OXFORD_CLASSES[LAST_SPACE_GROUPS.findIndex((last) => group <= last)] : undefined;
}

/** Of a class with several settings, the one that `OXFORD_CLASSES` lists. */
export function standardSettingOf(symmetry: Symmetry): LaueClass {
  const laue = laueClassOf(symmetry);
  return laue.includes("2/m") ? "2/m" : laue === "-31m" ? "-3m" : laue;
}

/** The lattice and the space group tell the setting of a class. */
export function phaseOf(name: string, laue: LaueClass, lattice?: readonly number[], spaceGroup?: number): CrystalPhase {
  const oblique = lattice?.slice(3).findIndex((angle) => Math.abs(angle - 90) > 0.005) ?? -1;
  let setting = laue;
  if (laue.includes("2/m") && oblique >= 0) setting = (["2/m11", "2/m", "112/m"] as const)[oblique];
  if (laue === "-3m" && ACROSS_A.includes(spaceGroup ?? 0)) setting = "-31m";
  return {
    name,
    symmetry: usualNameOf(setting),
    ...(lattice && { lattice }),
    ...(classOfSpaceGroup(spaceGroup) && { spaceGroup }),
  };
}

/** Six positive numbers, or nothing. */
export function latticeIn(numbers: readonly (number | undefined)[]): number[] | undefined {
  return numbers.length === 6 && numbers.every((value) => value && value > 0) ? (numbers as number[]) : undefined;
}

/** A file must give one. Where none is known, this one has the phase's symmetry and edges of 1 Å. */
export function latticeOf({ lattice, symmetry }: CrystalPhase): readonly number[] {
  const laue = laueClassOf(symmetry);
  const oblique = ["2/m11", "2/m", "112/m"].indexOf(laue);
  const angles = [90, 90, hasHexagonalAxes(laue) ? 120 : 90].map((angle, k) => (k === oblique ? 100 : angle));
  return lattice?.length === 6 ? lattice : [1, 1, 1, ...angles];
}

/** Oxford lays x along a* in hexagonal and trigonal crystals, where we, EDAX and DAMASK lay it along a. Its φ₂ is so much larger. */
export function oxfordExcessOf({ symmetry }: CrystalPhase): number {
  return hasHexagonalAxes(symmetry) ? 30 : 0;
}

/** The half turns that take the axes of a file's angles to those of its map. Each is its own inverse. */
export const FRAMES = {
  oxford: turnAbout([0, 1, 0], 180),
  edax1: turnAbout([1, 1, 0], 180),
  edax2: turnAbout([1, -1, 0], 180),
  edax3: turnAbout([1, 0, 0], 180),
  edax4: turnAbout([0, 1, 0], 180),
} satisfies Record<string, Quaternion>;

export type SpecimenFrame = keyof typeof FRAMES;

/** By the names of the formats. */
export const USUAL_FRAMES: Readonly<Record<string, SpecimenFrame | undefined>> = {
  ANG: "edax2",
  CTF: "oxford",
  CPR: "oxford",
};

/** Where the angles of a scan go, as they came, to a program that takes them in other axes. */
export function frameNote(
  { format = "", scan }: { format?: string; scan?: { frame?: string } },
  target = "",
): string | undefined {
  const [own, wanted] = [USUAL_FRAMES[format], target === "DAMASK" ? "map" : USUAL_FRAMES[target]];
  if (!scan || scan.frame || !own || !wanted || own === wanted) return undefined;
  return `its angles are in the axes of the scan's instrument, which are not those of its map; most such scans need \`frame: "${own}"\``;
}
