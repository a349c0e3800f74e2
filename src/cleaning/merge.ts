import { FlowError } from "../core/errors.js";
import { product, type TypedArray } from "../core/grid.js";
import type { Label } from "../core/region.js";
import { LabelMap } from "../labels/label-map.js";
import { BACKGROUND, phaseArray } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { idOf, LabelTable } from "../labels/table.js";
import { type CleaningOptions, type CleaningSummary, mergersOf } from "./options.js";

/** The labels that `merge` leaves, and for each phase of before the one that it becomes. */
export interface Merger {
  table: LabelTable;
  phases: Int32Array;
  tally: NonNullable<CleaningSummary["merge"]>;
}

type Lists = NonNullable<CleaningOptions["merge"]>;

/** `counts` has the cells of each phase. The first label of a list may be a new one, if an array like `like` can hold it. */
export function mergerOf(before: LabelTable, counts: ArrayLike<number>, lists: Lists, like: TypedArray): Merger {
  for (const [first, ...rest] of lists) {
    before.phasesNamed("merge", rest);
    if (idOf(new LabelTable([idOf(first)]).idsLike(like)[0]) === idOf(first)) continue;
    const cause = `merge makes the label ${first}, which a ${like[Symbol.toStringTag]} cannot hold`;
    throw new FlowError("INVALID_OPTION", cause);
  }
  const mergers = mergersOf(lists);
  const after: Label[] = before.labels.map((label) => mergers.get(label) ?? label);
  const table = LabelTable.of([after], before.labels[BACKGROUND]);
  const renamed = [...after.keys()].filter((phase) => counts[phase] > 0 && after[phase] !== before.labels[phase]);
  return {
    table,
    phases: Int32Array.from(after, (label) => table.phaseOf(label)),
    tally: { labels: renamed.length, cells: renamed.reduce((sum, phase) => sum + counts[phase], 0) },
  };
}

export function merged(map: LabelMap, lists: Lists, like: TypedArray): { map: LabelMap; tally: Merger["tally"] } {
  const { table, phases, tally } = mergerOf(map.table, map.counts(), lists, like);
  const cells = map.runs.paint(phaseArray(table.count, product(map.box.shape)), (phase) => phases[phase]);
  return { map: new LabelMap(table, new Runs(cells, map.box)), tally };
}
