import type { Lattice } from "../../band/lattice.js";
import { short } from "../../core/errors.js";
import type { RunState } from "../../core/plan.js";
import type { Clock } from "../clock.js";
import type { StepReport } from "../stepper.js";
import type { LocalError } from "./error-estimator.js";
import type { ProfileScheme } from "./scheme.js";
import { shortestOn } from "./step.js";

/** The most by which a step may exceed the one before. */
const GROWTH = 2.5;
/** The shares of the tolerance that the steps may spend, and that is held back to spare a few of them finer cells. */
const [BUDGET, RESERVE] = [0.4, 0.15];
/** The share of what is left of the reserve that one step may take. */
const LOAN = 0.15;
/** Errors grow as a shape shrinks. The steps allow for that up to this factor, since at extinction there is no bound. */
const MOST_MAGNIFIED = 4;
/** In cells: the estimate cannot tell a smaller error of a step from that of sampling the profile. */
const NOISE = 3e-5;
/** Forces may shorten a step to this share of the shortest diffusion. */
const BRIEFEST = 1 / 8;

/** Whether a step can stand, must be shorter, or needs finer cells. */
export type Verdict = "accepted" | "shorter" | "finer";

/** Chooses the steps from their errors, and keeps the account of those. */
export class StepControl {
  private readonly account = {
    /** The step to try next, and the longest that the curvature alone would allow. */
    h: 0,
    curved: 0,
    error: 0,
    /** The part of the error that came of subdividing the input's cells. */
    inputError: 0,
    /** That of the corners that subdividing cut off. No step can make up for it, so it takes nothing from their budget. */
    cornerError: 0,
    contact: 0,
    reserve: 0,
  };

  constructor(
    private readonly scheme: ProfileScheme,
    private readonly tolerance: number,
  ) {
    Object.assign(this.account, { h: scheme.first, reserve: RESERVE * tolerance });
  }

  get step(): number {
    return this.account.h;
  }

  /** Whether the last step's error promises that this lattice would do. */
  suits(lattice: Lattice): boolean {
    return this.account.curved >= 2 * shortestOn(lattice);
  }

  /**
   * Judges a step of h that the clock is about to count, and settles the next try. `cells` says whether finer ones are
   * to be had, and whether the step is a trial of coarser ones, which may not draw on the reserve.
   */
  judge(
    error: LocalError,
    clock: Clock,
    h: number,
    lattice: Lattice,
    cells: "finest" | "coarse" | "on trial",
  ): Verdict {
    const { account, tolerance } = this;
    const shortest = shortestOn(lattice);
    const tau = Math.max(h, shortest);
    // A forced step ends in a redistancing, which trims a corner however short the step is.
    const curving = this.scheme.fastest > 0 ? error.curving * Math.sqrt(h / tau) : (error.curving * h) / tau;
    const allowed = this.allowance(error, clock, h) + (NOISE * lattice.coarsest * h) / tau;
    // Errors of a step fall as its cube, and a thin part's faster still.
    const [room, forcedRoom] = [
      Math.cbrt(allowed / curving),
      Math.min(Math.cbrt(allowed / error.splitting), (BUDGET * tolerance) / error.contact),
    ];
    const factor = (share: number): number => Math.max(0.2, 0.9 * share);
    const briefest = BRIEFEST * shortest;
    account.curved = tau * factor(room);
    const wish = Math.min(Math.max(account.curved, shortest), Math.max(h * factor(forcedRoom), briefest));
    const proposed = account.h;
    // A step that a frame cut short says nothing against the longer one.
    account.h = Math.min(
      wish >= h ? Math.max(wish, h < proposed / 2 ? proposed : 0) : wish,
      GROWTH * Math.max(h, proposed),
      this.scheme.timeStep,
    );

    if (room < 1 && h > shortest * (1 + 1e-6)) return "shorter";
    if (room < 1 && (cells === "on trial" || (cells === "coarse" && curving > LOAN * account.reserve))) return "finer";
    if (forcedRoom < 1 && h > briefest * (1 + 1e-6)) return "shorter";
    // What the briefest step leaves of the splitting's error is that of a corner or of roughness, which finer cells resolve.
    if (allowed < error.splitting) {
      if (cells === "on trial" || (cells === "coarse" && error.splitting > LOAN * account.reserve)) return "finer";
      if (cells === "coarse") account.reserve -= error.splitting;
    }
    if (room < 1 && cells === "coarse") account.reserve -= curving;
    // An error in the radius of a ball grows as the radius shrinks, until it is the radius.
    const magnified = 16 * account.error ** 2 * error.growth < 1 ? 1 + Math.min(1, error.growth * h) : 1;
    account.error *= magnified;
    account.inputError *= magnified;
    account.cornerError *= magnified;
    account.error += curving + error.splitting;
    account.contact = error.contact;
    return "accepted";
  }

  /** Counts the error of subdividing the cells. At the start it is one that the input leaves open. */
  subdivided({ error, corners }: { error: number; corners: number }, isInput: boolean): void {
    this.account.cornerError += corners;
    this.account.error += error;
    if (isInput) this.account.inputError += error;
  }

  /** `limit` is what kept the cells from being finer. */
  report(limit: "refine" | "maxMemory"): StepReport {
    const { error, inputError, cornerError, contact } = this.account;
    const estimatedError = error + cornerError + contact;
    if (estimatedError <= this.tolerance) return { estimatedError };
    const cause =
      2 * (inputError + cornerError) > this.tolerance
        ? "its cells do not fix the shape that closely, as at a corner or a thin part; use a finer grid"
        : `the boundary has parts of only a few cells, which ${limit} does not let the flow subdivide enough; use a larger ${limit}`;
    const found = `the grid is too coarse for a tolerance of ${this.tolerance}, and the error is estimated at ${short(estimatedError)}`;
    return { estimatedError, warning: `${found}: ${cause} or a larger tolerance` };
  }

  save({ numbers }: RunState): void {
    Object.assign(numbers, this.account);
  }

  /** A checkpoint of format 1 has only the step and the error. */
  restore({ numbers }: RunState): void {
    const account: Record<string, number> = this.account;
    for (const name of Object.keys(account)) account[name] = numbers[name] ?? account[name];
  }

  /**
   * Half of the budget is spread evenly over time, and half as √time, for the corners that a shape starts with. What earlier
   * steps have left goes to the later ones.
   */
  private allowance({ growth }: LocalError, { time, end }: Clock, h: number): number {
    const spentBy = (moment: number): number => (moment / end + Math.sqrt(moment / end)) / 2;
    const share = spentBy(time + h) - spentBy(time);
    const radiusLeft = Math.sqrt(Math.max(MOST_MAGNIFIED ** -2, 1 - 2 * growth * Math.max(0, end - time - h)));
    const budget = BUDGET * this.tolerance * radiusLeft;
    return (
      share *
      Math.max(budget, ((BUDGET + RESERVE) * this.tolerance * radiusLeft - this.account.error) / (1 - spentBy(time)))
    );
  }
}
