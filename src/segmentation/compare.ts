import { type Box, boxOf, cellVolumeOf } from "../core/box.js";
import { checkLabels } from "../core/check.js";
import { BoxTree } from "../core/containers/box-tree.js";
import { describe, FlowError } from "../core/errors.js";
import { type Grid, spacingOf } from "../core/grid.js";
import { checkOptions } from "../core/options.js";
import { type Plan, planOfWork } from "../core/plan.js";
import type { Label } from "../core/region.js";
import { part, type Work } from "../core/work.js";
import { chooseBackend } from "../kernels/choose.js";
import { checkMemory } from "../kernels/machine.js";
import { LabelMap } from "../labels/label-map.js";
import { BACKGROUND } from "../labels/phases.js";
import { bodiesOf, type Runs } from "../labels/runs.js";
import { backgroundCheck } from "./background.js";
import { machineChecks } from "./input.js";
import type { Change, CompareOptions } from "./types.js";

/** A run, its body and its place in a tree. */
const RUN_BYTES = 64;
/** A label's lists of runs, and its entry in the result on both threads. */
const LABEL_BYTES = 1500;

/** Refuses two grids whose cells do not correspond. One without a spacing takes the other's. */
function commonBox(before: Grid, after: Grid): Box {
  checkLabels(before, "before");
  checkLabels(after, "after");
  if (String(before.shape) !== String(after.shape)) {
    const found = `got ${describe(before.shape)} and ${describe(after.shape)}`;
    throw new FlowError("INVALID_GRID", `before and after must have one shape, ${found}`);
  }
  const box = boxOf(before.spacing || !after.spacing ? before : after);
  if (after.spacing && spacingOf(after).some((step, axis) => Math.abs(step / box.spacing[axis] - 1) > 1e-4)) {
    const found = `got ${describe(before.spacing)} and ${describe(after.spacing)}`;
    throw new FlowError("INVALID_GRID", `before and after must have one spacing, ${found}`);
  }
  return box;
}

export const compareChecks = { ...machineChecks, background: backgroundCheck };

export function checkCompareOptions(options: unknown): void {
  checkOptions(options, compareChecks);
}

export function planComparison(before: Grid, after: Grid, options: CompareOptions): Plan<Map<Label, Change>> {
  const box = commonBox(before, after);
  checkCompareOptions(options);
  const [{ table, runs: early }, { runs: late }] = LabelMap.ofEach([before.data, after.data], box, options.background);
  const backend = chooseBackend(options.backend);
  const host =
    before.data.byteLength + after.data.byteLength + RUN_BYTES * (early.count + late.count) + LABEL_BYTES * table.count;
  const bytes = checkMemory({ workspace: 0, block: 0, host }, backend, options.maxMemory);
  return planOfWork(
    bytes,
    1,
    () => backend.open(1),
    function* () {
      return table.byLabel(yield* comparePhases(early, late, table.count));
    },
  );
}

/** The change of each phase but the background that either map has. */
export function* comparePhases(before: Runs, after: Runs, count: number): Work<Map<number, Change>> {
  const [early, late] = [before, after].map((runs) => new Survey(runs, count));
  const there = yield* part(0, 0.5, early.departures(late));
  const back = yield* part(0.5, 1, late.departures(early));
  const cellVolume = cellVolumeOf(before.box);
  const changes = new Map<number, Change>();
  for (let phase = 1; phase < count; phase++) {
    const [had, has] = [early.cells[phase], late.cells[phase]];
    if (had + has === 0) continue;
    changes.set(phase, {
      dice: (2 * (had - there.lost[phase])) / (had + has),
      hausdorff: Math.sqrt(Math.max(there.squares[phase], back.squares[phase])),
      volume: { before: had * cellVolume, after: has * cellVolume },
      bodies: { before: early.bodies[phase], after: late.bodies[phase] },
    });
  }
  return changes;
}

class Survey {
  readonly cells: Float64Array;
  readonly bodies: Int32Array;
  private readonly runsOf: number[][];

  constructor(
    private readonly runs: Runs,
    count: number,
  ) {
    this.cells = new Float64Array(count);
    this.bodies = new Int32Array(count);
    this.runsOf = Array.from({ length: count }, () => []);
    const bodies = bodiesOf(this.runs, () => true);
    for (const [body, phase] of bodies.phases.entries()) {
      this.bodies[phase]++;
      this.cells[phase] += bodies.cells[body];
    }
    for (const [run, phase] of this.runs.phases.entries()) if (phase !== BACKGROUND) this.runsOf[phase].push(run);
  }

  /** For each phase, its cells that the other map gives to another, and the square of the farthest from its own there. */
  *departures(other: Survey): Work<{ lost: Float64Array; squares: Float64Array }> {
    const { starts, box } = this.runs;
    const step = box.spacing[box.spacing.length - 1];
    const [lost, squares] = [0, 1].map(() => new Float64Array(this.cells.length));
    for (const [phase, runs] of this.runsOf.entries()) {
      let tree: BoxTree | undefined;
      for (const run of runs) {
        for (let cell = starts[run], theirs = other.runs.runAt(cell); cell < starts[run + 1]; theirs++) {
          const end = Math.min(starts[run + 1], other.runs.starts[theirs + 1]);
          if (other.runs.phases[theirs] !== phase) {
            lost[phase] += end - cell;
            tree ??= treeOf(other.runs, other.runsOf[phase]);
            while (cell < end && squares[phase] < Infinity) {
              const square = tree.leastSquare(pointOf(box, cell), squares[phase]);
              squares[phase] = Math.max(squares[phase], square);
              // The distance grows by at most a step with each cell, so the next few cannot be the farthest.
              cell += 1 + Math.floor((Math.sqrt(squares[phase]) - Math.sqrt(square)) / step);
            }
          }
          cell = end;
        }
      }
      yield phase / this.runsOf.length;
    }
    return { lost, squares };
  }
}

/** Some runs of a map, for the distance to the nearest of their cells. */
export function treeOf({ starts, box }: Runs, chosen: readonly number[]): BoxTree {
  const axes = box.shape.length;
  const boxes = new Float64Array(2 * axes * chosen.length);
  for (const [k, run] of chosen.entries()) {
    boxes.set(pointOf(box, starts[run]), 2 * axes * k);
    boxes.set(pointOf(box, starts[run + 1] - 1), 2 * axes * k + axes);
  }
  return new BoxTree(boxes, axes);
}

export function pointOf({ shape, spacing }: Box, cell: number): number[] {
  const point = new Array<number>(shape.length);
  for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
    point[axis] = (rest % shape[axis]) * spacing[axis];
  }
  return point;
}
