import type { CleaningOptions } from "../cleaning/options.js";
import type { Label } from "../core/region.js";
import type { Walls } from "../core/walls.js";
import type { RunOptions } from "../flows/types.js";

/** What every asynchronous function takes. */
export type MachineOptions = Pick<RunOptions, "backend" | "threads" | "signal" | "onProgress" | "maxMemory">;

export interface CompareOptions extends MachineOptions {
  /** The label that is left out: 0 by default, and null for none. */
  background?: Label | null;
}

export interface SurfaceOptions extends MachineOptions, CleaningOptions {
  /** With "open", the background lies beyond the box, so a label that touches a wall is rounded there, and not cut. */
  boundary?: Exclude<Walls, "periodic">;
  /** The size of the noise to remove. With 0, the default, only the steps of the lattice go. */
  radius?: number;
  /** Fewer triangles or points, no further than this from the full surface. */
  simplify?: number;
  /** In place of `simplify`: the most triangles in all. */
  triangles?: number;
  /** The label that gets no surface: 0 by default, and null for none. */
  background?: Label | null;
  /** The labels to return. */
  only?: readonly Label[];
}

export interface SmoothOptions extends MachineOptions, CleaningOptions {
  boundary?: Walls;
  /** The size of the bumps, pits and specks to remove, in the unit of the spacing. */
  radius: number;
  /**
   * By default every label keeps its count of cells. With "each", so does each body, and specks stay. With `false`,
   * shapes shrink as in a flow for the time radius² / 2.
   */
  keepVolume?: "total" | "each" | false;
  /** The most that a label may move, either way. It is `radius` by default, and Infinity with `keepVolume: false`. */
  maxShift?: number;
  /** The labels to work on. The others stay as they are, but for 0. */
  only?: readonly Label[];
  /** Labels whose cells stay exactly as they are. */
  lock?: readonly Label[];
  /** The label that is no object, and lies beyond open walls: 0 by default. */
  background?: Label;
  /** The spacing of the result, or one length for all axes. It covers the same box in the world. */
  resample?: number | readonly number[];
}

/** How one label differs between two grids. */
export interface Change {
  /** Twice the cells that it has in both, over its cells in each together. */
  dice: number;
  /** The farthest that a cell's centre lies from the label's nearest in the other grid. Infinity if one has none. */
  hausdorff: number;
  volume: { before: number; after: number };
  /** Cells are connected through faces, edges or corners. */
  bodies: { before: number; after: number };
}
