import { fileURLToPath } from "node:url";
import { FlowError, messageOf, mustBe } from "../core/errors.js";
import { type Check, expecting, numberThat, positive } from "../core/options.js";
import { readBeside, readWhole } from "../node/files/disk.js";
import { inflate, inflateAtMost, inflateHead } from "./compression.js";
import {
  about,
  chooseLayer,
  damaged,
  type Reader,
  type Reading,
  type Stored,
  startsWith,
  unsupported,
} from "./format.js";
import { jpegReader } from "./formats/jpeg/jpeg.js";
import { niftiReader } from "./formats/nifti/nifti.js";
import { nrrdReader } from "./formats/nrrd/nrrd.js";
import { npyReader } from "./formats/numpy/npy.js";
import { npzReader } from "./formats/numpy/npz.js";
import { pngReader } from "./formats/png/png.js";
import { tiffReader } from "./formats/tiff/read.js";
import type { FileOptions, Source } from "./source.js";

export const fileChecks: Record<keyof FileOptions, Check> = {
  layer: numberThat("a whole number, 0 or more", (layer) => Number.isInteger(layer) && layer >= 0),
  member: expecting("a name", (member) => typeof member === "string"),
  maxBytes: positive,
};

const MAX_BYTES = 2 ** 31;
const READERS = [pngReader, jpegReader, tiffReader, nrrdReader, npyReader, npzReader, niftiReader];

/** What messages call a source. */
export function nameOf(source: Source): string {
  return pathOf(source) ?? "the data";
}

function pathOf(source: Source): string | undefined {
  if (source instanceof Uint8Array || source instanceof ArrayBuffer) return undefined;
  if (source instanceof URL && source.protocol === "file:") return fileURLToPath(source);
  if (typeof source === "string" && source !== "") return source;
  throw mustBe("INVALID_OPTION", "source", "a file name, a file: URL or bytes", source);
}

/** All that a file holds, whatever its name says. */
export async function readStored(source: Source, options: FileOptions = {}): Promise<Stored> {
  const path = pathOf(source);
  const { layer, member, maxBytes = MAX_BYTES } = options;
  const sibling = async (name: string): Promise<Buffer> => {
    if (path === undefined) throw unsupported("it is a detached header, which can only be read from its path");
    return readBeside(path, name, maxBytes);
  };
  return about(`cannot read ${nameOf(source)}`, async () => {
    const bytes = path === undefined ? bufferOf(source as Uint8Array | ArrayBuffer) : await readWhole(path, maxBytes);
    return decode(bytes, { layer, member, maxBytes, sibling });
  });
}

function bufferOf(bytes: Uint8Array | ArrayBuffer): Buffer {
  return bytes instanceof ArrayBuffer ? Buffer.from(bytes) : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

async function decode(bytes: Buffer, reading: Reading): Promise<Stored> {
  const gzipped = startsWith(bytes, "\x1f\x8b");
  const head = gzipped ? await inflateHead(bytes) : bytes;
  const reader = readerOf(head);
  if (reading.member !== undefined && reader !== npzReader) {
    throw new FlowError("INVALID_OPTION", "--member (the option member) is for NPZ archives, and this is none");
  }
  if (!reader.hasLayers) chooseLayer(1, "one layer", reading);
  if (!gzipped) return readWith(reader, bytes, reading);
  const length = reader.lengthOf?.(head, reading);
  return readWith(reader, await (length ? inflate(bytes, length) : inflateAtMost(bytes, reading.maxBytes)), reading);
}

function readerOf(head: Buffer): Reader {
  if (head.length === 0) throw damaged("it is empty");
  const reader = READERS.find((candidate) => candidate.recognises(head));
  if (reader) return reader;
  if (startsWith(head, "version https://git-lfs")) throw damaged("it is a Git LFS pointer; run git lfs pull");
  if (head.subarray(0, 12).includes(Buffer.from("NRRD", "utf16le").subarray(0, -1)))
    throw unsupported("it is NRRD in UTF-16; save it as UTF-8");
  throw unsupported("its content is not PNG, JPEG, TIFF, NIfTI, NRRD, NPY or NPZ");
}

async function readWith(reader: Reader, bytes: Buffer, reading: Reading): Promise<Stored> {
  try {
    return await reader.read(bytes, reading);
  } catch (error) {
    if (error instanceof FlowError) throw error;
    // The decoders of PNG, JPEG and ZIP throw plain errors at damaged data.
    throw new FlowError("UNREADABLE_FILE", `it is truncated or damaged (${messageOf(error)})`, { cause: error });
  }
}
