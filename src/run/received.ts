/** Where a caller's grids enter. Past this point every grid is dense, and none is a picture's pixels. */
import type { Grid } from "../core/grid.js";
import { isObject } from "../core/options.js";
import { checkNotPixels, dense } from "../core/views.js";

export function receivedGrid<G>(grid: G, name: string): G {
  const cells = dense(grid, name);
  checkNotPixels(cells, name);
  return cells;
}

/** Options, some of which may be grids. */
export function receivedOptions<Options>(options: Options): Options {
  if (!isObject(options) || Array.isArray(options)) return options;
  const given = Object.entries(options as object);
  const grids = given.flatMap(([name, value]) => {
    const cells = receivedGrid(value, name);
    return cells === value ? [] : [[name, cells]];
  });
  return grids.length > 0 ? { ...options, ...Object.fromEntries(grids) } : options;
}

/** A function of a grid and its options, as callers get it. */
export function receiving<F extends (grid: never, options: never) => unknown>(compute: F, name = "field"): F {
  const call = compute as unknown as (grid: Grid, options: unknown) => unknown;
  const receive = (grid: Grid, options: unknown): unknown => call(receivedGrid(grid, name), receivedOptions(options));
  return Object.defineProperty(receive, "name", { value: compute.name }) as unknown as F;
}
