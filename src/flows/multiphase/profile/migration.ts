import { forEachFaceRange } from "../../../core/lines.js";
import type { RunState } from "../../../core/plan.js";
import { Clock } from "../../clock.js";
import type { LabelFlow } from "../flow.js";
import { DEEP, NONE } from "./slabs.js";

/**
 * A saved run of the narrow profile, from one of format 1. That has a margin for each cell, which places a boundary
 * between two cells in the ratio of theirs. Each cell's challenger becomes the phase across the nearest such crossing.
 */
export function migrated(saved: RunState, { options, lattice, ids }: LabelFlow): RunState {
  const { phases, gaps: margins, vanished } = saved.arrays;
  const deep = (): Float32Array => new Float32Array(lattice.cells).fill(DEEP);
  const none = (): Int32Array => new Int32Array(lattice.cells).fill(NONE);
  const [second, depths] = [none(), deep()];
  const meet = (cell: number, other: number): void => {
    const depth = margins[cell] / (margins[cell] + margins[other]);
    if (depth < depths[cell]) [depths[cell], second[cell]] = [depth, phases[other]];
  };
  for (let axis = 0; axis < lattice.axes; axis++) {
    forEachFaceRange(lattice.shape, axis, lattice.periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        if (phases[cell] === phases[cell + offset]) continue;
        meet(cell, cell + offset);
        meet(cell + offset, cell);
      }
    });
  }
  const clock = new Clock(options.time, options.every);
  clock.restore(saved);
  const planes = [phases, second, none(), depths, deep(), deep()].map((plane, index) => [`plane ${index}`, plane]);
  return {
    numbers: { time: clock.time, origin: clock.time, taken: 0, steps: clock.steps },
    arrays: { ...Object.fromEntries(planes), vanished, weights: new Float64Array(ids.count).fill(1) },
  };
}
