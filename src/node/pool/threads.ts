/** Threads for work that needs Node, such as a whole task from file to file. */
import { ThreadReserve } from "../../run/pool/reserve.js";
import { moduleInPackage } from "../package.js";
import type { Answer, Call } from "./entry.js";
import { startWorker } from "./worker.js";

const reserve = new ThreadReserve((listener) => startWorker(moduleInPackage("node/pool/entry.js"), listener));

interface Handling {
  transferList?: ArrayBuffer[];
  /** Terminates the thread. */
  signal?: AbortSignal;
}

/** Calls the default export of a module of dist/ on a worker thread, for which the caller holds a core. */
export function runOnThread<R>(module: string, argument: unknown, { transferList, signal }: Handling = {}): Promise<R> {
  let terminate: () => void;
  return new Promise<R>((resolve, reject) => {
    signal?.throwIfAborted();
    const loan = reserve.borrow({
      onFailure: reject,
      onMessage(message) {
        signal?.removeEventListener("abort", terminate);
        loan.giveBack();
        const answer = message as Answer<R>;
        if ("error" in answer) reject(answer.error);
        else resolve(answer.value);
      },
    });
    terminate = () => void loan.terminate().then(() => reject(signal?.reason));
    signal?.addEventListener("abort", terminate);
    try {
      loan.post({ href: moduleInPackage(module).href, argument } satisfies Call, transferList);
    } catch (error) {
      loan.giveBack();
      throw error;
    }
  }).finally(() => signal?.removeEventListener("abort", terminate));
}
