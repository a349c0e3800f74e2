import { type Check, oneOf } from "../options.js";
import { type Boundary, type Grid, spacingOf } from "./grid.js";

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
