/** What passes between the caller's thread and a worker. */
import type { MessagePort } from "node:worker_threads";
import { FlowError, type FlowErrorCode } from "../../core/errors.js";
import type { Progress } from "../../core/plan.js";
import type { Bookmark } from "../../run/drive.js";
import type { Job } from "../../run/job.js";

/** A job with its own copy of every grid, which moves to the thread that works on it. */
export interface Work {
  job: Job;
  bookmark?: Bookmark;
}

export interface Task extends Work {
  port: MessagePort;
  orders: SharedArrayBuffer;
  wantsProgress: boolean;
}

/** How a job's lease of a worker ends. Cloning an error would drop its class and code, so those travel as data. */
export type Ending<R> = { result: R } | { paused: Work } | { refusal: { code: FlowErrorCode; message: string } };

export type Report<R> = { progress: Progress } | { frame: R } | Ending<R>;

export function refusalOf(error: unknown): Ending<never> {
  if (!(error instanceof FlowError)) throw error;
  return { refusal: { code: error.code, message: error.message } };
}

/** The buffers under the typed arrays of a message, to be moved rather than copied. */
export function buffersOf(value: unknown, found = new Set<ArrayBuffer>()): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (typeof value === "object" && value !== null && !Array.isArray(value)) {
    for (const part of value instanceof Map ? value.values() : Object.values(value)) buffersOf(part, found);
  }
  return [...found];
}

const [GO, WAIT, PAUSE, ABORT] = [0, 1, 2, 3];

/** One shared word, by which the caller's thread steers a worker that is too busy to read messages. */
export class Orders {
  private readonly word: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) {
    this.word = new Int32Array(buffer);
  }

  get aborted(): boolean {
    return Atomics.load(this.word, 0) === ABORT;
  }

  get paused(): boolean {
    return Atomics.load(this.word, 0) === PAUSE;
  }

  proceed(): void {
    this.change(WAIT, GO);
  }

  pause(): void {
    // The worker may go from GO to WAIT at any moment, but never back by itself: hence this order.
    this.change(GO, PAUSE);
    this.change(WAIT, PAUSE);
  }

  abort(): void {
    Atomics.store(this.word, 0, ABORT);
    Atomics.notify(this.word, 0);
  }

  /** On the worker: sends a frame, then sleeps until the next is wanted. If that takes too long, the run pauses. */
  sendAndWait(send: () => void, patienceMs: number): void {
    this.change(GO, WAIT);
    send();
    while (Atomics.wait(this.word, 0, WAIT, patienceMs) === "ok");
    this.change(WAIT, PAUSE);
  }

  private change(from: number, to: number): void {
    if (Atomics.compareExchange(this.word, 0, from, to) === from) Atomics.notify(this.word, 0);
  }
}
