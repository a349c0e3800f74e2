import type { Band } from "../../band/band.js";
import { type Distance, type LevelSet, sidesOf, stripOf } from "../../band/fields.js";
import { CELLS } from "../../band/lattice.js";
import type { Mask } from "../../band/storage.js";
import type { RunState } from "../../core/plan.js";
import type { ClosestPoint } from "../../operators/closest-point.js";
import { explicitStencil, gaussianStencil } from "../../operators/diffusion/filters.js";
import { LocalKernel } from "../../operators/diffusion/local.js";
import type { Clock } from "../clock.js";
import type { Forces } from "../forces/forces.js";
import type { Speed } from "../forces/forcing.js";
import type { Stepper } from "../stepper.js";
import type { Result } from "../types.js";
import { ErrorEstimator, type Terms } from "./error-estimator.js";
import { type AdaptiveScheme, StepControl } from "./step-control.js";

/**
 * The high-order scheme: closest-point redistancing, and Richardson's extrapolation in time,
 *
 *     v = K(h/2) * u        u ← sd[2 K(h/2) * sd[v] − K(h/2) * v].
 *
 * The difference of its two terms chooses h. Where no step is short enough, as for thin parts, it takes plain explicit
 * steps, whose kernel reaches one cell. Neither is monotone, so the paper's theorem does not cover them.
 */
export class AdaptiveStepper implements Stepper {
  private readonly estimator: ErrorEstimator;
  private readonly control: StepControl;

  constructor(
    private readonly band: Band,
    private readonly closestPoint: ClosestPoint,
    private readonly forces: Forces,
    private readonly scheme: AdaptiveScheme,
  ) {
    this.estimator = new ErrorEstimator(band, forces);
    this.control = new StepControl(scheme);
  }

  step(clock: Clock): void {
    const { band, control, scheme, forces } = this;
    band.surround(innerEdgeOf, { cells: band.lattice.inCells(scheme.reach(control.longestAhead(clock))), round: true });
    band.update(() => {
      forces.open(band.u);
      let v: LevelSet | undefined;
      while (!v) v = band.tiles.storage.scope(() => this.attempt(band.u, clock));
      const width = scheme.band(Math.min(control.step, clock.end - clock.time + scheme.shortest));
      return forces.close(this.closestPoint.redistance(v, width));
    });
  }

  report(): Pick<Result, "estimatedError" | "warning"> {
    return this.control.report();
  }

  save(state: RunState): void {
    this.control.save(state);
  }

  restore(state: RunState): void {
    this.control.restore(state);
  }

  /** The step before its last redistancing, or nothing if its error is too large. */
  private attempt(u: Distance, clock: Clock): LevelSet | undefined {
    const { control, forces } = this;
    const h = clock.freeStep(control.step);
    const { isExplicit } = control;
    const terms = isExplicit ? this.stepExplicitly(u, h) : this.stepTwice(u, h);
    if (!control.accepts(this.estimator.estimate(terms, h, clock.end - clock.time, isExplicit), clock, h))
      return undefined;
    clock.tickFree(h);
    return isExplicit ? terms.halves : forces.constrain(extrapolated(terms.halves, terms.whole));
  }

  private stepExplicitly(start: Distance, h: number): Terms {
    const { forces } = this;
    const kernel = new LocalKernel(start.tiles, explicitStencil(start.tiles.lattice.spacing, h));
    const speed = forces.speedOf(start);
    const whole = forces.constrain(forces.drive(start, (u) => kernel.apply(u), h, speed));
    kernel.dispose();
    return { start, half: start, whole, halves: whole, speeds: [speed, speed] };
  }

  private stepTwice(start: Distance, h: number): Terms {
    const { forces } = this;
    const kernel = new LocalKernel(start.tiles, gaussianStencil(start.tiles.lattice.spacing, h / 2));
    const diffuse = (u: LevelSet, speed: Speed): LevelSet => forces.drive(u, (v) => kernel.apply(v), h / 2, speed);
    const early = forces.speedOf(start);
    const half = forces.constrain(diffuse(start, early));
    const whole = diffuse(half, early);
    const middle = this.closestPoint.redistance(half, this.scheme.band(h / 2));
    const late = forces.speedOf(middle);
    const halves = diffuse(middle, late);
    kernel.dispose();
    return { start, half, whole, halves, speeds: [early, late] };
  }
}

function innerEdgeOf(u: Distance): Mask {
  const { inside, outside } = sidesOf(u);
  return stripOf(u.tiles, inside, outside);
}

/** 2 fine − coarse, in place of `fine`. */
function extrapolated(fine: LevelSet, coarse: LevelSet): LevelSet {
  const [u, whole] = [fine.values.view, coarse.values.view];
  // The terms were clamped to different bands. Toward the narrower one their difference must not change a sign.
  const trusted = fine.width / 2;
  for (let cell = 0, end = fine.tiles.count * CELLS; cell < end; cell++) {
    const difference = u[cell] - whole[cell];
    u[cell] += Math.abs(difference) < trusted ? difference : Math.sign(difference) * trusted;
  }
  return fine;
}
