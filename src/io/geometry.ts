import { type Grid, type Orientation, spacingOf } from "../core/grid.js";
import { metadataOf } from "./format.js";

export type Geometry = Pick<Grid, "spacing" | "orientation">;

const MILLIMETRES: ReadonlyMap<string, number> = new Map(
  Object.entries({ m: 1000, inch: 25.4, cm: 10, mm: 1, um: 1e-3, nm: 1e-6 }),
);

/** Dots per inch that programs write when they know nothing of an image's size. */
const DEFAULT_RESOLUTIONS = [
  1, 72, 75, 80, 90, 96, 100, 110, 120, 125, 144, 150, 160, 180, 192, 200, 220, 240, 250, 300, 320, 350, 360, 400, 500,
  600, 1200,
];

export function millimetresIn(unit: string | undefined): number | undefined {
  return MILLIMETRES.get(unit ?? "");
}

/** One spelling for each unit, and none for "pixel" or for what could not stand in a header. */
export function unitNamed(name: string | undefined): string | undefined {
  const unit = name?.trim().replace(/^(microns?|micromet(er|re)s?|(\u00c2?\u00b5|\u03bc|\\u00b5|&#181;)m)$/i, "um");
  return unit && /^[a-z]{1,20}$/i.test(unit) && !/^(pixels?|px|voxels?)$/i.test(unit) ? unit : undefined;
}

export function unitOf(grid: Pick<Grid, "metadata">): string | undefined {
  return unitNamed(metadataOf(grid).unit);
}

/** Whether a resolution only says how a screen or a printer might show an image. */
export function isDefaultResolution(xPerInch: number, yPerInch: number): boolean {
  return xPerInch === yPerInch && DEFAULT_RESOLUTIONS.some((dots) => Math.abs(xPerInch / dots - 1) < 5e-4);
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
  const directions = steps.map((step, axis) => step.map((part) => part / lengths[axis]));
  return { spacing: lengths.toReversed(), orientation: { origin, directions, ...(space && { space }) } };
}

/** The reverse of `geometryOfSteps`. */
export function stepsOf(grid: Grid, { directions }: Orientation): number[][] {
  const lengths = spacingOf(grid).toReversed();
  return directions.map((direction, axis) => direction.map((part) => part * lengths[axis]));
}

/** The same placement in three coordinates that grow to the right, front and top. An unnamed frame is left as it is. */
export function inRAS({ origin, directions, space = "" }: Orientation): Orientation {
  const anatomical = /^[RL][AP][SI]$/.test(space);
  const signs = [..."RAS"].map((letter, axis) => (anatomical && space[axis] !== letter ? -1 : 1));
  const convert = (vector: readonly number[]): number[] => signs.map((sign, axis) => sign * (vector[axis] ?? 0) + 0);
  return { origin: convert(origin), directions: directions.map(convert), space: "RAS" };
}
