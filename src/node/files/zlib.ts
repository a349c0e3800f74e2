import { constants } from "node:buffer";
import { promisify } from "node:util";
import { createDeflate, createGzip, inflateRaw, unzip } from "node:zlib";
import { concat } from "../../io/bytes.js";
import type { Zlib } from "../../io/host.js";

/** A plain array, whose `slice` copies as a Buffer's does not. */
function plain({ buffer, byteOffset, length }: Buffer): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}

export const zlib: Zlib = {
  async compress(parts, wrapping) {
    const stream = wrapping === "gzip" ? createGzip() : createDeflate();
    for (const part of parts.slice(0, -1)) stream.write(part);
    return concat(await stream.end(parts.at(-1)).toArray());
  },

  decompress(packed, wrapping, most, isAnnounced) {
    const options = {
      maxOutputLength: Math.min(Math.ceil(most), constants.MAX_LENGTH),
      // Several chunks are joined by a copy, which would double the memory.
      chunkSize: Math.min(Math.ceil(most), isAnnounced ? 2 ** 31 : Math.min(64 * packed.length + 1024, 2 ** 22)),
    };
    return promisify(wrapping === "deflate-raw" ? inflateRaw : unzip)(packed, options).then(plain);
  },
};
