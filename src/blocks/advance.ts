/** One round of a flow on a patch. It goes on from the positions between the cells, as a whole flow does from step to step. */
import { Dilation } from "../band/dilation.js";
import { Survey } from "../band/survey.js";
import { type FieldInput, type Grid, product, type TypedArray } from "../core/grid.js";
import type { RunState } from "../core/plan.js";
import { hasObstacles } from "../flows/forces/barriers.js";
import { Ids } from "../flows/multiphase/ids.js";
import { Constraints } from "../flows/multiphase/profile/constraints.js";
import { profileSchemeOf } from "../flows/multiphase/profile/scheme.js";
import { A, AB, PLANES, Slabs } from "../flows/multiphase/profile/slabs.js";
import { ProfileStep } from "../flows/multiphase/profile/step.js";
import { planFlow } from "../flows/shape/plan.js";
import type { FlowOptions, LabelOptions } from "../flows/types.js";
import { chooseBackend } from "../kernels/choose.js";
import { threadsOf } from "../kernels/machine.js";
import { latticeOf } from "../operators/checks.js";

/** The steps after `from`, up to `to`, of a flow that takes `steps` of this length. */
export interface Round {
  from: number;
  to: number;
  steps: number;
  timeStep: number;
}

export type Plane = Int32Array | Float32Array;

/** The state of a patch, a plane at a time so that few are held. Each has a value for every cell. */
export interface Exchange {
  box: Omit<Grid, "data">;
  /** Where its first cell lies in the volume. */
  origin: readonly number[];
  /** As the flow takes it: labels, or a distance. */
  input(): Promise<Grid>;
  /** Fills an array with a plane of the round before. */
  read<P extends Plane>(plane: number, to: P): P;
  write(plane: number, from: Plane): void;
}

/** The one plane is the distance, clamped to the band. Returns after how many steps the flow stopped. */
export async function advanceShape(patch: Exchange, band: number, options: FlowOptions, round: Round): Promise<number> {
  const { box } = patch;
  const state = round.from > 0 && { ...box, data: patch.read(0, new Float32Array(product(box.shape))) };
  // Obstacles are measured from the first boundary.
  const field = state && !hasObstacles(options) ? state : ((await patch.input()) as FieldInput);
  const run = planFlow(field, options).start(state ? savedOf(state, band, round) : undefined);
  try {
    while (!run.finished && run.steps < round.to) run.step();
    patch.write(0, run.result().field.data);
    return run.steps;
  } finally {
    run.dispose();
  }
}

function savedOf(field: Grid<Float32Array>, width: number, { from, timeStep }: Round): RunState {
  const lattice = latticeOf(field, {});
  const tiles = new Survey(lattice, field.data).around(lattice, new Dilation(lattice), width + 2 * lattice.coarsest);
  const clock = { steps: from, taken: from, elapsed: from * timeStep, frame: 0 };
  return { numbers: { width, ...clock }, arrays: { tiles, field: field.data } };
}

/**
 * The planes are those of the narrow profile's records, and the last round gives only the first. Phases are numbered among
 * `all` labels of the volume, so every block has the same material.
 */
export async function advanceLabels(
  patch: Exchange,
  all: TypedArray,
  options: LabelOptions,
  round: Round,
): Promise<number> {
  const { from, to, steps, timeStep } = round;
  const lattice = latticeOf(patch.box, {});
  const labels = from === 0 || options.maxShift !== undefined ? await patch.input() : undefined;
  const ids = new Ids(labels?.data ?? all, labels && all);
  const scheme = profileSchemeOf({ options, lattice, ids }, { origin: patch.origin });
  const backend = chooseBackend(options.backend);
  const workspace = backend.open(threadsOf(options));
  try {
    const slabs = new Slabs(workspace, scheme.geometry, ids.count);
    const integers = new Int32Array(lattice.cells);
    const planeOf = (plane: number): Plane => (plane < AB ? integers : new Float32Array(integers.buffer));
    if (labels && from === 0)
      slabs.fill((row, first) => ids.phases(labels.data.subarray(first, first + row.length), row));
    else for (let plane = A; plane < PLANES; plane++) slabs.write(plane, patch.read(plane, planeOf(plane)));

    const stepper = new ProfileStep(workspace, scheme);
    const bound =
      labels &&
      options.maxShift !== undefined &&
      new Constraints({ labels, options, lattice, ids, backend: backend.name });
    let taken = from;
    for (; taken < to && !slabs.counts.view.includes(lattice.cells); taken++) {
      const time = Math.min(timeStep, scheme.heat.reducedAt(options.time) - taken * timeStep);
      stepper.advance(slabs, time, bound ? (round) => bound.around(slabs, round) : undefined);
    }
    for (let plane = A; plane < (to < steps ? PLANES : 1); plane++)
      patch.write(plane, slabs.read(plane, planeOf(plane)));
    return taken;
  } finally {
    workspace.dispose();
  }
}
