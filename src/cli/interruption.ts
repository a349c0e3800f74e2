import { constants } from "node:os";
import type { AbortError } from "../run/abort.js";

const INTERRUPTS = ["SIGINT", "SIGTERM"] as const;
const LINGER_MS = 500;

/** Aborts at Ctrl-C or SIGTERM. A second signal ends the process at once. */
export function interruption(controller = new AbortController()): AbortSignal {
  const interrupt = (name: NodeJS.Signals): void => {
    for (const other of INTERRUPTS) process.off(other, interrupt);
    controller.abort(name);
  };
  for (const name of INTERRUPTS) process.on(name, interrupt);
  return controller.signal;
}

/** Ends a command that is done even if something lingers, as a connection to a server that has gone would. */
export function exitSoon(): void {
  setTimeout(() => process.stdout.write("", () => process.exit()), LINGER_MS).unref();
}

/** The exit code by which a shell knows that a command ended on that signal. */
export function exitCodeOf({ cause }: AbortError): number {
  return 128 + constants.signals[cause as NodeJS.Signals];
}
