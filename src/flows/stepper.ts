import type { RunState } from "../core/plan.js";
import type { Clock } from "./clock.js";
import type { Result } from "./types.js";

/** A scheme for one shape: it advances a band's distance by one step, which it counts on the clock. */
export interface Stepper {
  step(clock: Clock): void;
  /** After the last step: frees what only steps need. */
  retire?(): void;
  report?(): Pick<Result, "estimatedError" | "warning">;
  save?(state: RunState): void;
  restore?(state: RunState): void;
}
