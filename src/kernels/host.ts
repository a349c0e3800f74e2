import type { Backend } from "./contract.js";

/** What the kernels need of their host. "#machine" is its form for Node or for a browser: see package.json. */
export interface Machine {
  readonly cores: number;
  /** The most bytes that this process can have. */
  memory(): number;
  /** The value of an environment variable, unless it is unset or empty. */
  variable(name: string): string | undefined;
  /** Tells the user at once, even if this thread then stays busy. */
  warn(message: string): void;
  /** These two throw `Unavailable` if their backend cannot run here. */
  loadNative(): Backend;
  loadFfi(): Backend;
}
