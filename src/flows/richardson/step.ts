import type { Band } from "../../band/band.js";
import { CELLS } from "../../band/lattice.js";
import type { RunState } from "../../core/plan.js";
import type { ClosestPoint } from "../../operators/closest-point.js";
import { explicitStencil, gaussianStencil } from "../../operators/diffusion/filters.js";
import { LocalKernel } from "../../operators/diffusion/local.js";
import type { Clock } from "../clock.js";
import type { Forces } from "../forces/forces.js";
import type { Stepper } from "../monotone.js";
import type { Result } from "../types.js";
import { ErrorGauge } from "./error-estimator.js";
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
  private readonly gauge: ErrorGauge;
  private readonly control: StepControl;

  constructor(
    private readonly band: Band,
    private readonly closestPoint: ClosestPoint,
    private readonly forces: Forces,
    private readonly scheme: AdaptiveScheme,
  ) {
    this.gauge = new ErrorGauge(band, forces);
    this.control = new StepControl(scheme);
  }

  step(clock: Clock): void {
    const { band, control, scheme } = this;
    const { width } = band;
    this.open(scheme.reach(control.longestAhead(clock)));
    for (;;) {
      const h = clock.freeStep(control.step);
      const { isExplicit } = control;
      if (isExplicit) this.stepExplicitly(h);
      else this.stepTwice(h);
      if (control.accepts(this.gauge.estimate(h, clock.end - clock.time, isExplicit), clock, h)) {
        if (!isExplicit) this.extrapolate();
        clock.tickFree(h);
        break;
      }
      this.copy("start", "u");
      band.width = width;
    }
    this.closestPoint.redistance(scheme.band(Math.min(control.step, clock.end - clock.time + scheme.shortest)));
    this.forces.close();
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

  /** Gives slots to the cells within a length of the boundary, and keeps the field for the gauge and for a second try. */
  private open(length: number): void {
    const { band } = this;
    const { tiles, lattice } = band;
    band.split();
    band.surround(band.edgeOf("inside"), { cells: lattice.inCells(length), round: true });
    band.split();
    const masks = [band.edgeOf("inside"), band.edgeOf("outside"), tiles.mask("start edge")];
    const [inner, outer, both] = masks.map(({ view }) => view);
    for (let word = 0; word < 2 * tiles.count; word++) both[word] = inner[word] | outer[word];
    this.forces.open();
    this.copy("u", "start");
  }

  private stepExplicitly(h: number): void {
    const { band, forces } = this;
    const kernel = new LocalKernel(band.tiles, explicitStencil(band.lattice.spacing, h));
    forces.advance(h, () => kernel.apply());
    kernel.dispose();
  }

  /** Leaves v in "half", K * v in "whole", and K * sd[v] in "u". Constraints act on v, and later on the result. */
  private stepTwice(h: number): void {
    const { band, forces } = this;
    const { tiles } = band;
    const kernel = new LocalKernel(tiles, gaussianStencil(band.lattice.spacing, h / 2));
    const diffuse = (): void => kernel.apply();
    forces.advance(h / 2, diffuse);
    this.copy("u", "half");
    forces.drive(h / 2, diffuse);
    tiles.swap("u", "whole");
    this.copy("half", "u");
    this.closestPoint.redistance(this.scheme.band(h / 2));
    if (forces.forcing?.varies) tiles.swap("speed", "earlier speed");
    forces.forcing?.sample();
    forces.drive(h / 2, diffuse);
    kernel.dispose();
  }

  private extrapolate(): void {
    const { tiles } = this.band;
    const whole = tiles.channel("whole").view;
    const u = this.band.u.view;
    // The terms were clamped to different bands. Toward the narrower one their difference must not change a sign.
    const trusted = this.band.width / 2;
    for (let cell = 0, end = tiles.count * CELLS; cell < end; cell++) {
      const difference = u[cell] - whole[cell];
      u[cell] += Math.abs(difference) < trusted ? difference : Math.sign(difference) * trusted;
    }
    this.forces.constrain();
  }

  private copy(from: string, to: string): void {
    const { tiles } = this.band;
    const [source, target] = [tiles.channel(from), tiles.channel(to)];
    target.view.set(source.view.subarray(0, tiles.count * CELLS));
  }
}
