import { type Grid, type Orientation, spacingOf } from "../core/grid.js";
import { damaged, metadataOf } from "./format.js";

export type Geometry = Pick<Grid, "spacing" | "orientation">;

const MILLIMETRES: ReadonlyMap<string, number> = new Map(
  Object.entries({ km: 1e6, m: 1000, inch: 25.4, cm: 10, mm: 1, um: 1e-3, nm: 1e-6, angstrom: 1e-7, pm: 1e-9 }),
);

/** The dots per inch of screens and printers, from the coarsest to the finest. */
const DISPLAY_RESOLUTIONS = [20, 2450];

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(microns?|micromet(er|re)s?|(\u00c2?\u00b5|\u03bc|\\u00b5|\\u03bc|u)m)$/i, "um"],
  [/^([\u00c5\u212b]|\\u00c5|\\u212b|[a\u00e5]ngstr(o|\u00f6|oe)ms?)$/i, "angstrom"],
  [/^picomet(er|re)s?$/i, "pm"],
  [/^nanomet(er|re)s?$/i, "nm"],
  [/^millimet(er|re)s?$/i, "mm"],
  [/^centimet(er|re)s?$/i, "cm"],
  [/^met(er|re)s?$/i, "m"],
  [/^kilomet(er|re)s?$/i, "km"],
  [/^(in|inches)$/i, "inch"],
];

export function millimetresIn(unit: string | undefined): number | undefined {
  return MILLIMETRES.get(unit ?? "");
}

/** One spelling for each unit, and none for "pixel" or for what could not stand in a header. */
export function unitNamed(name: string | undefined): string | undefined {
  const unit = SPELLINGS.find(([spelling]) => spelling.test(name?.trim() ?? ""))?.[1] ?? name?.trim();
  return unit && /^[a-z]{1,20}$/i.test(unit) && !/^(pixels?|px|voxels?)$/i.test(unit) ? unit : undefined;
}

export function unitOf(grid: Pick<Grid, "metadata">): string | undefined {
  return unitNamed(metadataOf(grid).unit);
}

/** Whether a resolution only says how a screen or a printer might show an image. */
export function isDefaultResolution(xPerInch: number, yPerInch: number): boolean {
  const [coarsest, finest] = DISPLAY_RESOLUTIONS;
  const isUsual = Math.abs(xPerInch - 1) < 0.01 || (xPerInch >= coarsest && xPerInch <= finest);
  return isUsual && Math.abs(xPerInch / yPerInch - 1) < 0.02;
}

export function isLength(value: number): boolean {
  return value > 0 && value < Infinity;
}

/** The geometry of a grid whose cells are one of `steps` apart along x, y and z. */
export function geometryOfSteps(
  steps: readonly (readonly number[])[],
  origin: readonly number[],
  space: string | undefined,
  lengths = steps.map((step) => Math.hypot(...step)),
): Required<Geometry> {
  if (!lengths.every(isLength) || !origin.every(Number.isFinite)) throw damaged("its affine is singular or not finite");
  const directions = steps.map((step, axis) => step.map((part) => part / lengths[axis] + 0));
  return { spacing: lengths.toReversed(), orientation: { origin, directions, ...(space && { space }) } };
}

/** The reverse of `geometryOfSteps`. */
export function stepsOf(grid: Grid, { directions }: Orientation): number[][] {
  const lengths = spacingOf(grid).toReversed();
  return directions.map((direction, axis) => direction.map((part) => part * lengths[axis]));
}

export type Vectors = readonly (readonly number[])[];

export function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, part, k) => sum + part * b[k], 0);
}

export function cross(a: readonly number[], b: readonly number[]): number[] {
  return [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3] + 0);
}

export function identity(axes: number): number[][] {
  return Array.from({ length: axes }, (_, axis) => Array.from({ length: axes }, (_, k) => Number(k === axis)));
}

/** The point that lies so many steps along each axis from another. */
export function moved(point: readonly number[], steps: Vectors, counts: readonly number[]): number[] {
  return point.map((start, k) => steps.reduce((sum, step, axis) => sum + counts[axis] * step[k], start));
}

/** Fills up the steps of a line or a plane with unit vectors at right angles to them. */
export function completed(steps: Vectors): Vectors {
  if (steps.length === 3) return steps;
  const [x, y = Math.hypot(x[0], x[1]) > 0 ? [-x[1], x[0], 0] : [1, 0, 0]] = steps;
  const normal = cross(x, y);
  return [x, y, normal.map((part) => part / Math.hypot(...normal))];
}

export function isAnatomical(space = ""): boolean {
  return /^[RL][AP][SI]$/.test(space);
}

/** The same placement in three coordinates of a body's frame. A frame that is not a body's counts as LPS, as in ITK. */
export function inFrame({ origin, directions, space }: Orientation, frame: "RAS" | "LPS"): Orientation {
  const from = space && isAnatomical(space) ? space : "LPS";
  const signs = [...frame].map((letter, axis) => (from[axis] === letter ? 1 : -1));
  const convert = (vector: readonly number[]): number[] => signs.map((sign, axis) => sign * (vector[axis] ?? 0) + 0);
  return { origin: convert(origin), directions: directions.map(convert), space: frame };
}

/** Where a grid lies in a frame, as an origin and its steps along x, y and z. An unplaced grid lies along that frame. */
export function affineOf(grid: Grid, frame: "RAS" | "LPS"): { origin: readonly number[]; steps: Vectors } {
  // ITK reads a NRRD file that has only spacings as lying along LPS.
  const space = metadataOf(grid).format === "NRRD" ? "LPS" : frame;
  const orientation = inFrame(
    grid.orientation ?? { origin: [], directions: identity(grid.shape.length), space },
    frame,
  );
  return { origin: orientation.origin, steps: stepsOf(grid, orientation) };
}

/**
 * As `affineOf` in LPS, with as many coordinates as axes, which ITK demands. A plane that does not lie in z = 0 can only
 * say so as a volume of one slice.
 */
export function squareAffineOf(grid: Grid): { origin: readonly number[]; steps: Vectors; sizes: number[] } {
  const { origin, steps } = affineOf(grid, "LPS");
  const sizes = grid.shape.toReversed();
  const axes = sizes.length;
  const isFlat = [origin, ...steps].every((vector) => vector.slice(axes).every((part) => Math.abs(part) < 1e-12));
  if (!isFlat) return { origin, steps: completed(steps), sizes: [...sizes, 1, 1].slice(0, 3) };
  return { origin: origin.slice(0, axes), steps: steps.map((step) => step.slice(0, axes)), sizes };
}

/** The same grid with its lengths in millimetres, if its unit is known. */
export function inMillimetres(grid: Grid): Grid {
  const factor = millimetresIn(unitOf(grid)) ?? 1;
  if (factor === 1) return grid;
  const convert = (lengths: readonly number[]): number[] => lengths.map((length) => length * factor);
  const orientation = grid.orientation && { ...grid.orientation, origin: convert(grid.orientation.origin) };
  return { ...grid, spacing: convert(spacingOf(grid)), orientation, metadata: { ...grid.metadata, unit: "mm" } };
}

/** Whether a grid is one of medical imaging, whose programs take a length for millimetres unless NIfTI says otherwise. */
export function isMedical(grid: Omit<Grid, "data">): boolean {
  return ["NIfTI", "MetaImage"].includes(metadataOf(grid).format ?? "") || isAnatomical(grid.orientation?.space);
}
