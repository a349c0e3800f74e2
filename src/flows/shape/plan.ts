import { Band } from "../../band/band.js";
import { Dilation } from "../../band/dilation.js";
import type { Lattice } from "../../band/lattice.js";
import { Survey } from "../../band/survey.js";
import { checkField } from "../../core/check.js";
import { type FieldInput, type Grid, withData } from "../../core/grid.js";
import { type Check, expecting, isObject, oneOf, positive } from "../../core/options.js";
import { type Plan, type Run, type RunState, startIn } from "../../core/plan.js";
import { chooseBackend } from "../../kernels/choose.js";
import type { BackendName, Workspace } from "../../kernels/contract.js";
import { checkMemory, threadsOf } from "../../kernels/machine.js";
import { latticeOf } from "../../operators/checks.js";
import { ClosestPoint } from "../../operators/closest-point.js";
import { footprintOf, type Storage } from "../../operators/footprint.js";
import { loadDistance } from "../../operators/level-set.js";
import { checkOverlay, checkRunOptions, runChecks } from "../checks.js";
import { Clock, ClockedRun } from "../clock.js";
import { Barriers, checkObstacles, hasObstacles } from "../forces/barriers.js";
import { Forces } from "../forces/forces.js";
import { type PaperScheme, PaperStepper, type Stepper } from "../monotone.js";
import { AdaptiveStepper } from "../richardson/step.js";
import { AdaptiveScheme } from "../richardson/step-control.js";
import type { FlowOptions, FrameOptions, Result } from "../types.js";
import { chooseScheme } from "./scheme.js";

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

interface Job {
  readonly field: FieldInput;
  readonly options: FlowOptions & Partial<FrameOptions>;
  readonly lattice: Lattice;
  readonly survey: Survey;
  readonly scheme: PaperScheme | AdaptiveScheme;
  readonly backend: BackendName;
}

/** Checks a flow of one shape, and says what it will need. */
export function planFlow(field: FieldInput, options: Job["options"], framed = false): Plan<Result> {
  checkField(field);
  checkRunOptions(options, flowChecks, framed);
  for (const name of ["forcing", "keepInside", "keepOutside"] as const) {
    if (isObject(options[name])) checkOverlay(options[name], name, field.shape);
  }
  checkObstacles(field, options);
  const lattice = latticeOf(field, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options);
  const backend = chooseBackend(options.backend);
  const job = { field, options, lattice, scheme, survey: new Survey(lattice, field.data), backend: backend.name };
  return {
    bytes: checkMemory(footprintOf(lattice, storageOf(job)), backend, options.maxMemory),
    start: (saved) => startIn(backend.open(threadsOf(options)), (workspace) => new Flow(job, workspace, saved)),
  };
}

/** Refuses a flow for its memory before its field is made. `signs` is negative in the shape, and positive elsewhere. */
export function checkFlowMemory(signs: Grid<Int8Array>, options: Job["options"]): void {
  const lattice = latticeOf(signs, options);
  const scheme = chooseScheme(lattice, new Clock(options.time, options.every), options);
  const storage = storageOf({ options, lattice, scheme, survey: new Survey(lattice, signs.data) });
  checkMemory(footprintOf(lattice, storage), chooseBackend(options.backend), options.maxMemory);
}

/** The widest band that a run can come to. */
function widestBand({ scheme, options }: Pick<Job, "scheme" | "options">): number {
  if (!(scheme instanceof AdaptiveScheme)) return scheme.band;
  return scheme.band(Math.max(scheme.first, Math.min(scheme.longest, options.time)));
}

function storageOf(job: Omit<Job, "field" | "backend">): Storage {
  const { lattice, options, scheme } = job;
  const adaptive = scheme instanceof AdaptiveScheme;
  const obstacles = Number(hasObstacles(options));
  const varying = Number(isObject(options.forcing));
  // The cover reaches beyond the band by about the width of the kernel.
  const reach =
    widestBand(job) * (adaptive || scheme.kernel.name === "explicit" ? 1.25 : 2.5) + (options.maxShift ?? 0);
  return {
    slots: job.survey.around(lattice, new Dilation(lattice), reach).length,
    channels: (adaptive ? 5 + varying : 1) + 2 * obstacles + varying + (options.keepVolume ? 3 : 0),
    band: adaptive ? undefined : scheme.band,
    backendCopies: adaptive || scheme.kernel.stencil ? 0 : 1,
    hostCopies: 1 + 4 * obstacles + varying + Number(options.checkpoint !== undefined),
  };
}

class Flow extends ClockedRun implements Run<Result> {
  protected readonly clock: Clock;
  private readonly band: Band;
  private readonly forces: Forces;
  private readonly stepper: Stepper;
  protected extinct: boolean;

  constructor(
    private readonly job: Job,
    private readonly workspace: Workspace,
    saved: RunState | undefined,
  ) {
    super();
    const { field, options, lattice, scheme, survey } = job;
    this.clock = new Clock(options.time, options.every);
    this.band = new Band(lattice, workspace);
    const { band } = this;
    const closestPoint = new ClosestPoint(band);
    const barriers = hasObstacles(options) ? this.raiseBarriers(closestPoint) : undefined;
    this.forces = new Forces(band, options, barriers);
    const adaptive = scheme instanceof AdaptiveScheme;
    this.stepper = adaptive
      ? new AdaptiveStepper(band, closestPoint, this.forces, scheme)
      : new PaperStepper(band, closestPoint, this.forces, scheme);

    if (saved) for (const part of this.parts) part?.restore?.(saved);
    else loadDistance(band, closestPoint, field.data, survey, adaptive ? scheme.band(scheme.first) : scheme.band);
    this.extinct = !band.split();
  }

  step(): void {
    this.stepper.step(this.clock);
    this.extinct = !this.band.split();
    if (!this.finished) return;
    // The result takes the place of what the steps needed, and so adds little to the peak of memory.
    this.stepper.retire?.();
    this.band.tiles.keepOnly("u");
  }

  result(): Result {
    const { time, steps, extinct, job } = this;
    const field = withData(job.field, this.band.store(new Float32Array(job.lattice.cells)));
    return { field, time, steps, extinct, backend: job.backend, ...this.stepper.report?.() };
  }

  save(): RunState {
    const state = { numbers: {}, arrays: {} };
    for (const part of this.parts) part?.save?.(state);
    return state;
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private get parts(): (Pick<Stepper, "save" | "restore"> | undefined)[] {
    return [this.clock, this.band, this.stepper, this.forces.volume];
  }

  private raiseBarriers(closestPoint: ClosestPoint): Barriers {
    const { band, job } = this;
    const { field, options, lattice } = job;
    const widest = widestBand(job);
    const width = widest + Math.min(options.maxShift ?? 0, lattice.diagonal);
    const { lipschitz, distance } = loadDistance(band, closestPoint, field.data, job.survey, width);
    const initial = band.store(new Float32Array(lattice.cells));
    // A 1-Lipschitz input is a lower bound on the distance. This keeps the cells of a mask half a cell from its edge.
    for (let cell = 0; lipschitz && !distance && cell < initial.length; cell++) {
      if (Math.abs(field.data[cell]) > Math.abs(initial[cell])) initial[cell] = field.data[cell];
    }
    return new Barriers(band, initial, options, widest);
  }
}
