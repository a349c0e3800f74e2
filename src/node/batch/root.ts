import { lstatSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { FlowError, mustBe } from "../../core/errors.js";

const ZARR_METADATA = ["zarr.json", ".zarray", ".zgroup", ".zattrs"];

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

/**
 * Refuses a folder that holds a link out of the root, at any depth. With `stem`, the same goes for all that lies beside the
 * path and whose name begins so. Otherwise the metadata beside it are looked at, which a level of a pyramid is read with.
 */
export function confineLinks(path: string, root: string, stem?: string): void {
  const seen = new Set<string>();
  const visit = (file: string): void => {
    const real = realPathOf(confine(file, root, "the file")) ?? file;
    if (seen.has(real) || !statSync(real, { throwIfNoEntry: false })?.isDirectory()) return;
    seen.add(real);
    for (const entry of readdirSync(real, { withFileTypes: true })) if (!entry.isFile()) visit(join(file, entry.name));
  };
  const folder = dirname(path);
  const isFolder = (at: string): boolean => statSync(at, { throwIfNoEntry: false })?.isDirectory() ?? false;
  const beside = (): string[] =>
    readdirSync(folder).filter((name) => /^[.-]/.test(name.slice(stem?.length)) && name.startsWith(stem ?? ""));
  const names = stem === undefined ? (isFolder(path) ? ZARR_METADATA : []) : isFolder(folder) ? beside() : [];
  for (const file of [path, ...names.map((name) => join(folder, name))]) visit(file);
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
