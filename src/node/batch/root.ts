import { lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { FlowError, mustBe } from "../../core/errors.js";

/** The real path of the folder to which a worker is confined. */
export function rootAt(path: string): string {
  const real = realPathOf(resolve(path));
  if (path === "" || !real || !statSync(real, { throwIfNoEntry: false })?.isDirectory()) {
    throw mustBe("INVALID_OPTION", "--root", "a folder that exists", path);
  }
  return real;
}

/**
 * Refuses a path that leaves the root, by its name or through a link, and returns it in the form that was checked.
 * Its folder is held to the root too: drafts are written there, and the data of a detached header are read there.
 */
export function confine(path: unknown, root: string, name: string): string {
  if (typeof path !== "string" || !isAbsolute(path)) throw mustBe("INVALID_OPTION", name, "an absolute path", path);
  const plain = resolve(path);
  if (![dirname(plain), plain].every((part) => liesUnder(realPathOf(part), root))) {
    throw new FlowError("INVALID_OPTION", `${name} ${path} lies outside the worker's root, ${root}`);
  }
  return plain;
}

/** Where a path leads, even if its last parts do not exist yet. Undefined for a link that leads nowhere. */
export function realPathOf(path: string): string | undefined {
  try {
    if (lstatSync(path, { throwIfNoEntry: false }) || dirname(path) === path) return realpathSync.native(path);
  } catch {
    return undefined;
  }
  const folder = realPathOf(dirname(path));
  return folder && join(folder, basename(path));
}

function liesUnder(path: string | undefined, root: string): boolean {
  if (path === undefined) return false;
  const way = relative(root, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
