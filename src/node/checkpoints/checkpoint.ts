import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe } from "../../core/errors.js";
import { spacingOf } from "../../core/grid.js";
import type { RunState } from "../../core/plan.js";
import { Subdivision } from "../../grains/subdivide.js";
import type { Checkpoint, CheckpointHost, CheckpointOptions, Saved } from "../../run/host.js";
import { isGrid, type Job } from "../../run/job.js";
import { checkWritable, makeFolder, removeOldDrafts, writeAtomicSync } from "../files/atomic.js";
import { encodeCheckpoint, type Identity, piecesOf, readCheckpoint, refusal } from "./format.js";

/** Options that say how a job is run rather than what it computes. A run may go on with other values of them. */
const CIRCUMSTANCES = new Set(["backend", "threads", "maxMemory", "signal", "onProgress", "checkpoint"]);

/** Without `everySteps`, checkpoints are this far apart, or further if they would take over 5% of the time. */
const INTERVAL_MS = 5000;
const COMPUTING_PER_WRITING = 20;

/** The checkpoint of one job: a file, and for a framed run the folder beside it that holds the frames so far. */
class FileCheckpoint implements Checkpoint {
  private readonly path: string;
  private readonly everySteps?: number;
  private readonly identity: Identity;
  private mayHaveDrafts: boolean;
  private dueAt = performance.now() + INTERVAL_MS;

  constructor(job: Job, { path, everySteps }: CheckpointOptions) {
    checkWritable(path);
    this.path = path;
    this.everySteps = everySteps;
    this.mayHaveDrafts = existsSync(path);
    this.identity = identityOf(job);
  }

  isDue(steps: number): boolean {
    return this.everySteps ? steps > 0 && steps % this.everySteps === 0 : performance.now() >= this.dueAt;
  }

  read(): Saved | undefined {
    return existsSync(this.path) ? this.readFrom(this.path) : undefined;
  }

  write(saved: Saved): void {
    // A run that goes on may have been killed in mid-write, and a draft is as large as a checkpoint.
    if (this.mayHaveDrafts) removeOldDrafts(this.path);
    this.mayHaveDrafts = false;
    const start = performance.now();
    writeAtomicSync(this.path, encodeCheckpoint({ identity: this.identity, ...saved }));
    const end = performance.now();
    this.dueAt = end + Math.max(INTERVAL_MS, COMPUTING_PER_WRITING * (end - start));
  }

  readFrame(index: number): RunState {
    const path = join(this.framesFolder, String(index));
    if (!existsSync(path)) throw refusal(this.path, `has lost its frame ${path}`);
    return this.readFrom(path).state;
  }

  /** A frame is stored before any checkpoint counts it, so a kill between the two loses nothing. */
  writeFrame(index: number, state: RunState): void {
    makeFolder(this.framesFolder);
    const content = encodeCheckpoint({ identity: this.identity, state, frames: index + 1 });
    writeAtomicSync(join(this.framesFolder, String(index)), content);
  }

  private get framesFolder(): string {
    return `${this.path}.frames`;
  }

  private readFrom(path: string): Saved {
    const { identity, ...saved } = readCheckpoint(path);
    const difference = differenceOf(identity, this.identity);
    if (difference) throw refusal(path, `belongs to another job: ${difference}`);
    return saved;
  }
}

export const checkpoints: CheckpointHost = {
  locate: (path) => resolve(path),
  open: (job, options) => new FileCheckpoint(job, options),
};

function identityOf({ kind, grid, options }: Job): Identity {
  // A flow of labels on finer cells is the job of the finer map.
  if (kind === "labels" && "refine" in options && options.refine !== undefined) {
    const map = options.refine > 1 ? new Subdivision(grid, options.refine).fine() : grid;
    return identityOf({ kind, grid: map, options: { ...options, refine: undefined } } as Job);
  }
  const decisive = Object.entries(options).filter(([name, value]) => value !== undefined && !CIRCUMSTANCES.has(name));
  const settings = decisive.map(([name, value]) => [name, typeof value === "object" ? digestOf(value) : value]);
  return { kind, input: digestOf(grid), ...Object.fromEntries(settings) };
}

const DIGEST_PREFIX = "sha256:";

/** The digest of a grid, or of an option that is made of arrays, maps and objects. */
function digestOf(value: unknown): string {
  const hash = createHash("sha256");
  const add = (part: unknown): void => {
    if (isGrid(part)) {
      hash.update(JSON.stringify([part.data[Symbol.toStringTag], part.shape, spacingOf(part)]));
      add(part.data);
    } else if (ArrayBuffer.isView(part)) for (const piece of piecesOf(part)) hash.update(piece);
    else if (typeof part !== "object" || part === null) hash.update(`${String(part)},`);
    else {
      const entries = part instanceof Map ? [...part] : Object.entries(part);
      hash.update("{");
      for (const entry of entries.sort(([a], [b]) => (a < b ? -1 : 1))) if (entry[1] !== undefined) entry.forEach(add);
      hash.update("}");
    }
  };
  add(value);
  return DIGEST_PREFIX + hash.digest("hex");
}

function differenceOf(stored: Identity, wanted: Identity): string | undefined {
  const name = Object.keys({ ...wanted, ...stored }).find((key) => stored[key] !== wanted[key]);
  if (name === undefined) return undefined;
  const values = [stored[name], wanted[name]];
  if (values.some((value) => String(value).startsWith(DIGEST_PREFIX))) return `its ${name} differs`;
  const [there, here] = values.map((value) => (value === undefined ? "not given" : describe(value)));
  return `${name} was ${there}, and is now ${here}`;
}
