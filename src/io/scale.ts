import { type Grid, withData } from "../core/grid.js";
import { asNumbers } from "../core/mask.js";
import { type Metadata, metadataOf } from "./format.js";
import { typeOf } from "./samples.js";

/** The slope and intercept of a grid's values, unless they were computed since, as their new type shows. */
export function scaleOf(grid: Grid): Metadata["scale"] {
  const { scale } = metadataOf(grid);
  return scale?.type === typeOf(grid.data) ? scale : undefined;
}

/** The values that the stored ones stand for. */
export function scaled(grid: Grid): Grid {
  const scale = scaleOf(grid);
  if (!scale) return grid;
  const stored = asNumbers(grid.data);
  const values = new (grid.data.BYTES_PER_ELEMENT > 2 ? Float64Array : Float32Array)(stored.length);
  for (let cell = 0; cell < values.length; cell++) values[cell] = scale.slope * stored[cell] + scale.intercept;
  return withData({ ...grid, metadata: { ...grid.metadata, scale: undefined } }, values);
}
