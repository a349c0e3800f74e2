import { Dilation } from "../../band/dilation.js";
import type { Lattice } from "../../band/lattice.js";
import { Survey } from "../../band/survey.js";
import { checkField, checkShape } from "../../core/check.js";
import type { FieldInput, Grid, NumberArray } from "../../core/grid.js";
import { type Check, expecting, isObject, numberThat, oneOf, positive } from "../../core/options.js";
import { mappedRun, type Plan, startIn } from "../../core/plan.js";
import { openAxes, type Padding, wallsCheck } from "../../core/walls.js";
import { chooseBackend } from "../../kernels/choose.js";
import { checkMemory, hasMemory, threadsOf } from "../../kernels/machine.js";
import { latticeOf } from "../../operators/checks.js";
import { extended } from "../../operators/distance/extension.js";
import { footprintOf, type Needs } from "../../operators/footprint.js";
import { checkOverlay, checkRunOptions, runChecks } from "../checks.js";
import { Clock } from "../clock.js";
import { checkObstacles, hasObstacles } from "../forces/barriers.js";
import { reachOf } from "../richardson/step.js";
import type { Result } from "../types.js";
import { cropped, MASK_OPTIONS, MEDIUM_OPTIONS, paddedOptions, paddingBytes, paddingFor } from "./open-walls.js";
import { type ShapeFlow, ShapeRun } from "./run.js";
import { chooseScheme, widestBand } from "./scheme.js";

const mask = expecting("a mask, as a grid", isObject);

export const flowChecks: Record<string, Check> = {
  ...runChecks,
  boundary: wallsCheck,
  sigma: positive,
  redistancing: oneOf("average", "plus", "minus", "closestPoint", "profile"),
  tolerance: positive,
  refine: numberThat(
    "a whole number from 1 to 64",
    (factor) => Number.isInteger(factor) && factor >= 1 && factor <= 64,
  ),
  forcing: expecting("a finite number or a grid", (value) => Number.isFinite(value) || isObject(value)),
  keepVolume: oneOf("total", "each"),
  keepInside: mask,
  keepOutside: mask,
};

/** Checks a flow of one shape, and says what it will need. */
export function planFlow(field: FieldInput, options: ShapeFlow["options"], framed = false): Plan<Result> {
  checkField(field);
  checkRunOptions(options, flowChecks, framed);
  for (const name of [...MEDIUM_OPTIONS, ...MASK_OPTIONS]) {
    if (isObject(options[name])) checkOverlay(options[name], name, field.shape);
  }
  checkObstacles(field, options);
  const padding = paddingOfFlow(field, options);
  if (!padding) return planInBox(field, options);
  const host = paddingBytes(options, padding);
  checkMemory({ workspace: 0, block: 0, host }, chooseBackend(options.backend), options.maxMemory);
  const { bytes, start } = planInBox(extended(field, padding, options), paddedOptions(options, padding), host);
  return { bytes, start: (saved) => mappedRun(start(saved), (result) => cropped(result, padding, field)) };
}

/** The larger box of a flow between open walls. */
function paddingOfFlow(field: Grid<NumberArray>, options: ShapeFlow["options"]): Padding | undefined {
  if (!openAxes(options.boundary, field.shape.length).includes(true)) return undefined;
  const lattice = latticeOf(field, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options, field.data);
  const padding = paddingFor(lattice, field.data, options, widestBand(lattice, scheme, options.time));
  checkShape(padding.shape, "with its margins beyond the open walls, the field's shape");
  return padding;
}

/** `held` is the memory that is taken already. */
function planInBox(field: FieldInput, options: ShapeFlow["options"], held = 0): Plan<Result> {
  const lattice = latticeOf(field, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options, field.data);
  const backend = chooseBackend(options.backend);
  const survey = new Survey(lattice, field.data);
  const needs = needsOf({ options, lattice, scheme, survey });
  const footprint = footprintOf(lattice, needs);
  const fits = (finer: Lattice, slots: number): boolean => {
    const { host, ...inBackend } = footprintOf(lattice, { ...needs, slots });
    return (
      finer.tiles < 2 ** 28 &&
      hasMemory({ ...inBackend, host: held + host + 16 * finer.tiles }, backend, options.maxMemory)
    );
  };
  const flow = { field, options, lattice, scheme, survey, backend: backend.name, fits };
  return {
    bytes: checkMemory({ ...footprint, host: held + footprint.host }, backend, options.maxMemory),
    start: (saved) => startIn(backend.open(threadsOf(options)), (workspace) => new ShapeRun(flow, workspace, saved)),
  };
}

/** Refuses a flow for its memory before its field is made. `signs` is negative in the shape, and positive elsewhere. */
export function checkFlowMemory(signs: Grid<Int8Array>, options: ShapeFlow["options"]): void {
  const lattice = latticeOf(signs, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options, signs.data);
  const needs = needsOf({ options, lattice, scheme, survey: new Survey(lattice, signs.data) });
  checkMemory(footprintOf(lattice, needs), chooseBackend(options.backend), options.maxMemory);
}

function needsOf(flow: Omit<ShapeFlow, "field" | "backend" | "fits">): Needs {
  const { lattice, options, scheme } = flow;
  const isProfile = scheme.redistancing === "profile";
  const obstacles = Number(hasObstacles(options));
  const varying = Number(isObject(options.forcing));
  // The tiles reach beyond the band by about the width of the kernel.
  const band = widestBand(lattice, scheme, options.time);
  const h = Math.min(scheme.timeStep, options.time);
  const reach =
    (isProfile
      ? Math.max(band, reachOf(lattice, h, scheme.fastest * h))
      : band * (scheme.kernel.name === "explicit" ? 1.25 : 2.5)) + (options.maxShift ?? 0);
  return {
    slots: flow.survey.around(lattice, new Dilation(lattice), reach).length,
    channels: (isProfile ? 4 + varying : 1) + 2 * obstacles + varying + (options.keepVolume ? 3 : 0),
    band: isProfile ? undefined : scheme.band,
    backendCopies: isProfile || scheme.kernel.stencil ? 0 : 1,
    hostCopies: 1 + 4 * obstacles + varying + Number(options.checkpoint !== undefined),
  };
}
