/** What runs on a thread of the pool. */
import type { Progress } from "../../core/plan.js";
import { drive } from "../../run/drive.js";
import { type Kind, prepare, type ResultOf } from "../../run/job.js";
import { buffersOf, Orders, type Report, refusalOf, type Task } from "./protocol.js";

/** How long a frame's consumer may keep a thread waiting. After that the run pauses, and the process may exit. */
const PATIENCE_MS = 500;

const PROGRESS_INTERVAL_MS = 20;

export default async function takeTurn({ job, bookmark, port, orders: buffer, wantsProgress }: Task): Promise<void> {
  await prepare(job);
  const orders = new Orders(buffer);
  const progress = new ProgressFilter((latest) => port.postMessage({ progress: latest }));
  const send = (report: Report<ResultOf<Kind>>): void => {
    progress.flush();
    port.postMessage(report, buffersOf(report));
  };
  const onProgress = wantsProgress ? (latest: Progress) => progress.add(latest) : undefined;
  try {
    const run = drive(job, { signal: orders, onProgress, shouldPause: () => orders.paused }, bookmark);
    let next = run.next();
    for (; !next.done; next = run.next()) {
      const frame = next.value;
      orders.sendAndWait(() => send({ frame }), PATIENCE_MS);
    }
    send("result" in next.value ? next.value : { paused: { job, bookmark: next.value.bookmark } });
  } catch (error) {
    send(refusalOf(error));
  }
}

/** A message for each step would flood the caller's event loop. This lets the early ones pass, then a few a second. */
class ProgressFilter {
  private held?: Progress;
  private sentSteps = 0;
  private sentAt = 0;

  constructor(private readonly send: (progress: Progress) => void) {}

  add(progress: Progress): void {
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
