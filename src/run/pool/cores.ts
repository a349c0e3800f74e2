import { machine } from "#machine";
import { threads as host } from "#threads";
import { FlowError } from "../../core/errors.js";
import { checkOptions, numberThat, positiveInteger } from "../../core/options.js";
import { shared } from "../../core/shared.js";

export interface PoolOptions {
  /** How many cores the pool may keep busy, and so how many jobs run at once. All of them by default, and at most. */
  workers?: number;
  /** How many jobs may wait for a core; one more is refused with QUEUE_FULL. 1,024 by default. */
  maxQueue?: number;
}

/** A job's request for cores, and then its hold on them until it calls `release`. */
export interface Claim {
  /** The most threads that it can use. */
  readonly wanted: number;
  start(threads: number): void;
  /** Asks it to give its cores back soon, and to claim anew if it has work left. */
  pause(): void;
}

/** A job that could use twice its threads gets them once the pool has been quiet for this long. */
const QUIET_MS = 5000;

const poolChecks = {
  workers: positiveInteger,
  maxQueue: numberThat("an integer, 0 or more", (value) => value >= 0 && Math.floor(value) === value),
};

/** Shares cores among jobs, first come first served, so that the threads at work never outnumber them. */
export class Cores {
  private workers: number;
  private maxQueue = 1024;
  private waiting: Claim[] = [];
  private readonly holders = new Map<Claim, { threads: number; isIdle: boolean }>();
  private isDue = false;
  private cancelWidening?: () => void;

  constructor(readonly count: number) {
    this.workers = count;
  }

  configure(options: PoolOptions): void {
    checkOptions(options, poolChecks);
    this.workers = Math.min(options.workers ?? this.workers, this.count);
    this.maxQueue = options.maxQueue ?? this.maxQueue;
    this.shareSoon();
  }

  /** Refuses a new job when the queue is full. A job that was taken on may always claim again. */
  checkRoom(): void {
    if (this.waiting.length + this.holders.size < this.workers + this.maxQueue) return;
    const remedy = "try again later, or raise maxQueue with configurePool";
    throw new FlowError("QUEUE_FULL", `the queue is full, with its ${this.maxQueue} jobs waiting; ${remedy}`);
  }

  /** A job that was paused in mid-work goes first: it had its turn before all that wait. */
  claim(claim: Claim, goesFirst = false): void {
    if (goesFirst) this.waiting.unshift(claim);
    else this.waiting.push(claim);
    this.shareSoon();
  }

  /** An idle holder, one that waits for its consumer, is the first to make room for others. */
  setIdle(claim: Claim, isIdle: boolean): void {
    const hold = this.holders.get(claim);
    if (hold) hold.isIdle = isIdle;
    if (isIdle && this.waiting.length > 0) this.shareSoon();
  }

  release(claim: Claim): void {
    if (!this.holders.delete(claim)) this.waiting = this.waiting.filter((other) => other !== claim);
    this.shareSoon();
  }

  private get free(): number {
    return [...this.holders.values()].reduce((left, { threads }) => left - threads, this.workers);
  }

  /** Waits a turn of the event loop, so that jobs which come together are seen together and none takes every core. */
  private shareSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    host.soon(() => {
      this.isDue = false;
      this.share();
    });
  }

  private share(): void {
    while (this.waiting.length > 0 && this.free > 0) {
      const fair = Math.ceil(this.free / this.waiting.length);
      const [claim] = this.waiting.splice(0, 1);
      const threads = Math.min(claim.wanted, fair);
      this.holders.set(claim, { threads, isIdle: false });
      claim.start(threads);
    }
    if (this.waiting.length > 0) this.makeRoom();
    this.cancelWidening?.();
    this.cancelWidening = host.after(QUIET_MS, () => this.widen());
  }

  /** Pauses the idle holders, or else the widest. That one claims again beside the waiting jobs, and gets less. */
  private makeRoom(): void {
    const holders = [...this.holders].sort(([, a], [, b]) => b.threads - a.threads);
    const idle = holders.filter(([, { isIdle }]) => isIdle);
    const widest = holders.slice(0, 1).filter(([, { threads }]) => threads > 1);
    for (const [claim] of idle.length > 0 ? idle : widest) claim.pause();
  }

  private widen(): void {
    const cramped = [...this.holders].find(([{ wanted }, { threads }]) => {
      return Math.min(wanted, threads + this.free) >= 2 * threads;
    });
    cramped?.[0].pause();
  }
}

/** The cores of this process, which all asynchronous functions share. */
export const cores = shared("cores", () => new Cores(machine.cores));

/** Sizes the pool behind the asynchronous functions. It may be called at any time; what is left out stays as it is. */
export function configurePool(options: PoolOptions): void {
  cores.configure(options);
}
