import { chooseBackend } from "../backends/choose.js";
import { FlowError } from "../errors.js";
import { type Box, boxOf } from "../grid/box.js";
import { checkLabels } from "../grid/check.js";
import { signedDistance } from "../grid/distance.js";
import { type Grid, product } from "../grid/grid.js";
import { negativeCells } from "../grid/mask.js";
import { closeGaps, retouch } from "../grid/smoothing/retouch.js";
import { Segmentation } from "../grid/smoothing/segmentation.js";
import { type Check, checkOptions, nonNegative, oneOf } from "../options.js";
import { checkMemory, operatorChecks, runChecks } from "./checks.js";
import { explicitLimit } from "./diffusion/filters.js";
import { planFlow } from "./flow.js";
import { planPartition } from "./partition.js";
import type { Plan } from "./run.js";
import type { SmoothOptions } from "./types.js";

/** The explicit kernel spares thin parts best. A radius that would take more of its steps takes longer ones. */
const MOST_STEPS = 100;

/** For each cell of the cropped box: its phase before and after, the flow's input, and the four arrays of retouching. */
const BYTES_PER_CELL = 28;

const { maxShift, signal, onProgress, maxMemory } = runChecks;
const smoothChecks: Record<string, Check> = {
  radius: nonNegative,
  keepVolume: oneOf("total", "each", false),
  ...{ maxShift, signal, onProgress, maxMemory },
  ...operatorChecks,
};

export function checkSmoothOptions(options: unknown): void {
  checkOptions(options, smoothChecks, ["radius"]);
}

/** Checks the smoothing of a mask or of labels: a flow for the time radius² / 2, on the planes near the objects. */
export function planSmoothing(grid: Grid, options: SmoothOptions): Plan<{ segmentation: Grid }> {
  checkLabels(grid, "segmentation");
  checkSmoothOptions(options);
  const { radius, keepVolume, maxShift } = options;
  const whole = boxOf(grid, options.boundary);
  // Room for a flat shape to swell, and to keep clear of its mirror image in the new walls.
  const margins = whole.spacing.map((step) => Math.ceil(Math.min(3 * radius, maxShift ?? Infinity) / step) + 3);
  const segmentation = new Segmentation(grid, whole, margins);
  if (keepVolume === "total" && !segmentation.isMask) {
    throw new FlowError("CONFLICTING_OPTIONS", 'keepVolume "total" has no meaning for labels; use "each" or false');
  }
  const { box } = segmentation;
  const backend = chooseBackend(options.backend);
  const own = 2 * grid.data.byteLength + BYTES_PER_CELL * product(box.shape);
  const checkRoom = (flow: number): number =>
    checkMemory({ workspace: 0, block: 0, host: own + flow }, backend, options.maxMemory);
  checkRoom(0);

  const { phases, labels } = segmentation.phases({ bodies: keepVolume === "each" });
  const flow = planPhases(phases, labels.length, box, options);
  const empty = labels.findIndex((label) => !label);
  const smallestRoom = product(box.spacing.map((step, axis) => Math.min(box.shape[axis], 1 + (2 * radius) / step)));
  const mending = { empty, smallestRoom, maxShift, beyond: segmentation.cellsBeyond };
  const finish = (moved: Int32Array): { segmentation: Grid } => {
    if (keepVolume !== false) retouch(moved, phases, box, mending);
    else if (empty >= 0) closeGaps(moved, phases, box, empty);
    return { segmentation: segmentation.with(moved, labels) };
  };
  return { ...thenPlan(flow, finish), bytes: checkRoom(flow.bytes) };
}

/** The flow of one shape if there are two phases, and of a partition if there are more. */
function planPhases(phases: Int32Array, count: number, box: Box, options: SmoothOptions): Plan<Int32Array> {
  const { shape, spacing } = box;
  const { radius, keepVolume, maxShift, boundary, backend, threads } = options;
  // Nothing is left to happen once heat has had the time to cross the box.
  const diagonal = Math.hypot(...shape.map((length, axis) => length * spacing[axis]));
  const time = Math.min(radius, diagonal) ** 2 / 2;
  const timeStep = Math.max(explicitLimit(spacing), time / MOST_STEPS);
  const common = { time, timeStep, maxShift, boundary, backend, threads };
  const keep = keepVolume !== false;
  const grid = { data: phases, shape, spacing };
  if (count > 2) {
    const plan = planPartition(grid, { ...common, keepVolume: keep ? "each" : undefined });
    return thenPlan(plan, ({ labels }) => labels.data as Int32Array);
  }
  const plan = planFlow(signedDistance(grid, { boundary }), { ...common, keepVolume: keep ? "total" : undefined });
  return thenPlan(plan, ({ field }) => new Int32Array(negativeCells(field.data)));
}

/** The same runs, whose result passes through `convert`. */
function thenPlan<From, To>(plan: Plan<From>, convert: (result: From) => To): Plan<To> {
  return {
    bytes: plan.bytes,
    start(saved) {
      const run = plan.start(saved);
      return {
        get time() {
          return run.time;
        },
        get steps() {
          return run.steps;
        },
        get finished() {
          return run.finished;
        },
        get atFrame() {
          return run.atFrame;
        },
        step: () => run.step(),
        result: () => convert(run.result()),
        save: () => run.save(),
        dispose: () => run.dispose(),
      };
    },
  };
}
