/** What a thread of `runOnThread` runs. */
import { parentPort } from "node:worker_threads";

export interface Call {
  href: string;
  argument: unknown;
}

export type Answer<R> = { value: R } | { error: unknown };

parentPort?.on("message", async ({ href, argument }: Call) => {
  try {
    const { default: run }: { default(argument: unknown): unknown } = await import(href);
    parentPort?.postMessage({ value: await run(argument) });
  } catch (error) {
    parentPort?.postMessage({ error });
  }
});
