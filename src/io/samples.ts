import { checkShape, isFloatArray } from "../core/check.js";
import { FlowError, MemoryError } from "../core/errors.js";
import { type NumberArray, product, type TypedArray } from "../core/grid.js";
import { asNumbers } from "../core/mask.js";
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

const HOST_IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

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
  throw new MemoryError(bytes, `its data would take ${bytes} bytes; the limit is ${maxBytes} (\`maxBytes\`)`);
}

/** The memory of an array, not a copy. */
export function bytesOf(data: TypedArray): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

function swapBytes(bytes: Uint8Array, width: number): Uint8Array {
  for (let start = 0; width > 1 && start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
  return bytes;
}

/** Copies `count` values out of a file. */
export function decodeSamples(bytes: Uint8Array, type: SampleType, count: number, littleEndian: boolean): TypedArray {
  const stored = partOf(bytes, 0, count * widthOf(type), "the data");
  const data = allocate(type, count);
  bytesOf(data).set(stored);
  if (littleEndian !== HOST_IS_LITTLE_ENDIAN) swapBytes(bytesOf(data), widthOf(type));
  return data;
}

export function encodeSamples(data: TypedArray, littleEndian = true): Uint8Array {
  if (littleEndian === HOST_IS_LITTLE_ENDIAN) return bytesOf(data);
  return swapBytes(bytesOf(data).slice(), data.BYTES_PER_ELEMENT);
}

/** `length` values picked from an array, in an array of the same type. */
export function gather(data: TypedArray, length: number, sourceOf: (index: number) => number): TypedArray {
  const picked = allocate(typeOf(data), length);
  for (let index = 0; index < length; index++) picked[index] = data[sourceOf(index)];
  return picked;
}

/** The same values in another type. */
export function converted(data: TypedArray, type: SampleType): TypedArray {
  if (typeOf(data) === type) return data;
  const result = allocate(type, data.length);
  if (type.endsWith("int64")) for (let cell = 0; cell < data.length; cell++) result[cell] = BigInt(data[cell]);
  else (result as NumberArray).set(asNumbers(data));
  return result;
}

/** The first of some types, none of them 64-bit integers, that holds every value of the arrays exactly. */
export function typeHolding(arrays: readonly TypedArray[], types: readonly SampleType[]): SampleType | undefined {
  const holds = (data: TypedArray, type: SampleType): boolean => {
    const probe = allocate(type, 1);
    for (let cell = 0; cell < data.length; cell++) {
      const value = data[cell];
      probe[0] = Number(value);
      if (probe[0] < value || probe[0] > value || Number.isNaN(probe[0]) !== Number.isNaN(value)) return false;
    }
    return true;
  };
  return types.find((type) => arrays.every((data) => typeOf(data) === type || holds(data, type)));
}

/** Arrays in one type: their own if they share it, or else the narrowest that holds them all. */
export function inOneType(arrays: readonly TypedArray[]): readonly TypedArray[] {
  if (arrays.every((data) => typeOf(data) === typeOf(arrays[0]))) return arrays;
  const holdsWide = (low: bigint): boolean =>
    arrays.every((data) => !isFloatArray(data) && data.every((value) => value >= low && value < low + 2n ** 64n));
  const type =
    typeHolding(arrays, ["uint8", "int16", "uint16", "int32", "uint32", "float32", "float64"]) ??
    (holdsWide(0n) ? "uint64" : holdsWide(-(2n ** 63n)) ? "int64" : undefined);
  if (!type) throw new FlowError("UNSUPPORTED_FILE", "no one type holds its 64-bit ids and its other values");
  return arrays.map((data) => converted(data, type));
}

/** Arrays of one type, one after the other. */
export function joined(arrays: readonly TypedArray[]): TypedArray {
  if (arrays.length === 1) return arrays[0];
  const whole = allocate(typeOf(arrays[0]), arrays.length * arrays[0].length);
  for (const [index, data] of arrays.entries()) whole.set(data as never, index * data.length);
  return whole;
}

/** The type that a format's table gives some name or code. */
export function typeCalled<T>(table: Partial<Record<SampleType, readonly T[]>>, name: T): SampleType | undefined {
  return (Object.keys(table) as SampleType[]).find((type) => table[type]?.includes(name));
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
export function packBits(values: NumberArray, width: number, bits: number): Uint8Array {
  const rowBytes = Math.ceil((width * bits) / 8);
  const packed = new Uint8Array((rowBytes * values.length) / width);
  for (let cell = 0, row = 0; cell < values.length; row += rowBytes) {
    for (let bit = 0; bit < width * bits; bit += bits) {
      packed[row + (bit >> 3)] |= values[cell++] << (8 - bits - (bit & 7));
    }
  }
  return packed;
}

/** The reverse of `packBits`, for any width of up to 16 bits. */
export function unpackBits(packed: Uint8Array, width: number, rows: number, bits: number): Uint8Array | Uint16Array {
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
