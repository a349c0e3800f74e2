import { SHARE_ENV, Worker, workerData } from "node:worker_threads";
import type { Thread, ThreadListener } from "../../run/host.js";
import { location } from "../package.js";
import { inThisRealm } from "./realm.js";

/**
 * On a thread that mcflow started: a word that becomes non-zero when the thread is to end. Termination interrupts
 * JavaScript and WASM but not native code, so the addon's kernels watch this.
 */
export const stopWord: Int32Array | undefined = workerData?.mcflow?.stop;

const stopWords = new Set<Int32Array>();

/** A process waits for its threads before it exits. */
function stopAll(): void {
  for (const word of stopWords) Atomics.store(word, 0, 1);
}

/** Starts a worker thread on a module, or on the text of a script. */
export function startWorker(code: URL | string, { onMessage, onFailure }: ThreadListener): Thread {
  const stop = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const worker = new Worker(code, {
    eval: typeof code === "string",
    workerData: { mcflow: { location: location(), stop } },
    env: SHARE_ENV,
    // The host's flags are meant for its own entry point, and some, such as --input-type, stop a worker from starting.
    execArgv: [],
  });
  if (stopWords.size === 0) process.on("exit", stopAll);
  stopWords.add(stop);
  worker.on("message", (message) => onMessage(inThisRealm(message)));
  worker.on("error", onFailure);
  worker.on("exit", (exitCode) => {
    stopWords.delete(stop);
    if (stopWords.size === 0) process.off("exit", stopAll);
    onFailure(new Error(`a worker thread of mcflow ended with code ${exitCode}`));
  });
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    keepAlive: (isNeeded) => (isNeeded ? worker.ref() : worker.unref()),
    async terminate() {
      Atomics.store(stop, 0, 1);
      await worker.terminate();
    },
  };
}
