import type { Box } from "../box.js";
import { labelComponents, rootOf } from "../components.js";
import { forEachFaceRange, neighboursIn } from "../lines.js";

/**
 * Joins again what a flow has torn apart: the pieces of one body, and two phases that touched and no longer do. The phase
 * `empty` gives back the shortest path through the cells that it took. Returns the cells of those paths.
 *
 * All pieces spread at once, breadth first, each through the cells that its phase has lost. Where two fronts meet, the
 * trails that lead back from there are the path.
 */
export function buildBridges(phases: Int32Array, initial: Int32Array, box: Box, empty: number): number[] {
  const neighboursOf = neighboursIn(box);
  const ids = new Int32Array(phases.length);
  for (let cell = 0; cell < ids.length; cell++) if (phases[cell] !== empty) ids[cell] = phases[cell] + 1;
  const { labels: pieces, count } = labelComponents(ids, box.shape, box.periodic);
  const forest = Int32Array.from({ length: count + 1 }, (_, piece) => piece + 1);
  const isLost = (cell: number): boolean => phases[cell] === empty && initial[cell] !== empty;
  const isKept = (cell: number): boolean => phases[cell] === initial[cell] && initial[cell] !== empty;
  const pairOf = (one: number, other: number): number => Math.min(one, other) * 2 ** 26 + Math.max(one, other);

  /** The lost cells that a front has reached, in that order, and for each the cell from which it came. */
  const reached: number[] = [];
  const trails = new Int32Array(phases.length).fill(-1);
  const reach = (cell: number, from: number): void => {
    if (pieces[cell] !== 0 || initial[cell] !== initial[from]) return;
    reached.push(cell);
    trails[cell] = from;
    pieces[cell] = pieces[from];
  };
  const touching = new Set<number>();
  for (const axis of box.shape.keys()) {
    forEachFaceRange(box.shape, axis, box.periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        const next = cell + offset;
        if (ids[cell] === ids[next]) continue;
        if (ids[cell] && ids[next]) touching.add(pairOf(phases[cell], phases[next]));
        else if (isKept(cell)) reach(next, cell);
        else if (isKept(next)) reach(cell, next);
      }
    });
  }

  const isNewLink = (cell: number, next: number): boolean => {
    if (initial[cell] !== initial[next]) {
      const pair = pairOf(initial[cell], initial[next]);
      return !touching.has(pair) && Boolean(touching.add(pair));
    }
    const [one, other] = [rootOf(forest, pieces[cell]), rootOf(forest, pieces[next])];
    forest[one] = other + 1;
    return one !== other;
  };
  const bridges = new Set<number>();
  for (const cell of reached) {
    for (const next of neighboursOf(cell)) {
      if (!isLost(next) && !isKept(next)) continue;
      if (pieces[next] === 0) reach(next, cell);
      else if (isNewLink(cell, next)) {
        for (const end of [cell, next]) {
          for (let at = end; at >= 0; at = trails[at]) bridges.add(at);
        }
      }
    }
  }
  for (const cell of bridges) phases[cell] = initial[cell];
  return [...bridges];
}
