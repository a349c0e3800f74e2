import type { Box } from "../grid/box.js";
import { rootOf } from "../grid/components.js";
import { positionOf, stridesOf } from "../grid/grid.js";
import { Growing, lastAtMost } from "./growing.js";
import type { PhaseArray } from "./phases.js";

/** A map of phases as its runs of equal cells along the last axis. Their number follows the boundaries, not the box. */
export class Runs {
  readonly count: number;
  readonly width: number;
  /** The first cell of each run, and then the number of cells. */
  readonly starts: Int32Array;
  readonly phases: Int32Array;
  /** The first run of each row, and then the number of runs. */
  readonly rows: Int32Array;

  constructor(
    cells: PhaseArray,
    readonly box: Box,
  ) {
    const width = box.shape[box.shape.length - 1];
    const starts = new Growing(Int32Array, cells.length / 16);
    this.rows = new Int32Array(cells.length / width + 1);
    for (let row = 0, cell = 0; cell < cells.length; this.rows[++row] = starts.length) {
      for (const end = cell + width; cell < end; ) {
        const phase = cells[cell];
        starts.push(cell++);
        while (cell < end && cells[cell] === phase) cell++;
      }
    }
    this.width = width;
    this.count = starts.length;
    this.phases = starts.filled.map((cell) => cells[cell]);
    starts.push(cells.length);
    this.starts = starts.filled;
  }

  lengthOf(run: number): number {
    return this.starts[run + 1] - this.starts[run];
  }

  runAt(cell: number): number {
    const row = Math.floor(cell / this.width);
    return lastAtMost(this.starts, cell, this.rows[row], this.rows[row + 1]);
  }
}

/** The connected parts of each phase, numbered in the order of their first cells. */
export interface Bodies {
  readonly ofRun: Int32Array;
  readonly phases: Int32Array;
  readonly cells: Int32Array;
}

/** Cells are connected through faces, and also through edges and corners in the phases that are `diagonal`. */
export function bodiesOf(runs: Runs, diagonal: (phase: number) => boolean): Bodies {
  const { starts, phases, rows, width, box } = runs;
  const forest = new Int32Array(runs.count).map((_, run) => run + 1);
  const join = (one: number, other: number): void => {
    const [a, b] = [rootOf(forest, one), rootOf(forest, other)];
    forest[Math.max(a, b)] = Math.min(a, b) + 1;
  };
  const joinRows = (row: number, other: number, shareFaces: boolean): void => {
    const shift = (other - row) * width;
    for (let run = rows[row], first = rows[other]; run < rows[row + 1]; run++) {
      const isDiagonal = diagonal(phases[run]);
      if (!isDiagonal && !shareFaces) continue;
      const [from, to] = [starts[run] + shift, starts[run + 1] + shift];
      while (starts[first + 1] < from) first++;
      for (let near = first; near < rows[other + 1] && starts[near] <= to; near++) {
        const touches = isDiagonal || (starts[near] < to && starts[near + 1] > from);
        if (touches && phases[near] === phases[run]) join(run, near);
      }
    }
    const [last, beyond] = [rows[row + 1] - 1, rows[other]];
    if (box.periodic && phases[last] === phases[beyond] && (row === other || diagonal(phases[last])))
      join(last, beyond);
  };
  forEachRowPair(box, joinRows);

  const ofRun = new Int32Array(runs.count);
  let count = 0;
  for (let run = 0; run < runs.count; run++) ofRun[run] = forest[run] === run + 1 ? count++ : ofRun[forest[run] - 1];
  const bodies = { ofRun, phases: new Int32Array(count), cells: new Int32Array(count) };
  for (let run = 0; run < runs.count; run++) {
    bodies.phases[ofRun[run]] = phases[run];
    bodies.cells[ofRun[run]] += runs.lengthOf(run);
  }
  return bodies;
}

/** Visits the rows that lie side by side. Between periodic walls each pair comes in both orders, and a row with itself. */
function forEachRowPair(box: Box, visit: (row: number, other: number, shareFaces: boolean) => void): void {
  const shape = box.shape.slice(0, -1);
  const strides = stridesOf(shape);
  const offsets = offsetsAround(shape);
  const rows = shape.reduce((count, length) => count * length, 1);
  for (let row = 0; row < rows; row++) {
    const place = positionOf(row, shape);
    for (const offset of offsets) {
      let [other, steps] = [0, 0];
      for (let axis = 0; axis < shape.length; axis++) {
        const index = place[axis] + offset[axis];
        const inBox = index >= 0 && index < shape[axis];
        other += inBox || box.periodic ? ((index + shape[axis]) % shape[axis]) * strides[axis] : Infinity;
        steps += Math.abs(offset[axis]);
      }
      if (box.periodic || other < row) visit(row, other, steps <= 1);
    }
  }
}

/** The offsets of −1, 0 or 1 along each axis that has more than one cell, 0 among them, in row-major order. */
export function offsetsAround(shape: readonly number[]): number[][] {
  return shape.reduce<number[][]>(
    (offsets, length) => offsets.flatMap((offset) => (length > 1 ? [-1, 0, 1] : [0]).map((step) => [...offset, step])),
    [[]],
  );
}
