import { endianness } from "node:os";
import { checkShape } from "../core/check.js";
import { FlowError } from "../core/errors.js";
import { type NumberArray, product, type TypedArray } from "../core/grid.js";
import { partOf, type Reading } from "./format.js";

const ARRAYS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type SampleType = keyof typeof ARRAYS;

const HOST_IS_LITTLE_ENDIAN = endianness() === "LE";

export function isSampleType(name: string): name is SampleType {
  return Object.hasOwn(ARRAYS, name);
}

export function typeOf(data: TypedArray): SampleType {
  return data[Symbol.toStringTag].replace(/Big|Clamped|Array/g, "").toLowerCase() as SampleType;
}

export function widthOf(type: SampleType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

export function allocate(type: SampleType, length: number): TypedArray {
  return new ARRAYS[type](length);
}

/** The bytes that a header announces, refused before they are allocated when they pass a limit. */
export function announcedBytes(
  shape: readonly number[],
  bytesPerCell: number,
  reading: Pick<Reading, "maxBytes">,
): number {
  checkShape(shape, "its shape");
  return withinLimit(product(shape) * bytesPerCell, reading);
}

export function withinLimit(bytes: number, { maxBytes }: Pick<Reading, "maxBytes">): number {
  if (bytes <= maxBytes) return bytes;
  const limit = `the limit is ${maxBytes} (--max-bytes, the option maxBytes)`;
  throw new FlowError("LIMIT_EXCEEDED", `its data would take ${bytes} bytes; ${limit}`);
}

/** The memory of an array, not a copy. */
export function bytesOf(data: TypedArray): Buffer {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

function swapBytes(bytes: Buffer, width: number): Buffer {
  if (width === 1) return bytes;
  if (width === 2) return bytes.swap16();
  return width === 4 ? bytes.swap32() : bytes.swap64();
}

/** Copies `count` values out of a file. */
export function decodeSamples(bytes: Buffer, type: SampleType, count: number, littleEndian: boolean): TypedArray {
  const stored = partOf(bytes, 0, count * widthOf(type), "the data");
  const data = allocate(type, count);
  bytesOf(data).set(stored);
  if (littleEndian !== HOST_IS_LITTLE_ENDIAN) swapBytes(bytesOf(data), widthOf(type));
  return data;
}

export function encodeSamples(data: TypedArray, littleEndian = true): Buffer {
  if (littleEndian === HOST_IS_LITTLE_ENDIAN) return bytesOf(data);
  return swapBytes(Buffer.from(bytesOf(data)), data.BYTES_PER_ELEMENT);
}

/** `length` values picked from an array, in an array of the same type. */
export function gather(data: TypedArray, length: number, sourceOf: (index: number) => number): TypedArray {
  const picked = allocate(typeOf(data), length);
  for (let index = 0; index < length; index++) picked[index] = data[sourceOf(index)];
  return picked;
}

/** Whether every value is a whole number from 0 to `count` − 1. */
export function allBelow(data: TypedArray, count: number): boolean {
  for (let cell = 0; cell < data.length; cell++) {
    const value = Number(data[cell]);
    if (!(value >= 0 && value < count && Number.isInteger(value))) return false;
  }
  return true;
}

/** Rows of values narrower than a byte, high bits first, each row padded to whole bytes. */
export function packBits(values: NumberArray, width: number, bits: number): Buffer {
  const rowBytes = Math.ceil((width * bits) / 8);
  const packed = Buffer.alloc((rowBytes * values.length) / width);
  for (let cell = 0, row = 0; cell < values.length; row += rowBytes) {
    for (let bit = 0; bit < width * bits; bit += bits) {
      packed[row + (bit >> 3)] |= values[cell++] << (8 - bits - (bit & 7));
    }
  }
  return packed;
}

/** The reverse of `packBits`, for any width of up to 16 bits. */
export function unpackBits(packed: Buffer, width: number, rows: number, bits: number): Uint8Array | Uint16Array {
  const rowBytes = Math.ceil((width * bits) / 8);
  const values = bits > 8 ? new Uint16Array(width * rows) : new Uint8Array(width * rows);
  for (let cell = 0, row = 0; cell < values.length; row += rowBytes) {
    for (let bit = 0; bit < width * bits; bit += bits) {
      const at = row + (bit >> 3);
      const window = (packed[at] << 16) | ((packed[at + 1] ?? 0) << 8) | (packed[at + 2] ?? 0);
      values[cell++] = (window >> (24 - bits - (bit & 7))) & ((1 << bits) - 1);
    }
  }
  return values;
}

/** IEEE half-precision numbers, for which Node 20 has no array. */
export function widenHalves(halves: TypedArray): Float32Array {
  return Float32Array.from(halves as Uint16Array, (half) => {
    const sign = half & 0x8000 ? -1 : 1;
    const exponent = (half >> 10) & 31;
    const fraction = (half & 1023) / 1024;
    if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
    return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
  });
}
