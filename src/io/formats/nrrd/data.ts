import { describe } from "../../../core/errors.js";
import type { TypedArray } from "../../../core/grid.js";
import { latin1Of } from "../../bytes.js";
import { inflate } from "../../coding/compression.js";
import { type DataLayout, dataFilesOf, rawValues, valuesInFiles } from "../../coding/detached.js";
import { Scanner, valuesInText } from "../../coding/scanner.js";
import { damaged, type Reading, unsupported } from "../../format.js";
import { widthOf, withinLimit } from "../../samples.js";
import type { NrrdHeader } from "./header.js";

function skipOf({ fields }: NrrdHeader, name: string, least: number): number {
  const skip = Number(fields.get(`${name}skip`) ?? 0);
  if (!Number.isInteger(skip) || skip < least) throw damaged(`its ${name} skip is not valid`);
  return skip;
}

function afterLines(bytes: Uint8Array, lines: number): Uint8Array {
  const scanner = new Scanner(bytes);
  for (let line = 0; line < lines; line++) {
    scanner.line();
    if (scanner.isDone) throw damaged("it has fewer lines than its line skip");
  }
  return bytes.subarray(scanner.at);
}

function fromHex(text: Uint8Array): Uint8Array {
  const digits = latin1Of(text.filter((byte) => byte > 32));
  if (/[^0-9a-f]/i.test(digits)) throw damaged("its data is not hexadecimal");
  return Uint8Array.from({ length: digits.length >> 1 }, (_, at) =>
    Number.parseInt(digits.slice(2 * at, 2 * at + 2), 16),
  );
}

async function decodePart(
  file: Uint8Array,
  header: NrrdHeader,
  layout: DataLayout,
  count: number,
  reading: Reading,
): Promise<TypedArray> {
  const { type } = layout;
  const length = count * widthOf(type);
  const bytes = afterLines(file, skipOf(header, "line", 0));
  // A byte skip counts after decompression, and −1 means that the data is at the end.
  const skip = withinLimit(skipOf(header, "byte", -1), reading);
  const text = bytes.subarray(Math.max(skip, 0));
  const binary = (plain: Uint8Array, start: number): TypedArray => {
    const endian = header.fields.get("endian")?.toLowerCase();
    if (widthOf(type) > 1 && endian !== "little" && endian !== "big") throw damaged("its header has no valid endian");
    if (plain.length > length && header.keyValues.has("byte skip") && skip === 0) {
      throw damaged('it has more data than its sizes, and says "byte skip:=" where the field is "byte skip: "');
    }
    return rawValues(plain, start, layout, count, endian !== "big", reading);
  };

  const encoding = header.fields.get("encoding")?.toLowerCase();
  switch (encoding) {
    case "raw":
      return binary(bytes, skip);
    case "gzip":
    case "gz":
      return binary(await inflate(bytes, Math.max(skip, 0) + length), skip);
    case "hex":
      return binary(fromHex(text), 0);
    case "ascii":
    case "text":
    case "txt":
      return valuesInText(text, type, count);
    default:
      throw unsupported(`its encoding ${describe(encoding)} is not supported; save it as gzip or raw`);
  }
}

/** All values in the order of the file, whether they follow the header or lie in files beside it. */
export function decodeData(
  bytes: Uint8Array,
  header: NrrdHeader,
  layout: DataLayout,
  count: number,
  reading: Reading,
): Promise<TypedArray> {
  const decode = (file: Uint8Array, share: number): Promise<TypedArray> =>
    decodePart(file, header, layout, share, reading);
  const value = header.fields.get("datafile");
  if (value === undefined) return decode(bytes.subarray(header.end), count);
  return valuesInFiles(value.startsWith("LIST") ? header.listed : dataFilesOf(value, count), count, reading, decode);
}
