import { Dilation } from "../../band/dilation.js";
import { Survey } from "../../band/survey.js";
import { checkField } from "../../core/check.js";
import type { FieldInput, Grid } from "../../core/grid.js";
import { type Check, expecting, isObject, oneOf, positive } from "../../core/options.js";
import { type Plan, startIn } from "../../core/plan.js";
import { chooseBackend } from "../../kernels/choose.js";
import { checkMemory, threadsOf } from "../../kernels/machine.js";
import { latticeOf } from "../../operators/checks.js";
import { footprintOf, type Needs } from "../../operators/footprint.js";
import { checkOverlay, checkRunOptions, runChecks } from "../checks.js";
import { Clock } from "../clock.js";
import { checkObstacles, hasObstacles } from "../forces/barriers.js";
import { AdaptiveScheme } from "../richardson/step-control.js";
import type { Result } from "../types.js";
import { type ShapeFlow, ShapeRun } from "./run.js";
import { chooseScheme, widestBand } from "./scheme.js";

const mask = expecting("a mask, as a grid", isObject);

export const flowChecks: Record<string, Check> = {
  ...runChecks,
  sigma: positive,
  tolerance: positive,
  forcing: expecting("a finite number or a grid", (value) => Number.isFinite(value) || isObject(value)),
  keepVolume: oneOf("total", "each"),
  keepInside: mask,
  keepOutside: mask,
};

/** Checks a flow of one shape, and says what it will need. */
export function planFlow(field: FieldInput, options: ShapeFlow["options"], framed = false): Plan<Result> {
  checkField(field);
  checkRunOptions(options, flowChecks, framed);
  for (const name of ["forcing", "keepInside", "keepOutside"] as const) {
    if (isObject(options[name])) checkOverlay(options[name], name, field.shape);
  }
  checkObstacles(field, options);
  const lattice = latticeOf(field, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options);
  const backend = chooseBackend(options.backend);
  const flow = { field, options, lattice, scheme, survey: new Survey(lattice, field.data), backend: backend.name };
  return {
    bytes: checkMemory(footprintOf(lattice, needsOf(flow)), backend, options.maxMemory),
    start: (saved) => startIn(backend.open(threadsOf(options)), (workspace) => new ShapeRun(flow, workspace, saved)),
  };
}

/** Refuses a flow for its memory before its field is made. `signs` is negative in the shape, and positive elsewhere. */
export function checkFlowMemory(signs: Grid<Int8Array>, options: ShapeFlow["options"]): void {
  const lattice = latticeOf(signs, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options);
  const needs = needsOf({ options, lattice, scheme, survey: new Survey(lattice, signs.data) });
  checkMemory(footprintOf(lattice, needs), chooseBackend(options.backend), options.maxMemory);
}

function needsOf(flow: Omit<ShapeFlow, "field" | "backend">): Needs {
  const { lattice, options, scheme } = flow;
  const adaptive = scheme instanceof AdaptiveScheme;
  const obstacles = Number(hasObstacles(options));
  const varying = Number(isObject(options.forcing));
  // The tiles reach beyond the band by about the width of the kernel.
  const reach =
    widestBand(scheme, options.time) * (adaptive || scheme.kernel.name === "explicit" ? 1.25 : 2.5) +
    (options.maxShift ?? 0);
  return {
    slots: flow.survey.around(lattice, new Dilation(lattice), reach).length,
    channels: (adaptive ? 5 + varying : 1) + 2 * obstacles + varying + (options.keepVolume ? 3 : 0),
    band: adaptive ? undefined : scheme.band,
    backendCopies: adaptive || scheme.kernel.stencil ? 0 : 1,
    hostCopies: 1 + 4 * obstacles + varying + Number(options.checkpoint !== undefined),
  };
}
