import type { Lattice } from "../../band/lattice.js";
import type { TypedArray } from "../../core/grid.js";
import { forEachFaceRange } from "../../core/lines.js";
import { arrayLike, type Label } from "../../core/region.js";
import { LabelTable } from "../../labels/table.js";

/** The user's ids. The scheme knows each as a phase: its rank among them. */
export class Ids {
  readonly count: number;
  readonly table: LabelTable;
  private readonly sorted: TypedArray;

  /** The ids of `data`, and of another array of its type. */
  constructor(
    private readonly data: TypedArray,
    more?: TypedArray,
  ) {
    this.table = LabelTable.of(more ? [data, more] : [data]);
    this.count = this.table.count;
    this.sorted = this.table.idsLike(data);
  }

  /** The phase of an id, or −1 if the map lacks it. */
  phaseOf(id: Label): number {
    return this.table.phaseOf(id);
  }

  /** The phase of each cell of the input, or of other ids. */
  phases(data = this.data, phases: Int32Array = new Int32Array(data.length)): Int32Array {
    return this.table.toPhases(data, phases);
  }

  /** The id of each cell, in an array of the input's type. That is `phases` itself, where it can be. */
  labels(phases: Int32Array): TypedArray {
    const { sorted } = this;
    const labels = sorted instanceof Int32Array ? phases : arrayLike(sorted, phases.length);
    for (let cell = 0; cell < phases.length; cell++) labels[cell] = sorted[phases[cell]];
    return labels;
  }

  /** An id as results name it: a number, unless it is a bigint that no number equals. */
  nameOf(phase: number): number {
    return this.table.labels[phase] as number;
  }
}

/** For each phase, how many others share a cell face with it. */
export function countNeighbours(phases: Int32Array, count: number, { shape, periodic }: Lattice): Int32Array {
  // For each phase, the higher ones that it meets. Sets are slow, so the last pair of each is remembered.
  const higher = new Array<Set<number> | undefined>(count);
  const latest = new Int32Array(count).fill(-1);
  const neighbours = new Int32Array(count);
  for (let axis = 0; axis < shape.length; axis++) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        const here = phases[cell];
        const there = phases[cell + offset];
        if (here === there || latest[here] === there) continue;
        latest[here] = there;
        const lower = Math.min(here, there);
        higher[lower] ??= new Set();
        if (higher[lower].has(here + there - lower)) continue;
        higher[lower].add(here + there - lower);
        neighbours[here]++;
        neighbours[there]++;
      }
    });
  }
  return neighbours;
}
