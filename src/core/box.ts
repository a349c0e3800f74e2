import { type Boundary, type Grid, spacingOf } from "./grid.js";
import { type Check, oneOf } from "./options.js";

/** A box of cells with its spacing and its walls settled. */
export interface Box {
  shape: readonly number[];
  spacing: readonly number[];
  periodic: boolean;
}

/** The shortest way round a ring of that length. */
export function wrapOffset(offset: number, length: number): number {
  return offset - length * Math.round(offset / length);
}

export const boundaryCheck: Check = oneOf("neumann", "periodic");

export function boxOf(grid: Pick<Grid, "shape" | "spacing">, boundary?: Boundary): Box {
  return { shape: grid.shape, spacing: spacingOf(grid), periodic: boundary === "periodic" };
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
