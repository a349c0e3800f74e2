import type { Band } from "./band.js";
import type { Clock } from "./clock.js";
import type { ClosestPoint } from "./closest-point.js";
import { bandFor, short } from "./defaults.js";
import { explicitLimit, explicitStencil, gaussianStencil, type Stencil } from "./diffusion/filters.js";
import { LocalKernel } from "./diffusion/local.js";
import type { Forces } from "./forces/forces.js";
import { estimateError, type LocalError } from "./local-error.js";
import type { RunState } from "./run.js";
import type { Stepper } from "./step.js";
import { CELLS, type Lattice } from "./tiles/lattice.js";
import type { Result } from "./types.js";

/** The most by which a step may exceed the one before. */
const GROWTH = 2;
/** The share of the tolerance that the steps may spend. The rest is for the growth of early errors. */
const SAFETY = 0.5;

/** The bounds within which the steps are chosen. */
export class AdaptiveScheme {
  readonly shortest: number;
  readonly first: number;
  readonly longest: number;

  constructor(
    private readonly lattice: Lattice,
    readonly tolerance: number,
    timeStep: number,
    /** The largest speed of the forcing. */
    private readonly fastest: number,
  ) {
    // The band, and with it the memory, grows as the root of the step.
    this.longest = Math.min(timeStep, 72 * lattice.cell ** 2, (4 * lattice.cell) / fastest);
    this.shortest = Math.min(this.longest, explicitLimit(lattice.spacing));
    this.first = Math.max(this.shortest, Math.min(this.longest, 6 * lattice.cell ** 2));
  }

  band(h: number): number {
    return bandFor(this.lattice, "heat", h) + this.fastest * h;
  }
}

/**
 * The high-order scheme: closest-point redistancing, and Richardson's extrapolation in time,
 *
 *     u ← sd[2 K(h/2) * sd[K(h/2) * u] − K(h) * u].
 *
 * The difference of its two terms chooses h. Where no step is short enough, as for thin parts, it takes plain explicit
 * steps, whose kernel reaches one cell. Neither is monotone, so the paper's theorem does not cover them.
 */
export class AdaptiveStepper implements Stepper {
  /** The step to try next, for which the band is wide enough. */
  private h: number;
  /** The explicit steps to take before the next try of a longer one, and how many after a further failure. */
  private waiting = 0;
  private patience = 1;
  private error = 0;

  constructor(
    private readonly band: Band,
    private readonly closestPoint: ClosestPoint,
    private readonly forces: Forces,
    private readonly scheme: AdaptiveScheme,
  ) {
    this.h = scheme.first;
  }

  step(clock: Clock): void {
    const { band, forces, scheme } = this;
    const { tiles, lattice, width } = band;
    // The next band must fit, around a boundary that has moved.
    const room = scheme.band(Math.min(scheme.longest, GROWTH * this.h)) + lattice.coarsest;
    band.split();
    band.surround(band.edgeOf("inside"), { cells: lattice.inCells(room + lattice.coarsest), round: true });
    band.split();
    const edge = band.edgeOf("inside");
    tiles.mask("start edge").view.set(edge.view);
    forces.open();
    this.copy("u", "start");

    for (;;) {
      const h = clock.freeStep(this.h);
      const explicit = this.h <= scheme.shortest;
      const error = this.attempt(clock, h, explicit);
      const allowed = this.allowance(clock, h) + error.spatial;
      const factor = 0.9 * Math.sqrt(allowed / error.temporal);
      if (explicit || error.temporal <= allowed) {
        this.error += error.temporal + error.spatial;
        this.chooseNext(explicit, h * Math.min(GROWTH, factor), h);
        if (!explicit) this.extrapolate();
        this.closestPoint.redistance(scheme.band(this.h));
        forces.close();
        clock.tickFree(h);
        return;
      }
      this.shorten(h * Math.max(0.25, Math.min(0.8, factor)));
      this.copy("start", "u");
      band.width = width;
    }
  }

  report(): Pick<Result, "estimatedError" | "warning"> {
    const { error: estimatedError, scheme } = this;
    if (estimatedError <= scheme.tolerance) return { estimatedError };
    const warning =
      `the grid is too coarse for a tolerance of ${scheme.tolerance}: the boundary has parts of only a few cells, ` +
      `where its error is estimated at ${short(estimatedError)}; use a finer grid or a larger tolerance`;
    return { estimatedError, warning };
  }

  save({ numbers }: RunState): void {
    Object.assign(numbers, { h: this.h, waiting: this.waiting, patience: this.patience, error: this.error });
  }

  restore({ numbers }: RunState): void {
    ({ h: this.h, waiting: this.waiting, patience: this.patience, error: this.error } = numbers);
  }

  /** Leaves the result of one step in "whole" and that of two half steps in "u", or an explicit step in "u". */
  private attempt(clock: Clock, h: number, explicit: boolean): LocalError {
    const { band, forces, scheme } = this;
    const { spacing } = band.lattice;
    if (explicit) {
      this.advance(h, explicitStencil(spacing, h));
    } else {
      this.advance(h, gaussianStencil(spacing, h));
      band.tiles.swap("u", "whole");
      this.copy("start", "u");
      const half = gaussianStencil(spacing, h / 2);
      this.advance(h / 2, half);
      this.closestPoint.redistance(scheme.band(h / 2));
      this.advance(h / 2, half);
    }
    const patch = Math.sqrt(2 * (clock.end - clock.time));
    return estimateError(band, h, h * (forces.forcing?.uniform ?? 0), patch, !explicit);
  }

  private advance(h: number, stencil: Stencil): void {
    const kernel = new LocalKernel(this.band.tiles, stencil);
    this.forces.advance(h, () => kernel.apply());
    kernel.dispose();
  }

  private extrapolate(): void {
    const { tiles } = this.band;
    const whole = tiles.channel("whole").view;
    const u = this.band.u.view;
    // The terms were clamped to different bands. Toward the narrower one their difference must not change a sign.
    const trusted = this.band.width / 2;
    for (let cell = 0, end = tiles.count * CELLS; cell < end; cell++) {
      u[cell] += Math.max(-trusted, Math.min(trusted, u[cell] - whole[cell]));
    }
    this.forces.constrain();
  }

  /** Half of the tolerance is spread evenly over time, and half as √time, for the corners that a shape starts with. */
  private allowance({ time, end }: Clock, h: number): number {
    const share = (h / end + Math.sqrt((time + h) / end) - Math.sqrt(time / end)) / 2;
    const rounding = 2e-6 * this.band.lattice.coarsest;
    return SAFETY * this.scheme.tolerance * share + rounding;
  }

  private chooseNext(explicit: boolean, wish: number, taken: number): void {
    const { scheme } = this;
    if (explicit) {
      if (--this.waiting <= 0) this.h = Math.min(scheme.longest, GROWTH * scheme.shortest);
      return;
    }
    this.patience = 1;
    // A step that a frame cut short says nothing against the longer one.
    const next = wish >= taken ? Math.max(wish, this.h) : wish;
    if (next < GROWTH * scheme.shortest) this.shorten(next);
    else this.h = Math.min(scheme.longest, next);
  }

  private shorten(h: number): void {
    this.h = h;
    if (h >= GROWTH * this.scheme.shortest) return;
    this.h = this.scheme.shortest;
    this.waiting = this.patience;
    this.patience = Math.min(32, 2 * this.patience);
  }

  private copy(from: string, to: string): void {
    const { tiles } = this.band;
    const target = tiles.channel(to);
    target.view.set(tiles.channel(from).view.subarray(0, tiles.count * CELLS));
  }
}
