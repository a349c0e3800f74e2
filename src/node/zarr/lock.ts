/** A lock between processes, on any file system that renames in one step. */
import { randomBytes } from "node:crypto";
import { mkdir, readdir, rename, rm, rmdir, stat, utimes, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Waiting } from "../../blocks/stores.js";
import { AbortError } from "../../run/abort.js";

/** In milliseconds. A holder touches its file at every beat, and one that has long been silent is taken for dead. */
const [POLL, BEAT, SILENCE] = [25, 2000, 60_000];

const HOST = encodeURIComponent(hostname());

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** Only the dead holder's own file is removed, so two that find it dead do not take the lock from each other. */
async function releaseDead(lock: string): Promise<boolean> {
  for (const holder of await readdir(lock)) {
    const [, pid, host] = /^\w+ (\d+) (.*)$/.exec(holder) ?? [];
    const isSilent = Date.now() - (await stat(join(lock, holder))).mtimeMs > SILENCE;
    if (!isSilent && (host !== HOST || isRunning(Number(pid)))) return false;
    await rm(join(lock, holder), { force: true });
  }
  await rmdir(lock);
  return true;
}

/** The lock is a folder with one file, which names its holder. No folder can be renamed onto one that holds a file. */
async function tryToTake(lock: string, holder: string): Promise<boolean> {
  const draft = `${lock}.${holder.slice(0, 12)}`;
  await mkdir(draft, { recursive: true });
  try {
    await writeFile(join(draft, holder), "");
    await rename(draft, lock);
    return true;
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    if (/^E(NOTEMPTY|EXIST|PERM)$/.test((error as NodeJS.ErrnoException).code ?? "")) return false;
    throw error;
  }
}

/** Waits for the lock at a path, and resolves to the function that gives it up. */
export async function takeLock(lock: string, { signal, onWait }: Waiting = {}): Promise<() => Promise<void>> {
  const holder = `${randomBytes(6).toString("hex")} ${process.pid} ${HOST}`;
  for (let hasWaited = false; !(await tryToTake(lock, holder)); ) {
    if (signal?.aborted) throw new AbortError(signal.reason);
    // It fails where the lock has changed hands meanwhile.
    if (await releaseDead(lock).catch(() => false)) continue;
    if (!hasWaited) onWait?.();
    hasWaited = true;
    await setTimeout(POLL);
  }
  const beat = setInterval(() => utimes(join(lock, holder), new Date(), new Date()).catch(() => {}), BEAT).unref();
  return async () => {
    clearInterval(beat);
    await rm(join(lock, holder), { force: true });
    await rmdir(lock).catch(() => {});
  };
}
