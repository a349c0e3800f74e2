import { type Boundary, type Grid, type Orientation, product, spacingOf } from "./grid.js";
import { type Check, oneOf } from "./options.js";

/** A box of cells with its spacing and its walls settled. */
export interface Box {
  shape: readonly number[];
  spacing: readonly number[];
  periodic: boolean;
  /** Only where the axes are sheared, which changes the volume of a cell. */
  orientation?: Orientation;
}

/** The shortest way round a ring of that length. */
export function wrapOffset(offset: number, length: number): number {
  return offset - length * Math.round(offset / length);
}

export const boundaryCheck: Check = oneOf("neumann", "periodic");

export function boxOf(grid: Pick<Grid, "shape" | "spacing" | "orientation">, boundary?: Boundary): Box {
  const box = { shape: grid.shape, spacing: spacingOf(grid), periodic: boundary === "periodic" };
  return shearOf(grid) > 0 ? { ...box, orientation: grid.orientation } : box;
}

/** Puts a cell's position in `place`, and says whether it is at least `margins` cells from every wall. */
export function locate(cell: number, shape: readonly number[], margins: readonly number[], place: Int32Array): boolean {
  let isClear = true;
  for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = (rest / shape[axis--]) | 0) {
    place[axis] = rest % shape[axis];
    isClear &&= place[axis] >= margins[axis] && place[axis] + margins[axis] < shape[axis];
  }
  return isClear;
}

/** Axes whose cosine is below this are at right angles, but for the rounding of a header. */
const SQUARE = 1e-3;

function cosinesOf({ orientation }: Pick<Grid, "orientation">): number[] {
  const axes = orientation?.directions ?? [];
  const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, part, k) => sum + part * b[k], 0);
  return axes.flatMap((one, k) =>
    axes.slice(0, k).map((other) => dot(one, other) / Math.sqrt(dot(one, one) * dot(other, other))),
  );
}

/** By how many degrees the axes miss right angles to each other, as after a scan with a tilted gantry. Mostly 0. */
export function shearOf(grid: Pick<Grid, "orientation">): number {
  const cosine = Math.max(0, ...cosinesOf(grid).map(Math.abs));
  return cosine < SQUARE ? 0 : (180 / Math.PI) * Math.asin(Math.min(cosine, 1));
}

/** The volume of a cell. On sheared axes it is less than the product of the spacing, by the root of Gram's determinant. */
export function cellVolumeOf(grid: Pick<Grid, "shape" | "spacing" | "orientation">): number {
  const volume = product(spacingOf(grid));
  if (shearOf(grid) === 0 || grid.shape.length > 3) return volume;
  const [a, b = 0, c = 0] = cosinesOf(grid);
  return volume * Math.sqrt(Math.max(1 + 2 * a * b * c - a * a - b * b - c * c, 0));
}
