import { DEFLATE_RATIO, inflateAtMost } from "../../compression.js";
import { damaged, unsupported } from "../../format.js";
import { bytesOf, gather } from "../../samples.js";
import { decodeJpeg, PIXELS_PER_BYTE } from "../jpeg/jpeg.js";
import { type Directory, PHOTOMETRIC } from "./directory.js";
import { decodeFax } from "./fax.js";

/** A strip or a tile. */
export interface Block {
  page: Directory;
  width: number;
  rows: number;
  /** Of a pixel in this block. */
  samples: number;
  /** The bytes of its rows, and of a whole block: the last strip may be stored with or without padding. */
  length: number;
  fullLength: number;
}

interface Codec {
  /** The most bytes that one stored byte can stand for. */
  ratio: number;
  decode(packed: Buffer, block: Block): Buffer | Promise<Buffer>;
}

const deflated: Codec = { ratio: DEFLATE_RATIO, decode: (packed, block) => inflateAtMost(packed, block.fullLength) };

function fax(schemeOf: (page: Directory) => Parameters<typeof decodeFax>[3]): Codec {
  return {
    // One bit repeats a row of any width, and rows wider than this are not met.
    ratio: 2 ** 17,
    decode: (packed, { page, width, rows }) => decodeFax(packed, width, rows, schemeOf(page)),
  };
}

/** By the tag Compression. */
const CODECS: Readonly<Record<number, Codec>> = {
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
};

const OTHERS: Readonly<Record<number, string>> = {
  6: "old JPEG",
  34712: "JPEG 2000",
  34925: "LZMA",
  50000: "Zstandard",
};

export function codecOf(page: Directory): Codec {
  const code = page.number("compression", 1);
  if (CODECS[code]) return CODECS[code];
  throw unsupported(`its compression (${OTHERS[code] ?? code}) is not supported; save it with Deflate, LZW or none`);
}

/** A count below 128 copies that many bytes and one more; one above repeats the next byte. */
function decodePackBits(packed: Buffer, length: number): Buffer {
  const plain = Buffer.alloc(length);
  let end = 0;
  for (let at = 0; at + 1 < packed.length && end < length; ) {
    const count = packed[at++];
    if (count < 128) {
      end += packed.copy(plain, end, at, at + count + 1);
      at += count + 1;
    } else if (count > 128) {
      const start = end;
      end = Math.min(length, end + 257 - count);
      plain.fill(packed[at++], start, end);
    }
  }
  return plain.subarray(0, end);
}

const LZW = { clear: 256, end: 257, first: 258, codes: 4096 };

/** Each string of the table is an earlier one and the byte after it, so it is kept as a place in the output. */
function decodeLzw(packed: Buffer, length: number): Buffer {
  const plain = Buffer.alloc(length);
  const starts = new Uint32Array(LZW.codes);
  const lengths = new Uint16Array(LZW.codes);
  let [end, free, width] = [0, LZW.first, 9];
  for (let bit = 0; bit + width <= 8 * packed.length && end < length; ) {
    const at = Math.floor(bit / 8);
    const window = (packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2];
    const code = (window >> (24 - width - (bit % 8))) & ((1 << width) - 1);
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
    if (free === 1 << width && width < 12) width++;
  }
  return plain.subarray(0, end);
}

function decodeJpegBlock(packed: Buffer, { page, width, samples, fullLength }: Block): Buffer {
  // The tables that all blocks share are a JPEG file of their own, whose end and the block's start are left out.
  const tables = page.bytes("jpegTables");
  const whole = tables.length > 4 ? Buffer.concat([tables.subarray(0, -2), packed.subarray(2)]) : packed;
  const isYCbCr = page.number("photometric", PHOTOMETRIC.blackIsZero) === PHOTOMETRIC.yCbCr;
  const { data, shape } = decodeJpeg(whole, { maxBytes: 32 * fullLength + 2 ** 20 }, isYCbCr);
  if (shape[1] !== width || (samples !== 1 && samples !== 3)) throw damaged("its JPEG data does not fit its tags");
  return bytesOf(samples === 3 ? data : gather(data, data.length / 3, (pixel) => 3 * pixel));
}
