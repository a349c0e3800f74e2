import { machine } from "#machine";
import { MemoryError } from "../core/errors.js";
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
  if (lack) throw lack;
  return Math.ceil(need.workspace + need.host);
}

export function hasMemory(need: Footprint, backend: Backend, maxMemory?: number): boolean {
  return !lackOf(need, backend, maxMemory);
}

function lackOf(need: Footprint, backend: Backend, maxMemory = Infinity): MemoryError | undefined {
  const bytes = Math.ceil(need.workspace + need.host);
  const bounds: [number, number, string][] = [
    [bytes, maxMemory, "maxMemory is"],
    [bytes, machine.memory(), "this machine has"],
    [need.workspace, backend.ceiling.total, `the ${backend.name} backend holds at most`],
    [need.block, backend.ceiling.block, `one array of the ${backend.name} backend holds at most`],
  ];
  const passed = bounds.find(([needed, most]) => !(needed <= most));
  return passed && tooLittle(...passed);
}

function tooLittle(needed: number, most: number, bound: string, nearly = "about"): MemoryError {
  return new MemoryError(needed, `the job needs ${nearly} ${inBytes(needed)} of memory, but ${bound} ${inBytes(most)}`);
}

/** What Node, mcflow's code and a worker thread take by themselves. */
const PROCESS_BYTES = 100e6;

/** What a bound on a whole process leaves for its work. Of a bound that is too small for Node, a third is set aside. */
export function roomUnder(bound: number): number {
  return bound - Math.min(PROCESS_BYTES, Math.floor(bound / 3));
}

/** The refusal of work that `roomUnder(bound)` does not hold. It names the least bound that would. */
export function lackOfRoom(work: number, bound: number, nearly?: "at least"): MemoryError {
  const bytes = Math.ceil(work);
  return tooLittle(bytes + Math.min(PROCESS_BYTES, Math.ceil(bytes / 2)), bound, "maxMemory is", nearly);
}

/** Has `plan` check its memory against what is left of a bound on a whole process that holds some bytes already. */
export function planBeside<T>(held: number, bound: number, plan: (maxMemory: number) => T): T {
  const left = roomUnder(bound) - held;
  try {
    return plan(Math.max(1, left));
  } catch (error) {
    throw error instanceof MemoryError && error.bytes > left ? lackOfRoom(held + Math.ceil(error.bytes), bound) : error;
  }
}

function inBytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB (${Math.ceil(bytes)} bytes)`;
}
