import { forEachFaceRange } from "../core/lines.js";
import { DisjointSets } from "./disjoint-sets.js";

export interface Components {
  /** For each cell: 0 outside, else the number of its body, from 1 in the order of their first cells. */
  labels: Int32Array;
  count: number;
}

/** Numbers the bodies of a mask or of labels. Cells of one non-zero value are connected through their faces. */
export function labelComponents(
  inside: Uint8Array | Int32Array,
  shape: readonly number[],
  periodic = false,
): Components {
  const sets = new DisjointSets(inside.length);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        if (inside[cell] && inside[cell + offset] === inside[cell]) sets.join(cell, cell + offset);
      }
    });
  }
  const { numbers, count } = sets.number(1, inside);
  return { labels: numbers, count };
}
