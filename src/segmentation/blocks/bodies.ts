/** The bodies of a volume, from those of its blocks. Blocks number their own, and a union-find joins them across seams. */
import type { Box } from "../../core/box.js";
import type { TypedArray } from "../../core/grid.js";
import { lastAtMost } from "../../core/growing.js";
import { arrayLike, type Label } from "../../core/region.js";
import type { Subgrid } from "../../core/tiling.js";
import { DisjointSets } from "../../labels/disjoint-sets.js";
import { BACKGROUND } from "../../labels/phases.js";
import { type Bodies, bodiesOf, Runs } from "../../labels/runs.js";
import { LabelTable } from "../../labels/table.js";

/** The label, the count of cells and the first cell in the volume, of each body of a block. */
export interface Pieces {
  values: TypedArray;
  sizes: Float64Array;
  firsts: Float64Array;
}

/** The background's cells are connected through faces, and a label's also through edges and corners. */
export function bodiesIn(data: TypedArray, runs: Runs, background: Label): Bodies {
  const ids = runs.idsIn(data);
  LabelTable.of([ids], background).toPhases(ids, runs.phases);
  return bodiesOf(runs, (phase) => phase !== BACKGROUND);
}

export function piecesOf(data: TypedArray, runs: Runs, bodies: Bodies, frame: Subgrid): Pieces {
  const { length } = bodies.cells;
  const pieces = {
    values: arrayLike(data, length),
    sizes: Float64Array.from(bodies.cells),
    firsts: new Float64Array(length),
  };
  for (let run = 0, next = 0; next < length; run++) {
    if (bodies.ofRun[run] < next) continue;
    pieces.values[next] = data[runs.starts[run]];
    pieces.firsts[next++] = frame.toWhole(runs.starts[run]);
  }
  return pieces;
}

/** The pieces that are one body within a slab across a seam, in pairs. `numbers` has the piece of each cell. */
export function joinsIn(data: TypedArray, numbers: Int32Array, box: Box, background: Label): number[] {
  const runs = new Runs(data, box);
  const bodies = bodiesIn(data, runs, background);
  const stretches = new Runs(numbers, box);
  const members = Array.from(bodies.cells, () => new Set<number>());
  for (let run = 0; run < stretches.count; run++)
    members[bodies.ofRun[runs.runAt(stretches.starts[run])]].add(stretches.phases[run]);
  return members.flatMap(([first, ...rest]) => rest.flatMap((piece) => [first, piece]));
}

/** The bodies of a whole volume, in the order of their first cells. */
export interface WholeBodies extends Pieces {
  ofPiece: Int32Array;
}

export function joinPieces(pieces: Pieces, joins: readonly (readonly number[])[]): WholeBodies {
  const sets = new DisjointSets(pieces.sizes.length);
  for (const pairs of joins) for (let k = 0; k < pairs.length; k += 2) sets.join(pairs[k], pairs[k + 1]);
  const { numbers, count } = sets.number();
  const firsts = new Float64Array(count).fill(Infinity);
  for (const [piece, set] of numbers.entries()) firsts[set] = Math.min(firsts[set], pieces.firsts[piece]);
  const ascending = firsts.toSorted();
  const bodies = {
    ofPiece: numbers.map((set) => lastAtMost(ascending, firsts[set])),
    values: arrayLike(pieces.values, count),
    sizes: new Float64Array(count),
    firsts: ascending,
  };
  for (const [piece, body] of bodies.ofPiece.entries()) {
    bodies.values[body] = pieces.values[piece];
    bodies.sizes[body] += pieces.sizes[piece];
  }
  return bodies;
}
