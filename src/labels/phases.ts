import type { Grid, TypedArray } from "../core/grid.js";
import { arrayLike, type Label } from "../core/region.js";
import type { Runs } from "./runs.js";

export type PhaseArray = Uint8Array | Uint16Array | Int32Array;

/** The phase of the background, whether or not a cell has it. */
export const BACKGROUND = 0;

/** A map of labels in which each is known by a small number, its phase: 0 for the background, then in order. */
export interface PhaseMap {
  readonly runs: Runs;
  /** The label of each phase. */
  readonly labels: readonly Label[];
  /**
   * Where the map was cut from probabilities, which are ½ on a wall. It crosses the line between two cells in the ratio of
   * their distances from that.
   */
  readonly probabilities?: Float32Array | Float64Array;
}

/** Labels that were chosen by the scores of classes: `certainty` is ½, and half of the best score's lead over the next. */
export interface ScoredGrid extends Grid {
  certainty?: Float32Array;
}

export function phaseArray(phases: number, cells: number): PhaseArray {
  return new (phases <= 2 ** 8 ? Uint8Array : phases <= 2 ** 16 ? Uint16Array : Int32Array)(cells);
}

/** The label of each cell, in an array of the type of `like`. */
export function labelsOf<T extends TypedArray>({ runs, labels }: PhaseMap, like: T): T {
  const data = arrayLike(like, runs.starts[runs.count]);
  return runs.paint(data, (phase) => (typeof data[0] === "bigint" ? BigInt(labels[phase]) : labels[phase]));
}

/** The phase of each cell. */
export function phasesOf({ runs, labels }: PhaseMap): PhaseArray {
  return runs.paint(phaseArray(labels.length, runs.starts[runs.count]), (phase) => phase);
}
