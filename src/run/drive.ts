import { checkpoints } from "#checkpoints";
import { type Plan, type Progress, progressOf, type RunState } from "../core/plan.js";
import { noticeOfManySteps } from "../flows/clock.js";
import { AbortError } from "./abort.js";
import type { Saved } from "./host.js";
import { type Job, type Kind, planOf, type ResultOf } from "./job.js";

/** How a run is watched and stopped. All of it is consulted between steps. */
export interface DriveControls {
  signal?: { readonly aborted: boolean; readonly reason?: unknown };
  onProgress?: (progress: Required<Progress>) => void;
  onNotice(message: string): void;
  shouldPause?: () => boolean;
}

/** Where a paused run goes on, on any thread and with the same bits. */
export interface Bookmark {
  saved?: Saved;
  /** How many frames the caller has had. Fewer than were saved, while those of a checkpoint are given again. */
  delivered: number;
}

export type Outcome<R> = { result: R } | { bookmark: Bookmark };

/**
 * The one loop behind every flow, on the caller's thread or on a worker. It yields the frames before the last, and
 * nothing after each step, so that a worker can read its messages. It returns the last frame, or a bookmark if it was
 * asked to pause.
 */
export function* drive<K extends Kind>(
  job: Job<K>,
  { signal, onProgress, onNotice, shouldPause }: DriveControls,
  bookmark: Bookmark = { delivered: 0 },
): Generator<{ frame: ResultOf<K> } | undefined, Outcome<ResultOf<K>>> {
  const plan = planOf(job);
  const throwIfAborted = (): void => {
    if (signal?.aborted) throw new AbortError(signal.reason);
  };
  throwIfAborted();
  const checkpoint = job.options.checkpoint && checkpoints.open(job, job.options.checkpoint);
  const saved = bookmark.saved ?? checkpoint?.read();

  let frames = saved?.frames ?? 0;
  for (let delivered = bookmark.delivered; checkpoint && delivered < frames; delivered++) {
    if (shouldPause?.()) return { bookmark: { saved, delivered } };
    yield { frame: resultAt(plan, checkpoint.readFrame(delivered)) };
    throwIfAborted();
  }

  const run = plan.start(saved?.state);
  const save = (): Saved => ({ state: run.save?.() ?? { numbers: {}, arrays: {} }, frames });
  const wasFinished = saved !== undefined && run.finished;
  let isDelivered = saved !== undefined;
  try {
    while (!run.finished) {
      if (job.framed && run.atFrame && !isDelivered) {
        checkpoint?.writeFrame(frames, save().state);
        frames++;
        yield { frame: run.result() };
      }
      if (checkpoint && (signal?.aborted || checkpoint.isDue(run.steps))) checkpoint.write(save());
      throwIfAborted();
      if (run.save && shouldPause?.()) {
        // An abort may come while no thread has the run, so its checkpoint is written now.
        const paused = save();
        checkpoint?.write(paused);
        return { bookmark: { saved: paused, delivered: frames } };
      }
      const isFirst = run.steps === 0;
      run.step();
      const notice = isFirst && !run.finished && "time" in job.options && noticeOfManySteps(job.options, run.time);
      if (notice) onNotice(notice);
      isDelivered = false;
      onProgress?.(progressOf(run, "time" in job.options ? job.options.time : undefined));
      yield;
    }
    // The caller may yet be killed before it has stored the result.
    if (!wasFinished) checkpoint?.write(save());
    throwIfAborted();
    return { result: run.result() };
  } finally {
    run.dispose();
  }
}

function resultAt<R>(plan: Plan<R>, state: RunState): R {
  const run = plan.start(state);
  try {
    return run.result();
  } finally {
    run.dispose();
  }
}
