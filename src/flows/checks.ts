import { checkFinite, checkGrid } from "../core/check.js";
import { describe, FlowError } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import {
  type Check,
  checkOptions,
  expecting,
  isObject,
  nonNegative,
  positive,
  positiveInteger,
} from "../core/options.js";
import { diffuseChecks, operatorChecks, redistanceChecks } from "../operators/checks.js";

const checkpointChecks: Record<string, Check> = {
  path: (value) =>
    expecting("a file name", (path) => typeof path === "string" && path !== "")(value, "checkpoint.path"),
  everySteps: (value) => positiveInteger(value, "checkpoint.everySteps"),
};

/** The options that fields and labels share. */
export const runChecks: Record<string, Check> = {
  time: nonNegative,
  ...diffuseChecks,
  ...redistanceChecks,
  ...operatorChecks,
  maxShift: nonNegative,
  signal: expecting("an AbortSignal", (value) => value instanceof AbortSignal),
  onProgress: expecting("a function", (value) => typeof value === "function"),
  checkpoint: (value, name) => {
    expecting("an object { path, everySteps? }", isObject)(value, name);
    checkOptions(value, checkpointChecks, ["path"]);
  },
  maxMemory: positive,
};

export function checkRunOptions(options: unknown, checks: Record<string, Check>, framed: boolean): void {
  if (framed) checkOptions(options, { ...checks, every: positive }, ["time", "every"]);
  else checkOptions(options, checks, ["time"]);
}

/** Checks a grid that an option lays over the field. */
export function checkOverlay(overlay: unknown, name: string, shape: readonly number[]): asserts overlay is Grid {
  checkGrid(overlay, name);
  if (String(overlay.shape) !== String(shape)) {
    const rule = `${name}.shape must be that of the field, ${describe(shape)}`;
    throw new FlowError("INVALID_GRID", `${rule}, got ${describe(overlay.shape)}`);
  }
  checkFinite(overlay, name);
}
