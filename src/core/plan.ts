import type { Work } from "./work.js";

export interface Progress {
  time: number;
  steps: number;
  /** The share of the work that is done, from 0 to 1. `onProgress` is always given it. */
  fraction?: number;
}

/** Memory that a run holds until it ends. */
interface Resource {
  dispose(): void;
}

/** All that a run needs, beside its input and options, to go on with the same bits. */
export interface RunState {
  numbers: Record<string, number>;
  arrays: Record<string, Int32Array | Float32Array | Float64Array>;
}

/** A flow under way, advanced one step at a time by whoever drives it. */
export interface Run<R> {
  readonly time: number;
  readonly steps: number;
  /** The share that is done, where that is not the share of the job's time. */
  readonly fraction?: number;
  /** The final time is reached, or no boundary is left. */
  readonly finished: boolean;
  /** The run stands at time 0, at a multiple of `every`, or is finished. */
  readonly atFrame: boolean;
  step(): void;
  /** A copy of the present state, which later steps leave alone. */
  result(): R;
  /** Absent where a run cannot be put down and taken up again. */
  save?(): RunState;
  dispose(): void;
}

/** A job whose input and options were checked, and which has not allocated yet. */
export interface Plan<R> {
  /** An estimate of the run's peak memory in bytes, its result included. */
  readonly bytes: number;
  start(saved?: RunState): Run<R>;
}

/** Starts a run that owns a workspace, and gives the workspace back if the start fails. */
export function startIn<W extends Resource, R>(workspace: W, start: (workspace: W) => Run<R>): Run<R> {
  try {
    return start(workspace);
  } catch (error) {
    workspace.dispose();
    throw error;
  }
}

/** The same run, seen from outside: with other results, and perhaps another clock. */
export function mappedRun<R, S>(run: Run<R>, result: (inner: R) => S, time = (): number => run.time): Run<S> {
  return {
    get time() {
      return time();
    },
    get steps() {
      return run.steps;
    },
    get finished() {
      return run.finished;
    },
    get atFrame() {
      return run.atFrame;
    },
    step: () => run.step(),
    result: () => result(run.result()),
    save: run.save?.bind(run),
    dispose: () => run.dispose(),
  };
}

/** The plan of a work that has no clock. Its time is the share that is done, times `end`. */
export function planOfWork<W extends Resource, R>(
  bytes: number,
  end: number,
  open: () => W,
  work: (workspace: W) => Work<R>,
): Plan<R> {
  const start = (): Run<R> => {
    const workspace = open();
    const steps = work(workspace);
    let result: R;
    const run = {
      time: 0,
      steps: 0,
      fraction: 0,
      finished: false,
      atFrame: false,
      step(): void {
        const next = steps.next();
        if (next.done) result = next.value;
        run.finished = next.done === true;
        run.fraction = next.done ? 1 : Math.max(run.fraction, next.value);
        run.time = end * run.fraction;
        run.steps++;
      },
      result: () => result,
      dispose(): void {
        steps.return(result);
        workspace.dispose();
      },
    };
    return run;
  };
  return { bytes, start };
}

/** How far a run has come on its way to the time `end`. One that ends early, with no boundary left, is done. */
export function progressOf({ time, steps, finished, fraction }: Run<unknown>, end = Infinity): Required<Progress> {
  return { time, steps, fraction: finished ? 1 : (fraction ?? time / end) };
}

/** Runs a plan to its end on the calling thread. */
export function finish<R>(plan: Plan<R>, onProgress?: (progress: Required<Progress>) => void): R {
  const run = plan.start();
  try {
    while (!run.finished) {
      run.step();
      onProgress?.(progressOf(run));
    }
    return run.result();
  } finally {
    run.dispose();
  }
}
