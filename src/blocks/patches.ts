/** A region of a segmentation as it stands: the input's bodies, the accounts that they belong to, and the journals since. */

import { product, type TypedArray } from "../core/grid.js";
import { Growing, lastAtMost } from "../core/growing.js";
import { arrayLike, type Region } from "../core/region.js";
import { isEmpty, overlapOf, Subgrid } from "../core/tiling.js";
import { complete, type Work } from "../core/work.js";
import { phaseArray } from "../labels/phases.js";
import type { Journal, LocalAccounts } from "../segmentation/blocks/patch.js";
import { Relabelling } from "../smoothing/relabelling.js";
import type { Rules } from "../smoothing/settings.js";
import { type Layout, paintCells, partsOf, patchOf, tilingOf } from "./halo.js";
import type { Scratch } from "./stores.js";

/** The records that a region is made of. The journals are in the order in which they were written. */
export interface View {
  layout: Layout;
  blocks: { block: number; cells: string; accounts: string }[];
  journals: { block: number; record: string }[];
}

/** The rules, as JSON holds them. */
export type PlainRules = Omit<Rules, "maxShift"> & { maxShift?: number };

export interface InPatch {
  view: View;
  block: number;
  rules: PlainRules;
}

const COLUMNS = ["ids", "phases", "values", "locked"] as const;

/** The part of a block that no other's halo reaches. */
function interiorOf(layout: Layout, block: number): Region {
  const parts = partsOf(tilingOf(layout).regionOf(block), layout.halo);
  return parts[parts.length >> 1];
}

/** A table of some rows of others, by id. */
function tableOf(found: ReadonlyMap<number, [LocalAccounts, number]>, like: LocalAccounts): LocalAccounts {
  const ids = Int32Array.from(found.keys()).sort();
  const columns = COLUMNS.map((name) => {
    const column = arrayLike(like[name], ids.length);
    for (const [id, [table, row]] of found) column[lastAtMost(ids, id)] = table[name][row];
    return [name, column];
  });
  return Object.fromEntries(columns);
}

/** Rows of one table as those of another. A row that is complemented stays so. */
function renumbered(rows: Int32Array, from: LocalAccounts, to: LocalAccounts): Int32Array {
  const own = from.ids.map((id) => lastAtMost(to.ids, id));
  return rows.map((row) => (row < 0 ? ~own[~row] : own[row]));
}

/** The accounts of a view in one table, and its journals and the bodies of its blocks by the rows of that. */
export function loadView(scratch: Scratch, { layout, blocks, journals }: View, region: Region) {
  const owners = blocks.map(({ accounts }) => scratch.load<LocalAccounts & { rows: Int32Array }>(accounts));
  const written = journals.map(({ block, record }) => {
    const isWithin = !isEmpty(overlapOf(interiorOf(layout, block), region));
    return scratch.load<LocalAccounts & Record<string, TypedArray>>(
      record,
      (name) => isWithin || !name.startsWith("inner"),
    );
  });
  const found = new Map<number, [LocalAccounts, number]>();
  for (const one of [...written, ...owners]) for (const [row, id] of one.ids.entries()) found.set(id, [one, row]);
  const table = tableOf(found, owners[0]);
  const entries = written.flatMap((record) =>
    ["outer", "inner"].flatMap((part): Journal | [] => {
      const [cells, rows] = [record[`${part}.cells`] as Float64Array, record[`${part}.rows`] as Int32Array];
      return cells ? { cells, rows: renumbered(rows, record, table) } : [];
    }),
  );
  /** Gives each cell of the input the entry for its account, or without `entries` the row itself. */
  const paint = <T extends TypedArray>(target: T, entries?: T): T => {
    for (const [k, { block, cells }] of blocks.entries()) {
      const rows = renumbered(owners[k].rows, owners[k], table);
      paintCells(
        scratch,
        cells,
        { layout, block },
        region,
        target,
        entries ? Array.from(rows, (row) => entries[row]) : rows,
      );
    }
    return target;
  };
  return { table, journals: entries, paint };
}

/** A block with its halo, as the journals have left it. */
export class Patch {
  readonly frame: Subgrid;
  readonly table: LocalAccounts;
  readonly map: Relabelling;
  private readonly interior: Subgrid;
  private readonly adopted = new Growing(Int32Array);

  constructor(
    private readonly scratch: Scratch,
    { view, block, rules }: InPatch,
  ) {
    const { layout } = view;
    this.frame = new Subgrid(patchOf(layout, block), layout.shape);
    this.interior = new Subgrid(interiorOf(layout, block), layout.shape);
    const { region, shape } = this.frame;
    const { table, journals, paint } = loadView(scratch, view, region);
    const before = paint(phaseArray(table.ids.length, product(shape)));
    const box = { shape, spacing: layout.spacing, periodic: false };
    const seams = layout.shape.flatMap((length, axis) => [region.low[axis] > 0, region.high[axis] < length]);
    this.table = table;
    this.map = new Relabelling(before, before.slice(), box, table, { maxShift: Infinity, ...rules }, seams);
    for (const { cells, rows } of journals) {
      for (let k = 0; k < rows.length; k++) {
        const cell = this.frame.fromWhole(cells[k]);
        if (cell < 0) continue;
        this.map.adopt(cell, rows[k] < 0 ? ~rows[k] : rows[k], rows[k] < 0);
        this.adopted.push(cell);
      }
    }
  }

  /** Has a work change cells, and stores those that it has changed, if any. */
  async change<R>(work: Work<R>): Promise<{ result: R; journal?: string }> {
    const { map, frame, interior } = this;
    for (const cell of this.adopted.filled) map.protect(cell);
    const result = complete(work);
    const changed = map.log.filled.sort().filter((cell, k, all) => cell !== all[k - 1]);
    if (changed.length === 0) return { result };
    // Only the accounts that it names. Passed on whole, the tables would grow from neighbour to neighbour to the volume's.
    const named = new Set(changed.map((cell) => map.accounts[cell]));
    const table = tableOf(new Map(Array.from(named, (row) => [this.table.ids[row], [this.table, row]])), this.table);
    const entries = changed.map((cell) => (map.dissolved.has(cell) ? ~map.accounts[cell] : map.accounts[cell]));
    const rows = renumbered(entries, this.table, table);
    const cells = new Float64Array(changed).map((cell) => frame.toWhole(cell));
    const isInner = cells.map((cell) => Number(interior.fromWhole(cell) >= 0));
    const parts = ["outer", "inner"].flatMap((part, side) => [
      [`${part}.cells`, cells.filter((_, k) => isInner[k] === side)],
      [`${part}.rows`, rows.filter((_, k) => isInner[k] === side)],
    ]);
    return { result, journal: await this.scratch.save({ ...table, ...Object.fromEntries(parts) }) };
  }
}
