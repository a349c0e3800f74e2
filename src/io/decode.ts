/** From a file's bytes to its arrays. */
import { describe, FlowError, messageOf } from "../core/errors.js";
import { type Check, oneOf as choiceOf, expecting, isObject, numberThat, positive } from "../core/options.js";
import { scanChecks } from "../grains/scan.js";
import { withAxes } from "./axes.js";
import { latin1Of, startsWith } from "./bytes.js";
import { checkRatio, inflate, inflateAtMost, inflateHead, isGzip } from "./coding/compression.js";
import { type Contents, damaged, type Provenance, type Reader, type Reading, unsupported } from "./format.js";
import { FRAMES } from "./formats/scans/conventions.js";
import { FORMATS, oneOf } from "./formats/table.js";
import { withinLimit } from "./samples.js";
import type { Bytes, FileOptions } from "./source.js";

export const fileChecks: Record<keyof FileOptions, Check> = {
  layer: numberThat("a whole number, 0 or more", (layer) => Number.isInteger(layer) && layer >= 0),
  member: expecting("a name", (member) => typeof member === "string"),
  axes: expecting(
    'letters such as "TZYX": X, Y and any of Z, T and C, each once',
    (axes) => typeof axes === "string" && /^(?!.*(.).*\1)(?=.*X)(?=.*Y)[TCZYX]+$/i.test(axes),
  ),
  region: expecting("{ low, high }", isObject),
  maxBytes: positive,
  ...scanChecks,
  frame: choiceOf(...Object.keys(FRAMES)),
};

export const NO_SCAN = "it holds no orientations of cells";

export const MAX_BYTES = 2 ** 31;

/** Where a file lies, for a header that names others. */
export type Surroundings = Pick<Reading, "name" | "sibling">;

const NOWHERE: Surroundings = {
  sibling: () => Promise.reject(unsupported("it is a detached header, which can only be read from its path")),
};

export function isBytes(source: unknown): source is Bytes {
  const isBlob = typeof (source as Blob | undefined)?.arrayBuffer === "function";
  return isBlob || ArrayBuffer.isView(source) || Object.prototype.toString.call(source) === "[object ArrayBuffer]";
}

/** A plain array, whose `slice` copies as a Buffer's does not. */
async function bytesIn(source: Bytes, limit: Pick<Reading, "maxBytes">): Promise<Uint8Array> {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (!("arrayBuffer" in source)) return new Uint8Array(source);
  withinLimit(source.size, limit);
  return new Uint8Array(await source.arrayBuffer());
}

/** All that a file holds, whatever its name says. */
export async function decodeArrays(
  source: Bytes,
  options: FileOptions & Pick<Reading, "isSection">,
  surroundings = NOWHERE,
): Promise<Contents[]> {
  const { member, axes, maxBytes = MAX_BYTES, threshold, minCells, minPore, fillFirst, frame, isSection } = options;
  const ofScans = { threshold, minCells, minPore, fillFirst, frame };
  refuseRegion(options);
  const provenance: Provenance = {};
  const onUnread = (names: string[]): void => {
    provenance.unread = `the arrays ${describe(names)}`;
  };
  const notes: string[] = [];
  const note = (text: string): void => void (notes.includes(text) || notes.push(text));
  const reading = { ...surroundings, ...ofScans, note, member, maxBytes, onUnread, isSection };
  const bytes = await bytesIn(source, reading);
  const head = isGzip(bytes) ? inflateHead(bytes) : bytes;
  const reader = readerOf(head, reading.name);
  if (member !== undefined && !reader.hasMembers) {
    const holders = FORMATS.filter(({ readers, isStore }) => isStore || readers.some((one) => one.hasMembers));
    throw new FlowError(
      "INVALID_OPTION",
      `\`member\` is for ${oneOf(holders.map(({ name }) => name))}, and this is none`,
    );
  }
  const plain = head === bytes ? bytes : await gunzipped(bytes, head, reader, reading);
  const arrays = [await orDamaged(() => reader.read(plain, reading))].flat().map(withPagesGuarded);
  const [unused] = Object.entries(ofScans).find(([, value]) => value !== undefined) ?? [];
  if (unused && !arrays[0].metadata.scan) {
    throw new FlowError("INVALID_OPTION", `\`${unused}\` is for EBSD scans, and ${NO_SCAN}`);
  }
  if (arrays[0].metadata.scan ?? arrays[0].metadata.section)
    provenance.unread ??= "all else that was measured at its points";
  provenance.paths = arrays[0].provenance?.paths;
  return arrays
    .map((contents) => (axes === undefined ? contents : withAxes(contents, axes)))
    .map((contents) => ({
      ...contents,
      provenance,
      ...(notes.length > 0 && { notes: [...(contents.notes ?? []), ...notes] }),
    }));
}

function gunzipped(bytes: Uint8Array, head: Uint8Array, reader: Reader, reading: Reading): Promise<Uint8Array> {
  const length = reader.lengthOf?.(head, reading);
  if (!length) return inflateAtMost(bytes, reading.maxBytes);
  checkRatio(bytes.length, length);
  return reader.longestTrailer ? inflateAtMost(bytes, length + reader.longestTrailer) : inflate(bytes, length);
}

export function refuseRegion({ region }: FileOptions): void {
  if (region) throw new FlowError("INVALID_OPTION", "`region` is for OME-Zarr stores, and this is none");
}

function readerOf(head: Uint8Array, name?: string): Reader {
  if (head.length === 0) throw damaged("it is empty");
  const reader = FORMATS.flatMap(({ readers }) => readers).find((candidate) => candidate.recognises(head, name));
  if (reader) return reader;
  if (startsWith(head, "version https://git-lfs")) throw damaged("it is a Git LFS pointer; run git lfs pull");
  if (/^(\xff\xfe|\xfe\xff|\0?N\0R\0R\0D)/.test(latin1Of(head, 0, 8))) {
    throw unsupported("it is text in UTF-16; save it as UTF-8");
  }
  throw unsupported(`its content is not ${oneOf(FORMATS.flatMap(({ name, isStore }) => (isStore ? [] : name)))}`);
}

/** The libraries for JPEG and HDF5 throw plain errors at damaged data. */
async function orDamaged<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof FlowError) throw error;
    throw new FlowError("UNREADABLE_FILE", `it is truncated or damaged (${messageOf(error)})`, { cause: error });
  }
}

function withPagesGuarded(contents: Contents): Contents {
  const { data } = contents;
  if (ArrayBuffer.isView(data)) return contents;
  return { ...contents, data: { ...data, read: (pages) => orDamaged(() => data.read(pages)) } };
}
