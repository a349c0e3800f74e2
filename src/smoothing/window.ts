import { positionOf, product, stridesOf } from "../core/grid.js";
import { Neighbourhood, offsetsAround, offsetsThroughFaces } from "../labels/neighbourhood.js";
import type { ChangingMap } from "./shift-bound.js";

/** In cells. Loops that are wider than this are not noise, whatever the radius. */
const WIDEST = 3;

/** The cells within a radius of one, along each axis, in a frame that is never entered. */
export class Window {
  private readonly cells: Neighbourhood;
  private readonly unseen: Uint8Array;
  private readonly seen: Uint8Array;
  private readonly queue: Int32Array;
  /** The steps to a neighbour: all of them, and those through a face. */
  private readonly moves: Int32Array[];

  constructor(
    private readonly map: ChangingMap,
    radius: number,
  ) {
    const { shape, spacing } = map.box;
    const reach = spacing.map((step) => Math.max(1, Math.min(WIDEST, Math.ceil(radius / step))));
    const sides = reach.map((cells) => 2 * cells + 3);
    const strides = stridesOf(sides);
    const offsets = Array.from({ length: product(sides) }, (_, at) =>
      positionOf(at, sides).map((i, k) => i - reach[k] - 1),
    );
    this.cells = new Neighbourhood(map.box, offsets);
    this.unseen = Uint8Array.from(offsets, (offset) => Number(offset.some((at, k) => Math.abs(at) > reach[k])));
    this.seen = this.unseen.slice();
    this.queue = new Int32Array(offsets.length);
    this.moves = [offsetsAround(shape).filter((offset) => offset.some(Boolean)), offsetsThroughFaces(shape)].map(
      (list) => Int32Array.from(list, (offset) => offset.reduce((sum, at, k) => sum + at * strides[k], 0)),
    );
  }

  /** Whether the neighbours of a cell that have a phase, or that lack it, are all connected in the window without it. */
  connects(cell: number, phase: number, has: boolean, byFaces: boolean): boolean {
    const { map, cells, seen, queue } = this;
    const moves = this.moves[Number(byFaces)];
    cells.enter(cell);
    const belongs = (at: number): boolean => {
      const other = cells.at(at);
      return other >= 0 && other !== cell && (map.phaseAt(other) === phase) === has;
    };
    const [middle, goal] = [(seen.length - 1) / 2, 2];
    let [goals, length] = [0, 0];
    seen.set(this.unseen);
    for (const move of moves) {
      if (!belongs(middle + move)) continue;
      seen[middle + move] = length === 0 ? 1 : goal;
      if (length === 0) queue[length++] = middle + move;
      else goals++;
    }
    for (let k = 0; k < length && goals > 0; k++) {
      for (let way = 0; way < moves.length; way++) {
        const next = queue[k] + moves[way];
        if (seen[next] === 1) continue;
        if (seen[next] === goal) goals--;
        seen[next] = 1;
        if (belongs(next)) queue[length++] = next;
      }
    }
    return goals === 0;
  }
}
