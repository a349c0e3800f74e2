/** Deflate by the web's streams. */
import { concat } from "../io/bytes.js";
import { inflateLeniently } from "../io/coding/inflate.js";
import type { Zlib } from "../io/host.js";

async function through(stream: CompressionStream, given: readonly Uint8Array[], most: number): Promise<Uint8Array> {
  const source = new Blob(given as Uint8Array<ArrayBuffer>[]).stream();
  const reader = source.pipeThrough<Uint8Array>(stream).getReader();
  const parts: Uint8Array[] = [];
  for (let length = 0; length <= most; ) {
    const { value } = await reader.read();
    if (!value) return concat(parts);
    parts.push(value);
    length += value.length;
  }
  await reader.cancel();
  throw new RangeError(`more than ${most} bytes`);
}

export const zlib: Zlib = {
  compress: (parts, wrapping) => through(new CompressionStream(wrapping), parts, Infinity),
  decompress: (packed, wrapping, most) =>
    through(new DecompressionStream(wrapping), [packed], most).catch((error) => {
      if (error instanceof RangeError) throw error;
      return inflateLeniently(packed, wrapping, most);
    }),
};
