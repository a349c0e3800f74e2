import { threads as host } from "#threads";
import { shared } from "../../core/shared.js";
import { type Claim, cores } from "./cores.js";
import { buffersOf, type Ending, type PackedJob, type PoolMessage, type WorkerMessage } from "./protocol.js";
import { type Loan, ThreadReserve } from "./reserve.js";

/**
 * How long an aborted worker has to reach the end of its step before it is terminated: about what it takes to start
 * another. It has far longer if there is a checkpoint to write.
 */
const GRACE_MS = 40;
const CHECKPOINT_GRACE_MS = 120_000;

const reserve = shared("threads", () => new ThreadReserve(host.start));

/** A job's lease of a worker, seen from the caller's thread: from the wait for cores to the end or a pause. */
export class WorkerLease implements Claim {
  /** The pool took the cores away in mid-work, and not while the worker waited for the consumer of its frames. */
  wasInterrupted = false;
  private reports: WorkerMessage[] = [];
  private isAtFrame = false;
  /** Present while the caller waits for a report. */
  private wake?: () => void;
  /** Present while a worker has the job. */
  private loan?: Loan;
  private stopping?: Promise<void>;
  private onEnd?: (ending?: Ending) => void;

  constructor(
    private readonly work: PackedJob,
    readonly wanted: number,
    private readonly wantsProgress: boolean,
  ) {}

  start(threads: number): void {
    const { job } = this.work;
    const options = { ...job.options, threads };
    try {
      this.loan = reserve.borrow({
        onMessage: (report) => this.receive(report as WorkerMessage),
        onFailure: (error) => this.end({ error }),
      });
      this.order({ ...this.work, job: { ...job, options }, wantsProgress: this.wantsProgress }, buffersOf(this.work));
    } catch (error) {
      this.receive({ error });
    }
  }

  pause(): void {
    this.wasInterrupted ||= !this.isAtFrame;
    this.order("pause");
  }

  /** The next report. After a frame, the worker goes on only when this is called. */
  async next(): Promise<WorkerMessage> {
    if (this.isAtFrame && !this.reports.some((report) => "frame" in report)) {
      this.isAtFrame = false;
      this.order("proceed");
      cores.setIdle(this, false);
    }
    if (this.reports.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    return this.reports.splice(0, 1)[0];
  }

  /** Stops the job, and makes `next` give the error. A checkpoint is on disk by then, and when this resolves. */
  abort(error?: unknown): Promise<void> {
    this.stopping ??= this.stop(error);
    return this.stopping;
  }

  private async stop(error: unknown): Promise<void> {
    const { checkpoint } = this.work.job.options;
    let last: WorkerMessage = { error };
    this.reports = [];
    if (this.loan) {
      this.order("abort");
      const stopped = this.endWithin(checkpoint ? CHECKPOINT_GRACE_MS : GRACE_MS, this.loan);
      const ending = checkpoint && (await stopped);
      // A checkpoint that could not be written matters more than the abort, which the caller knows of.
      if (ending && "refusal" in ending) last = ending;
    } else cores.release(this);
    this.reports = [last];
    this.wake?.();
  }

  private endWithin(ms: number, loan: Loan): Promise<Ending | undefined> {
    const cancel = host.after(ms, () => void loan.terminate().then(() => this.end()));
    return new Promise((resolve) => {
      this.onEnd = (ending) => {
        cancel();
        resolve(ending);
      };
    });
  }

  private order(order: PoolMessage, transfer?: ArrayBuffer[]): void {
    this.loan?.post(order, transfer);
  }

  private receive(report: WorkerMessage): void {
    if ("progress" in report || "notice" in report) this.offer(report);
    else if ("frame" in report) {
      this.isAtFrame = true;
      cores.setIdle(this, true);
      this.offer(report);
    } else {
      this.loan?.giveBack();
      this.end(report);
    }
  }

  private end(ending?: Ending): void {
    this.loan = undefined;
    cores.release(this);
    if (ending) this.offer(ending);
    this.onEnd?.(ending);
  }

  private offer(report: WorkerMessage): void {
    if (this.stopping) return;
    this.reports.push(report);
    this.wake?.();
  }
}
