import { Band } from "../../band/band.js";
import { hasBoundary } from "../../band/fields.js";
import type { Lattice } from "../../band/lattice.js";
import type { Survey } from "../../band/survey.js";
import { type FieldInput, withData } from "../../core/grid.js";
import type { Run, RunState } from "../../core/plan.js";
import type { BackendName, Workspace } from "../../kernels/contract.js";
import { ClosestPoint } from "../../operators/closest-point.js";
import { loadDistance } from "../../operators/level-set.js";
import { Clock, ClockedRun } from "../clock.js";
import { Barriers, hasObstacles } from "../forces/barriers.js";
import { Forces } from "../forces/forces.js";
import { type PaperScheme, PaperStepper } from "../monotone.js";
import { AdaptiveStepper } from "../richardson/step.js";
import { AdaptiveScheme } from "../richardson/step-control.js";
import type { Stepper } from "../stepper.js";
import type { FlowOptions, FrameOptions, Result } from "../types.js";
import { widestBand } from "./scheme.js";

/** A checked call, with its defaults settled. */
export interface ShapeFlow {
  readonly field: FieldInput;
  readonly options: FlowOptions & Partial<FrameOptions>;
  readonly lattice: Lattice;
  readonly survey: Survey;
  readonly scheme: PaperScheme | AdaptiveScheme;
  readonly backend: BackendName;
}

/** The flow of one shape under way: it lays the field out on a band, steps it, and reads it out. */
export class ShapeRun extends ClockedRun implements Run<Result> {
  protected readonly clock: Clock;
  private readonly band: Band;
  private readonly forces: Forces;
  private readonly stepper: Stepper;
  protected extinct: boolean;

  constructor(
    private readonly flow: ShapeFlow,
    private readonly workspace: Workspace,
    saved: RunState | undefined,
  ) {
    super();
    const { field, options, lattice, scheme, survey } = flow;
    this.clock = new Clock(options.time, options.every);
    this.band = new Band(lattice, workspace);
    const { band } = this;
    const closestPoint = new ClosestPoint(band.tiles);
    const barriers = hasObstacles(options) ? this.raiseBarriers(closestPoint) : undefined;
    this.forces = new Forces(band, options, barriers);
    const adaptive = scheme instanceof AdaptiveScheme;
    this.stepper = adaptive
      ? new AdaptiveStepper(band, closestPoint, this.forces, scheme)
      : new PaperStepper(band, closestPoint, this.forces, scheme);

    if (saved) for (const part of this.parts) part?.restore?.(saved);
    else loadDistance(band, closestPoint, field.data, survey, adaptive ? scheme.band(scheme.first) : scheme.band);
    this.extinct = !hasBoundary(band.u);
  }

  step(): void {
    this.stepper.step(this.clock);
    this.extinct = !hasBoundary(this.band.u);
    if (!this.finished) return;
    // The result takes the place of what the steps needed, and so adds little to the peak of memory.
    this.stepper.retire?.();
    this.band.tiles.storage.reset();
  }

  result(): Result {
    const { time, steps, extinct, flow } = this;
    const field = withData(flow.field, this.band.store(this.band.u));
    return { field, time, steps, extinct, backend: flow.backend, ...this.stepper.report?.() };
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
    const { band, flow } = this;
    const { field, options, lattice } = flow;
    const widest = widestBand(flow.scheme, options.time);
    const width = widest + Math.min(options.maxShift ?? 0, lattice.diagonal);
    const { lipschitz, distance } = loadDistance(band, closestPoint, field.data, flow.survey, width);
    const initial = band.store(band.u);
    // A 1-Lipschitz input is a lower bound on the distance. This keeps the cells of a mask half a cell from its edge.
    for (let cell = 0; lipschitz && !distance && cell < initial.length; cell++) {
      if (Math.abs(field.data[cell]) > Math.abs(initial[cell])) initial[cell] = field.data[cell];
    }
    return new Barriers(band.tiles, initial, options, widest);
  }
}
