/**
 * The processes in which a worker computes, so that a crash takes only one job with it. BullMQ's own sandbox is not
 * used: it waits for ever, and keeps the job's lock, when a process dies as it starts.
 */
import { type ChildProcess, fork } from "node:child_process";
import type { Task, Verdict } from "../../blocks/tasks.js";

const CHILD = new URL("./child.js", import.meta.url);

export interface Errand {
  task: Task;
  cores: number;
  root: string;
}

/** What a worker's notes call a task. It may come from anywhere, and lack anything. */
export function nameOf(task?: Partial<Task> | null): string {
  const order = task?.command === "block" ? task.settings?.order : undefined;
  return [task?.input ?? "a job", order?.stage, order?.block]
    .filter((part) => ["string", "number"].includes(typeof part))
    .join(" ");
}

export class Children {
  private readonly idle = new Set<ChildProcess>();
  private readonly errands = new Set<Promise<Verdict>>();

  constructor(private readonly onNote: (text: string) => void) {}

  /** A bad file gives a verdict, and a crash rejects. The signal kills the process. */
  async run(errand: Errand, signal?: AbortSignal): Promise<Verdict> {
    const [child = this.start()] = this.idle;
    this.idle.delete(child);
    this.onNote(`${nameOf(errand.task)}: started in process ${child.pid}`);
    const verdict = answerOf(child, errand, signal);
    this.errands.add(verdict);
    try {
      return await verdict;
    } finally {
      this.errands.delete(verdict);
      if (child.connected && !child.killed) this.idle.add(child);
    }
  }

  /** Waits for the errands under way, then lets every process go. */
  async dismiss(): Promise<void> {
    while (this.errands.size > 0) await Promise.allSettled(this.errands);
    for (const child of this.idle) child.kill("SIGKILL");
  }

  private start(): ChildProcess {
    const { MCFLOW_REDIS_PASSWORD: _password, ...env } = process.env;
    // In a group of its own, it does not get the Ctrl-C that asks the worker to finish its jobs.
    const child = fork(CHILD, { env, execArgv: [], serialization: "advanced", detached: process.platform !== "win32" });
    const forget = (): void => void this.idle.delete(child);
    return child.on("exit", forget).on("error", forget);
  }
}

function answerOf(child: ChildProcess, errand: Errand, signal?: AbortSignal): Promise<Verdict> {
  const kill = (): void => void child.kill("SIGKILL");
  let stopListening: () => void;
  return new Promise<Verdict>((resolve, reject) => {
    const onExit = (code: number | null, name: string | null): void =>
      reject(new Error(signal?.aborted ? signal.reason : `its process ended with ${name ?? `exit code ${code}`}`));
    child.on("message", resolve).on("exit", onExit).on("error", reject);
    signal?.addEventListener("abort", kill);
    stopListening = () => {
      child.off("message", resolve).off("exit", onExit).off("error", reject);
      signal?.removeEventListener("abort", kill);
    };
    child.send(errand, (error) => error && kill());
  }).finally(() => stopListening());
}
