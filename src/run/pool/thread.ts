/** What runs on a thread of the pool. */
import type { Progress } from "../../core/plan.js";
import { drive } from "../drive.js";
import { pack, unpack } from "./parcel.js";
import { interpreted, type PictureReader } from "./picture.js";
import { buffersOf, type Ending, endingOf, type PoolMessage, type PoolTask, type WorkerMessage } from "./protocol.js";

/** How long a frame's consumer may keep a thread waiting. After that the run pauses, and the process may exit. */
const PATIENCE_MS = 500;

/** Orders are messages, which only the event loop delivers. It is given a turn this often, between two steps. */
const LISTENING_INTERVAL_MS = 5;

const PROGRESS_INTERVAL_MS = 20;

/** The way from a worker to the thread that started it. */
export interface Port {
  post(report: WorkerMessage, transfer: ArrayBuffer[]): void;
  /** Calls back after a turn of the event loop. */
  soon(callback: () => void): void;
}

/** The listener for a worker's messages. An order that comes after its task has ended has no effect. */
export function serve(port: Port, readPicture: PictureReader): (order: PoolMessage) => void {
  let execution: Execution | undefined;
  return (order) => {
    if (typeof order === "string") return execution?.obey(order);
    execution = new Execution(port, readPicture);
    void execution.run(order);
  };
}

class Execution {
  private readonly signal = { aborted: false };
  private readonly progress = new ProgressFilter((progress) => this.port.post({ progress }, []));
  private isPaused = false;
  private wake?: () => void;

  constructor(
    private readonly port: Port,
    private readonly readPicture: PictureReader,
  ) {}

  obey(order: Exclude<PoolMessage, PoolTask>): void {
    this.isPaused ||= order === "pause";
    this.signal.aborted ||= order === "abort";
    this.wake?.();
  }

  async run(task: PoolTask): Promise<void> {
    try {
      this.send(await this.compute(task));
    } catch (error) {
      this.send(endingOf(error));
    }
  }

  private async compute({ job, settings, bookmark, wantsProgress }: PoolTask): Promise<Ending> {
    const onProgress = wantsProgress ? (latest: Required<Progress>) => this.progress.add(latest) : undefined;
    const onNotice = (notice: string): void => this.port.post({ notice }, []);
    const options = { ...unpack<object>(settings), ...job.options };
    const task = interpreted({ ...job, options }, this.readPicture);
    const run = drive(
      task.job,
      { signal: this.signal, onProgress, onNotice, shouldPause: () => this.isPaused },
      bookmark,
    );
    for (let listenAt = 0; ; ) {
      const { done, value } = run.next();
      if (done)
        return "result" in value
          ? { result: pack(task.restore(value.result)) }
          : { paused: { job, settings, bookmark: value.bookmark } };
      if (value) {
        this.send({ frame: pack(value.frame) });
        await this.nextOrder();
      } else if (performance.now() >= listenAt) {
        await new Promise<void>((resolve) => this.port.soon(resolve));
        listenAt = performance.now() + LISTENING_INTERVAL_MS;
      }
    }
  }

  private async nextOrder(): Promise<void> {
    if (this.isPaused || this.signal.aborted) return;
    const patience = setTimeout(() => this.obey("pause"), PATIENCE_MS);
    await new Promise<void>((resolve) => (this.wake = resolve));
    clearTimeout(patience);
  }

  private send(report: WorkerMessage): void {
    this.progress.flush();
    this.port.post(report, buffersOf(report));
  }
}

/** A message for each step would flood the caller's event loop. This lets the early ones pass, then a few a second. */
class ProgressFilter {
  private held?: Required<Progress>;
  private sentSteps = 0;
  private sentAt = 0;

  constructor(private readonly send: (progress: Required<Progress>) => void) {}

  add(progress: Required<Progress>): void {
    this.held = progress;
    if (progress.steps >= 1.25 * this.sentSteps || performance.now() >= this.sentAt + PROGRESS_INTERVAL_MS) {
      this.flush();
    }
  }

  flush(): void {
    if (!this.held) return;
    this.send(this.held);
    this.sentSteps = this.held.steps;
    this.sentAt = performance.now();
    this.held = undefined;
  }
}
