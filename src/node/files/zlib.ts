import { constants } from "node:buffer";
import { promisify } from "node:util";
import { deflate, gzip, inflateRaw, unzip } from "node:zlib";
import type { Zlib } from "../../io/host.js";

/** A plain array, whose `slice` copies as a Buffer's does not. */
function plain({ buffer, byteOffset, length }: Buffer): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}

export const zlib: Zlib = {
  compress: (bytes, wrapping) => promisify(wrapping === "gzip" ? gzip : deflate)(bytes).then(plain),

  decompress(packed, wrapping, most) {
    const options = {
      maxOutputLength: Math.min(Math.ceil(most), constants.MAX_LENGTH),
      chunkSize: Math.min(Math.ceil(most), 64 * packed.length + 1024, 2 ** 22),
    };
    return promisify(wrapping === "deflate-raw" ? inflateRaw : unzip)(packed, options).then(plain);
  },
};
