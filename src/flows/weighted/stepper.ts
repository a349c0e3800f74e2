import { asDistance, clamp, type Distance, type LevelSet } from "../../band/fields.js";
import { CELLS } from "../../band/lattice.js";
import { FIRST_SLOT } from "../../band/tiles.js";
import { calibration } from "../../calibration/flows.js";
import type { RunState } from "../../core/plan.js";
import { WeightedCurvature } from "../../operators/weighted-curvature.js";
import type { Clock } from "../clock.js";
import { around } from "../richardson/levels.js";
import { innerEdgeOf } from "../richardson/step.js";
import type { Level } from "../shape/level.js";
import type { Stepper, StepReport } from "../stepper.js";
import type { WeightedScheme } from "./scheme.js";

/** In cells: the interpolant of the boundary rests on the values within this. */
const NEAR = 1.5;

/**
 * The flow of one shape through a medium. Each level set moves by the same law, so the field stays near a distance for a while.
 * It is made one again only when it has moved or stretched, since each redistancing takes a little off a crystal's corners.
 */
export class WeightedStepper implements Stepper {
  private readonly curvature: WeightedCurvature;
  /** The values after the last redistancing. The tiles have not changed since. */
  private settled: Float32Array = new Float32Array(0);

  constructor(
    readonly level: Level,
    private readonly scheme: WeightedScheme,
  ) {
    this.curvature = new WeightedCurvature(level.band.tiles, scheme.medium, scheme.differences);
  }

  step(clock: Clock): void {
    const { band, forces } = this.level;
    const { timeStep, width } = this.scheme;
    const h = clock.equalStep(timeStep);
    // The input comes with the band of the results.
    if (clock.steps === 0) band.update(() => asDistance(clamp(band.u, width)));
    const isStale = clock.steps > 0 && this.hasStrayed(band.u);
    if (clock.steps === 0 || isStale) this.surround(width);
    // What the redistancing does to a volume is made good in the same step.
    band.tiles.storage.scope(() => forces.open(band.u));
    if (isStale) band.update(() => this.distance(width));
    if (clock.steps === 0 || isStale) this.settled = band.u.values.view.slice(0, band.tiles.count * CELLS);
    band.update(() => {
      const { moved, mobilities } = this.curvature.apply(band.u, h);
      if (!forces.volume && !forces.barriers) return asDistance(moved);
      return forces.close(asDistance(clamp(forces.constrain(moved, mobilities), width)));
    });
    clock.tickEqual(h);
  }

  field(): Float32Array {
    const { band } = this.level;
    const state = { numbers: {}, arrays: {} };
    band.save(state);
    this.surround(this.scheme.band);
    const data = band.tiles.storage.scope(() => band.store(this.distance(this.scheme.band)));
    band.restore(state);
    return data;
  }

  report(): StepReport {
    return {};
  }

  save({ arrays }: RunState): void {
    arrays.settled = this.settled;
  }

  restore({ arrays }: RunState): void {
    this.settled = Float32Array.from(arrays.settled);
  }

  /** Whether a level set near the boundary has moved too far, or the mean slope across it has changed too much. */
  private hasStrayed({ tiles, values, width }: LevelSet): boolean {
    const [u, before] = [values.view, this.settled];
    const { slack } = this.scheme;
    // Keeping a volume lowers the clamped cells too, and nothing raises them.
    const near = this.level.forces.volume ? 2 * width : NEAR * tiles.lattice.coarsest;
    const close = NEAR * tiles.lattice.coarsest;
    let [stretch, size] = [0, 0];
    for (let cell = FIRST_SLOT * CELLS; cell < before.length; cell++) {
      const was = before[cell];
      if (Math.abs(was) >= near) continue;
      if (Math.abs(u[cell] - was) > slack) return true;
      if (Math.abs(was) >= close) continue;
      stretch += was * (u[cell] - was);
      size += was * was;
    }
    return Math.abs(stretch) > calibration.weightedStretch * size;
  }

  private surround(width: number): void {
    const { band, lattice } = this.level;
    band.surround(innerEdgeOf, around(lattice, width + lattice.cell));
  }

  private distance(width: number): Distance {
    const { band, closestPoint } = this.level;
    return closestPoint.reinitialise(band.u, width, false);
  }
}
