/** What running a flow needs of its host. "#threads" and "#checkpoints" are the forms for Node or for a browser. */
import type { RunState } from "../core/plan.js";
import type { RunOptions } from "../flows/types.js";
import type { Job } from "./job.js";

/** A worker thread, seen from the thread that started it. */
export interface Thread {
  post(message: unknown, transfer?: ArrayBuffer[]): void;
  /** Whether the process has to stay for it. */
  keepAlive(isNeeded: boolean): void;
  /** Stops it wherever it is, in a kernel too. */
  terminate(): Promise<void>;
}

export interface ThreadListener {
  onMessage(message: unknown): void;
  /** The thread did not start, or has died. */
  onFailure(error: unknown): void;
}

export interface ThreadHost {
  /** Starts a thread that runs `serve` of pool/thread.ts. */
  start(listener: ThreadListener): Thread;
  /** Calls back after a turn of the event loop. */
  soon(callback: () => void): void;
  /** Calls back after a time, unless the returned function is called first. The process does not stay for it. */
  after(ms: number, callback: () => void): () => void;
}

/** A run as it stood, and how many frames it had given by then. */
export interface Saved {
  state: RunState;
  frames: number;
}

/** Where one job is saved, and for a framed run the frames so far. */
export interface Checkpoint {
  isDue(steps: number): boolean;
  read(): Saved | undefined;
  write(saved: Saved): void;
  readFrame(index: number): RunState;
  writeFrame(index: number, state: RunState): void;
}

export type CheckpointOptions = NonNullable<RunOptions["checkpoint"]>;

export interface CheckpointHost {
  /** The path in a form that keeps its meaning while a job waits for its turn. */
  locate(path: string): string;
  open(job: Job, options: CheckpointOptions): Checkpoint;
}
