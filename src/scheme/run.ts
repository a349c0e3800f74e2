import type { Workspace } from "../backends/contract.js";
import type { Clock } from "./clock.js";

/** All that a run needs, beside its input and options, to go on with the same bits. */
export interface RunState {
  numbers: Record<string, number>;
  arrays: Record<string, Int32Array | Float32Array | Float64Array>;
}

/** A flow under way, advanced one step at a time by whoever drives it. */
export interface Run<R> {
  readonly time: number;
  readonly steps: number;
  /** The final time is reached, or no boundary is left. */
  readonly finished: boolean;
  /** The run stands at time 0, at a multiple of `every`, or is finished. */
  readonly atFrame: boolean;
  step(): void;
  /** A copy of the present state, which later steps leave alone. */
  result(): R;
  save(): RunState;
  dispose(): void;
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

/** A job whose input and options were checked, and which has not allocated yet. */
export interface Plan<R> {
  /** An estimate of the run's peak memory in bytes, its result included. */
  readonly bytes: number;
  start(saved?: RunState): Run<R>;
}

/** Starts a run that owns a workspace, and gives the workspace back if the start fails. */
export function startIn<R>(workspace: Workspace, start: (workspace: Workspace) => Run<R>): Run<R> {
  try {
    return start(workspace);
  } catch (error) {
    workspace.dispose();
    throw error;
  }
}
