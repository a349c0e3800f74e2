import type { Grid, TypedArray } from "../grid/grid.js";
import type { SmoothOptions } from "../scheme/types.js";
import { resultOnPool } from "./evolve.js";

/**
 * Smooths a mask or a map of labels, on a worker thread. Touching labels move together, and by default each survives
 * and keeps its volume. The result has the input's values, type and place in the world.
 */
export async function smooth<T extends TypedArray>(segmentation: Grid<T>, options: SmoothOptions): Promise<Grid<T>> {
  const result = await resultOnPool({ kind: "segmentation", grid: segmentation, options, framed: false });
  return result.segmentation as Grid<T>;
}
