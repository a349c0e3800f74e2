import type { RunState } from "../core/plan.js";
import type { Clock } from "./clock.js";
import type { Level } from "./shape/level.js";
import type { Result } from "./types.js";

export type StepReport = Pick<Result, "estimatedError" | "warning">;

/** A scheme for one shape: it advances the shape by one step, which it counts on the clock. */
export interface Stepper {
  /** Where the shape is now. */
  readonly level: Level;
  step(clock: Clock): void;
  /** The distance to the boundary, as row-major data on the input's grid. */
  field(): Float32Array;
  /** After the last step: frees what only steps need. */
  retire?(): void;
  report(): StepReport;
  save?(state: RunState): void;
  restore?(state: RunState): void;
}
