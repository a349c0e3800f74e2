/** One round of a flow on a patch. It goes on from the positions between the cells, as a whole flow does from step to step. */
import { Dilation } from "../../band/dilation.js";
import { Survey } from "../../band/survey.js";
import type { FieldInput, Grid, TypedArray } from "../../core/grid.js";
import { type Plan, type RunState, startIn } from "../../core/plan.js";
import { chooseBackend } from "../../kernels/choose.js";
import { threadsOf } from "../../kernels/machine.js";
import { latticeOf } from "../../operators/checks.js";
import { Ids } from "../multiphase/ids.js";
import { DEPTHS, LABELS } from "../multiphase/profile/label-state.js";
import { ProfileRun } from "../multiphase/profile/run.js";
import { profileSchemeOf } from "../multiphase/profile/scheme.js";
import { planFlow } from "../shape/plan.js";
import type { FlowOptions, LabelOptions, LabelResult } from "../types.js";

/** The steps after `from`, up to `to`, of a flow that takes `steps` of this length. */
export interface Round {
  from: number;
  to: number;
  steps: number;
  timeStep: number;
}

/** The planes of a flow's state, each with a value for every cell, and after how many steps it stopped. */
export interface Advanced {
  planes: TypedArray[];
  steps: number;
}

/** The state is the distance, clamped to the band. Obstacles are measured from `initial`, which otherwise may be the state. */
export function advanceShape(
  initial: FieldInput,
  state: Float32Array | undefined,
  band: number,
  options: FlowOptions,
  round: Round,
): Advanced {
  const saved = state && savedOf({ ...initial, data: state }, band, round);
  const { field, steps } = stepped(planFlow(initial, options), round.to, saved);
  return { planes: [field.data], steps };
}

function savedOf(field: Grid<Float32Array>, width: number, { from, timeStep }: Round): RunState {
  const lattice = latticeOf(field, {});
  const tiles = new Survey(lattice, field.data).around(lattice, new Dilation(lattice), width + 2 * lattice.coarsest);
  const clock = { steps: from, taken: from, elapsed: from * timeStep, frame: 0 };
  return { numbers: { width, ...clock }, arrays: { tiles, field: field.data } };
}

/**
 * The state is three planes of labels and three of depths; the last round gives only the first. `all` has the labels of the
 * whole volume, where the material depends on which there are.
 */
export function advanceLabels(
  initial: Grid,
  state: TypedArray[] | undefined,
  all: TypedArray | undefined,
  given: LabelOptions,
  round: Round,
): Advanced {
  const { from, to, steps, timeStep } = round;
  const keepState = to < steps;
  const options = { ...given, timeStep, time: (keepState ? to * timeStep : given.time) - from * timeStep, keepState };
  const backend = chooseBackend(options.backend);
  const ids = new Ids(initial.data, all ?? state?.[0]);
  const flow = { labels: initial, options, lattice: latticeOf(initial, {}), ids, backend: backend.name };
  const resumption = state && { labels: state.slice(0, 3), depths: state.slice(3) as Float32Array[], elapsed: 0 };
  const start: Plan<LabelResult>["start"] = () =>
    startIn(
      backend.open(threadsOf(options)),
      (workspace) => new ProfileRun(flow, profileSchemeOf(flow), workspace, undefined, resumption),
    );
  const result = stepped({ start }, Infinity);
  const cells = result.state?.cells;
  return {
    planes: cells ? [...LABELS, ...DEPTHS].map((name) => cells[name]) : [result.labels.data],
    steps: from + result.steps,
  };
}

function stepped<R>(plan: Pick<Plan<R>, "start">, steps: number, saved?: RunState): R {
  const run = plan.start(saved);
  try {
    while (!run.finished && run.steps < steps) run.step();
    return run.result();
  } finally {
    run.dispose();
  }
}
