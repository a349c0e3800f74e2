import { type Box, locate } from "../core/box.js";
import { positionOf, product, stridesOf } from "../core/grid.js";
import type { PhaseArray } from "../labels/phases.js";
import { offsetsAround } from "../labels/runs.js";

/** In cells. Loops that are wider than this are not noise, whatever the radius. */
const WIDEST = 3;

/** The cells within a radius of one, along each axis. */
export class Window {
  private readonly reach: number[];
  private readonly strides: number[];
  /** For each cell of the window, in a frame that is never entered: its offset from the middle, and whether it is next to it. */
  private readonly offsets: number[][];
  private readonly jumps: Int32Array;
  private readonly isNext: Uint8Array;
  private readonly unseen: Uint8Array;
  private readonly seen: Uint8Array;
  /** The steps to a neighbour: all of them, and those through a face. */
  private readonly moves: number[][];
  private readonly place: Int32Array;

  constructor(
    private readonly phases: PhaseArray,
    private readonly box: Box,
    radius: number,
  ) {
    const { shape, spacing } = box;
    this.reach = spacing.map((step) => Math.max(1, Math.min(WIDEST, Math.ceil(radius / step))));
    this.strides = stridesOf(shape);
    const sides = this.reach.map((cells) => 2 * cells + 3);
    const inner = stridesOf(sides);
    const along = (offset: readonly number[], strides: readonly number[]): number =>
      offset.reduce((sum, at, k) => sum + at * strides[k], 0);
    this.offsets = Array.from({ length: product(sides) }, (_, at) =>
      positionOf(at, sides).map((i, k) => i - this.reach[k] - 1),
    );
    this.jumps = Int32Array.from(this.offsets, (offset) => along(offset, this.strides));
    this.isNext = Uint8Array.from(this.offsets, (offset) => Number(offset.every((at) => Math.abs(at) <= 1)));
    this.unseen = Uint8Array.from(this.offsets, (offset) =>
      Number(!offset.some(Boolean) || offset.some((at, k) => Math.abs(at) > this.reach[k])),
    );
    this.seen = this.unseen.slice();
    const around = offsetsAround(shape).filter((offset) => offset.some(Boolean));
    this.moves = [around, around.filter((offset) => offset.filter(Boolean).length === 1)].map((list) =>
      list.map((offset) => along(offset, inner)),
    );
    this.place = new Int32Array(shape.length);
  }

  /** Whether the neighbours of a cell that have a phase, or that lack it, are all connected in the window without it. */
  connects(cell: number, phase: number, has: boolean, byFaces: boolean): boolean {
    const { phases, jumps, seen, box, place } = this;
    const moves = this.moves[Number(byFaces)];
    const isClear = locate(cell, box.shape, this.reach, place);
    const belongs = (at: number): boolean => {
      const other = isClear ? cell + jumps[at] : this.beyondWalls(at);
      return other >= 0 && other !== cell && (phases[other] === phase) === has;
    };
    const middle = (seen.length - 1) / 2;
    const goals = new Set(moves.map((move) => middle + move).filter(belongs));
    const [first] = goals;
    const queue = [first];
    seen.set(this.unseen);
    seen[first] = 1;
    for (const at of queue) {
      if (this.isNext[at] && goals.delete(at) && goals.size === 0) return true;
      for (const move of moves) {
        if (seen[at + move]) continue;
        seen[at + move] = 1;
        if (belongs(at + move)) queue.push(at + move);
      }
    }
    return false;
  }

  private beyondWalls(at: number): number {
    const { shape, periodic } = this.box;
    let cell = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      const index = this.place[axis] + this.offsets[at][axis];
      if (!periodic && (index < 0 || index >= shape[axis])) return -1;
      cell += ((index + WIDEST * shape[axis]) % shape[axis]) * this.strides[axis];
    }
    return cell;
  }
}
