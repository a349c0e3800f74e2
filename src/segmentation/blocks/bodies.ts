/** The bodies of a volume, from those of its blocks. Blocks number their own, and a union-find joins them across seams. */
import type { Box } from "../../core/box.js";
import type { TypedArray } from "../../core/grid.js";
import { arrayLike, type Label } from "../../core/region.js";
import { rootOf } from "../../labels/components.js";
import { BACKGROUND, idOf } from "../../labels/phases.js";
import { type Bodies, bodiesOf, Runs } from "../../labels/runs.js";
import type { Frame } from "./patch.js";

/** The label, the count of cells and the first cell in the volume, of each body of a block. */
export interface Pieces {
  values: TypedArray;
  sizes: Float64Array;
  firsts: Float64Array;
}

/** The background's cells are connected through faces, and a label's also through edges and corners. */
export function bodiesIn(data: TypedArray, runs: Runs, background: Label): Bodies {
  const phaseOf = new Map<Label, number>([[background, BACKGROUND]]);
  for (let run = 0; run < runs.count; run++) {
    const label = idOf(data[runs.starts[run]]);
    if (!phaseOf.has(label)) phaseOf.set(label, phaseOf.size);
    runs.phases[run] = phaseOf.get(label) ?? BACKGROUND;
  }
  return bodiesOf(runs, (phase) => phase !== BACKGROUND);
}

export function piecesOf(data: TypedArray, runs: Runs, bodies: Bodies, frame: Frame): Pieces {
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
  const forest = new Int32Array(pieces.sizes.length).map((_, piece) => piece + 1);
  for (const pairs of joins) {
    for (let k = 0; k < pairs.length; k += 2) {
      const [one, other] = [rootOf(forest, pairs[k]), rootOf(forest, pairs[k + 1])];
      if (pieces.firsts[one] < pieces.firsts[other]) forest[other] = one + 1;
      else forest[one] = other + 1;
    }
  }
  const roots = forest
    .filter((parent, piece) => parent === piece + 1)
    .map((parent) => parent - 1)
    .sort((one, other) => pieces.firsts[one] - pieces.firsts[other]);
  const ofPiece = new Int32Array(forest.length);
  const values = arrayLike(pieces.values, roots.length);
  for (const [body, root] of roots.entries()) [ofPiece[root], values[body]] = [body, pieces.values[root]];
  const sizes = new Float64Array(roots.length);
  for (let piece = 0; piece < forest.length; piece++) {
    ofPiece[piece] = ofPiece[rootOf(forest, piece)];
    sizes[ofPiece[piece]] += pieces.sizes[piece];
  }
  return { ofPiece, values, sizes, firsts: Float64Array.from(roots, (root) => pieces.firsts[root]) };
}

/** The labels of the phases, the background first, and the phase of each body. */
export function phasesOfBodies({ values }: Pieces, background: Label): { labels: Label[]; phases: Int32Array } {
  const found = new Set<Label>();
  for (const value of values) found.add(idOf(value));
  found.delete(background);
  const labels = [background, ...[...found].sort((one, other) => (one < other ? -1 : 1))];
  const phaseOf = new Map(labels.map((label, phase) => [label, phase]));
  return { labels, phases: new Int32Array(values.length).map((_, body) => phaseOf.get(idOf(values[body])) ?? 0) };
}
