/** Tasks on this machine, each on a thread. */

import type { Task, Verdict, Watcher } from "../../blocks/tasks.js";
import { messageOf } from "../../core/errors.js";
import { AbortError, onAbort } from "../../run/abort.js";
import { cores } from "../../run/pool/cores.js";
import { Orders } from "../pool/protocol.js";
import { runOnThread } from "../pool/threads.js";
import type { TaskMessage } from "./thread.js";

/** The cores of each of `concurrency` tasks that run at once. */
export function shareOfCores(concurrency: number, most = Infinity): number {
  return Math.max(1, Math.floor(Math.min(most, cores.count) / concurrency));
}

/** Runs a task on the pool. A bad file gives a verdict; a crash rejects, as does an abort, after the present step. */
export async function runOnPool(
  task: Task,
  share: number,
  { signal, root }: { signal?: AbortSignal; root?: string },
): Promise<Verdict> {
  const orders = new Orders();
  const settings = { ...task.settings, threads: Math.min(task.settings.threads ?? share, share) };
  const assignment: TaskMessage = { task: { ...task, settings }, orders: orders.buffer, root };
  const stopListening = onAbort(signal, () => orders.abort());
  return runOnThread<Verdict>("node/batch/thread.js", assignment).finally(stopListening);
}

/** Runs tasks, some at once, and tells the watcher of each as it ends. */
export async function runLocally(
  tasks: readonly Task[],
  concurrency: number,
  watcher: Watcher,
  mostCores?: number,
): Promise<void> {
  const { signal, onVerdict } = watcher;
  const lanes = Math.min(concurrency, tasks.length, cores.count);
  const waiting = tasks.values();
  const lane = async (): Promise<void> => {
    for (const task of waiting) {
      if (signal.aborted) return;
      await runOnPool(task, shareOfCores(lanes, mostCores), { signal }).then(
        (verdict) => onVerdict(task, verdict),
        (error) => signal.aborted || onVerdict(task, { failure: `its computation failed: ${messageOf(error)}` }),
      );
    }
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  if (signal.aborted) throw new AbortError(signal.reason);
}
