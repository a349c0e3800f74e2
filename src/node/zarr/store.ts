/** Zarr stores as folders on disk. */
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { RangeQuery } from "zarrita";
import { describe, FlowError } from "../../core/errors.js";
import { damaged } from "../../io/format.js";
import { ZARR_NODES } from "../../io/formats/table.js";
import { multiscaleIn } from "../../io/formats/zarr/ome.js";
import type { ChunkRequest, Store } from "../../io/formats/zarr/read.js";
import type { Put } from "../../io/formats/zarr/write.js";
import { reasonOf } from "../files/reason.js";

/** Is shown each path before it is used, and throws if it must not be. */
export type Guard = (path: string) => void;

export function isZarr(path: string): boolean {
  return ZARR_NODES.some((name) => existsSync(join(path, name)));
}

/** The folder of the image, if a path is IMAGE/labels/NAME. */
export function imageOfLabels(path: string): string | undefined {
  const group = dirname(resolve(path));
  const image = dirname(group);
  return basename(group) === "labels" && (isZarr(image) || /\.zarr$/i.test(image)) ? image : undefined;
}

export function namesZarr(path: string): boolean {
  return /\.zarr[\\/]*$/i.test(path) || imageOfLabels(path) !== undefined;
}

export function storeAt(folder: string, guard?: Guard): Store {
  const read = async (key: string, range?: RangeQuery, options?: object): Promise<Uint8Array | undefined> => {
    const { request = {} } = (options ?? {}) as { request?: ChunkRequest };
    const path = join(folder, key);
    guard?.(path);
    const bytes = await readRange(path, range).catch((error) => {
      if (error.code === "ENOENT") return undefined;
      throw damaged(`its file ${key.slice(1)} cannot be read: ${reasonOf(error)}`);
    });
    Object.assign(request, { key, isMissing: !bytes });
    return bytes;
  };
  return {
    get: (key, options) => read(key, undefined, options),
    getRange: read,
    children: async (key) =>
      (await readdir(join(folder, key))).filter((name) => isZarr(join(folder, key, name))).sort(),
  };
}

/** Not a Buffer, whose slices share their memory: the codecs take them for copies. */
export async function readRange(path: string, range?: RangeQuery): Promise<Uint8Array> {
  const found = await stat(path);
  if (!found.isFile()) throw new Error("it is not a regular file");
  const { offset = 0, length = found.size } =
    range && "suffixLength" in range
      ? { offset: found.size - range.suffixLength, length: range.suffixLength }
      : (range ?? {});
  if (!(offset >= 0 && offset + length <= found.size)) throw new Error("it is truncated");
  const bytes = new Uint8Array(length);
  const file = await open(path);
  try {
    for (let at = 0; at < length; ) {
      const { bytesRead } = await file.read(bytes, at, Math.min(length - at, 2 ** 30), offset + at);
      if (bytesRead === 0) throw new Error("it is truncated");
      at += bytesRead;
    }
  } finally {
    await file.close();
  }
  return bytes;
}

/** Writes under `folder` by way of `drafts`, so that a kill leaves nothing in it but whole files. */
export function putInto(folder: string, drafts: string, guard?: Guard): Put {
  return async (key, bytes) => {
    const [path, draft] = [join(folder, key), join(drafts, randomBytes(9).toString("hex"))];
    for (const one of [path, draft]) guard?.(one);
    try {
      // The draft comes first: once `drafts` is gone the work is over, and a late worker must make no folder.
      const file = await open(draft, "wx");
      try {
        await file.writeFile(bytes);
        await file.sync();
      } finally {
        await file.close();
      }
      await mkdir(dirname(path), { recursive: true });
      await rename(draft, path);
    } catch (error) {
      await rm(draft, { force: true }).catch(() => {});
      throw unwritable(path, error);
    }
  };
}

/**
 * The folder of the finest level of a store's only image. Throws if the store holds more than that image: labels, wells,
 * tables or someone's files.
 */
export function onlyImageIn(folder: string): string | undefined {
  const json = (name: string) =>
    existsSync(join(folder, name)) ? JSON.parse(readFileSync(join(folder, name), "utf8")) : undefined;
  const node = json("zarr.json");
  if (node?.node_type === "array" || json(".zarray")) return folder;
  const levels = multiscaleIn(node?.attributes ?? json(".zattrs") ?? {})?.datasets.map(({ path }) => path);
  const names = readdirSync(folder).filter((name) => !name.startsWith(".") && name !== "zarr.json");
  const others = names.filter((name) => !levels?.some((level) => level.split("/")[0] === name));
  if (others.length === 0) return levels && join(folder, levels[0]);
  if (!levels && names.length === 1 && isZarr(join(folder, names[0]))) return onlyImageIn(join(folder, names[0]));
  const remedy = "write to another store, or to STORE/labels/NAME to put labels beside an image";
  throw new Error(`it holds ${levels ? "an image and " : ""}${describe(others)}, which would be lost; ${remedy}`);
}

/** Refuses a place where a store could not be written, or would replace anything but one image. */
export function checkStoreWritable(path: string): void {
  try {
    const image = imageOfLabels(path);
    if (!statSync(image ?? dirname(resolve(path)), { throwIfNoEntry: false })?.isDirectory())
      throw new Error(
        image ? `the image ${dirname(dirname(path))} does not exist` : `the folder ${dirname(path)} does not exist`,
      );
    if (image && /^(\.|zarr\.json$)/.test(basename(resolve(path))))
      throw new Error("Zarr keeps such a name for itself");
    const existing = statSync(resolve(path), { throwIfNoEntry: false });
    if (existing && !existing.isDirectory()) throw new Error("it is a file, and a Zarr store is a folder");
    if (existing && !isZarr(path) && readdirSync(path).length > 0)
      throw new Error("it is a folder that holds something other than a Zarr store");
    if (existing) onlyImageIn(path);
  } catch (error) {
    // Another command is replacing it just now.
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return;
    throw unwritable(path, error);
  }
}

/** A hidden folder beside a store, and so on its file system. */
export function hiddenBeside(path: string, ending: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 200)}.${ending}`);
}

export function unwritable(path: string, cause: unknown): FlowError {
  return new FlowError("UNWRITABLE_FILE", `cannot write ${path}: ${reasonOf(cause)}`, { cause });
}

/** Where a store is written: a link to one stays a link. */
export function targetOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}
