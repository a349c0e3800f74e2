import { machine } from "#machine";
import { FlowError } from "../core/errors.js";
import type { Backend } from "./contract.js";

export function threadsOf({ threads }: { threads?: number }): number {
  return threads ?? machine.cores;
}

/** What a job will allocate, in bytes: in its backend, in the largest block there, and outside the backend. */
export interface Footprint {
  readonly workspace: number;
  readonly block: number;
  readonly host: number;
}

/** Refuses a job that needs more memory than it may or can have, and returns what it needs. */
export function checkMemory(need: Footprint, backend: Backend, maxMemory?: number): number {
  const lack = lackOf(need, backend, maxMemory);
  if (lack) throw new FlowError("LIMIT_EXCEEDED", lack);
  return Math.ceil(need.workspace + need.host);
}

export function hasMemory(need: Footprint, backend: Backend, maxMemory?: number): boolean {
  return !lackOf(need, backend, maxMemory);
}

function lackOf(need: Footprint, backend: Backend, maxMemory = Infinity): string | undefined {
  const bytes = Math.ceil(need.workspace + need.host);
  const bounds: [number, number, string][] = [
    [bytes, maxMemory, "maxMemory is"],
    [bytes, machine.memory(), "this machine has"],
    [need.workspace, backend.ceiling.total, `the ${backend.name} backend holds at most`],
    [need.block, backend.ceiling.block, `one array of the ${backend.name} backend holds at most`],
  ];
  for (const [needed, most, bound] of bounds) {
    if (needed <= most) continue;
    const estimate = `the job needs about ${inBytes(needed)} of memory`;
    return `${estimate}, but ${bound} ${inBytes(most)}`;
  }
  return undefined;
}

function inBytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB (${Math.ceil(bytes)} bytes)`;
}
