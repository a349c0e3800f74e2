/** A region of a segmentation as it stands: the input's bodies, the accounts that they belong to, and the journals since. */
import { product, type TypedArray } from "../core/grid.js";
import { lastAtMost } from "../core/growing.js";
import { arrayLike, type Region } from "../core/region.js";
import { isEmpty, overlapOf } from "../core/tiling.js";
import { phaseArray } from "../labels/phases.js";
import { type AccountTable, Frame, type Journal, Patch, type Rules } from "../segmentation/blocks/patch.js";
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

const COLUMNS = ["ids", "phases", "values", "sizes", "locked"] as const;

/** The part of a block that no other's halo reaches. */
function interiorOf(layout: Layout, block: number): Region {
  const parts = partsOf(tilingOf(layout).regionOf(block), layout.halo);
  return parts[parts.length >> 1];
}

/** A table of some rows of others, by id. */
function tableOf(found: ReadonlyMap<number, [AccountTable, number]>, like: AccountTable): AccountTable {
  const ids = Int32Array.from(found.keys()).sort();
  const columns = COLUMNS.map((name) => {
    const column = arrayLike(like[name], ids.length);
    for (const [id, [table, row]] of found) column[lastAtMost(ids, id)] = table[name][row];
    return [name, column];
  });
  return Object.fromEntries(columns);
}

/** Rows of one table as those of another. A row that is complemented stays so. */
function renumbered(rows: Int32Array, from: AccountTable, to: AccountTable): Int32Array {
  const own = from.ids.map((id) => lastAtMost(to.ids, id));
  return rows.map((row) => (row < 0 ? ~own[~row] : own[row]));
}

/** The accounts of a view in one table, and its journals and the bodies of its blocks by the rows of that. */
export function loadView(scratch: Scratch, { layout, blocks, journals }: View, region: Region) {
  const owners = blocks.map(({ accounts }) => scratch.load<AccountTable & { rows: Int32Array }>(accounts));
  const written = journals.map(({ block, record }) => {
    const isWithin = !isEmpty(overlapOf(interiorOf(layout, block), region));
    return scratch.load<AccountTable & Record<string, TypedArray>>(
      record,
      (name) => isWithin || !name.startsWith("inner"),
    );
  });
  const found = new Map<number, [AccountTable, number]>();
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

export function loadPatch(scratch: Scratch, view: View, block: number, rules: PlainRules): Patch {
  const { layout } = view;
  const frame = new Frame(patchOf(layout, block), layout.shape);
  const { table, journals, paint } = loadView(scratch, view, frame.region);
  const rows = paint(phaseArray(table.ids.length, product(frame.shape)));
  return new Patch(frame, layout.spacing, table, rows, journals, { ...rules, maxShift: rules.maxShift ?? Infinity });
}

/** Stores what has changed in a patch, if anything, and says what that did to the accounts. */
export async function saveJournal(scratch: Scratch, patch: Patch, layout: Layout, block: number) {
  const { cells, rows: entries } = patch.journal();
  if (cells.length === 0) return { transfers: [] };
  // Only the accounts that it names. Passed on whole, the tables would grow from neighbour to neighbour to the volume's.
  const named = new Set(entries.map((row) => (row < 0 ? ~row : row)));
  const table = tableOf(new Map(Array.from(named, (row) => [patch.table.ids[row], [patch.table, row]])), patch.table);
  const rows = renumbered(entries, patch.table, table);
  const interior = new Frame(interiorOf(layout, block), layout.shape);
  const isInner = Uint8Array.from(cells, (cell) => Number(interior.fromWhole(cell) >= 0));
  const parts = ["outer", "inner"].flatMap((part, side) => [
    [`${part}.cells`, cells.filter((_, k) => isInner[k] === side)],
    [`${part}.rows`, rows.filter((_, k) => isInner[k] === side)],
  ]);
  return {
    journal: await scratch.save({ ...table, ...Object.fromEntries(parts) }),
    transfers: patch.transfers(),
  };
}
