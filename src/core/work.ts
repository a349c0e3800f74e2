/** A long computation. It yields the share of it that is done, from 0 to 1, wherever it may be watched or stopped. */
export type Work<R> = Generator<number, R, void>;

/** A work as the part of a larger one that runs from one share to another. */
export function* part<R>(from: number, to: number, work: Work<R>): Work<R> {
  try {
    for (let next = work.next(); ; next = work.next()) {
      if (next.done) return next.value;
      yield from + (to - from) * next.value;
    }
  } finally {
    // A work that is stopped half-way frees what it holds.
    work.return(undefined as R);
  }
}

/** Does a work to its end, unwatched. */
export function complete<R>(work: Work<R>): R {
  for (let next = work.next(); ; next = work.next()) if (next.done) return next.value;
}

declare function setTimeout(callback: () => void, milliseconds: number): unknown;

/** In milliseconds. */
const LONGEST_HOLD = 20;

/** Does a work, and lets the event loop turn meanwhile. */
export async function paced<R>(work: Work<R>): Promise<R> {
  for (let since = Date.now(); ; ) {
    const next = work.next();
    if (next.done) return next.value;
    if (Date.now() - since < LONGEST_HOLD) continue;
    await new Promise<void>((resolve) => setTimeout(resolve, 0));
    since = Date.now();
  }
}
