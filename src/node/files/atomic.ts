import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { FlowError, mustBe } from "../../core/errors.js";
import type { Content } from "../../render/bytes.js";
import { reasonOf } from "./reason.js";

/** Where a write goes: first to `draft`, beside `target`, since a rename is atomic only within one file system. */
interface WriteTarget {
  target: string;
  draft: string;
  /** The permissions of the file that is replaced. */
  mode?: number;
}

/** Refuses, before any work is spent on its content, a path that could not be written. */
export function checkWritable(path: string): void {
  destinationOf(path);
}

/** Makes a folder, and those above it, unless it is there. */
export function makeFolder(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new FlowError("UNWRITABLE_FILE", `cannot make the folder ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Replaces a file in one step: whatever happens, the path holds all of the old content or all of the new. */
export async function writeAtomic(path: string, content: Content): Promise<void> {
  const { target, draft, mode } = destinationOf(path);
  try {
    const file = await open(draft, "wx", mode);
    try {
      for (const piece of piecesOf(content)) await file.writeFile(piece);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw unwritable(path, reasonOf(error), error);
  }
}

export function writeAtomicSync(path: string, content: Content): void {
  const { target, draft, mode } = destinationOf(path);
  try {
    const file = fs.openSync(draft, "wx", mode);
    try {
      for (const piece of piecesOf(content)) fs.writeFileSync(file, piece);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(draft, target);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw unwritable(path, reasonOf(error), error);
  }
}

/** Removes the drafts of a file that killed processes left. One that changed since this process began may be in use. */
export function removeOldDrafts(path: string): void {
  const { draft } = destinationOf(path);
  const stemOf = (name: string): string | undefined => /^(.*)\.[0-9a-f]{12}\.tmp$/s.exec(name)?.[1];
  const [folder, stem] = [dirname(draft), stemOf(basename(draft))];
  try {
    for (const name of fs.readdirSync(folder).filter((other) => stemOf(other) === stem)) {
      if (fs.statSync(join(folder, name)).mtimeMs < Date.now() - 1000 * process.uptime()) fs.rmSync(join(folder, name));
    }
  } catch {
    // A draft that stays costs only its space.
  }
}

function destinationOf(path: string): WriteTarget {
  if (typeof path !== "string" || path === "") throw mustBe("INVALID_OPTION", "path", "a file name", path);
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw new Error("it is a folder");
    // A rename would put a plain file in the place of a device or a pipe.
    if (existing && !existing.isFile()) throw new Error("it is not a regular file");
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    const target = existing ? fs.realpathSync(path) : resolve(path);
    const folder = dirname(target);
    if (!fs.existsSync(folder)) throw new Error(`the folder ${dirname(path)} does not exist`);
    fs.accessSync(folder, fs.constants.W_OK);
    const draft = join(folder, `.${basename(target).slice(0, 48)}.${randomBytes(6).toString("hex")}.tmp`);
    return { target, draft, mode: existing && existing.mode & 0o777 };
  } catch (error) {
    throw unwritable(path, reasonOf(error), error);
  }
}

/** Node writes at most 2 GiB in one call. */
function* piecesOf(content: Content): Generator<Uint8Array> {
  const most = 2 ** 30;
  for (const part of [typeof content === "string" ? Buffer.from(content) : content].flat()) {
    for (let start = 0; start < part.length; start += most) yield part.subarray(start, start + most);
  }
}

function unwritable(path: string, reason: string, cause: unknown): FlowError {
  return new FlowError("UNWRITABLE_FILE", `cannot write ${path}: ${reason}`, { cause });
}
