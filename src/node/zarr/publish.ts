/** The last step of writing a store: it takes its place, and the groups around it learn of it. */
import { existsSync, readFileSync } from "node:fs";
import { mkdir, readdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import { withListed } from "../../io/formats/zarr/labels.js";
import { encodeJson, parseExactly } from "../../io/formats/zarr/metadata.js";
import { writeAtomic } from "../files/atomic.js";
import { takeLock } from "./lock.js";
import { checkStoreWritable, hiddenBeside, imageOfLabels, isZarr, unwritable } from "./store.js";

type Json = Record<string, unknown>;

function readJson<T = Json>(path: string): T | undefined {
  return existsSync(path) ? parseExactly<T>(readFileSync(path)) : undefined;
}

async function alone(path: string, work: () => Promise<void>): Promise<void> {
  const release = await takeLock(hiddenBeside(path, "publishing"));
  await work().finally(release);
}

/** Puts a finished store in its place. An older one there is first moved to `old`, and back if that fails. */
export async function publish(store: string, path: string, old: string): Promise<void> {
  const image = imageOfLabels(path);
  const replace = async (): Promise<void> => {
    checkStoreWritable(path);
    const replaces = existsSync(path);
    if (image) await mkdir(dirname(path), { recursive: true });
    if (replaces) await rm(old, { recursive: true, force: true }).then(() => rename(path, old));
    await rename(store, path).catch(async (error) => {
      if (replaces) await rename(old, path).catch(() => {});
      throw error;
    });
    if (!image) return;
    await list(path);
    for (let group = dirname(path); isZarr(group) && group !== dirname(group); group = dirname(group))
      await consolidate(group, path);
  };
  await alone(image ? dirname(path) : path, replace).catch((error) => {
    throw error.code === "UNWRITABLE_FILE" ? error : unwritable(path, error);
  });
}

/** Enters a label image in the group `labels`, which is made if it is not there. */
async function list(path: string): Promise<void> {
  const version = existsSync(join(path, "zarr.json")) ? 3 : 2;
  const file = join(dirname(path), version === 3 ? "zarr.json" : ".zattrs");
  const before = readJson(file);
  const attributes = withListed(version === 3 ? (before?.attributes as Json) : before, basename(path), version);
  const after = version === 3 ? { zarr_format: 3, node_type: "group", ...before, attributes } : attributes;
  if (JSON.stringify(after) !== JSON.stringify(before)) await writeAtomic(file, encodeJson(after));
  const mark = join(dirname(path), ".zgroup");
  if (version === 2 && !existsSync(mark)) await writeAtomic(mark, encodeJson({ zarr_format: 2 }));
}

/** A group may keep a copy of all metadata below it, which Python's zarr believes before the files themselves. */
async function consolidate(group: string, path: string): Promise<void> {
  const isOld = !existsSync(join(path, "zarr.json"));
  const file = join(group, isOld ? ".zmetadata" : "zarr.json");
  const copiesIn = (json?: Json) => ((isOld ? json : json?.consolidated_metadata) as { metadata?: Json })?.metadata;
  if (!copiesIn(readJson(file))) return;
  const keyOf = (inner: string): string => relative(group, inner).replaceAll(sep, "/");
  const nodes = [dirname(path), path, ...(await readdir(path)).map((name) => join(path, name)).filter(isZarr)];
  await alone(file, async () => {
    const json = readJson(file) ?? {};
    const copies = copiesIn(json) ?? {};
    for (const key of Object.keys(copies)) if (key.startsWith(`${keyOf(path)}/`)) delete copies[key];
    for (const node of isOld ? nodes : nodes.filter((one) => one !== group)) {
      for (const name of isOld ? [".zgroup", ".zarray", ".zattrs"] : ["zarr.json"]) {
        const { consolidated_metadata: _inner, ...copy } = readJson(join(node, name)) ?? {};
        if (existsSync(join(node, name))) copies[keyOf(isOld ? join(node, name) : node)] = copy;
      }
    }
    await writeAtomic(file, encodeJson(json));
  });
}
