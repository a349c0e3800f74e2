/** The side of the queue that takes jobs. It only keeps their locks: child processes compute. */
import type { Job } from "bullmq";
import type { Verdict } from "../../blocks/tasks.js";
import { messageOf } from "../../core/errors.js";
import { shareOfCores } from "../batch/local.js";
import { Children, nameOf } from "./children.js";
import { taskIn } from "./payload.js";
import { QUEUE_NAME, type Server, succeedsInTime, Trouble } from "./redis.js";

/** The job of a dead worker is free once its lock has lapsed and two checks have found it so: within 15 seconds. */
const LOCK_MS = 10_000;
const STALL_CHECK_MS = 2000;
/** A job that takes its whole machine down must not go round all of them for ever. */
const MOST_STALLS = 5;

export interface Service {
  /** The real path of the folder that holds every file of a job. */
  root: string;
  concurrency: number;
  /** Asks the worker to finish its jobs and stop. */
  signal: AbortSignal;
  onNote(text: string): void;
}

/** Takes jobs from the queue until it is asked to stop. */
export async function serveQueue(server: Server, { root, concurrency, signal, onNote }: Service): Promise<void> {
  const { Worker, UnrecoverableError } = server.bullmq;
  const children = new Children(onNote);
  const cores = shareOfCores(concurrency);
  const compute = async (job: Job, _token?: string, cancel?: AbortSignal): Promise<Verdict> => {
    const task = await taskIn(job.data, root).catch((error) => ({ failure: messageOf(error) }));
    const verdict = "failure" in task ? task : await children.run({ task, cores, root }, cancel);
    // Another attempt would not mend a bad file.
    if ("failure" in verdict) throw new UnrecoverableError(verdict.failure);
    return verdict;
  };
  const link = server.connect();
  const worker = new Worker(QUEUE_NAME, compute, {
    ...link.options,
    concurrency,
    lockDuration: LOCK_MS,
    stalledInterval: STALL_CHECK_MS,
    maxStalledCount: MOST_STALLS,
    runRetryDelay: STALL_CHECK_MS,
  });

  const trouble = new Trouble(server, onNote);
  const tell = (job: Job | undefined, news: string): void => onNote(`${nameOf(job?.data)}: ${news}`);
  worker.on("error", trouble.tell);
  worker.on("active", trouble.clear);
  worker.on("completed", (job) => tell(job, "done"));
  worker.on("failed", (job, error) => tell(job, `failed: ${server.explain(error)}`));
  // Without its lock a job's verdict would be refused, and the job is run again in any case.
  worker.on("lockRenewalFailed", (ids) => {
    for (const id of ids) worker.cancelJob(id, "its lock was lost");
  });

  onNote(`taking jobs from ${server.name}, ${concurrency} at a time, for files under ${root}`);
  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true }));
  onNote("stopping once the jobs under way are done");
  const closing = worker.close();
  await children.dismiss();
  await succeedsInTime(closing);
  link.close();
}
