/** Files that are bytes in memory: those that a caller hands to a command, and those that it gets back. */
import { FlowError } from "../core/errors.js";
import { chooseLayer, withAxes } from "../io/axes.js";
import { concat } from "../io/bytes.js";
import { decodeArrays, MAX_BYTES, refuseRegion } from "../io/decode.js";
import { checkSeries, encodeFiles } from "../io/encode.js";
import { contentsOfFolder, inNaturalOrder } from "../io/folder.js";
import { about, type Contents, damaged } from "../io/format.js";
import { namesGrid, namesHeader, ZARR_NODES } from "../io/formats/table.js";
import type { ReadOptions } from "../io/read-grid.js";
import { withinLimit } from "../io/samples.js";
import { utf8 } from "../render/bytes.js";
import type { Files } from "./files.js";

/** A `File`, or any `Blob`. One that lies in a folder has its path as its name, or as a browser's choice of a folder gives it. */
export type NamedBlob = Blob & { name?: string; webkitRelativePath?: string };

/** The folder in which all the files lie, if they name one, and each by its path in that. */
function listingOf(files: readonly NamedBlob[]): { folder?: string; byPath: Map<string, NamedBlob> } {
  const paths = files.map((file, index) => file.webkitRelativePath || (file.name ?? String(index)));
  const [prefix] = /^[^/]+\//.exec(paths[0]) ?? [];
  const folder =
    prefix && paths.length > 1 && paths.every((path) => path.startsWith(prefix)) ? prefix.slice(0, -1) : undefined;
  const start = folder ? folder.length + 1 : 0;
  return { folder, byPath: new Map(paths.map((path, index) => [path.slice(start), files[index]])) };
}

/** The one file, or the header among several. Files without one stand for a folder of slices or masks. */
function mainFileOf(files: readonly NamedBlob[]): NamedBlob | undefined {
  return files.length === 1 ? files[0] : files.find(({ name = "" }) => namesHeader(name));
}

export function nameOf(files: readonly NamedBlob[]): string {
  return (
    listingOf(files).folder ?? mainFileOf(files)?.name ?? (files.length === 1 ? "the data" : `${files.length}-files`)
  );
}

async function bytesOf(file: Blob, maxBytes = MAX_BYTES): Promise<Uint8Array> {
  withinLimit(file.size, { maxBytes });
  return new Uint8Array(await file.arrayBuffer());
}

export async function arraysOf(files: readonly NamedBlob[], options: ReadOptions): Promise<Contents[]> {
  const { member, axes, region, maxBytes = MAX_BYTES } = options;
  const { folder, byPath } = listingOf(files);
  const sibling = async (...paths: string[]): Promise<Uint8Array> => {
    const file = paths.map((path) => byPath.get(path.replace(/.*[/\\]/, ""))).find(Boolean);
    if (!file) throw damaged(`its values are in ${paths[0]}; choose or drop them together with it`);
    return bytesOf(file, maxBytes);
  };
  const main = folder === undefined && mainFileOf(files);
  if (main) return decodeArrays(main, options, { name: main.name ?? "", sibling });

  const named = (contents: Contents): Contents[] => [axes === undefined ? contents : withAxes(contents, axes)];
  if (ZARR_NODES.some((name) => byPath.has(name))) {
    const { readStoreOf } = await import("../io/formats/zarr/blobs.js");
    return named(await readStoreOf(byPath, { member, region, maxBytes }));
  }
  refuseRegion(options);
  const listed = [...byPath.keys()].filter((path) => folder === undefined || (!/^\.|\//.test(path) && namesGrid(path)));
  if (listed.length === 0) throw damaged("it is a folder with no image or volume in it");
  const read = (name: string) =>
    about(name, async () =>
      chooseLayer(
        await decodeArrays(byPath.get(name) as Blob, { member, maxBytes, isSection: true }, { name, sibling }),
        undefined,
      ),
    );
  return named(await contentsOfFolder({ names: inNaturalOrder(listed), read, maxBytes }, options));
}

function noDisk(): never {
  throw damaged("a browser has no files with names; give the bytes, a Blob or a File");
}

function noBitmaps(): never {
  throw new FlowError("UNWRITABLE_FILE", "in a browser, a picture must be .svg");
}

/** The files of a disk, if there is one, behind those that are `given`. With `outputs`, all that is written goes there. */
export function filesInMemory(
  disk: Files | undefined,
  given: ReadonlyMap<string, readonly NamedBlob[]>,
  outputs?: Map<string, Uint8Array>,
): Files {
  const reading: Pick<Files, "read" | "readArrays" | "placeOf"> = {
    read: (path, maxBytes) => {
      const files = given.get(path);
      return files ? bytesOf(files[0], maxBytes) : (disk ?? noDisk()).read(path, maxBytes);
    },
    readArrays: (path, options) => {
      const files = given.get(path);
      return files ? arraysOf(files, options) : (disk ?? noDisk()).readArrays(path, options);
    },
    placeOf: (path) => (given.has(path) || !disk ? path : disk.placeOf(path)),
  };
  if (!outputs) return { ...(disk ?? noDisk()), ...reading };
  return {
    ...reading,
    exists: () => false,
    checkWritable: () => {},
    checkSeries: (path, series) => about(`cannot write ${path}`, () => checkSeries(path, series)),
    async writeSeries(path, series) {
      const files = await about(`cannot write ${path}`, () => encodeFiles(path, series));
      for (const [name, parts] of files) outputs.set(name, concat(parts));
    },
    async write(path, content) {
      outputs.set(
        path,
        typeof content === "string" ? utf8(content) : content instanceof Uint8Array ? content : concat(content),
      );
    },
    bitmaps: disk?.bitmaps ?? noBitmaps,
  };
}
