/** The side of the queue that hands tasks out and waits for them. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Task, Verdict, Watcher } from "../../blocks/tasks.js";
import { FlowError } from "../../core/errors.js";
import { AbortError } from "../../run/abort.js";
import { type Payload, payloadOf } from "./payload.js";
import { QUEUE_NAME, type RedisLink, type Server, succeedsInTime, Trouble } from "./redis.js";

/** A batch removes each job whose verdict it has read. Those of a batch that was killed go after a day. */
const KEPT = { age: 24 * 3600 };
const JOB_OPTIONS = { attempts: 3, removeOnComplete: KEPT, removeOnFail: KEPT };

/** Surveys of the queue are this far apart, or further if they would take over a tenth of the time. */
const SURVEY_MS = 100;
const WAITING_PER_SURVEYING = 10;
/** How long no job may be under way before the user is told that a worker is wanted. */
const PATIENCE_MS = 5000;
/** The most jobs in one round trip to Redis. */
const CHUNK = 500;

/** Runs tasks on the workers of a queue, and tells the watcher of each as it ends. */
export async function runOnQueue(tasks: readonly Task[], server: Server, watcher: Watcher): Promise<void> {
  const batch = new QueuedBatch(server, watcher);
  const { signal } = watcher;
  // While Redis is away its commands wait for ever, and an abort must not.
  const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true }));
  try {
    if (!signal.aborted) await Promise.race([batch.run(tasks), aborted]);
    if (signal.aborted) throw new AbortError(signal.reason);
  } finally {
    await batch.close();
  }
}

/**
 * Redis may forget anything at a restart, and its events are missed while it is away. So the batch is the record of
 * what is left to do: it surveys the queue, and submits again what is neither under way nor finished.
 */
class QueuedBatch {
  private readonly link: RedisLink;
  private readonly queue: Queue<Payload, Verdict>;
  /** The tasks without a verdict, by the id of their latest job. */
  private readonly open = new Map<string, Task>();
  /** The jobs that the last survey found in no list, and unfinished. */
  private readonly strays = new Set<string>();
  private readonly id = randomUUID();
  private submissions = 0;
  private lastBusy = performance.now();
  private readonly trouble: Trouble;

  constructor(
    private readonly server: Server,
    private readonly watcher: Watcher,
  ) {
    this.trouble = new Trouble(server, watcher.onNote);
    this.link = server.connect();
    this.queue = new server.bullmq.Queue(QUEUE_NAME, this.link.options);
    this.queue.on("error", this.trouble.tell);
  }

  async run(tasks: readonly Task[]): Promise<void> {
    await this.submit(tasks).catch((error) => {
      // A submission that a restart cuts short is made whole by the surveys. Only a refusal is final.
      if (error.name !== "ReplyError") return this.trouble.tell(error);
      const { name, explain } = this.server;
      throw new FlowError("QUEUE_UNAVAILABLE", `Redis at ${name} does not take the jobs: ${explain(error)}`);
    });
    while (this.open.size > 0 && !this.watcher.signal.aborted) {
      const start = performance.now();
      await this.survey().then(this.trouble.clear, this.trouble.tell);
      // A survey that waited for Redis to come back says nothing of its cost.
      const cost = Math.min(performance.now() - start, SURVEY_MS);
      if (this.open.size > 0) await sleep(Math.max(SURVEY_MS, WAITING_PER_SURVEYING * cost));
    }
  }

  /** Withdraws the jobs that still wait. One that a worker has locked stays, and runs to its end. */
  async close(): Promise<void> {
    let answers = true;
    await inChunks([...this.open.keys()], async (ids) => (answers &&= await succeedsInTime(this.removeAll(ids))));
    if (answers) await succeedsInTime(this.queue.close());
    this.link.close();
  }

  /** Each submission has a new id, since a worker may still hold the job that Redis has lost. */
  private async submit(tasks: readonly Task[]): Promise<void> {
    const jobs = tasks.map((task) => {
      const jobId = `${this.id}-${this.submissions++}`;
      this.open.set(jobId, task);
      return { name: task.command, data: payloadOf(task), opts: { ...JOB_OPTIONS, jobId } };
    });
    await inChunks(jobs, async (chunk) => this.watcher.signal.aborted || (await this.queue.addBulk(chunk)));
  }

  private async survey(): Promise<void> {
    const live = new Set(await this.queue.getRanges(["waiting", "active", "delayed"], 0, -1));
    const gone = [...this.open].filter(([id]) => !live.has(id));
    const strays = new Set(this.strays);
    this.strays.clear();
    let lost = 0;
    await inChunks(gone, async (chunk) => {
      const jobs = await Promise.all(chunk.map(([id]) => this.queue.getJob(id)));
      const missing: Task[] = [];
      const finished: string[] = [];
      for (const [index, [id, task]] of chunk.entries()) {
        const job = jobs[index];
        // One that has only moved between two lists is live again at the next survey.
        if (job && !job.finishedOn && !strays.has(id)) {
          this.strays.add(id);
          continue;
        }
        this.open.delete(id);
        if (job?.finishedOn) {
          finished.push(id);
          this.watcher.onVerdict(task, job.returnvalue ?? { failure: job.failedReason });
        } else missing.push(task);
      }
      lost += missing.length;
      await this.submit(missing);
      await this.removeAll(finished);
    });
    if (lost > 0) this.watcher.onNote(`Redis had lost ${lost} of the jobs; they were submitted again`);
    await this.checkForWorkers(gone.length > 0);
  }

  private async checkForWorkers(hasMoved: boolean): Promise<void> {
    if (hasMoved || (await this.queue.getActiveCount()) > 0) this.lastBusy = performance.now();
    else if (performance.now() > this.lastBusy + PATIENCE_MS) {
      this.watcher.onNote(`waiting for a worker: mcflow worker --redis ${this.server.name} --root DIR`);
      this.lastBusy = Infinity;
    }
  }

  private removeAll(ids: readonly string[]): Promise<unknown> {
    return Promise.all(ids.map((id) => this.queue.remove(id)));
  }
}

async function inChunks<Task>(items: readonly Task[], work: (chunk: Task[]) => Promise<unknown>): Promise<void> {
  for (let start = 0; start < items.length; start += CHUNK) await work(items.slice(start, start + CHUNK));
}
