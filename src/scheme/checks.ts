import { availableParallelism, totalmem } from "node:os";
import type { Backend } from "../backends/contract.js";
import { describe, FlowError } from "../errors.js";
import { checkFinite, checkGrid } from "../grid/check.js";
import { type Grid, spacingOf } from "../grid/grid.js";
import { limits } from "../limits.js";
import {
  type Check,
  checkOptions,
  expecting,
  nonNegative,
  numberThat,
  oneOf,
  positive,
  positiveInteger,
} from "../options.js";
import { Lattice } from "./tiles/lattice.js";
import type { OperatorOptions } from "./types.js";

export const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;

export const operatorChecks: Record<string, Check> = {
  boundary: oneOf("neumann", "periodic"),
  backend: oneOf("auto", "native", "ffi", "wasm"),
  threads: numberThat(
    `a whole number from 1 to ${limits.threads}`,
    (count) => Number.isInteger(count) && count >= 1 && count <= limits.threads,
  ),
};

const length = numberThat("a positive number", (value) => value > 0);

export const redistanceChecks: Record<string, Check> = {
  redistancing: oneOf("average", "plus", "minus", "closestPoint"),
  band: length,
  strip: length,
};

export const diffuseChecks: Record<string, Check> = {
  kernel: expecting(
    '"explicit", "implicit", "heat" or a grid of weights',
    (value) => isObject(value) || value === "explicit" || value === "implicit" || value === "heat",
  ),
  timeStep: positive,
};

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

export function latticeOf(grid: Grid, { boundary }: OperatorOptions): Lattice {
  return new Lattice([...grid.shape], [...spacingOf(grid)], boundary === "periodic");
}

export function threadsOf({ threads }: OperatorOptions): number {
  return threads ?? availableParallelism();
}

/** What a job will allocate, in bytes: in its backend, in the largest block there, and outside the backend. */
export interface Footprint {
  readonly workspace: number;
  readonly block: number;
  readonly host: number;
}

/** Refuses a job that needs more memory than it may or can have, and returns what it needs. */
export function checkMemory(need: Footprint, backend: Backend, maxMemory = Infinity): number {
  const bytes = Math.ceil(need.workspace + need.host);
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const bounds: [number, number, string][] = [
    [bytes, maxMemory, "maxMemory is"],
    [bytes, machine, "this machine has"],
    [need.workspace, backend.ceiling.total, `the ${backend.name} backend holds at most`],
    [need.block, backend.ceiling.block, `one array of the ${backend.name} backend holds at most`],
  ];
  for (const [needed, most, bound] of bounds) {
    if (needed <= most) continue;
    const estimate = `the job needs about ${inBytes(needed)} of memory`;
    throw new FlowError("LIMIT_EXCEEDED", `${estimate}, but ${bound} ${inBytes(most)}`);
  }
  return bytes;
}

function inBytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB (${Math.ceil(bytes)} bytes)`;
}
