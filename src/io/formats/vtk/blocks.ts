/** The binary arrays of VTK's XML: a header of lengths, and the values, whole or in compressed blocks. */

import { asNumbers } from "../../../core/mask.js";
import { concat, lengthOf } from "../../bytes.js";
import { checkRatio, deflate, inflate } from "../../coding/compression.js";
import { damaged, partOf, unsupported } from "../../format.js";
import { decodeSamples, encodeSamples, widthOf } from "../../samples.js";

export interface VtkCoding {
  littleEndian: boolean;
  headerType: "uint32" | "uint64";
  compressor?: string;
}

/** Gives the next so many bytes. */
export type Take = (length: number) => Uint8Array;

const BLOCK_BYTES = 2 ** 20;
const LZ4_RATIO = 255;

const DIGITS = new Int8Array(256).fill(-1);
for (const [value, digit] of [..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"].entries()) {
  DIGITS[digit.charCodeAt(0)] = value;
}
const PAD = "=".charCodeAt(0);

export function takeRaw(bytes: Uint8Array): Take {
  let end = 0;
  return (length) => {
    end += length;
    return partOf(bytes, end - length, length, "an array");
  };
}

/** VTK encodes the header and the values together or each by itself, so padding may come in the middle. */
export function takeBase64(text: Uint8Array): Take {
  let [at, bits, held] = [0, 0, 0];
  return (length) => {
    checkRatio(text.length - at + 1, length, 1);
    const bytes = new Uint8Array(length);
    for (let end = 0; end < length; at++) {
      const digit = DIGITS[text[at]];
      if (digit >= 0) {
        bits = (bits << 6) | digit;
        held += 6;
        if (held < 8) continue;
        held -= 8;
        bytes[end++] = bits >> held;
      } else if (text[at] === PAD) held = 0;
      else if (!(text[at] <= 32)) throw damaged("its base64 data is truncated or damaged");
    }
    return bytes;
  };
}

/** Runs of literal bytes take turns with copies of earlier output. A length of 15 goes on in the next bytes. */
function decodeLz4(packed: Uint8Array, length: number): Uint8Array {
  checkRatio(packed.length, length, LZ4_RATIO);
  const plain = new Uint8Array(length);
  let [at, end] = [0, 0];
  const extended = (start: number): number => {
    let total = start;
    for (let more = start === 15; more; more = packed[at++] === 255) total += packed[at];
    return total;
  };
  while (at < packed.length) {
    const token = packed[at++];
    const literals = extended(token >> 4);
    if (!(end + literals <= length && at + literals <= packed.length)) break;
    plain.set(packed.subarray(at, at + literals), end);
    [at, end] = [at + literals, end + literals];
    if (end === length) return plain;
    const distance = packed[at++] | (packed[at++] << 8);
    const stop = end + 4 + extended(token & 15);
    if (!(distance > 0 && distance <= end && stop <= length)) break;
    for (; end < stop; end++) plain[end] = plain[end - distance];
  }
  throw damaged("its LZ4 data is truncated or damaged");
}

/** The `length` bytes of an array. */
export async function decodeBlocks(take: Take, { littleEndian, headerType, compressor }: VtkCoding, length: number) {
  const header = (count: number): number[] => [
    ...asNumbers(decodeSamples(take(count * widthOf(headerType)), headerType, count, littleEndian)),
  ];
  const checkLength = (found: number): void => {
    if (found !== length)
      throw damaged(`it is truncated or damaged: its array has ${found} bytes, and its extent needs ${length}`);
  };
  if (!compressor) {
    checkLength(header(1)[0]);
    return take(length);
  }
  if (!/ZLib|LZ4/.test(compressor)) throw unsupported("its compression is not zlib or LZ4; save it with one of these");
  const [count, blockLength, rest] = header(3);
  checkLength((count - 1) * blockLength + (rest || blockLength));
  const parts: Uint8Array[] = [];
  for (const [index, packedLength] of header(count).entries()) {
    const wanted = index === count - 1 ? rest || blockLength : blockLength;
    const packed = take(packedLength);
    parts.push(
      compressor.includes("LZ4") ? decodeLz4(packed, wanted) : (await inflate(packed, wanted)).subarray(0, wanted),
    );
  }
  checkLength(lengthOf(parts));
  return concat(parts);
}

/** The header, of 64-bit lengths, and the blocks of zlib. */
export async function encodeBlocks(bytes: Uint8Array): Promise<[Uint8Array, Uint8Array]> {
  const blocks: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES)
    blocks.push(await deflate(bytes.subarray(at, at + BLOCK_BYTES)));
  const lengths = [blocks.length, BLOCK_BYTES, bytes.length % BLOCK_BYTES, ...blocks.map(({ length }) => length)];
  return [encodeSamples(BigUint64Array.from(lengths, BigInt)), concat(blocks)];
}
