/** Cleans a whole map, whose labels were merged already. */
import { product } from "../core/grid.js";
import { part, type Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import { LabelMap } from "../labels/label-map.js";
import { phaseArray, phasesOf } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { bodyStepsOf, tallyOf } from "./bodies.js";
import { bodyGraphOf } from "./body-graph.js";
import { drawingOf } from "./interpolation/drawing.js";
import { interpolate, interpolationBytes } from "./interpolation/interpolate.js";
import type { CleaningOptions, CleaningSummary } from "./options.js";

export interface Cleaned {
  map: LabelMap;
  summary: CleaningSummary;
}

/** For each run: itself twice, its body, and its contacts. */
const RUN_BYTES = 100;

/** What `cleaned` takes beside its map. */
export function cleaningBytes(map: LabelMap, options: CleaningOptions): number {
  const { runs, table, box } = map;
  const drawing = options.interpolate && drawingOf(map, options.interpolate);
  if (bodyStepsOf(options, 1).length === 0 && !drawing) return 0;
  const cells = product(box.shape) * phaseArray(table.count, 0).BYTES_PER_ELEMENT;
  return cells + RUN_BYTES * runs.count + (drawing ? interpolationBytes(runs, drawing) : 0);
}

/** The result has the table of the input, so a phase may be left without cells. Those that are `locked` stay as they are. */
export function* cleaned(
  given: LabelMap,
  options: CleaningOptions,
  locked: Uint8Array,
  cellVolume: number,
  workspace: Workspace,
): Work<Cleaned> {
  const { table, box } = given;
  const steps = bodyStepsOf(options, cellVolume);
  const drawing = options.interpolate ? drawingOf(given, options.interpolate) : undefined;
  const summary: CleaningSummary = options.interpolate ? { interpolate: { labels: 0, slices: 0, cells: 0 } } : {};
  if (steps.length === 0 && !drawing) return { map: given, summary };
  const cells = phasesOf(given);
  const start = drawing ? 0.9 : 0;
  let map = given;
  if (drawing) {
    summary.interpolate = yield* part(0, start, interpolate(cells, box, drawing, locked, workspace));
    map = new LabelMap(table, new Runs(cells, box));
  }
  for (const [done, step] of steps.entries()) {
    yield start + ((1 - start) * done) / steps.length;
    const { runs } = map;
    const bodies = map.bodies();
    const graph = bodyGraphOf(runs, bodies);
    const after = step.phasesOf(graph, locked);
    const tally = tallyOf(graph, after);
    summary[step.name] = tally;
    if (tally.bodies === 0) continue;
    for (let run = 0; run < runs.count; run++) {
      const phase = after[bodies.ofRun[run]];
      if (phase !== runs.phases[run]) cells.fill(phase, runs.starts[run], runs.starts[run + 1]);
    }
    map = new LabelMap(table, new Runs(cells, box));
  }
  return { map, summary };
}
