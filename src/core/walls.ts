import { describe, FlowError } from "./errors.js";
import { type Boundary, type Grid, product, spacingOf, type TypedArray, withData } from "./grid.js";
import { type Check, expecting } from "./options.js";
import { arrayLike, crop, forEachRow, type Region } from "./region.js";

/** The two walls across an axis reflect the shape, or have the outside, or the background, beyond them. */
export type Wall = "neumann" | "open";

/** `boundary`, where the walls may be open: one kind for the whole box, or one for each axis, in the order of `shape`. */
export type Walls = Boundary | "open" | readonly Wall[];

const isWall = (value: unknown): boolean => value === "neumann" || value === "open";

export const wallsCheck: Check = expecting(
  '"neumann", "periodic", "open", or a list with "neumann" or "open" for each axis',
  (value) => isWall(value) || value === "periodic" || (Array.isArray(value) && Array.from(value).every(isWall)),
);

/** For each axis, whether its walls are open. */
export function openAxes(walls: Walls | undefined, axes: number): boolean[] {
  if (typeof walls !== "object") return Array.from({ length: axes }, () => walls === "open");
  if (walls.length === axes) return walls.map((wall) => wall === "open");
  const rule = `boundary must list one wall for each of the grid's ${axes} axes`;
  throw new FlowError("INVALID_OPTION", `${rule}, got ${describe(walls)}`);
}

export function hasOpenWalls(walls: Walls | undefined): boolean {
  return typeof walls === "object" ? walls.includes("open") : walls === "open";
}

/** The walls of a box that was padded beyond its open ones. */
export function closedWalls(walls: Walls | undefined): Boundary {
  return walls === "periodic" ? "periodic" : "neumann";
}

/** A box with more cells around it. */
export interface Padding {
  /** Of the larger box. */
  shape: number[];
  /** Where the box lies in the larger one. */
  inner: Region;
}

/** Adds cells before and after a box, so many along each axis. */
export function paddingOf(shape: readonly number[], before: readonly number[], after = before): Padding {
  const high = shape.map((length, axis) => before[axis] + length);
  return { shape: high.map((end, axis) => end + after[axis]), inner: { low: [...before], high } };
}

/** The cells that cover a length beyond each open wall, and none beyond the others. */
export function marginsOf(grid: Pick<Grid, "shape" | "spacing">, walls: Walls | undefined, length: number): number[] {
  const spacing = spacingOf(grid);
  return openAxes(walls, spacing.length).map((open, axis) => (open ? Math.ceil(length / spacing[axis]) : 0));
}

/** A grid in the larger box, with `fill` around it, or else 0. It has the grid's spacing, and no place in the world. */
export function pad<T extends TypedArray>(grid: Grid<T>, { shape, inner }: Padding, fill?: number | bigint): Grid<T> {
  const data = arrayLike(grid.data, product(shape));
  if (fill) data.fill(fill as never);
  forEachRow(shape, inner, (inBox, inRegion, width) => {
    data.set(grid.data.subarray(inRegion, inRegion + width) as never, inBox);
  });
  return { data, shape, spacing: grid.spacing };
}

/** Takes values in the larger box back to the box of `original`, with its place in the world and its metadata. */
export function unpad<T extends TypedArray>(data: T, { shape, inner }: Padding, original: Omit<Grid, "data">): Grid<T> {
  return withData(original, crop({ data, shape }, inner).data);
}
