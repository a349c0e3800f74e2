/** What passes between the caller's thread and a worker. */
import { FlowError, type FlowErrorCode } from "../../core/errors.js";
import type { Progress } from "../../core/plan.js";
import type { Bookmark } from "../drive.js";
import type { Job } from "../job.js";
import type { Parcel } from "./parcel.js";

/** A job with its own copy of every grid, which moves to the thread that works on it. */
export interface PackedJob {
  /** Its options are only the grids, and what the pool itself reads. */
  job: Job;
  /** The other options, which may be tables of many labels. */
  settings: Parcel;
  bookmark?: Bookmark;
}

export interface PoolTask extends PackedJob {
  wantsProgress: boolean;
}

/** A task, or what to do with the task in hand. After a frame, a worker waits to be told. */
export type PoolMessage = PoolTask | "proceed" | "pause" | "abort";

/** How a job's lease of a worker ends. Cloning an error would drop its class and code, so a refusal travels as data. */
export type Ending =
  | { result: Parcel }
  | { paused: PackedJob }
  | { refusal: { code: FlowErrorCode; message: string } }
  | { error: unknown };

export type WorkerMessage = { progress: Required<Progress> } | { notice: string } | { frame: Parcel } | Ending;

export function endingOf(error: unknown): Ending {
  return error instanceof FlowError ? { refusal: { code: error.code, message: error.message } } : { error };
}

/** The buffers under the typed arrays of a message, to be moved rather than copied. */
export function buffersOf(value: unknown): ArrayBuffer[] {
  const found = new Set<ArrayBuffer>();
  const visit = (part: unknown): void => {
    if (ArrayBuffer.isView(part)) {
      // Shared memory cannot be moved, and need not be.
      if (part.buffer[Symbol.toStringTag] === "ArrayBuffer") found.add(part.buffer as ArrayBuffer);
    } else if (typeof part === "object" && part !== null) {
      const parts = Array.isArray(part) ? part.filter(ArrayBuffer.isView) : Object.values(part);
      for (const inner of parts) visit(inner);
    }
  };
  visit(value);
  return [...found];
}
