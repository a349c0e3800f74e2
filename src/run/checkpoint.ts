import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe } from "../core/errors.js";
import { type Grid, spacingOf } from "../core/grid.js";
import type { RunState } from "../core/plan.js";
import type { RunOptions } from "../flows/types.js";
import { checkWritable, makeFolder, removeOldDrafts, writeAtomicSync } from "../node/files/atomic.js";
import { encodeCheckpoint, type Identity, piecesOf, readCheckpoint, refusal } from "./checkpoint-format.js";
import { isGrid, type Job } from "./job.js";

/** A run as it stood, and how many frames it had given by then. */
export interface Saved {
  state: RunState;
  frames: number;
}

/** Options that say how a job is run rather than what it computes. A run may go on with other values of them. */
const CIRCUMSTANCES = new Set(["backend", "threads", "maxMemory", "signal", "onProgress", "checkpoint"]);

/** Without `everySteps`, checkpoints are this far apart, or further if they would take over 5% of the time. */
const INTERVAL_MS = 5000;
const COMPUTING_PER_WRITING = 20;

/** The checkpoint of one job: a file, and for a framed run the folder beside it that holds the frames so far. */
export class Checkpoint {
  private readonly path: string;
  private readonly everySteps?: number;
  private readonly identity: Identity;
  private mayHaveDrafts: boolean;
  private dueAt = performance.now() + INTERVAL_MS;

  constructor(job: Job, { path, everySteps }: NonNullable<RunOptions["checkpoint"]>) {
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

function identityOf({ kind, grid, options }: Job): Identity {
  const decisive = Object.entries(options).filter(([name, value]) => value !== undefined && !CIRCUMSTANCES.has(name));
  const settings = decisive.map(([name, value]) => [name, isGrid(value) ? digestOf(value) : value]);
  return { kind, input: digestOf(grid), ...Object.fromEntries(settings) };
}

const DIGEST_PREFIX = "sha256:";

function digestOf(grid: Grid): string {
  const hash = createHash("sha256").update(
    JSON.stringify([grid.data[Symbol.toStringTag], grid.shape, spacingOf(grid)]),
  );
  for (const piece of piecesOf(grid.data)) hash.update(piece);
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
