import { Dilation } from "../../band/dilation.js";
import type { Lattice } from "../../band/lattice.js";
import { Survey } from "../../band/survey.js";
import { checkField, checkShape } from "../../core/check.js";
import type { FieldInput, Grid, NumberArray } from "../../core/grid.js";
import { type Check, expecting, isObject, numberThat, oneOf, positive } from "../../core/options.js";
import { mappedRun, type Plan, type Run, startIn } from "../../core/plan.js";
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
import { checkNotNegative, mediumChecks, rescaled } from "../weighted/options.js";
import { bandGrowth } from "./band-growth.js";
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
  ...mediumChecks,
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
  for (const name of ["tension", "mobility"] as const) {
    if (typeof options[name] === "object") checkNotNegative(options[name], name);
  }
  checkObstacles(field, options);
  const plain = rescaled(options, field.shape.length);
  if (!plain) return planBetweenWalls(field, options);
  const { bytes, start } = planBetweenWalls(field, plain.options);
  return { bytes, start: (saved) => onClockOf(options, plain.rate, start(saved)) };
}

/** A run whose own time passes faster by `rate`. Its frames and its end fall exactly where they were asked for. */
function onClockOf({ time: end, every = end }: ShapeFlow["options"], rate: number, run: Run<Result>): Run<Result> {
  const now = (): number => {
    if (run.time === rate * end) return end;
    const frame = Math.round(run.time / (rate * every));
    return run.time === frame * (rate * every) ? frame * every : run.time / rate;
  };
  return mappedRun(run, (result) => ({ ...result, time: now() }), now);
}

function planBetweenWalls(field: FieldInput, options: ShapeFlow["options"]): Plan<Result> {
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
  const time = options.time * (scheme.redistancing === "weighted" ? scheme.pace : 1);
  const padding = paddingFor(lattice, field.data, { ...options, time }, widestBand(lattice, scheme, options.time));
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
export function checkFlowMemory(signs: Grid<Int8Array>, given: ShapeFlow["options"]): void {
  const options = rescaled(given, signs.shape.length)?.options ?? given;
  const lattice = latticeOf(signs, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options, signs.data);
  const needs = needsOf({ options, lattice, scheme, survey: new Survey(lattice, signs.data) });
  checkMemory(footprintOf(lattice, needs), chooseBackend(options.backend), options.maxMemory);
}

function needsOf(flow: Omit<ShapeFlow, "field" | "backend" | "fits">): Needs {
  const { lattice, options, scheme } = flow;
  const obstacles = Number(hasObstacles(options));
  const varying = MEDIUM_OPTIONS.filter((name) => isObject(options[name])).length;
  const band = widestBand(lattice, scheme, options.time);
  const slotsWithin = (reach: number): number => {
    const slots = flow.survey.around(lattice, new Dilation(lattice), reach + (options.maxShift ?? 0)).length;
    // The growth may never come about, so only a caller's own bound is held against it.
    const growth = options.maxMemory === undefined ? 0 : bandGrowth(lattice, flow.survey, reach, options);
    return Math.min(lattice.tiles, slots + growth);
  };
  const channels = 2 * obstacles + varying + (options.keepVolume ? 3 : 0);
  const hostCopies = 1 + 4 * obstacles + varying + Number(options.checkpoint !== undefined);
  if (scheme.redistancing === "weighted") {
    return {
      slots: slotsWithin(band),
      channels: channels + 2 * Math.sign(varying),
      backendCopies: varying,
      hostCopies,
    };
  }
  // The tiles reach beyond the band by about the width of the kernel.
  const h = Math.min(scheme.timeStep, options.time);
  if (scheme.redistancing === "profile") {
    const slots = slotsWithin(Math.max(band, reachOf(lattice, h, scheme.fastest * h)));
    return { slots, channels: channels + 4 + varying + (options.forcing ? 4 : 0), backendCopies: 0, hostCopies };
  }
  const slots = slotsWithin(band * (scheme.kernel.name === "explicit" ? 1.25 : 2.5));
  return { slots, channels: channels + 1, band: scheme.band, backendCopies: scheme.kernel.stencil ? 0 : 1, hostCopies };
}
