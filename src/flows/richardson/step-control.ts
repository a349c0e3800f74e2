import type { Lattice } from "../../band/lattice.js";
import { short } from "../../core/errors.js";
import type { RunState } from "../../core/plan.js";
import { explicitLimit } from "../../operators/diffusion/filters.js";
import type { Clock } from "../clock.js";
import type { Result } from "../types.js";
import type { LocalError } from "./error-estimator.js";

/** The most by which a step may exceed the one before. */
const GROWTH = 2.5;
/** The share of the tolerance that the steps may spend. */
const SAFETY = 0.5;
/** The estimate is right to a factor of about 2. It is reported on the high side. */
const CAUTION = 1.2;
/** Errors grow as a shape shrinks. The steps allow for that up to this factor, since at extinction there is no bound. */
const MOST_MAGNIFIED = 4;
/** An explicit step errs on a thin part too, by this share of what the shortest extrapolated one does. */
const THIN = 0.07;

/** The bounds within which the steps are chosen. */
export class AdaptiveScheme {
  /** The explicit step, and the shortest that is worth extrapolating. */
  readonly explicit: number;
  readonly shortest: number;
  readonly first: number;
  readonly longest: number;
  /** The band in standard deviations of the kernel. Its edge changes the speed by about exp(−this² / 2). */
  private readonly deviations: number;

  constructor(
    readonly lattice: Lattice,
    readonly tolerance: number,
    time: number,
    timeStep: number,
    /** The largest speed of the forcing. */
    private readonly fastest: number,
  ) {
    const { cell, spacing } = lattice;
    // The band, and with it the memory, grows as the root of the step.
    this.longest = Math.min(timeStep, 72 * cell ** 2, (4 * cell) / fastest);
    this.explicit = Math.min(this.longest, explicitLimit(spacing));
    this.shortest = Math.min(this.longest, 2 * explicitLimit(spacing));
    // This suits a ball of about 20 cells in radius.
    const usual = 40 * cell ** 2 * Math.cbrt(Math.min(1, tolerance / cell));
    this.first = Math.max(this.shortest, Math.min(this.longest, usual));
    const travel = Math.sqrt(2 * time) + fastest * time;
    this.deviations = Math.sqrt(2 * Math.max(3.5, Math.log(travel / (4 * tolerance))));
  }

  /** The last cells are for the estimator, which reads the field that far from the boundary. */
  band(h: number): number {
    return this.deviations * Math.sqrt(2 * h) + 2.5 * this.lattice.coarsest + this.fastest * h;
  }

  /** How far from the boundary the band of a step of h can lie, once the boundary has moved by a step as long. */
  reach(h: number): number {
    return this.band(h) + this.fastest * h + 0.3 * Math.sqrt(h);
  }
}

/** Chooses the steps from their errors, and keeps the account of those. */
export class StepControl {
  /** The extrapolated step to try next. */
  private h: number;
  /** The most that the step after it may be. Room is made for that beforehand, so it should not be idly large. */
  private ceiling: number;
  /** The explicit steps to take before the next try of a longer one, and how many after a further failure. */
  private waiting = 0;
  private patience = 1;
  private error = 0;
  /** The error of the last step that was too long even at its shortest. */
  private thinness = 0;
  /** The fewest cells that the boundary has had, or 0 at first. */
  private least = 0;

  constructor(private readonly scheme: AdaptiveScheme) {
    this.h = scheme.first;
    this.ceiling = GROWTH * scheme.first;
  }

  get isExplicit(): boolean {
    return this.waiting > 0;
  }

  /** The step to try. The band is wide enough for it. */
  get step(): number {
    return this.isExplicit ? this.scheme.explicit : this.h;
  }

  /** The longest that this step or the next can be. */
  longestAhead({ time, end }: Clock): number {
    return Math.min(this.scheme.longest, Math.max(this.step, Math.min(this.ceiling, end - time - this.step)));
  }

  /** Whether the step of h that the clock is about to count can stand. Either way this settles the next try. */
  accepts(error: LocalError, clock: Clock, h: number): boolean {
    if (this.isExplicit) {
      this.waiting--;
      this.error += THIN * this.thinness;
    } else {
      const room = this.roomFor(error, clock, h);
      if (room < 1) {
        const atShortest = Math.min(h, this.h) <= this.scheme.shortest;
        this.propose(h * Math.max(0.2, Math.min(0.8, 0.9 * room)), clock);
        if (atShortest) this.turnExplicit(error);
        return false;
      }
      this.patience = 1;
      // A step that a frame cut short says nothing against the longer one.
      const wish = 0.9 * room * h;
      this.propose(wish >= h ? Math.max(wish, this.h) : wish, clock);
    }
    this.account(error);
    return true;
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
    const { h, ceiling, waiting, patience, error, thinness, least } = this;
    Object.assign(numbers, { h, ceiling, waiting, patience, error, thinness, least });
  }

  restore({ numbers }: RunState): void {
    const { h, ceiling, waiting, patience, error, thinness, least } = numbers;
    Object.assign(this, { h, ceiling, waiting, patience, error, thinness, least });
  }

  /**
   * By what factor the step could be longer. Half of the tolerance is spread evenly over time, and half as √time, for the
   * corners that a shape starts with. Nothing is gained by steps whose error in time is below that of the cells
   * and of the band's edge.
   */
  private roomFor({ temporal, spatial, contact, shrinking }: LocalError, { time, end }: Clock, h: number): number {
    const { lattice, tolerance, shortest } = this.scheme;
    const budget = SAFETY * tolerance;
    const share = (h / end + Math.sqrt((time + h) / end) - Math.sqrt(time / end)) / 2;
    const squaredRadiusLeft = 1 - (2 * shrinking * (end - time - h)) / Math.max(1, lattice.axes - 1);
    const radiusLeft = Math.sqrt(Math.min(1, Math.max(MOST_MAGNIFIED ** -2, squaredRadiusLeft)));
    const negligible = Math.max(2e-6 * lattice.coarsest, 2e-5 * tolerance);
    const clamping = (h * Math.sqrt(Math.abs(shrinking)) * Math.exp(-(this.scheme.band(h) ** 2) / (4 * h))) / 2;
    // Explicit steps are for thin parts. At a sharp tip they do worse than the shortest extrapolated ones.
    const unavoidable = (h <= 1.5 * shortest ? 4 : 1) * spatial + clamping + negligible;
    const allowed = budget * share * radiusLeft + unavoidable;
    return Math.min(Math.cbrt(allowed / temporal), budget / contact);
  }

  private propose(wish: number, clock: Clock): void {
    const { shortest } = this.scheme;
    this.h = Math.max(shortest, Math.min(wish, this.longestAhead(clock)));
    this.ceiling = Math.min(GROWTH * this.h, 1.3 * Math.max(wish, this.h));
  }

  private turnExplicit({ temporal }: LocalError): void {
    this.thinness = temporal;
    this.waiting = this.patience;
    this.patience = Math.min(32, 2 * this.patience);
  }

  private account({ temporal, spatial, cells }: LocalError): void {
    // An error in the radius of a ball grows as the radius shrinks, until it is the radius.
    const { axes, cell } = this.scheme.lattice;
    const radiusOf = (count: number): number => (cell * count ** (1 / Math.max(1, axes - 1))) / 4;
    if (cells < this.least && this.error < radiusOf(cells)) this.error *= radiusOf(this.least) / radiusOf(cells);
    this.least = Math.min(this.least || cells, cells);
    this.error += CAUTION * (temporal + spatial);
  }
}
