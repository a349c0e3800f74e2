import type { FieldInput, Grid } from "../grid/grid.js";
import { checkRunOptions } from "../scheme/checks.js";
import { flowChecks, planFlow } from "../scheme/flow.js";
import { labelChecks, planPartition } from "../scheme/partition.js";
import type { Plan } from "../scheme/run.js";
import { checkSmoothOptions, planSmoothing } from "../scheme/smoothing.js";
import type { FlowOptions, FrameOptions, LabelOptions, LabelResult, Result, SmoothOptions } from "../scheme/types.js";

/** What can be evolved. Each kind is named as its grid is, in messages and in its result. */
interface Kinds {
  field: { grid: FieldInput; options: FlowOptions; result: Result };
  labels: { grid: Grid; options: LabelOptions; result: LabelResult };
  segmentation: { grid: Grid; options: SmoothOptions & { checkpoint?: undefined }; result: { segmentation: Grid } };
}

export type Kind = keyof Kinds;
export type ResultOf<K extends Kind> = Kinds[K]["result"];

/** One call of a flow. */
export interface Job<K extends Kind = Kind> {
  kind: K;
  grid: Kinds[K]["grid"];
  options: Kinds[K]["options"] & Partial<FrameOptions>;
  /** The caller wants every frame, and not only the last. */
  framed: boolean;
}

interface Scheme<K extends Kind> {
  plan(grid: Job<K>["grid"], options: Job<K>["options"], framed: boolean): Plan<ResultOf<K>>;
  checkOptions(options: unknown, framed: boolean): void;
}

export const schemes: { [K in Kind]: Scheme<K> } = {
  field: { plan: planFlow, checkOptions: (options, framed) => checkRunOptions(options, flowChecks, framed) },
  labels: { plan: planPartition, checkOptions: (options, framed) => checkRunOptions(options, labelChecks, framed) },
  segmentation: { plan: planSmoothing, checkOptions: checkSmoothOptions },
};

export function planOf<K extends Kind>({ kind, grid, options, framed }: Job<K>): Plan<ResultOf<K>> {
  return schemes[kind].plan(grid, options, framed);
}

/** Tells the options that are grids, such as masks and weights, from the rest, once they have been checked. */
export function isGrid(value: unknown): value is Grid {
  return typeof value === "object" && value !== null && "data" in value;
}
