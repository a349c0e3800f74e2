import { Gunzip } from "fflate";
import { zlib } from "#zlib";
import { FlowError, MemoryError, messageOf } from "../../core/errors.js";
import { concat } from "../bytes.js";
import { damaged } from "../format.js";
import type { Wrapping } from "../host.js";

/** No deflate stream grows by more than this: at best, two bits stand for 258 bytes. */
export const DEFLATE_RATIO = 1032;

/** Some writers pad their data. More than this beyond what the header announces is no padding. */
const PADDING = 2 ** 16;

export function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  return zlib.compress([bytes], "deflate");
}

export function gzip(parts: readonly Uint8Array[]): Promise<Uint8Array> {
  return zlib.compress(parts, "gzip");
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function wrappingOf(packed: Uint8Array): Wrapping {
  return isGzip(packed) ? "gzip" : "deflate";
}

export function checkRatio(packed: number, announced: number, ratio = DEFLATE_RATIO): void {
  if (announced > packed * ratio) {
    throw damaged(`it is truncated or damaged: its header announces ${announced} bytes, which ${packed} cannot hold`);
  }
}

/** Inflates data, by default gzip's or zlib's, and stops as soon as it outgrows `most` bytes. */
export async function inflateAtMost(
  packed: Uint8Array,
  most: number,
  wrapping = wrappingOf(packed),
  isAnnounced = false,
): Promise<Uint8Array> {
  try {
    return await zlib.decompress(packed, wrapping, most + PADDING, isAnnounced);
  } catch (error) {
    if (error instanceof RangeError) {
      const message = `its compressed data inflates past the limit of ${most} bytes`;
      throw new FlowError(
        "UNREADABLE_FILE",
        message,
        isAnnounced ? {} : { cause: new MemoryError(most + PADDING, message) },
      );
    }
    throw damaged(`its compressed data is truncated or damaged (${messageOf(error)})`);
  }
}

/** Inflates data whose length a header has announced. */
export async function inflate(packed: Uint8Array, announced: number, wrapping?: Wrapping): Promise<Uint8Array> {
  checkRatio(packed.length, announced);
  const bytes = await inflateAtMost(packed, announced, wrapping, true);
  checkRatio(bytes.length, announced, 1);
  return bytes;
}

/** The first bytes of gzip data: enough to tell the format and to read a header. */
export function inflateHead(packed: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  try {
    new Gunzip((part) => parts.push(part)).push(packed.subarray(0, 4096));
  } catch (error) {
    // Padding may follow the data. Any real damage shows when all of it is inflated.
    if (parts.length === 0) throw damaged(`its compressed data is damaged (${messageOf(error)})`);
  }
  if (parts.every(({ length }) => length === 0)) throw damaged("its compressed data is empty, truncated or damaged");
  return concat(parts);
}
