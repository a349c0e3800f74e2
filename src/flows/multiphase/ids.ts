import type { Lattice } from "../../band/lattice.js";
import type { TypedArray } from "../../core/grid.js";
import { forEachFaceRange } from "../../core/lines.js";
import { arrayLike, type Label } from "../../core/region.js";

/** The user's ids. The scheme knows each as a phase: its rank among them. */
export class Ids {
  readonly count: number;
  private readonly sorted: TypedArray;

  constructor(private readonly data: TypedArray) {
    const distinct = new Set<Label>();
    for (let cell = 0; cell < data.length; cell++) {
      if (cell === 0 || data[cell] !== data[cell - 1]) distinct.add(data[cell]);
    }
    this.count = distinct.size;
    this.sorted = arrayLike(data, distinct.size);
    this.sorted.set([...distinct] as never);
    this.sorted.sort();
  }

  /** The phase of each cell of the input. */
  phases(): Int32Array {
    const { data, sorted } = this;
    const phaseOf = new Map<Label, number>();
    for (let phase = 0; phase < sorted.length; phase++) phaseOf.set(sorted[phase], phase);
    const phases = new Int32Array(data.length);
    for (let cell = 0; cell < data.length; cell++) {
      phases[cell] = cell > 0 && data[cell] === data[cell - 1] ? phases[cell - 1] : (phaseOf.get(data[cell]) ?? 0);
    }
    return phases;
  }

  /** The id of each cell, in an array of the input's type. */
  labels(phases: Int32Array): TypedArray {
    const { sorted } = this;
    const labels = arrayLike(sorted, phases.length);
    for (let cell = 0; cell < phases.length; cell++) labels[cell] = sorted[phases[cell]];
    return labels;
  }

  /** An id as results name it: a number, unless it is a bigint that no number equals. */
  nameOf(phase: number): number {
    const id = this.sorted[phase];
    return Number.isSafeInteger(Number(id)) ? Number(id) : (id as number);
  }
}

/** For each phase, how many others share a cell face with it. */
export function countNeighbours(phases: Int32Array, count: number, { shape, periodic }: Lattice): Int32Array {
  const higher = new Array<Set<number> | undefined>(count);
  for (let axis = 0; axis < shape.length; axis++) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        if (phases[cell] === phases[cell + offset]) continue;
        const lower = Math.min(phases[cell], phases[cell + offset]);
        higher[lower] ??= new Set();
        higher[lower].add(Math.max(phases[cell], phases[cell + offset]));
      }
    });
  }
  const neighbours = new Int32Array(count);
  for (let phase = 0; phase < count; phase++) {
    for (const other of higher[phase] ?? []) {
      neighbours[phase]++;
      neighbours[other]++;
    }
  }
  return neighbours;
}
