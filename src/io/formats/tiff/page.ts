import { positionOf, product, type TypedArray } from "../../../core/grid.js";
import { checkRatio } from "../../coding/compression.js";
import { damaged, partOf, type Reading, unsupported } from "../../format.js";
import {
  announcedBytes,
  decodeSamples,
  isSampleType,
  type SampleType,
  typeOf,
  unpackBits,
  widenHalves,
  widthOf,
} from "../../samples.js";
import { codecOf, type TiffBlock } from "./codecs.js";
import { type Directory, SAMPLE_KINDS } from "./directory.js";

const PREDICTOR = { none: 1, differences: 2, floatBytes: 3 };

/** What the pages of a stack must have in common. */
export interface PageLayout {
  width: number;
  height: number;
  /** A page may itself be a volume. */
  depth: number;
  samples: number;
  /** As many as the samples if they are stored apart, or else 1. */
  planes: number;
  bits: number;
  /** The narrowest that holds a sample. */
  type: SampleType;
}

export function layoutOf(page: Directory): PageLayout {
  const samples = page.number("samples", 1);
  if (!Number.isInteger(samples) || samples < 1) throw damaged(`it has ${samples} samples a pixel`);
  const bits = page.number("bits", 1);
  const kind = SAMPLE_KINDS[page.number("sampleFormat", 1)];
  const isNarrow = kind === "uint" && Number.isInteger(bits) && bits >= 1 && bits < 16;
  const type = isNarrow ? `uint${bits > 8 ? 16 : 8}` : `${kind}${kind === "float" && bits === 16 ? 32 : bits}`;
  if (!isSampleType(type) || page.numbers("bits", samples).some((other) => other !== bits)) {
    throw unsupported(
      `its samples of ${page.numbers("bits", 4).join(", ")} bits are of no supported integer or float type`,
    );
  }
  const [width, height, depth] = [page.number("width"), page.number("height"), page.number("depth", 1)];
  return { width, height, depth, samples, planes: page.number("planar", 1) === 2 ? samples : 1, bits, type };
}

/** Decodes the strips or tiles of a page into `pixels`, where the samples lie as in the file: side by side, or in planes. */
export async function decodePage(page: Directory, layout: PageLayout, pixels: TypedArray, reading: Reading) {
  const { width, height, depth, planes, bits, type } = layout;
  const tiled = page.has("tileWidth");
  const blockWidth = tiled ? page.number("tileWidth") : width;
  const blockHeight = tiled ? page.number("tileHeight") : Math.min(page.number("rowsPerStrip", 0) || height, height);
  const blockDepth = tiled ? page.number("tileDepth", 1) : 1;
  const samples = layout.samples / planes;
  announcedBytes([blockDepth, blockHeight, blockWidth], samples * widthOf(type), reading);
  const rowBytes = Math.ceil((blockWidth * samples * bits) / 8);
  const blocks = [planes, depth / blockDepth, height / blockHeight, width / blockWidth].map(Math.ceil);
  const count = product(blocks);
  const offsets = page.numbers(tiled ? "tileOffsets" : "stripOffsets", count);
  const lengths = page.numbers(tiled ? "tileLengths" : "stripLengths", count);
  if (offsets.length < count) throw damaged(`it lists ${offsets.length} of its ${count} strips or tiles`);
  const codec = codecOf(page);

  for (const [index, offset] of offsets.entries()) {
    // GDAL leaves out a block that holds only zeros.
    if (offset === 0 && lengths[index] === 0) continue;
    const [plane, ...place] = positionOf(index, blocks);
    const [front, top, left] = [place[0] * blockDepth, place[1] * blockHeight, place[2] * blockWidth];
    const [slices, lastRows] = [Math.min(blockDepth, depth - front), Math.min(blockHeight, height - top)];
    const rows = (slices - 1) * blockHeight + lastRows;
    const [length, fullLength] = [rows * rowBytes, blockDepth * blockHeight * rowBytes];
    const block = { page, width: blockWidth, rows, samples, length, fullLength };
    const packed = partOf(page.file, offset, lengths[index] ?? length, "a strip or tile");
    checkRatio(packed.length, length, codec.ratio);
    const plain = await codec.decode(page.number("fillOrder", 1) === 2 ? withBitsReversed(packed) : packed, block);
    const values = samplesOf(partOf(plain, 0, length, "a strip or tile"), block, layout);
    const kept = Math.min(blockWidth, width - left) * samples;
    for (let z = 0; z < slices; z++) {
      for (let y = 0; y < lastRows; y++) {
        const from = (z * blockHeight + y) * blockWidth * samples;
        const to = (((plane * depth + front + z) * height + top + y) * width + left) * samples;
        pixels.set(values.subarray(from, from + kept) as never, to);
      }
    }
  }
}

function withBitsReversed(bytes: Uint8Array): Uint8Array {
  const swap = (byte: number, mask: number, by: number): number => ((byte & mask) << by) | ((byte >> by) & mask);
  return bytes.map((byte) => swap(swap(swap(byte, 0x0f, 4), 0x33, 2), 0x55, 1));
}

function samplesOf(
  plain: Uint8Array,
  { page, width, rows, samples }: TiffBlock,
  { bits, type }: PageLayout,
): TypedArray {
  const rowLength = width * samples;
  const isHalf = type === "float32" && bits === 16;
  const stored = isHalf ? "uint16" : type;
  const predictor = page.number("predictor", PREDICTOR.none);
  if (!Object.values(PREDICTOR).includes(predictor)) throw unsupported(`its predictor ${predictor} is not supported`);
  if (bits % 8 !== 0) {
    const narrow = unpackBits(plain, rowLength, rows, bits);
    if (predictor !== PREDICTOR.differences) return narrow;
    accumulate(narrow, rowLength, samples);
    return narrow.map((sum) => sum % 2 ** bits);
  }
  const values =
    predictor === PREDICTOR.floatBytes
      ? decodeSamples(joinBytePlanes(plain, rowLength, bits / 8, samples), stored, rows * rowLength, false)
      : decodeSamples(plain, stored, rows * rowLength, page.littleEndian);
  if (predictor === PREDICTOR.differences) accumulate(asIntegers(values), rowLength, samples);
  return isHalf ? widenHalves(values) : values;
}

/** Differences are those of bit patterns, in floats too. */
function asIntegers(values: TypedArray): TypedArray {
  if (!typeOf(values).startsWith("float")) return values;
  return values.BYTES_PER_ELEMENT === 4 ? new Uint32Array(values.buffer) : new BigUint64Array(values.buffer);
}

/** Turns the differences along each row into values. The sums wrap around, in 64 bits as in fewer. */
function accumulate(differences: TypedArray, rowLength: number, stride: number): void {
  const values = differences as Uint8Array;
  for (let row = 0; row < values.length; row += rowLength) {
    for (let at = row + stride; at < row + rowLength; at++) values[at] += values[at - stride];
  }
}

/** The predictor for floats stores the highest bytes of a row first, then the next, and takes differences of bytes. */
function joinBytePlanes(plain: Uint8Array, rowLength: number, bytes: number, stride: number): Uint8Array {
  const planes = plain.slice();
  accumulate(planes, rowLength * bytes, stride);
  const joined = new Uint8Array(planes.length);
  for (let row = 0; row < joined.length; row += rowLength * bytes) {
    for (let at = 0; at < rowLength * bytes; at++) {
      joined[row + at] = planes[row + (at % bytes) * rowLength + Math.floor(at / bytes)];
    }
  }
  return joined;
}
