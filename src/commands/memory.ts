/** Files that are bytes in memory: those that a caller hands to a command, and those that it gets back. */
import { FlowError } from "../core/errors.js";
import { chooseLayer, withAxes } from "../io/axes.js";
import { concat } from "../io/bytes.js";
import { decodeArrays, MAX_BYTES } from "../io/decode.js";
import { checkSeries, encodeFiles } from "../io/encode.js";
import { contentsOfFolder, inNaturalOrder } from "../io/folder.js";
import { about, type Contents, damaged } from "../io/format.js";
import { namesHeader } from "../io/formats/table.js";
import type { ReadOptions } from "../io/read-grid.js";
import { withinLimit } from "../io/samples.js";
import { utf8 } from "../render/bytes.js";
import type { Files } from "./files.js";

/** A `File`, or any `Blob`. */
export type NamedBlob = Blob & { name?: string };

/** The one file, or the header among several. Files without one stand for a folder of slices or masks. */
function mainFileOf(files: readonly NamedBlob[]): NamedBlob | undefined {
  return files.length === 1 ? files[0] : files.find(({ name = "" }) => namesHeader(name));
}

export function nameOf(files: readonly NamedBlob[]): string {
  return mainFileOf(files)?.name ?? (files.length === 1 ? "the data" : `${files.length}-files`);
}

async function bytesOf(file: Blob, maxBytes = MAX_BYTES): Promise<Uint8Array> {
  withinLimit(file.size, { maxBytes });
  return new Uint8Array(await file.arrayBuffer());
}

export async function arraysOf(files: readonly NamedBlob[], options: ReadOptions): Promise<Contents[]> {
  const { member, axes, maxBytes = MAX_BYTES } = options;
  const byName = new Map(files.map((file, index) => [file.name ?? String(index), file]));
  const sibling = async (...paths: string[]): Promise<Uint8Array> => {
    const file = paths.map((path) => byName.get(path.replace(/.*[/\\]/, ""))).find(Boolean);
    if (!file) throw damaged(`its values are in ${paths[0]}; choose or drop them together with it`);
    return bytesOf(file, maxBytes);
  };
  const main = mainFileOf(files);
  if (main) return decodeArrays(main, options, { name: main.name ?? "", sibling });

  const read = (name: string) =>
    about(name, async () =>
      chooseLayer(await decodeArrays(byName.get(name) as Blob, { member, maxBytes, isSection: true }), undefined),
    );
  const contents = await contentsOfFolder({ names: inNaturalOrder([...byName.keys()]), read, maxBytes }, options);
  return [axes === undefined ? contents : withAxes(contents, axes)];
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
