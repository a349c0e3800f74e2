import { forEachFaceRange } from "../../../core/lines.js";
import type { RunState } from "../../../core/plan.js";
import { Clock } from "../../clock.js";
import type { LabelFlow } from "../flow.js";
import type { ProfileScheme } from "./scheme.js";
import { DEEP, NONE } from "./slabs.js";

/** A saved run of the narrow profile, from one of any format. */
export function migrated(saved: RunState, flow: LabelFlow, scheme: ProfileScheme): RunState {
  if ("stepTime" in saved.numbers) return saved;
  return fromFormat2(saved.arrays.gaps ? fromFormat1(saved, flow) : saved, flow, scheme);
}

/** Format 2 counts steps of a length that it does not hold. Whole steps are counted anew from the last of them. */
function fromFormat2({ numbers, arrays }: RunState, { options }: LabelFlow, scheme: ProfileScheme): RunState {
  const { material, cell, finest } = scheme;
  const perRate = cell ** 2 / (material.fastestRate || 1);
  const step = Math.min(options.timeStep ?? 4 * perRate, 64 * perRate, (0.5 * finest) / material.fastestDrift);
  const stepTime = Math.min(numbers.time, numbers.origin + numbers.taken * step);
  return { numbers: { ...numbers, origin: stepTime, taken: 0, stepTime }, arrays };
}

/**
 * Format 1 has a margin for each cell, which places a boundary
 * between two cells in the ratio of theirs. Each cell's challenger becomes the phase across the nearest such crossing.
 */
function fromFormat1(saved: RunState, { options, lattice, ids }: LabelFlow): RunState {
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
