import type { Distance } from "../../band/fields.js";
import type { RunState } from "../../core/plan.js";
import type { Clock } from "../clock.js";
import type { Level } from "../shape/level.js";
import type { Stepper, StepReport } from "../stepper.js";
import { errorOf, splittingErrorOf } from "./error-estimator.js";
import { around, coarsen, refine, withDistance } from "./levels.js";
import type { ProfileScheme } from "./scheme.js";
import { bandOf, concluded, innerEdgeOf, reachOf, swapped, type Terms, termsOf } from "./step.js";
import { StepControl, type Verdict } from "./step-control.js";

/** The levels of one box, by the index of their factor. Only one holds the shape between steps. */
export interface Levels {
  at(index: number): Level;
  /** Whether there is memory for the shape on this level, judged by its tiles on another. */
  fits(index: number, from: Level): boolean;
}

/**
 * The narrow profile for one shape. With a tolerance it chooses each step, subdivides the cells while the shortest step is
 * too long for some part, and goes back once coarser ones pass a trial.
 */
export class ProfileStepper implements Stepper {
  private readonly control: StepControl | undefined;
  private readonly place = {
    level: 0,
    /** The steps to take before the next trial of coarser cells, and how many after a further failure. */
    untilTrial: 0,
    trialGap: 1,
    lackedMemory: 0,
  };

  constructor(
    private readonly levels: Levels,
    private readonly scheme: ProfileScheme,
  ) {
    if (scheme.tolerance !== undefined) this.control = new StepControl(scheme, scheme.tolerance);
  }

  get level(): Level {
    return this.levels.at(this.place.level);
  }

  step(clock: Clock): void {
    const { control, place, scheme } = this;
    if (!control) {
      const h = clock.equalStep(scheme.timeStep);
      this.attempt(this.level, h, () => "accepted");
      clock.tickEqual(h);
      return;
    }
    if (this.tryCoarser(control, clock)) return;
    while (this.advance(control, clock, this.level, this.canRefine() ? "coarse" : "finest") === "finer") {
      const from = this.level;
      place.level++;
      control.subdivided(
        refine(from, this.level, scheme.fastest * control.step, clock.end - clock.time),
        clock.time === 0,
      );
      from.band.release();
    }
  }

  field(): Float32Array {
    const { level, scheme } = this;
    const { band } = this.levels.at(0);
    if (band === level.band) return withDistance(level, scheme.band, (u) => band.store(u));
    coarsen(level, this.levels.at(0), scheme.band);
    const data = band.store(band.u);
    band.release();
    return data;
  }

  report(): StepReport {
    return this.control?.report(this.place.lackedMemory ? "maxMemory" : "refine") ?? {};
  }

  save(state: RunState): void {
    Object.assign(state.numbers, this.place);
    this.control?.save(state);
  }

  restore(state: RunState): void {
    const place: Record<string, number> = this.place;
    for (const name of Object.keys(place)) place[name] = state.numbers[name] ?? place[name];
    this.control?.restore(state);
  }

  private canRefine(): boolean {
    const { place } = this;
    return place.level + 1 < this.scheme.factors.length && this.levels.fits(place.level + 1, this.level);
  }

  /** Takes the step on coarser cells, if they promise to do and then do. */
  private tryCoarser(control: StepControl, clock: Clock): boolean {
    const { place, level, scheme } = this;
    if (place.level === 0 || --place.untilTrial > 0) return false;
    const coarser = this.levels.at(place.level - 1);
    if (!control.suits(coarser.lattice)) return false;
    coarsen(level, coarser, bandOf(coarser.lattice, 0, scheme.fastest * control.step));
    const passes = this.advance(control, clock, coarser, "on trial") === "accepted";
    (passes ? level : coarser).band.release();
    if (passes) place.level--;
    else place.untilTrial = place.trialGap *= 2;
    return passes;
  }

  /** Tries shorter and shorter steps, until one is accepted or the cells are found too coarse. */
  private advance(
    control: StepControl,
    clock: Clock,
    level: Level,
    cells: Parameters<StepControl["judge"]>[4],
  ): Verdict {
    for (;;) {
      const h = clock.freeStep(control.step);
      const verdict = this.attempt(level, h, (terms, end, drift) => {
        const { forces, lattice } = level;
        const timeLeft = clock.end - clock.time;
        const [reach, after] = [this.scheme.fastest * h + lattice.coarsest, timeLeft < 1.001 * h ? 0 : timeLeft - h];
        const splitting = forces.forcing ? splittingErrorOf([end, swapped(level, h, drift)], forces, reach, after) : 0;
        return control.judge({ ...errorOf(terms, forces, h, timeLeft), splitting }, clock, h, lattice, cells);
      });
      if (verdict === "accepted") clock.tickFree(h);
      if (cells === "finest" && this.place.level + 1 < this.scheme.factors.length) this.place.lackedMemory = 1;
      if (verdict !== "shorter") return verdict;
    }
  }

  private attempt(level: Level, h: number, judge: (terms: Terms, end: Distance, drift: number) => Verdict): Verdict {
    const { band, lattice, forces } = level;
    const { fastest, timeStep } = this.scheme;
    // The field must last for the forcing of this step's second half, and of the first half of the next, which may be longer.
    const drift = fastest * Math.min(2 * Math.max(h, this.control?.step ?? 0), timeStep);
    let verdict: Verdict = "shorter";
    band.surround(innerEdgeOf, around(lattice, reachOf(lattice, h, drift)));
    band.update(() => {
      forces.open(band.u);
      const terms = termsOf(level, h);
      const end = concluded(level, terms, h, drift);
      verdict = judge(terms, end, drift);
      return verdict === "accepted" ? forces.close(end) : band.u;
    });
    return verdict;
  }
}
