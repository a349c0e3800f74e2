import { SHARE_ENV, type TransferListItem } from "node:worker_threads";
import type { Piscina } from "piscina";
import { cores } from "./cores.js";

const ENTRY = new URL("./entry.cjs", import.meta.url);

/** An idle thread never keeps the process alive. After this long it also gives its memory back. */
const IDLE_MS = 10_000;

interface Pool {
  piscina: Piscina;
  /** How to fail each task that has not ended. */
  failures: Set<(error: unknown) => void>;
}

let pool: Promise<Pool> | undefined;

interface Handling {
  transferList?: TransferListItem[];
  /** Terminates the thread. */
  signal?: AbortSignal;
}

/** Calls the default export of a module on a worker thread, for which the caller holds a core. */
export async function runOnThread<R>(module: URL, argument: unknown, handling: Handling = {}): Promise<R> {
  pool ??= startPool();
  const { piscina, failures } = await pool;
  return new Promise<R>((resolve, reject) => {
    failures.add(reject);
    piscina
      .run({ href: module.href, argument }, { ...handling, filename: ENTRY.href })
      .then(resolve, reject)
      .finally(() => failures.delete(reject));
  });
}

async function startPool(): Promise<Pool> {
  const { Piscina } = await import("piscina");
  const piscina = new Piscina({
    minThreads: 0,
    maxThreads: cores.count,
    idleTimeout: IDLE_MS,
    // A thread that waits for tasks in Atomics.wait never turns its event loop, where closed ports are freed.
    atomics: "disabled",
    recordTiming: false,
    env: SHARE_ENV,
    // The host's flags are meant for its own entry point, and some, such as --input-type, stop a worker from starting.
    execArgv: [],
  });
  // When no thread can start, piscina would keep the tasks waiting for ever.
  const failures = new Set<(error: unknown) => void>();
  piscina.on("error", (error) => {
    if (piscina.threads.length > 0) return;
    for (const fail of failures) fail(error);
    pool = undefined;
    void piscina.destroy();
  });
  return { piscina, failures };
}
