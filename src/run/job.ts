import type { FieldInput, Grid } from "../core/grid.js";
import type { Plan } from "../core/plan.js";
import type { Label } from "../core/region.js";
import { checkRunOptions } from "../flows/checks.js";
import { labelChecks } from "../flows/multiphase/plan.js";
import { flowChecks, planFlow } from "../flows/shape/plan.js";
import type { FlowOptions, FrameOptions, LabelOptions, LabelResult, Result } from "../flows/types.js";
import { planGrowth } from "../grains/plan-growth.js";
import { planBeside } from "../kernels/machine.js";
import { checkCompareOptions, planComparison } from "../segmentation/compare.js";
import { checkSmoothOptions, planSmoothing, type Smoother } from "../segmentation/plan-smoothing.js";
import {
  checkSurfaceOptions,
  meshesOf,
  planJointSurface,
  planOutlines,
  planReportedTracing,
  planSurfaces,
  polygonsOf,
  type Tracer,
  type Tracing,
} from "../segmentation/plan-surfaces.js";
import type { Change, CompareOptions, SmoothOptions, SurfaceOptions } from "../segmentation/types.js";
import type { JointMesh } from "../surface/joint.js";
import type { Contours } from "../surface/levelset/contours.js";
import type { Mesh } from "../surface/levelset/mesh.js";
import { type Operations, operationSchemes } from "./operations.js";

type Unsaved<Options> = Options & { checkpoint?: undefined };

/** What the pool can compute. */
interface Kinds extends Operations {
  field: { grid: FieldInput; options: FlowOptions; result: Result };
  labels: { grid: Grid; options: LabelOptions; result: LabelResult };
  segmentation: { grid: Grid; options: Unsaved<SmoothOptions>; result: Smoother<Mesh | Contours> };
  surfaces: { grid: Grid; options: Unsaved<SurfaceOptions>; result: Map<Label, Mesh> };
  /** `surfaces` that are to be joined, so that `triangles` counts a shared wall once. */
  tracingToJoin: Kinds["tracing"];
  jointSurface: { grid: Grid; options: Unsaved<SurfaceOptions>; result: JointMesh };
  outlines: { grid: Grid; options: Unsaved<SurfaceOptions>; result: Map<Label, Contours> };
  tracing: { grid: Grid; options: Unsaved<SurfaceOptions>; result: Tracing };
  comparison: { grid: Grid; options: Unsaved<CompareOptions>; result: Map<Label, Change> };
}

export type Kind = keyof Kinds;
export type ResultOf<K extends Kind> = Kinds[K]["result"];

/** One call of a flow. */
export interface Job<K extends Kind = Kind> {
  kind: K;
  grid: Kinds[K]["grid"];
  options: Kinds[K]["options"] & Partial<FrameOptions>;
  /** The second grid of a comparison. */
  other?: Grid;
  /** Of smoothing: the caller wants to know what changed, and wants the surfaces or outlines of the result. */
  report?: boolean;
  traced?: boolean;
  /** The caller wants every frame, and not only the last. */
  framed: boolean;
  /** Present if `maxMemory` bounds the whole process: the bytes that the caller holds meanwhile. */
  held?: number;
  /** Present if the grid's file may be a picture with soft edges: what its metadata say of the look of its values. */
  appearance?: Grid["metadata"];
}

export interface JobKind<K extends Kind> {
  /** What messages call the grid. */
  subject: string;
  /** It can be saved between steps, and so can give its cores back in mid-work. Its result has a grid named `subject`. */
  isFlow?: boolean;
  plan(job: Job<K>): Plan<ResultOf<K>>;
  checkOptions(options: unknown, framed: boolean): void;
}

export const schemes: { [K in Kind]: JobKind<K> } = {
  field: {
    subject: "field",
    isFlow: true,
    plan: ({ grid, options, framed }) => planFlow(grid, options, framed),
    checkOptions: (options, framed) => checkRunOptions(options, flowChecks, framed),
  },
  labels: {
    subject: "labels",
    isFlow: true,
    plan: ({ grid, options, framed }) => planGrowth(grid, options, framed),
    checkOptions: (options, framed) => checkRunOptions(options, labelChecks, framed),
  },
  segmentation: {
    subject: "segmentation",
    plan({ grid, options, report, traced }) {
      const tracer: Tracer<Mesh | Contours> = grid.shape.length === 3 ? meshesOf : polygonsOf;
      return planSmoothing(grid, options, { report, trace: traced ? tracer : undefined });
    },
    checkOptions: checkSmoothOptions,
  },
  surfaces: {
    subject: "segmentation",
    plan: ({ grid, options }) => planSurfaces(grid, options),
    checkOptions: checkSurfaceOptions,
  },
  tracingToJoin: {
    subject: "segmentation",
    plan: ({ grid, options }) => planReportedTracing(grid, options, false),
    checkOptions: checkSurfaceOptions,
  },
  jointSurface: {
    subject: "segmentation",
    plan: ({ grid, options }) => planJointSurface(grid, options),
    checkOptions: checkSurfaceOptions,
  },
  outlines: {
    subject: "segmentation",
    plan: ({ grid, options }) => planOutlines(grid, options),
    checkOptions: checkSurfaceOptions,
  },
  tracing: {
    subject: "segmentation",
    plan: ({ grid, options }) => planReportedTracing(grid, options, true),
    checkOptions: checkSurfaceOptions,
  },
  comparison: {
    subject: "before",
    plan: ({ grid, other, options }) => planComparison(grid, other as Grid, options),
    checkOptions: checkCompareOptions,
  },
  ...operationSchemes,
};

export function planOf<K extends Kind>(job: Job<K>): Plan<ResultOf<K>> {
  const { kind, options, held } = job;
  if (held === undefined || options.maxMemory === undefined) return schemes[kind].plan(job);
  return planBeside(held, options.maxMemory, (maxMemory) =>
    schemes[kind].plan({ ...job, options: { ...options, maxMemory } } as Job<K>),
  );
}

/** Tells the options that are grids, such as masks and weights, from the rest, once they have been checked. */
export function isGrid(value: unknown): value is Grid {
  return typeof value === "object" && value !== null && "data" in value;
}
