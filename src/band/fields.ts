import type { NumberArray } from "../core/grid.js";
import type { Floats } from "../kernels/contract.js";
import { CELLS } from "./lattice.js";
import type { Mask } from "./storage.js";
import { FAR_INSIDE, FAR_OUTSIDE, FIRST_SLOT, type Tiles } from "./tiles.js";

/** A function on the cells of some tiles, negative inside a shape. Away from those tiles it is ±width. */
export interface LevelSet {
  readonly tiles: Tiles;
  readonly values: Floats;
  readonly width: number;
}

/** A level-set function that is the signed distance to its zero set, clamped to ±width. */
export interface Distance extends LevelSet {
  readonly isDistance: true;
}

/** The function with these values on the slots of the tiles. It writes ±width into the two far slots. */
export function levelSet(tiles: Tiles, values: Floats, width: number): LevelSet {
  values.view.fill(width, FAR_OUTSIDE * CELLS, FAR_INSIDE * CELLS).fill(-width, FAR_INSIDE * CELLS, FIRST_SLOT * CELLS);
  return { tiles, values, width: Math.fround(width) };
}

/** For the operators that make distances, and for input that was found to be one. */
export function asDistance(u: LevelSet): Distance {
  return { ...u, isDistance: true };
}

export function copyOf(u: LevelSet): LevelSet {
  const { tiles, width } = u;
  const values = tiles.storage.channel();
  values.view.set(u.values.view.subarray(0, tiles.count * CELLS));
  return { tiles, values, width };
}

/** f(u), in the far slots too. */
export function mapped(u: LevelSet, f: (value: number) => number): LevelSet {
  const result = copyOf(u);
  const values = result.values.view;
  for (let cell = 0, end = u.tiles.count * CELLS; cell < end; cell++) values[cell] = f(values[cell]);
  return result;
}

/** Clamps the values to ±width, in place. */
export function clamp({ tiles, values }: LevelSet, width: number): LevelSet {
  const u = values.view;
  for (let cell = FIRST_SLOT * CELLS, end = tiles.count * CELLS; cell < end; cell++) {
    if (u[cell] > width) u[cell] = width;
    else if (u[cell] < -width) u[cell] = -width;
  }
  return levelSet(tiles, values, width);
}

/** A channel of row-major data. That is asked for last, as taking a channel may move WASM's memory. */
export function gathered(tiles: Tiles, data: () => NumberArray): Floats {
  const values = tiles.storage.channel();
  const [to, from] = [values.view, data()];
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++)
    tiles.lattice.gather(from, tiles.tileIn(slot), to, slot * CELLS);
  return values;
}

export interface Sides {
  readonly inside: Mask;
  readonly outside: Mask;
  /** Some cell is exactly zero. */
  readonly tied: boolean;
}

export function sidesOf({ tiles, values }: LevelSet, zeroIsInside = false): Sides {
  const [inside, outside] = [tiles.storage.mask(), tiles.storage.mask()];
  const ties = tiles.kernels.split(tiles.block, values, inside, outside, Number(zeroIsInside));
  return { inside, outside, tied: ties > 0 };
}

/** The cells of `side` within `radius` of a cell of `other`; with radius 0, those that share a face with one. */
export function stripOf(tiles: Tiles, side: Mask, other: Mask, radius = 0): Mask {
  const strip = tiles.storage.mask();
  tiles.kernels.strip(tiles.block, side, other, strip, radius);
  return strip;
}

export function unionOf(tiles: Tiles, a: Mask, b: Mask): Mask {
  const union = tiles.storage.mask();
  const [to, first, second] = [union.view, a.view, b.view];
  for (let word = 0; word < 2 * tiles.count; word++) to[word] = first[word] | second[word];
  return union;
}

/** The cells that are not clamped. */
export function liveCellsOf({ tiles, values, width }: LevelSet): Mask {
  const live = tiles.storage.mask();
  tiles.kernels.within(tiles.block, values, live, width);
  return live;
}

export function hasBoundary(u: LevelSet): boolean {
  const { tiles } = u;
  return tiles.storage.scope(() => {
    const { inside, outside } = sidesOf(u);
    return [inside, outside].every(({ view }) =>
      view.subarray(2 * FIRST_SLOT, 2 * tiles.count).some((word) => word !== 0),
    );
  });
}
