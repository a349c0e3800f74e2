import type { Lattice } from "../../band/lattice.js";
import { FlowError } from "../../core/errors.js";
import type { TypedArray } from "../../core/grid.js";
import { forEachFaceRange } from "../../core/lines.js";
import { arrayLike, type Label } from "../../core/region.js";
import { idOf, LabelTable, storedAs } from "../../labels/table.js";

/** The user's ids. The scheme knows each as a phase: its rank among them. */
export class Ids {
  readonly count: number;
  /** The phases from this one on are kept for nuclei. */
  readonly given: number;
  readonly table: LabelTable;
  readonly sorted: TypedArray;

  /** The ids of `data` and of another array, and after them so many new ones, which lie `above` some others too. */
  constructor(
    private readonly data: TypedArray,
    more?: TypedArray,
    { count = 0, above = [] }: { count?: number; above?: readonly Label[] } = {},
  ) {
    const known = LabelTable.of(more ? [data, more] : [data]);
    let largest: Label = 0;
    for (const id of [known.labels[known.count - 1], ...above]) if (id > largest) largest = id;
    const fresh = Array.from({ length: count }, (_, k) => idOf(BigInt(largest) + BigInt(k + 1)));
    this.table = count > 0 ? new LabelTable([...known.labels, ...fresh]) : known;
    [this.given, this.count] = [known.count, this.table.count];
    this.sorted = this.table.idsLike(count > 0 ? holding(fresh[count - 1], data) : data);
  }

  /** The phase of an id, or −1 if the map lacks it. */
  phaseOf(id: Label): number {
    return this.table.phaseOf(id);
  }

  /** The phase of each cell of the input, or of other ids. */
  phases(data = this.data, phases: Int32Array = new Int32Array(data.length)): Int32Array {
    return this.table.toPhases(data, phases);
  }

  /** The id of each cell, in an array of the input's type if that holds them. That is `phases` itself, where it can be. */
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

/** An array of the type of `like`, or of 32-bit integers if that is too narrow for an id. */
function holding(id: Label, like: TypedArray): TypedArray {
  const fits = (array: TypedArray): boolean =>
    [id, idOf(BigInt(id) - 1n)].every((label) => {
      array[0] = storedAs(label, array);
      return idOf(array[0]) === label;
    });
  const found = [arrayLike(like, 1), ...(like.BYTES_PER_ELEMENT <= 4 ? [new Int32Array(1)] : [])].find(fits);
  if (found) return found;
  throw new FlowError(
    "LIMIT_EXCEEDED",
    `the ids of nuclei may reach ${id}, which a ${like[Symbol.toStringTag]} cannot hold; give the map smaller ids`,
  );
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
