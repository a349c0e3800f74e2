import { messageOf } from "../core/errors.js";

/** Why a backend cannot load, and what would make it load. */
export class Unavailable extends Error {
  constructor(
    reason: string,
    readonly remedy: string,
  ) {
    super(reason);
  }
}

/** What the first of `attempts` that does not throw returns. Otherwise the error gives the failure of each. */
export function firstThatLoads<T>(what: string, attempts: (() => T)[], remedy: string): T {
  const failures: string[] = [];
  for (const attempt of attempts) {
    try {
      return attempt();
    } catch (error) {
      failures.push(messageOf(error).split("\n")[0]);
    }
  }
  throw new Unavailable(`cannot load ${what}: ${failures.join("; ")}`, remedy);
}
