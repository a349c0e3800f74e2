import { clearTimeout, setTimeout } from "node:timers";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Progress } from "../../core/plan.js";
import type { RunOptions } from "../../flows/types.js";
import { type Claim, cores } from "./cores.js";
import { buffersOf, type Ending, Orders, type Report, type Task, type Work } from "./protocol.js";
import { runOnThread } from "./threads.js";

const THREAD = new URL("./thread.js", import.meta.url);

/**
 * How long an aborted worker has to reach the end of its step before it is terminated: about what it takes to start
 * another. It has far longer if there is a checkpoint to write.
 */
const GRACE_MS = 100;
const CHECKPOINT_GRACE_MS = 120_000;

type Event<R> = { frame: R } | Ending<R> | { error: unknown };

/** A job's lease of a worker, seen from the caller's thread: from the wait for cores to the end or a pause. */
export class WorkerLease<R> implements Claim {
  /** The pool took the cores away in mid-work, and not while the worker waited for the consumer of its frames. */
  wasInterrupted = false;
  private readonly orders = new Orders();
  private readonly termination = new AbortController();
  private readonly events: Event<R>[] = [];
  /** Present while the caller waits for an event. */
  private wake?: () => void;
  private stopping?: Promise<void>;
  private running?: Promise<Event<R> | undefined>;

  constructor(
    private readonly work: Work,
    readonly wanted: number,
    private readonly onProgress: RunOptions["onProgress"],
  ) {}

  start(threads: number): void {
    this.running = this.run(threads)
      .catch((error) => ({ error }))
      .then((ending) => {
        cores.release(this);
        if (ending) this.offer(ending);
        return ending;
      });
  }

  pause(): void {
    this.wasInterrupted ||= this.wake !== undefined;
    this.orders.pause();
  }

  /** The next frame, or how the lease ended. The worker computes only while this is awaited. */
  async next(): Promise<Event<R>> {
    this.orders.proceed();
    cores.setIdle(this, false);
    if (this.events.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    this.wake = undefined;
    return this.events.splice(0, 1)[0];
  }

  /** Stops the job, and makes `next` give the error. A checkpoint is on disk by then, and when this resolves. */
  abort(error?: unknown): Promise<void> {
    this.stopping ??= this.stop(error);
    return this.stopping;
  }

  private async stop(error: unknown): Promise<void> {
    this.orders.abort();
    const { checkpoint } = this.work.job.options;
    let last: Event<R> = { error };
    if (this.running) {
      const backstop = setTimeout(() => this.termination.abort(), checkpoint ? CHECKPOINT_GRACE_MS : GRACE_MS);
      const stopped = this.running.finally(() => clearTimeout(backstop));
      const ending = checkpoint && (await stopped);
      // A checkpoint that could not be written matters more than the abort, which the caller knows of.
      if (ending && "refusal" in ending) last = ending;
    } else cores.release(this);
    this.events.unshift(last);
    this.wake?.();
  }

  private async run(threads: number): Promise<Ending<R> | undefined> {
    const { port1: inbox, port2: port } = new MessageChannel();
    let ending: Ending<R> | undefined;
    const receive = (report: Report<R>): void => {
      if ("progress" in report) this.tell(report.progress);
      else if ("frame" in report) {
        cores.setIdle(this, true);
        this.offer(report);
      } else ending = report;
    };
    inbox.on("message", receive);
    const { job, bookmark } = this.work;
    const task: Task = {
      job: { ...job, options: { ...job.options, threads } },
      bookmark,
      port,
      orders: this.orders.buffer,
      wantsProgress: this.onProgress !== undefined,
    };
    try {
      const transferList = [port, ...buffersOf(this.work)];
      await runOnThread(THREAD, task, { transferList, signal: this.termination.signal });
      // The end of the task comes by another port, and may overtake its last reports.
      for (let late = receiveMessageOnPort(inbox); late; late = receiveMessageOnPort(inbox)) receive(late.message);
      return ending;
    } finally {
      inbox.close();
    }
  }

  private tell(progress: Progress): void {
    try {
      if (!this.orders.aborted) this.onProgress?.(progress);
    } catch (error) {
      void this.abort(error);
    }
  }

  private offer(event: Event<R>): void {
    if (this.orders.aborted) return;
    this.events.push(event);
    this.wake?.();
  }
}
