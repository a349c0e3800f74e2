/** What a smoothing is asked to do, and the constants of the method. */
import type { Region } from "../core/region.js";

export interface Rules {
  readonly radius: number;
  readonly maxShift: number;
  /** What keeps its count of cells: each phase or each body. With "nothing", the topology may change too. */
  readonly keeps: "phases" | "bodies" | "nothing";
  /** The cells that may change, where the box was padded beyond open walls. */
  readonly within?: Region;
}

export interface Smoothing extends Rules {
  /** 1 for each phase whose cells stay as they are. */
  readonly locked: Uint8Array;
}

/** `node scripts/fit-smoothing.js` fits these. Scores and gains are lengths in cells of the finest spacing. */
export const FITTED = {
  /** The standard deviation of the widest blur, in radii. */
  width: 0.8,
  /** And what it has beyond that, in cells, against the noise of the cells themselves. */
  extraWidth: 0.8,
  /** That of the local means, in those of the blur. */
  meanWidth: 1.3,
  /** A thick slice stands for a slab, so the blur across slices gets up to this much more variance, in cells². */
  slabVariance: 0.3,
  /** The mean slope at which the blur is trusted fully, and the one at which it is not trusted at all. */
  steep: 0.7,
  shallow: 0.35,
  /** Noise of this depth in cells flattens the slope without making a part thin. */
  noise: 0.8,
  /** What a boundary beyond `maxShift` takes from the mean slope. */
  farWeight: 3,
  /** The gain that a cell needs to change, and what each face that it smooths away adds to its gain. */
  threshold: 0.08,
  cohesion: 0.08,
};
