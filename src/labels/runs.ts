import { type Box, locate } from "../core/box.js";
import { product, type TypedArray } from "../core/grid.js";
import { Growing, lastAtMost } from "../core/growing.js";
import { forEachFaceRange } from "../core/lines.js";
import { arrayLike, type Region } from "../core/region.js";
import { DisjointSets } from "./disjoint-sets.js";
import { Neighbourhood } from "./neighbourhood.js";

/** A map of labels as its runs of equal cells along the last axis. Their number follows the boundaries, not the box. */
export class Runs {
  readonly count: number;
  readonly width: number;
  /** The first cell of each run, and then the number of cells. */
  readonly starts: Int32Array;
  /** The value of each run, as far as an integer holds it. Whoever numbers the labels puts their phases here. */
  readonly phases: Int32Array;
  /** The first run of each row, and then the number of runs. */
  readonly rows: Int32Array;

  constructor(
    cells: TypedArray,
    readonly box: Box,
  ) {
    const width = box.shape[box.shape.length - 1];
    const starts = new Growing(Int32Array, cells.length / 16);
    const isAligned = cells.BYTES_PER_ELEMENT < 4 && cells.byteOffset % 4 === 0;
    const words = new Int32Array(cells.buffer, isAligned ? cells.byteOffset : 0, isAligned ? cells.byteLength >> 2 : 0);
    this.rows = new Int32Array(cells.length / width + 1);
    for (let row = 0, cell = 0; cell < cells.length; this.rows[++row] = starts.length) {
      for (const end = cell + width; cell < end; cell = runEnd(cells, words, cell, end)) starts.push(cell);
    }
    this.width = width;
    this.count = starts.length;
    this.phases = new Int32Array(this.count);
    for (let run = 0; run < this.count; run++) this.phases[run] = Number(cells[starts.values[run]]);
    starts.push(cells.length);
    this.starts = starts.filled;
  }

  /**
   * Visits the faces between unequal phases along an axis, in stretches: for `from ≤ cell < to`, the cell beyond the
   * face is `cell + offset`.
   */
  forEachFace(axis: number, visit: (from: number, to: number, offset: number) => void): void {
    const { starts, phases, rows, width } = this;
    const { shape, periodic } = this.box;
    if (axis === shape.length - 1) {
      for (let row = 0; row + 1 < rows.length; row++) {
        const [first, last] = [rows[row], rows[row + 1] - 1];
        for (let run = first + 1; run <= last; run++) visit(starts[run] - 1, starts[run], 1);
        if (periodic && phases[first] !== phases[last]) visit(starts[last + 1] - 1, starts[last + 1], 1 - width);
      }
      return;
    }
    forEachFaceRange(shape.slice(0, -1), axis, periodic, (firstRow, endRow, step) => {
      const offset = step * width;
      for (let run = rows[firstRow], other = rows[firstRow + step], from = starts[run]; run < rows[endRow]; ) {
        const to = Math.min(starts[run + 1], starts[other + 1] - offset);
        if (phases[run] !== phases[other]) visit(from, to, offset);
        if (starts[run + 1] === to) run++;
        if (starts[other + 1] - offset === to) other++;
        from = to;
      }
    });
  }

  /** Visits the stretches of cells whose phase is another than in an earlier map of the box. */
  forEachChange(earlier: Runs, visit: (from: number, to: number, phase: number) => void): void {
    for (let run = 0, other = 0, from = 0; run < this.count; ) {
      const to = Math.min(this.starts[run + 1], earlier.starts[other + 1]);
      if (this.phases[run] !== earlier.phases[other]) visit(from, to, this.phases[run]);
      if (this.starts[run + 1] === to) run++;
      if (earlier.starts[other + 1] === to) other++;
      from = to;
    }
  }

  /** How many cell faces lie between unequal phases. Time and memory follow this number. */
  countFaces(axes: Iterable<number> = this.box.shape.keys()): number {
    let faces = 0;
    for (const axis of axes) {
      this.forEachFace(axis, (from, to) => {
        faces += to - from;
      });
    }
    return faces;
  }

  /** How many cell faces lie on the walls of the box, but for those of one phase. */
  countWallFaces(except: number): number {
    const { rows, phases } = this;
    const shape = this.box.shape.slice(0, -1);
    let faces = 0;
    for (let row = 0; row + 1 < rows.length; row++) {
      let walls = 0;
      for (let axis = shape.length - 1, rest = row; axis >= 0; rest = Math.floor(rest / shape[axis--]))
        walls += Number(rest % shape[axis] === 0) + Number(rest % shape[axis] === shape[axis] - 1);
      faces += Number(phases[rows[row]] !== except) + Number(phases[rows[row + 1] - 1] !== except);
      for (let run = rows[row]; run < rows[row + 1] && walls > 0; run++)
        if (phases[run] !== except) faces += walls * this.lengthOf(run);
    }
    return faces;
  }

  /** The cells of each of `count` phases. */
  countCells(count: number): Float64Array {
    const cells = new Float64Array(count);
    for (let run = 0; run < this.count; run++) cells[this.phases[run]] += this.lengthOf(run);
    return cells;
  }

  /** The runs for which something holds. */
  where(isWanted: (run: number) => boolean): Int32Array {
    const found = new Growing(Int32Array);
    for (let run = 0; run < this.count; run++) if (isWanted(run)) found.push(run);
    return found.filled;
  }

  /** The runs of each of `count` phases. */
  byPhase(count: number): Int32Array[] {
    const [ends, order] = [new Int32Array(count + 1), new Int32Array(this.count)];
    for (let run = 0; run < this.count; run++) ends[this.phases[run] + 1]++;
    for (let phase = 1; phase < count; phase++) ends[phase] += ends[phase - 1];
    for (let run = 0; run < this.count; run++) order[ends[this.phases[run]]++] = run;
    return Array.from({ length: count }, (_, phase) => order.subarray(ends[phase - 1] ?? 0, ends[phase]));
  }

  /** The box around some of the runs. Without any it has no cells. */
  extentOf(some: ArrayLike<number>): Region {
    const { shape } = this.box;
    const [low, high, place] = [[...shape], shape.map(() => 0), new Int32Array(shape.length)];
    for (let k = 0; k < some.length; k++) {
      const run = some[k];
      locate(this.starts[run], shape, shape, place);
      for (let axis = 0; axis < shape.length; axis++) {
        low[axis] = Math.min(low[axis], place[axis]);
        high[axis] = Math.max(high[axis], place[axis] + (axis === shape.length - 1 ? this.lengthOf(run) : 1));
      }
    }
    return { low: low.map((start, axis) => Math.min(start, high[axis])), high };
  }

  /** Writes the value of each phase into its cells, which hold 0. */
  paint<T extends TypedArray>(cells: T, idOf: (phase: number) => T[number]): T {
    for (let run = 0; run < this.count; run++) {
      const value = idOf(this.phases[run]);
      if (value) cells.fill(value as never, this.starts[run], this.starts[run + 1]);
    }
    return cells;
  }

  /** The value of each run in the cells that it was found in, in their type. */
  idsIn<T extends TypedArray>(cells: T): T {
    const ids = arrayLike(cells, this.count);
    for (let run = 0; run < this.count; run++) ids[run] = cells[this.starts[run]];
    return ids;
  }

  lengthOf(run: number): number {
    return this.starts[run + 1] - this.starts[run];
  }

  runAt(cell: number): number {
    const row = Math.floor(cell / this.width);
    return lastAtMost(this.starts, cell, this.rows[row], this.rows[row + 1]);
  }
}

/** `words` is the same memory, if the cells are narrower. Long runs are passed a word at a time. */
function runEnd(cells: TypedArray, words: Int32Array, from: number, end: number): number {
  const value = cells[from];
  let cell = from + 1;
  for (const near = words.length > 0 ? Math.min(end, (from + 8) & ~3) : end; cell < near; cell++) {
    if (cells[cell] !== value) return cell;
  }
  if (cell >= end) return end;
  const shift = cells.BYTES_PER_ELEMENT === 1 ? 2 : 1;
  let word = cell >> shift;
  for (const full = words[word - 1], last = end >> shift; word < last && words[word] === full; ) word++;
  for (cell = word << shift; cell < end && cells[cell] === value; ) cell++;
  return cell;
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
  const sets = new DisjointSets(runs.count);
  const joinRows = (row: number, other: number, shareFaces: boolean): void => {
    const shift = (other - row) * width;
    for (let run = rows[row], first = rows[other]; run < rows[row + 1]; run++) {
      const isDiagonal = diagonal(phases[run]);
      if (!isDiagonal && !shareFaces) continue;
      const from = starts[run] + shift;
      const to = starts[run + 1] + shift;
      while (starts[first + 1] < from) first++;
      for (let near = first; near < rows[other + 1] && starts[near] <= to; near++) {
        const touches = isDiagonal || (starts[near] < to && starts[near + 1] > from);
        if (touches && phases[near] === phases[run]) sets.join(run, near);
      }
    }
    const last = rows[row + 1] - 1;
    const beyond = rows[other];
    if (box.periodic && phases[last] === phases[beyond] && (row === other || diagonal(phases[last])))
      sets.join(last, beyond);
  };
  forEachRowPair(box, joinRows);

  const { numbers: ofRun, count } = sets.number();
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
  const around = new Neighbourhood({ shape, periodic: box.periodic });
  const shareFaces = around.offsets.map((offset) => offset.filter(Boolean).length <= 1);
  for (let row = 0, rows = product(shape); row < rows; row++) {
    const others = around.around(row);
    for (let k = 0; k < others.length; k++) {
      if (others[k] >= 0 && (box.periodic || others[k] < row)) visit(row, others[k], shareFaces[k]);
    }
  }
}
