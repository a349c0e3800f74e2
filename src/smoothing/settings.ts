/** What a smoothing is asked to do. */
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
