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

/** `npm run fit-smoothing` fits these. Scores and gains are lengths in cells of the finest spacing. */
export const FITTED = {
  /** What the widest blur has beyond its share of the radius, against the noise of the cells themselves. */
  extraWidth: 0.4,
  /** The standard deviation of the local means, in those of a narrow blur. */
  meanWidth: 0.55,
  /** A thick slice stands for a slab, so the blur across slices gets up to this much more variance, in cells². */
  slabVariance: 0.2,
  /** How much of the other labels' blur a label counts as its own, where it faces the background. */
  union: 0.7,
  /** The mean slope below which a blur is not trusted at all, and how much steeper it must be to be trusted fully. */
  shallow: 0.55,
  slopeRange: 0.35,
  /** What is added to a slope before it is divided by. */
  leastSlope: 0.24,
  /** Noise of this depth flattens the slope without making a part thin. */
  noise: 1.2,
  /** What a boundary beyond `maxShift` takes from the mean slope. */
  farWeight: 4.5,
  /** The gain that a cell needs to change, and what each face that it smooths away adds to its gain. */
  threshold: 0.018,
  cohesion: 0.06,
};
