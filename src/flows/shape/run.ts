import { hasBoundary } from "../../band/fields.js";
import type { Lattice } from "../../band/lattice.js";
import type { Survey } from "../../band/survey.js";
import { type FieldInput, withData } from "../../core/grid.js";
import type { Run, RunState } from "../../core/plan.js";
import type { BackendName, Workspace } from "../../kernels/contract.js";
import { loadDistance } from "../../operators/level-set.js";
import { Clock, ClockedRun } from "../clock.js";
import { hasObstacles, Obstacles } from "../forces/barriers.js";
import { Forcing } from "../forces/forcing.js";
import { PaperStepper } from "../monotone.js";
import { subdivided } from "../richardson/scheme.js";
import { ProfileStepper } from "../richardson/stepper.js";
import type { Stepper } from "../stepper.js";
import type { FlowOptions, FrameOptions, Result } from "../types.js";
import { WeightedStepper } from "../weighted/stepper.js";
import { Level } from "./level.js";
import { type Scheme, widestBand } from "./scheme.js";
import { Wear } from "./wear.js";

/** A checked call, with its defaults settled. */
export interface ShapeFlow {
  readonly field: FieldInput;
  readonly options: FlowOptions & Partial<FrameOptions>;
  readonly lattice: Lattice;
  readonly survey: Survey;
  readonly scheme: Scheme;
  readonly backend: BackendName;
  /** Whether there is memory for so many tiles on a lattice that subdivides the input's. */
  readonly fits: (lattice: Lattice, slots: number) => boolean;
}

/** The flow of one shape under way: it lays the field out on a band, steps it, and reads it out. */
export class ShapeRun extends ClockedRun implements Run<Result> {
  protected readonly clock: Clock;
  private readonly stepper: Stepper;
  private readonly obstacles: Obstacles | undefined;
  private readonly wear: Wear | undefined;
  protected extinct: boolean;

  constructor(
    private readonly flow: ShapeFlow,
    private readonly workspace: Workspace,
    saved: RunState | undefined,
  ) {
    super();
    const { field, options, lattice, scheme, survey } = flow;
    this.clock = new Clock(options.time, options.every);
    if (hasObstacles(options)) this.obstacles = this.raiseObstacles();
    // In a medium the forcing is a part of the operator.
    const forcing =
      options.forcing && scheme.redistancing !== "weighted" ? new Forcing(lattice, options.forcing) : undefined;
    const drivers = { forcing, keepVolume: options.keepVolume, obstacles: this.obstacles };
    const base = new Level(lattice, workspace, drivers);
    if (scheme.redistancing === "profile") {
      const levels = [base];
      const latticeAt = (index: number): Lattice =>
        levels[index]?.lattice ?? subdivided(lattice, scheme.factors[index]);
      const at = (index: number): Level => (levels[index] ??= new Level(latticeAt(index), workspace, drivers));
      const fits = (index: number, from: Level): boolean => {
        const finer = latticeAt(index);
        // The band is as many cells thick, but for that of a result.
        return flow.fits(finer, (from.band.tiles.count * finer.cells) / from.lattice.cells);
      };
      this.stepper = new ProfileStepper({ at, fits }, scheme);
    } else if (scheme.redistancing === "weighted") this.stepper = new WeightedStepper(base, scheme);
    else this.stepper = new PaperStepper(base, scheme);
    // A tolerance has an estimate of its own.
    if (options.tolerance === undefined) this.wear = new Wear(base, scheme, options);

    if (saved) {
      this.stepper.restore?.(saved);
      for (const part of this.parts) part?.restore(saved);
    } else loadDistance(base.band, base.closestPoint, field.data, survey, widestBand(lattice, scheme, 0));
    this.extinct = !hasBoundary(this.stepper.level.band.u);
  }

  step(): void {
    this.wear?.look(this.clock);
    this.stepper.step(this.clock);
    const { band } = this.stepper.level;
    this.extinct = !hasBoundary(band.u);
    if (!this.finished) return;
    // The result takes the place of what the steps needed, and so adds little to the peak of memory.
    this.stepper.retire?.();
    band.tiles.storage.reset();
  }

  result(): Result {
    const { time, steps, extinct, flow, stepper, obstacles } = this;
    const data = stepper.field();
    const field = withData(
      flow.field,
      flow.scheme.redistancing === "profile" && obstacles ? obstacles.enforce(data) : data,
    );
    const warning = this.wear?.warning(flow.field.data);
    return { field, time, steps, extinct, backend: flow.backend, ...stepper.report(), ...(warning && { warning }) };
  }

  save(): RunState {
    const state = { numbers: {}, arrays: {} };
    for (const part of [this.stepper, ...this.parts]) part?.save?.(state);
    return state;
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private get parts(): (Required<Pick<Stepper, "save" | "restore">> | undefined)[] {
    const { band, forces } = this.stepper.level;
    return [this.clock, band, forces.volume, this.wear];
  }

  private raiseObstacles(): Obstacles {
    const { field, options, lattice, scheme, survey } = this.flow;
    const { band, closestPoint } = new Level(lattice, this.workspace, {});
    const widest = widestBand(lattice, scheme, options.time);
    const width = widest + Math.min(options.maxShift ?? 0, lattice.diagonal);
    const { lipschitz, distance } = loadDistance(band, closestPoint, field.data, survey, width);
    const initial = band.store(band.u);
    band.release();
    // A 1-Lipschitz input is a lower bound on the distance. This keeps the cells of a mask half a cell from its edge.
    for (let cell = 0; lipschitz && !distance && cell < initial.length; cell++) {
      if (Math.abs(field.data[cell]) > Math.abs(initial[cell])) initial[cell] = field.data[cell];
    }
    return new Obstacles(lattice, initial, options, widest);
  }
}
