/** What NRRD and MetaImage share: values that lie after a header of text, or in the files that it names. */
import { describe } from "../../core/errors.js";
import type { TypedArray } from "../../core/grid.js";
import { damaged, partOf, type Reading } from "../format.js";
import { decodeSamples, joined, type SampleType, widthOf } from "../samples.js";

/** Editors and writers leave up to so many bytes after the data, such as the end of a line. */
const SLACK = 3;

/** One file, or those of a pattern such as "slice%03d.raw 1 40 1". */
export function dataFilesOf(value: string, cells: number): string[] {
  const pattern = /^(\S*)%(\d{0,2})d(\S*) +(-?\d+) +(-?\d+)(?: +(-?\d+))?( +\d+)?$/.exec(value.slice(0, 4096));
  if (!pattern) return [value];
  const [, before, width, after] = pattern;
  const [first, last, step] = pattern.slice(4).map((number = "1") => Number(number));
  const length = Math.floor((last - first) / step) + 1;
  if (!(length >= 1 && length <= Math.min(cells, 2 ** 20))) {
    throw damaged(`its data file ${describe(value)} is not valid`);
  }
  const padding = width.startsWith("0") ? "0" : " ";
  return Array.from({ length }, (_, i) => before + `${first + i * step}`.padStart(Number(width), padding) + after);
}

/** `count` values, of which each file holds an equal share. */
export async function valuesInFiles(
  names: readonly string[],
  count: number,
  reading: Reading,
  decode: (bytes: Uint8Array, count: number) => Promise<TypedArray>,
): Promise<TypedArray> {
  if (count % names.length !== 0) throw damaged(`its ${count} values cannot lie in ${names.length} equal files`);
  const parts: TypedArray[] = [];
  for (const name of names) parts.push(await decode(await reading.sibling(name), count / names.length));
  return joined(parts);
}

/** What a header says of its values. */
export interface DataLayout {
  type: SampleType;
  /** The fastest first. */
  sizes: readonly number[];
}

/**
 * The values after `skip` bytes, or with −1 those at the end. ITK and Teem pass over what follows them. But if a wider type
 * or a longer row or column would take up exactly those bytes, the header is wrong, and the rows would come out sheared.
 */
export function rawValues(
  bytes: Uint8Array,
  skip: number,
  { type, sizes }: DataLayout,
  count: number,
  littleEndian: boolean,
  reading: Reading,
): TypedArray {
  const length = count * widthOf(type);
  if (skip === 0 && bytes.length > length + SLACK) {
    const excess = `it has more data than its sizes and type say: ${bytes.length} bytes, not ${length}`;
    if ([1, ...sizes.slice(0, -1)].some((size) => (bytes.length * size) % length === 0)) throw damaged(excess);
    reading.note(`${excess}; the rest is passed over`);
  }
  const start = skip < 0 ? Math.max(bytes.length - length, 0) : skip;
  return decodeSamples(partOf(bytes, start, length, "the data"), type, count, littleEndian);
}
