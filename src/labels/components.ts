import { forEachFaceRange } from "../core/lines.js";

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
  // A union-find forest, in which a cell holds 1 + the index of its parent, and a parent comes before its children.
  const labels = new Int32Array(inside.length);
  for (let cell = 0; cell < inside.length; cell++) if (inside[cell]) labels[cell] = cell + 1;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        if (!inside[cell] || inside[cell + offset] !== inside[cell] || labels[cell] === labels[cell + offset]) continue;
        const one = rootOf(labels, cell);
        const other = rootOf(labels, cell + offset);
        labels[Math.max(one, other)] = Math.min(one, other) + 1;
      }
    });
  }
  let count = 0;
  for (let cell = 0; cell < inside.length; cell++) {
    if (inside[cell]) labels[cell] = labels[cell] === cell + 1 ? ++count : labels[labels[cell] - 1];
  }
  return { labels, count };
}

/** In a forest whose nodes hold 1 + the index of their parent. Halves the path as it climbs. */
export function rootOf(forest: Int32Array, start: number): number {
  let cell = start;
  while (forest[cell] !== cell + 1) {
    forest[cell] = forest[forest[cell] - 1];
    cell = forest[cell] - 1;
  }
  return cell;
}
