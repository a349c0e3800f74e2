import { constants } from "node:os";
import type { AbortError } from "../jobs/abort.js";

const INTERRUPTS = ["SIGINT", "SIGTERM"] as const;

/** Aborts at Ctrl-C or SIGTERM. A second signal ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const interrupt = (name: NodeJS.Signals): void => {
    for (const other of INTERRUPTS) process.off(other, interrupt);
    controller.abort(name);
  };
  for (const name of INTERRUPTS) process.on(name, interrupt);
  return controller.signal;
}

/** The exit code by which a shell knows that a command ended on that signal. */
export function exitCodeOf({ cause }: AbortError): number {
  return 128 + constants.signals[cause as NodeJS.Signals];
}
