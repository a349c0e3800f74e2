/** What passes between the caller's thread and a worker. */
import { FlowError, type FlowErrorCode } from "../../core/errors.js";
import type { Progress } from "../../core/plan.js";
import type { Bookmark } from "../drive.js";
import type { Job } from "../job.js";

/** A job with its own copy of every grid, which moves to the thread that works on it. */
export interface Work {
  job: Job;
  bookmark?: Bookmark;
}

export interface Task extends Work {
  wantsProgress: boolean;
}

/** A task, or what to do with the task in hand. After a frame, a worker waits to be told. */
export type Order = Task | "proceed" | "pause" | "abort";

/** How a job's lease of a worker ends. Cloning an error would drop its class and code, so a refusal travels as data. */
export type Ending<R> =
  { result: R } | { paused: Work } | { refusal: { code: FlowErrorCode; message: string } } | { error: unknown };

export type Report<R> = { progress: Required<Progress> } | { notice: string } | { frame: R } | Ending<R>;

export function endingOf(error: unknown): Ending<never> {
  return error instanceof FlowError ? { refusal: { code: error.code, message: error.message } } : { error };
}

/** The buffers under the typed arrays of a message, to be moved rather than copied. */
export function buffersOf(value: unknown): ArrayBuffer[] {
  const found = new Set<ArrayBuffer>();
  const visit = (part: unknown): void => {
    if (ArrayBuffer.isView(part)) {
      // Shared memory cannot be moved, and need not be.
      if (part.buffer[Symbol.toStringTag] === "ArrayBuffer") found.add(part.buffer as ArrayBuffer);
    } else if (typeof part === "object" && part !== null && !Array.isArray(part)) {
      for (const inner of part instanceof Map ? part.values() : Object.values(part)) visit(inner);
    }
  };
  visit(value);
  return [...found];
}
