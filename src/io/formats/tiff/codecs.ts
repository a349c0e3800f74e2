import { decompress as decompressZstandard } from "fzstd";
import { messageOf } from "../../../core/errors.js";
import { concat } from "../../bytes.js";
import { DEFLATE_RATIO, inflateAtMost } from "../../coding/compression.js";
import { damaged, unsupported } from "../../format.js";
import { bytesOf, gather } from "../../samples.js";
import { decodeJpeg, PIXELS_PER_BYTE } from "../jpeg/jpeg.js";
import { type Directory, PHOTOMETRIC } from "./directory.js";
import { decodeFax } from "./fax.js";

/** A strip or a tile. */
export interface TiffBlock {
  page: Directory;
  width: number;
  rows: number;
  /** Of a pixel in this block. */
  samples: number;
  /** The bytes of its rows, and of a whole block: the last strip may be stored with or without padding. */
  length: number;
  fullLength: number;
}

interface TiffCodec {
  /** The most bytes that one stored byte can stand for. */
  ratio: number;
  decode(packed: Uint8Array, block: TiffBlock): Uint8Array | Promise<Uint8Array>;
}

const deflated: TiffCodec = {
  ratio: DEFLATE_RATIO,
  decode: (packed, block) => inflateAtMost(packed, block.fullLength),
};

function fax(schemeOf: (page: Directory) => Parameters<typeof decodeFax>[3]): TiffCodec {
  return {
    // One bit repeats a row of any width, and rows wider than this are not met.
    ratio: 2 ** 17,
    decode: (packed, { page, width, rows }) => decodeFax(packed, width, rows, schemeOf(page)),
  };
}

/** By the tag Compression. */
const CODECS: Readonly<Record<number, TiffCodec>> = {
  1: { ratio: 1, decode: (packed) => packed },
  2: fax(() => "runs"),
  3: fax((page) => (page.number("faxOptions", 0) & 1 ? "group 3, 2D" : "group 3")),
  4: fax(() => "group 4"),
  // Twelve bits name a string of fewer than 4096 bytes.
  5: { ratio: 2731, decode: (packed, { length }) => decodeLzw(packed, length) },
  7: { ratio: 3 * PIXELS_PER_BYTE, decode: decodeJpegBlock },
  8: deflated,
  32773: { ratio: 64, decode: (packed, { length }) => decodePackBits(packed, length) },
  32946: deflated,
  // Four bytes repeat one for a block of 128 KiB.
  50000: { ratio: 2 ** 15, decode: decodeZstandard },
};

const OTHERS: Readonly<Record<number, string>> = {
  6: "old JPEG",
  34712: "JPEG 2000",
  34925: "LZMA",
  50001: "WebP",
};

export function codecOf(page: Directory): TiffCodec {
  const code = page.number("compression", 1);
  if (CODECS[code]) return CODECS[code];
  throw unsupported(`its compression (${OTHERS[code] ?? code}) is not supported; save it with Deflate, LZW or none`);
}

/** A count below 128 copies that many bytes and one more; one above repeats the next byte. */
export function decodePackBits(packed: Uint8Array, length: number): Uint8Array {
  const plain = new Uint8Array(length);
  let end = 0;
  for (let at = 0; at + 1 < packed.length && end < length; ) {
    const count = packed[at++];
    if (count < 128) {
      const copied = packed.subarray(at, at + Math.min(count + 1, length - end));
      plain.set(copied, end);
      end += copied.length;
      at += count + 1;
    } else if (count > 128) {
      const start = end;
      end = Math.min(length, end + 257 - count);
      plain.fill(packed[at++], start, end);
    }
  }
  return plain.subarray(0, end);
}

function decodeZstandard(packed: Uint8Array, { fullLength }: TiffBlock): Uint8Array {
  try {
    // Given a place for its result, fzstd allocates none of the sizes that the data announces.
    return decompressZstandard(packed, new Uint8Array(fullLength));
  } catch (error) {
    throw damaged(`its Zstandard data is truncated or damaged (${messageOf(error)})`);
  }
}

const LZW = { clear: 256, end: 257, first: 258, codes: 4096 };

/** Each string of the table is an earlier one and the byte after it, so it is kept as a place in the output. */
function decodeLzw(packed: Uint8Array, length: number): Uint8Array {
  const plain = new Uint8Array(length);
  const starts = new Uint32Array(LZW.codes);
  const lengths = new Uint16Array(LZW.codes);
  // Before TIFF 6 the low bits of a code came first, and codes grew one entry later. The first code, `clear`, tells.
  const isOld = packed[0] === 0 && packed[1] % 2 === 1;
  let [end, free, width] = [0, LZW.first, 9];
  for (let bit = 0; bit + width <= 8 * packed.length && end < length; ) {
    const at = Math.floor(bit / 8);
    const window = isOld
      ? (packed[at] | (packed[at + 1] << 8) | (packed[at + 2] << 16)) >> (bit % 8)
      : ((packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2]) >> (24 - width - (bit % 8));
    const code = window & ((1 << width) - 1);
    bit += width;
    if (code === LZW.end) break;
    if (code >= free) throw damaged("its LZW data is damaged");
    if (code === LZW.clear) {
      [free, width] = [LZW.first, 9];
      continue;
    }
    const start = end;
    if (code < LZW.clear) plain[end++] = code;
    else for (let i = 0; i < lengths[code] && end < length; i++) plain[end++] = plain[starts[code] + i];
    if (free === LZW.codes) continue;
    starts[free] = start;
    lengths[free++] = end - start + 1;
    if (free === (1 << width) + Number(isOld) && width < 12) width++;
  }
  return plain.subarray(0, end);
}

function decodeJpegBlock(packed: Uint8Array, { page, width, samples, fullLength }: TiffBlock): Uint8Array {
  // The tables that all blocks share are a JPEG file of their own, whose end and the block's start are left out.
  const tables = page.bytes("jpegTables");
  const whole = tables.length > 4 ? concat([tables.subarray(0, -2), packed.subarray(2)]) : packed;
  const isYCbCr = page.number("photometric", PHOTOMETRIC.blackIsZero) === PHOTOMETRIC.yCbCr;
  const { data, shape } = decodeJpeg(whole, { maxBytes: 32 * fullLength + 2 ** 20 }, isYCbCr);
  if (shape[1] !== width || (samples !== 1 && samples !== 3)) throw damaged("its JPEG data does not fit its tags");
  return bytesOf(samples === 3 ? data : gather(data, data.length / 3, (pixel) => 3 * pixel));
}
