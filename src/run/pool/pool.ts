import { machine } from "#machine";
import { threads } from "#threads";
import { FlowError } from "../../core/errors.js";
import { type Grid, withData } from "../../core/grid.js";
import { limits } from "../../core/limits.js";
import type { RunOptions } from "../../flows/types.js";
import { chooseBackend } from "../../kernels/choose.js";
import { AbortError, onAbort } from "../abort.js";
import { type Job, type Kind, type ResultOf, schemes } from "../job.js";
import { accept } from "./accept.js";
import { cores } from "./cores.js";
import { WorkerLease } from "./lease.js";
import { type Parcel, unpackInSlices } from "./parcel.js";
import type { PackedJob } from "./protocol.js";

/** A job that was taken on, with the parts that stay on the caller's thread. */
interface Accepted extends Pick<RunOptions, "signal" | "onProgress"> {
  work: PackedJob;
  /** What results inherit from the input. */
  box: Omit<Grid, "data">;
}

/** The frames of a job, computed on the pool as they are asked for. It is copied at once; a refusal is a rejection. */
export function framesOnPool<K extends Kind>(
  asked: Job<K>,
  receive = (job: Job<K>): Job<K> => job,
): AsyncGenerator<ResultOf<K>, void> {
  try {
    const given = receive(asked);
    const work = accept(given);
    const { signal, onProgress } = given.options;
    return inTurns({ work, box: withData(given.grid, new Uint8Array()), signal, onProgress });
  } catch (error) {
    return failing(error);
  }
}

/** A job takes one lease of a worker, or several if it has to make room for others or to wait for its consumer. */
async function* inTurns<R extends object>({ work, box, signal, onProgress }: Accepted): AsyncGenerator<R, void> {
  const { kind, options } = work.job;
  const { isFlow } = schemes[kind];
  const placed = (result: R): R =>
    isFlow ? { ...result, [kind]: withData(box, (Reflect.get(result, kind) as Grid).data) } : result;
  // Only a flow can give cores back in mid-work, so any other job takes one unless it is told otherwise.
  const usual = isFlow ? limits.threads : 1;
  const wanted = chooseBackend(options.backend).name === "native" ? (options.threads ?? usual) : 1;
  if (signal?.aborted) throw new AbortError(signal.reason);
  cores.checkRoom();

  let lease = new WorkerLease(work, wanted, Boolean(onProgress));
  cores.claim(lease);
  const stopListening = onAbort(signal, () => void lease.abort(new AbortError(signal?.reason)));
  try {
    for (;;) {
      const event = await lease.next();
      if ("error" in event) throw event.error;
      if ("refusal" in event) throw new FlowError(event.refusal.code, event.refusal.message);
      if (signal?.aborted) throw new AbortError(signal.reason);
      // Called from here, and not from a listener of the thread, it runs in the caller's asynchronous context.
      if ("progress" in event) onProgress?.(event.progress);
      else if ("notice" in event) machine.warn(event.notice);
      else if ("paused" in event) {
        const goesFirst = lease.wasInterrupted;
        lease = new WorkerLease(event.paused, wanted, Boolean(onProgress));
        cores.claim(lease, goesFirst);
      } else if ("frame" in event) yield placed(await opened(event.frame, signal));
      else return yield placed(await opened(event.result, signal));
    }
  } finally {
    stopListening();
    await lease.abort();
  }
}

/** The event loop has a turn after each slice. */
async function opened<R>(parcel: Parcel, signal: Accepted["signal"]): Promise<R> {
  for (const slices = unpackInSlices<R>(parcel); ; ) {
    const { done, value } = slices.next();
    if (done) return value;
    await new Promise<void>((resolve) => threads.soon(resolve));
    if (signal?.aborted) throw new AbortError(signal.reason);
  }
}

async function* failing(error: unknown): AsyncGenerator<never, void> {
  yield await Promise.reject<never>(error);
}
