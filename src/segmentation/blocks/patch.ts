/** A block with its halo, as smoothing works on it. */
import type { Box } from "../../core/box.js";
import type { TypedArray } from "../../core/grid.js";
import { lastAtMost } from "../../core/growing.js";
import { type Region, shapeOf } from "../../core/region.js";
import { shifted } from "../../core/tiling.js";
import { type PhaseArray, type PhaseMap, phaseArray } from "../../labels/phases.js";
import { Runs } from "../../labels/runs.js";
import { Balances, type Ledger, slackOf } from "../../smoothing/accounts.js";
import { FORBIDDEN, type Guide } from "../../smoothing/recut.js";
import { Relabelling } from "../../smoothing/relabelling.js";
import type { Smoothing } from "../../smoothing/smoothing.js";
import { speckSpan } from "../../smoothing/specks.js";
import type { Move } from "./enact.js";

export type Rules = Omit<Smoothing, "locked">;

/** Some accounts of the whole volume, by ascending id: the phase, the label, the count of cells and the lock of each. */
export interface AccountTable {
  ids: Int32Array;
  phases: Int32Array;
  values: TypedArray;
  sizes: Float64Array;
  locked: Uint8Array;
}

/** Cells of the whole volume, and the row of a table that each went to. A dissolved cell has −1 − row. */
export interface Journal {
  cells: Float64Array;
  rows: Int32Array;
}

/** So many cells beyond a block may be moved to make way for its own. */
export const OVERHANG = 2;

/** How far beyond its block a stage may change cells: to make way, or by a speck that lies across the seam. */
export function overhangOf(spacing: readonly number[], radius: number): number[] {
  return speckSpan(spacing, radius).map((span) => Math.max(span - 1, OVERHANG));
}

/** The cells around a block that decide its own: as many as the fairing feels, and those that the promises ask about. */
export function haloOf(spacing: readonly number[], { radius, maxShift }: Rules): number[] {
  const overhang = overhangOf(spacing, radius);
  return spacing.map((step, axis) => {
    const asked = Math.max(4, maxShift < Infinity ? Math.ceil(maxShift / step) : 0);
    return Math.max(Math.ceil((FELT[spacing.length] * radius) / step) + 4, overhang[axis] + asked);
  });
}

/** In radii, by the number of axes. A curve is felt further than a surface, and its halo costs little. */
const FELT: Readonly<Record<number, number>> = { 2: 8, 3: 2 };

/** The cells of a region, numbered in it and in the whole volume. */
export class Frame {
  readonly shape: number[];

  constructor(
    readonly region: Region,
    readonly whole: readonly number[],
  ) {
    this.shape = shapeOf(region);
  }

  toWhole(cell: number): number {
    const { shape, whole, region } = this;
    let found = 0;
    for (let axis = shape.length - 1, rest = cell, stride = 1; axis >= 0; stride *= whole[axis--]) {
      found += (region.low[axis] + (rest % shape[axis])) * stride;
      rest = (rest / shape[axis]) | 0;
    }
    return found;
  }

  /** −1 for a cell that lies outside the region. */
  fromWhole(cell: number): number {
    const { shape, whole, region } = this;
    let found = 0;
    for (let axis = shape.length - 1, rest = cell, stride = 1; axis >= 0; stride *= shape[axis--]) {
      const next = Math.floor(rest / whole[axis]);
      const index = rest - next * whole[axis] - region.low[axis];
      if (index < 0 || index >= shape[axis]) return -1;
      found += index * stride;
      rest = next;
    }
    return found;
  }

  /** Tells whether a cell lies in a part of the volume. */
  within(part: Region): (cell: number) => boolean {
    const { shape } = this;
    const { low, high } = shifted(part, this.region.low);
    return (cell) => {
      for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = (rest / shape[axis--]) | 0) {
        const index = rest % shape[axis];
        if (index < low[axis] || index >= high[axis]) return false;
      }
      return true;
    };
  }
}

/** Its accounts are the rows of a table whose first is the background's. It notes each cell that it books. */
export class Patch extends Balances implements Ledger {
  readonly box: Box;
  readonly phases: Int32Array;
  /** The phase in the whole volume that each of its own stands for. */
  readonly wholePhases: number[];
  readonly map: Relabelling;
  /** The account that each booked cell had when the patch was laid out. */
  private readonly booked = new Map<number, number>();

  /** `rows` has the account of each cell of the input, and the journals what has become of them since. */
  constructor(
    readonly frame: Frame,
    spacing: readonly number[],
    readonly table: AccountTable,
    private readonly rows: PhaseArray,
    journals: readonly Journal[],
    readonly rules: Rules,
  ) {
    super(table.sizes.map((cells) => slackOf(cells, rules.keeps)));
    this.box = { shape: frame.shape, spacing, periodic: false };
    this.wholePhases = [...new Set(table.phases)].sort((one, other) => one - other);
    const own = new Map(this.wholePhases.map((phase, index) => [phase, index]));
    this.phases = table.phases.map((phase) => own.get(phase) ?? 0);
    const locked = new Uint8Array(own.size);
    for (const [row, phase] of this.phases.entries()) locked[phase] |= table.locked[row];
    const cells =
      rules.keeps === "bodies"
        ? new Runs(rows, this.box).paint(phaseArray(own.size, rows.length), (row) => this.phases[row])
        : rows;
    this.map = new Relabelling(cells, this.box, { ...rules, locked, keepsTopology: rules.keeps !== "nothing" });

    const adopted: number[] = [];
    for (const journal of journals) {
      for (const [k, entry] of journal.rows.entries()) {
        const [cell, row] = [frame.fromWhole(journal.cells[k]), entry < 0 ? ~entry : entry];
        if (cell < 0) continue;
        this.map.adopt(cell, this.phases[row], entry < 0);
        rows[cell] = row;
        adopted.push(cell);
      }
    }
    for (const cell of adopted) this.map.protect(cell);
  }

  of(cell: number): number {
    return this.rows[cell];
  }

  book(cell: number, from: number, to: number): void {
    this.transfer(from, to, 1);
    this.rows[cell] = to;
    if (!this.booked.has(cell)) this.booked.set(cell, from);
  }

  /** A move between two accounts that are given by their ids. */
  moveOf(cell: number, from: number, to: number): Move {
    return { cell, from: lastAtMost(this.table.ids, from), to: lastAtMost(this.table.ids, to) };
  }

  /** Gives a cell to an account, if the promises allow. Says whether they did. */
  move(cell: number, to: number): boolean {
    const from = this.rows[cell];
    // A cell joins a body only by a face.
    let touches = false;
    for (let side = 0; side < 2 * this.box.shape.length && !touches; side++)
      touches = this.rows[this.map.step(cell, side >> 1, side & 1 ? 1 : -1)] === to;
    if (!touches || !this.map.move(cell, this.phases[to])) return false;
    this.book(cell, from, to);
    return true;
  }

  /** The cells within so many steps of some, along each axis. */
  around(centres: readonly number[], steps: number): Set<number> {
    const found = new Set(centres);
    for (const axis of this.box.shape.keys()) {
      for (const centre of [...found]) {
        for (const way of [-1, 1]) {
          for (let k = 0, cell = this.map.step(centre, axis, way); k < steps && cell >= 0; k++) {
            found.add(cell);
            cell = this.map.step(cell, axis, way);
          }
        }
      }
    }
    return found;
  }

  /** What its cells have done since it was laid out, in the order in which they first moved. */
  outcome(): Move[] {
    return Array.from(this.booked, ([cell, from]) => ({ cell, from, to: this.rows[cell] })).filter(
      ({ from, to }) => from !== to,
    );
  }

  phaseMap(): PhaseMap {
    return { runs: new Runs(this.map.phases, this.box), labels: this.wholePhases };
  }

  /** What has changed since it was laid out. */
  journal(): Journal {
    const { map, rows } = this;
    const cells = this.outcome().map(({ cell }) => cell);
    const isDissolved = (cell: number): boolean => map.hasChanged(cell) && map.originOf(cell) === undefined;
    return {
      cells: Float64Array.from(cells, (cell) => this.frame.toWhole(cell)),
      rows: Int32Array.from(cells, (cell) => (isDissolved(cell) ? ~rows[cell] : rows[cell])),
    };
  }

  /** By how many cells each account has changed, by id. */
  transfers(): [number, number][] {
    return Array.from(this.excess, (cells, row): [number, number] => [this.table.ids[row], cells]).filter(
      ([, cells]) => cells !== 0,
    );
  }
}

/** A guide that lets only some cells move. */
export function confined(guide: Guide, mayMove: (cell: number) => boolean): Guide {
  return {
    isLive: guide.isLive,
    hintAt: (cell, axis) => guide.hintAt(cell, axis),
    gain: (cell, from, to, hint) => (mayMove(cell) ? guide.gain(cell, from, to, hint) : FORBIDDEN),
    get hint() {
      return guide.hint;
    },
  };
}
