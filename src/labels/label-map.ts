import type { Box } from "../core/box.js";
import { product, type TypedArray } from "../core/grid.js";
import { forEachRow, type Label } from "../core/region.js";
import type { Padding } from "../core/walls.js";
import { BACKGROUND, type PhaseMap, phaseArray } from "./phases.js";
import { type Bodies, bodiesOf, Runs } from "./runs.js";
import { LabelTable } from "./table.js";

/** A map of labels: the table of its phases, with the background's first, and the runs of their cells. */
export class LabelMap implements PhaseMap {
  readonly labels: readonly Label[];
  readonly box: Box;

  constructor(
    readonly table: LabelTable,
    readonly runs: Runs,
    readonly probabilities?: PhaseMap["probabilities"],
  ) {
    this.labels = table.labels;
    this.box = runs.box;
  }

  /** With a `background` of null, the background's phase has no cells, and NaN for its label. */
  static of(ids: TypedArray, box: Box, background: Label | null = 0): LabelMap {
    return LabelMap.ofEach([ids], box, background)[0];
  }

  /** Maps on one box that share one table. */
  static ofEach(grids: readonly TypedArray[], box: Box, background: Label | null = 0): LabelMap[] {
    const runs = grids.map((ids) => new Runs(ids, box));
    const idsOfRuns = runs.map((each, k) => each.idsIn(grids[k]));
    const table = LabelTable.of(idsOfRuns, background ?? Number.NaN);
    for (const [k, ids] of idsOfRuns.entries()) table.toPhases(ids, runs[k].phases);
    return runs.map((each) => new LabelMap(table, each));
  }

  /** The map in a larger box, with the background around it. */
  within({ shape, inner }: Padding): LabelMap {
    const { starts, phases, rows } = this.runs;
    const cells = phaseArray(this.table.count, product(shape));
    forEachRow(shape, inner, (inBox, inRegion, width) => {
      for (let run = rows[inRegion / width]; run < rows[inRegion / width + 1]; run++) {
        if (phases[run]) cells.fill(phases[run], inBox + starts[run] - inRegion, inBox + starts[run + 1] - inRegion);
      }
    });
    return new LabelMap(this.table, new Runs(cells, { ...this.box, shape }));
  }

  /** The cells of each phase. */
  counts(): Float64Array {
    return this.runs.countCells(this.table.count);
  }

  /** The background's cells are connected through faces, and a label's also through edges and corners. */
  bodies(): Bodies {
    return bodiesOf(this.runs, (phase) => phase !== BACKGROUND);
  }
}
