/** Inflation in JavaScript, for what zlib takes and the web's streams refuse: several gzip members, and padding. */
import crc32 from "crc-32";
import { Gunzip, Inflate } from "fflate";
import { concat, indexOfText, latin1Of, viewOf } from "../bytes.js";
import type { Wrapping } from "../host.js";

/** So many bytes inflate to 17 MB at most. */
const PIECE = 2 ** 14;

function gzipTrailerOf(parts: readonly Uint8Array[]): Uint8Array {
  const trailer = new Uint8Array(8);
  const view = viewOf(trailer);
  for (const part of parts) {
    view.setInt32(0, crc32.buf(part, view.getInt32(0, true)), true);
    view.setUint32(4, view.getUint32(4, true) + part.length, true);
  }
  return trailer;
}

/** Adler-32. */
function zlibTrailerOf(parts: readonly Uint8Array[]): Uint8Array {
  let [low, high] = [1, 0];
  for (const part of parts) {
    for (let at = 0; at < part.length; at++) {
      low = (low + part[at]) % 65521;
      high = (high + low) % 65521;
    }
  }
  return Uint8Array.of(high >> 8, high, low >> 8, low);
}

/** Throws a `RangeError` as soon as the result outgrows `most` bytes. */
export function inflateLeniently(packed: Uint8Array, wrapping: Wrapping, most: number): Uint8Array {
  const members = [{ start: 0, parts: [] as Uint8Array[] }];
  let length = 0;
  const take = (part: Uint8Array): void => {
    members[members.length - 1].parts.push(part);
    length += part.length;
  };
  const stream = wrapping === "gzip" ? new Gunzip(take) : new Inflate(take);
  if (stream instanceof Gunzip) stream.onmember = (start) => members.push({ start, parts: [] });
  try {
    for (let at = wrapping === "deflate" ? 2 : 0; at < packed.length && length <= most; at += PIECE)
      stream.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
  } catch (error) {
    // What follows the last member is no member. Whether that one was whole, its trailer tells.
    if (wrapping !== "gzip" || length === 0) throw error;
  }
  if (length > most) throw new RangeError(`more than ${most} bytes`);
  // fflate neither checks a trailer nor says where it lies, so the right one is looked for.
  for (const [index, { start, parts }] of wrapping === "deflate-raw" ? [] : members.entries()) {
    const trailer = latin1Of(wrapping === "gzip" ? gzipTrailerOf(parts) : zlibTrailerOf(parts));
    if (indexOfText(packed.subarray(start, members[index + 1]?.start), trailer) < 0)
      throw new Error("its checksum is missing or wrong");
  }
  return concat(members.flatMap(({ parts }) => parts));
}
