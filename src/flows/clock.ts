import { FlowError, short } from "../core/errors.js";
import { limits } from "../core/limits.js";
import type { RunState } from "../core/plan.js";

/** ⌈length / step⌉, where a quotient that is whole but for rounding counts as whole. */
export function stepsIn(length: number, step: number): number {
  return Math.ceil((length / step) * (1 - 1e-7));
}

/** From here on a count rounds to 10⁸ steps, which take many minutes on the smallest grid and weeks on a scan. */
const MANY_STEPS = 5e7;

/** The usual cause of too many steps is a spacing in another unit than the caller had in mind. */
const UNIT = "Time is in the square of the spacing's unit";

/** What to tell the caller of a flow whose first step had the length `step`, if very many such are before it. */
export function noticeOfManySteps(
  { time, every = Infinity, tolerance }: { time: number; every?: number; tolerance?: number },
  step: number,
): string | undefined {
  if (!(step > 0 && time / step >= MANY_STEPS)) return undefined;
  const count = `time ${time} takes ${(time / step).toExponential(1)} steps of ${short(step)}`;
  // A tolerance is shared out over the whole time, so it keeps the steps of a long flow short.
  const ownStep = tolerance === undefined ? "`timeStep`" : "`timeStep` in the place of `tolerance`";
  const option = stepsIn(every, step) <= 1 ? "`every`" : ownStep;
  return `${count}, unless the boundary vanishes first; a longer ${option} takes fewer. ${UNIT}`;
}

/** Cuts the time of a run into frames, and each frame into steps that end on it exactly. */
export class Clock {
  steps = 0;
  private frame = 0;
  /** The time and the steps since the last frame. */
  private elapsed = 0;
  private taken = 0;
  private readonly frames: number;

  constructor(
    readonly end: number,
    private readonly every: number = end,
  ) {
    this.frames = end > 0 ? stepsIn(end, every) : 0;
  }

  get time(): number {
    return this.finished ? this.end : this.frame * this.every + this.elapsed;
  }

  get finished(): boolean {
    return this.frame >= this.frames;
  }

  get atFrame(): boolean {
    return this.taken === 0;
  }

  /** Refuses a run of too many steps. */
  check(timeStep: number): void {
    const steps = this.frames * stepsIn(Math.min(this.every, this.end), timeStep);
    if (steps <= limits.steps) return;
    const found = `time ${this.end} takes ${steps.toPrecision(3)} steps of ${Math.min(timeStep, this.every)}`;
    const remedy = `a longer \`${this.every < Math.min(timeStep, this.end) ? "every" : "timeStep"}\` takes fewer`;
    throw new FlowError("LIMIT_EXCEEDED", `${found}; the limit is ${limits.steps} steps, and ${remedy}. ${UNIT}`);
  }

  /** The length of the equal steps, none longer than `longest`, that make up this frame. */
  equalStep(longest: number): number {
    return this.length / stepsIn(this.length, longest);
  }

  /** Counts a step of `equalStep`. */
  tickEqual(h: number): void {
    this.tick((Math.round(this.elapsed / h) + 1) * h, h);
  }

  /** The length of equal steps, none longer than `longest`, that would make up the rest of this frame. */
  freeStep(longest: number): number {
    const rest = this.length - this.elapsed;
    return rest / stepsIn(rest, longest);
  }

  /** Counts a step of `freeStep`. */
  tickFree(h: number): void {
    this.tick(this.elapsed + h, h);
  }

  save({ numbers }: RunState): void {
    Object.assign(numbers, { steps: this.steps, frame: this.frame, elapsed: this.elapsed, taken: this.taken });
  }

  restore({ numbers }: RunState): void {
    ({ steps: this.steps, frame: this.frame, elapsed: this.elapsed, taken: this.taken } = numbers);
  }

  private get length(): number {
    return this.frame + 1 < this.frames ? this.every : this.end - this.frame * this.every;
  }

  private tick(elapsed: number, h: number): void {
    this.steps++;
    if (this.length - elapsed > h / 2) [this.elapsed, this.taken] = [elapsed, this.taken + 1];
    else [this.frame, this.elapsed, this.taken] = [this.frame + 1, 0, 0];
  }
}

/** The part of a run that its clock answers. It ends early once no boundary is left. */
export abstract class ClockedRun {
  protected abstract readonly clock: Clock;
  protected abstract readonly extinct: boolean;

  get time(): number {
    return this.clock.time;
  }

  get steps(): number {
    return this.clock.steps;
  }

  get finished(): boolean {
    return this.extinct || this.clock.finished;
  }

  get atFrame(): boolean {
    return this.extinct || this.clock.atFrame;
  }
}
