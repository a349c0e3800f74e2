import { describe } from "../../../core/errors.js";
import type { TypedArray } from "../../../core/grid.js";
import { checkRatio, inflate } from "../../compression.js";
import { damaged, partOf, type Reading, unsupported } from "../../format.js";
import { allocate, bytesOf, decodeSamples, type SampleType, widthOf, withinLimit } from "../../samples.js";
import type { Header } from "./header.js";

/** The files that a detached header names: one, a list, or a pattern such as "slice%03d.raw 1 40 1". */
function dataFilesOf({ fields, listed }: Header, cells: number): string[] | undefined {
  const value = fields.get("datafile");
  if (value === undefined) return undefined;
  if (value.startsWith("LIST")) return listed;
  const pattern = /^(\S*)%(\d{0,2})d(\S*) +(-?\d+) +(-?\d+) +(-?\d+)( +\d+)?$/.exec(value);
  if (!pattern) return [value];
  const [, before, width, after] = pattern;
  const [first, last, step] = pattern.slice(4).map(Number);
  const length = Math.floor((last - first) / step) + 1;
  if (!(length >= 1 && length <= Math.min(cells, 2 ** 20)))
    throw damaged(`its data file ${describe(value)} is not valid`);
  const padding = width.startsWith("0") ? "0" : " ";
  return Array.from({ length }, (_, i) => before + `${first + i * step}`.padStart(Number(width), padding) + after);
}

function skipOf({ fields }: Header, name: string, least: number): number {
  const skip = Number(fields.get(`${name}skip`) ?? 0);
  if (!Number.isInteger(skip) || skip < least) throw damaged(`its ${name} skip is not valid`);
  return skip;
}

function afterLines(bytes: Buffer, lines: number): Buffer {
  let start = 0;
  for (let line = 0; line < lines; line++) {
    start = bytes.indexOf("\n", start) + 1;
    if (start === 0) throw damaged("it has fewer lines than its line skip");
  }
  return bytes.subarray(start);
}

function parseText(text: string, type: SampleType, count: number): TypedArray {
  checkRatio(text.length, count, 1);
  const data = allocate(type, count);
  const words = text.matchAll(/[^\s,]+/g);
  for (let cell = 0; cell < count; cell++) {
    const word: string | undefined = words.next().value?.[0];
    if (word === undefined) throw damaged(`it is truncated: it has ${cell} of ${count} values`);
    const value = Number(word.replace(/^([+-]?)inf(inity)?$/i, "$1Infinity"));
    data[cell] = type.endsWith("int64") ? BigInt(/^[+-]?\d+$/.test(word) ? word : Math.trunc(value) || 0) : value;
    const valid = type.startsWith("float")
      ? !Number.isNaN(value) || /^[+-]?nan$/i.test(word)
      : Number(data[cell]) === value;
    if (!valid) throw damaged(`its value ${describe(word)} is no ${type}`);
  }
  return data;
}

async function decodePart(
  file: Buffer,
  header: Header,
  type: SampleType,
  count: number,
  reading: Reading,
): Promise<TypedArray> {
  const length = count * widthOf(type);
  const bytes = afterLines(file, skipOf(header, "line", 0));
  // A byte skip counts after decompression, and −1 means that the data is at the end.
  const skip = withinLimit(skipOf(header, "byte", -1), reading);
  const text = (): string => bytes.toString("latin1", Math.max(skip, 0));
  const binary = (plain: Buffer, start: number): TypedArray => {
    const endian = header.fields.get("endian")?.toLowerCase();
    if (widthOf(type) > 1 && endian !== "little" && endian !== "big") throw damaged("its header has no valid endian");
    const samples = partOf(plain, start < 0 ? Math.max(plain.length - length, 0) : start, length, "the data");
    return decodeSamples(samples, type, count, endian !== "big");
  };

  const encoding = header.fields.get("encoding")?.toLowerCase();
  switch (encoding) {
    case "raw":
      return binary(bytes, skip);
    case "gzip":
    case "gz": {
      const plain = await inflate(bytes, Math.max(skip, 0) + length);
      if (plain.length > length && header.keyValues.has("byte skip") && skip === 0) {
        throw damaged('it has more data than its sizes, and says "byte skip:=" where the field is "byte skip: "');
      }
      return binary(plain, skip);
    }
    case "hex":
      return binary(Buffer.from(text().replace(/\s/g, ""), "hex"), 0);
    case "ascii":
    case "text":
    case "txt":
      return parseText(text(), type, count);
    default:
      throw unsupported(`its encoding ${describe(encoding)} is not supported; save it as gzip or raw`);
  }
}

/** All values in the order of the file, whether they follow the header or lie in files beside it. */
export async function decodeData(
  bytes: Buffer,
  header: Header,
  type: SampleType,
  count: number,
  reading: Reading,
): Promise<TypedArray> {
  const names = dataFilesOf(header, count);
  if (!names) return decodePart(bytes.subarray(header.end), header, type, count, reading);
  if (count % names.length !== 0) throw damaged(`its ${count} values cannot lie in ${names.length} equal files`);
  const parts: Buffer[] = [];
  for (const name of names) {
    parts.push(bytesOf(await decodePart(await reading.sibling(name), header, type, count / names.length, reading)));
  }
  const data = allocate(type, count);
  for (const [index, part] of parts.entries()) bytesOf(data).set(part, index * part.length);
  return data;
}
