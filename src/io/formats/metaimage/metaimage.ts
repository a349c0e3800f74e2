/** ITK's MetaImage: lines of "Key = Value", and then the values (.mha) or the name of their file (.mhd). */
import { describe } from "../../../core/errors.js";
import { type Grid, product, type TypedArray } from "../../../core/grid.js";
import { arranged, lettersOf } from "../../axes.js";
import { fromText, latin1Of } from "../../bytes.js";
import { deflate, inflate } from "../../coding/compression.js";
import { type DataLayout, dataFilesOf, rawValues, valuesInFiles } from "../../coding/detached.js";
import { numbersIn, Scanner, valuesInText } from "../../coding/scanner.js";
import {
  checkAxisCount,
  damaged,
  metadataOf,
  type Reader,
  type Reading,
  type Series,
  unsupported,
  type Writer,
} from "../../format.js";
import { completed, geometryOfSteps, identity, inMillimetres, squareAffineOf } from "../../geometry.js";
import { announcedBytes, encodeSamples, type SampleType, typeCalled, typeOf, widthOf } from "../../samples.js";

/** After "MET_". The first is the one that is written. */
const TYPES: Readonly<Record<SampleType, readonly string[]>> = {
  int8: ["CHAR"],
  uint8: ["UCHAR"],
  int16: ["SHORT"],
  uint16: ["USHORT"],
  int32: ["INT", "LONG"],
  uint32: ["UINT", "ULONG"],
  int64: ["LONG_LONG"],
  uint64: ["ULONG_LONG"],
  float32: ["FLOAT"],
  float64: ["DOUBLE"],
};

class MetaHeader {
  private readonly fields = new Map<string, string>();

  /** Reads up to the last field, which says where the data is. */
  constructor(scanner: Scanner) {
    while (!this.fields.has("elementdatafile")) {
      if (scanner.isDone) throw damaged("it is truncated or damaged: its header has no ElementDataFile");
      const line = scanner.line().trim();
      const at = line.search(/[=:]/);
      if (at > 0) this.fields.set(line.slice(0, at).trim().toLowerCase(), line.slice(at + 1).trim());
    }
  }

  /** Many fields have several names. */
  text(...names: string[]): string | undefined {
    return names.map((name) => this.fields.get(name.toLowerCase())).find((value) => value !== undefined);
  }

  /** ITK passes over further numbers, and many a header of a plane has those of a volume. */
  numbers(count: number, ...names: string[]): number[] | undefined {
    const name = names.find((candidate) => this.text(candidate) !== undefined);
    if (name === undefined) return undefined;
    const text = this.text(name) ?? "";
    return numbersIn(text, Math.max(count, text.split(/\s+/).length), name).slice(0, count);
  }

  /** The rows of a square matrix, or of the upper left part of a larger one. */
  matrix(axes: number, ...names: string[]): number[][] | undefined {
    const side = Math.max(axes, Math.floor(Math.sqrt(this.text(...names)?.split(/\s+/).length ?? 0)));
    const numbers = this.numbers(side * side, ...names);
    return numbers && identity(axes).map((_, row) => numbers.slice(row * side, row * side + axes));
  }

  flag(...names: string[]): boolean | undefined {
    const value = this.text(...names);
    return value === undefined ? undefined : /^[t1]/i.test(value);
  }
}

function decodeData(header: MetaHeader, scanner: Scanner, layout: DataLayout, count: number, reading: Reading) {
  const { type } = layout;
  const littleEndian = !header.flag("BinaryDataByteOrderMSB", "ElementByteOrderMSB");
  const [skip] = header.numbers(1, "HeaderSize") ?? [0];
  if (!Number.isInteger(skip) || skip < -1) throw damaged("its HeaderSize is not valid");
  const decode = async (bytes: Uint8Array, share: number, start = skip): Promise<TypedArray> => {
    const rest = bytes.subarray(Math.max(start, 0));
    if (header.flag("BinaryData") === false) return valuesInText(rest, type, share);
    if (!header.flag("CompressedData")) return rawValues(bytes, start, layout, share, littleEndian, reading);
    return rawValues(await inflate(rest, share * widthOf(type)), 0, layout, share, littleEndian, reading);
  };
  const value = header.text("ElementDataFile") ?? "";
  if (/^local$/i.test(value))
    return decode(scanner.bytes.subarray(scanner.at), count, skip > 0 ? Math.max(skip - scanner.at, 0) : skip);
  if (!/^LIST\b/.test(value)) return valuesInFiles(dataFilesOf(value, count), count, reading, decode);
  const names: string[] = [];
  while (!scanner.isDone) names.push(scanner.line().trim());
  return valuesInFiles(names.filter(Boolean), count, reading, decode);
}

export const metaImageReader: Reader = {
  recognises: (head) => /^(\xef\xbb\xbf)?\s*(ObjectType|NDims)\s*[=:]/im.test(latin1Of(head, 0, 1024)),

  async read(bytes, reading) {
    const scanner = new Scanner(bytes);
    const header = new MetaHeader(scanner);
    const [axes] = header.numbers(1, "NDims") ?? [];
    if (!(Number.isInteger(axes) && axes > 0)) throw damaged("its NDims is not a number of axes");
    const sizes = header.numbers(axes, "DimSize");
    if (!sizes) throw damaged("its header has no DimSize");
    if (axes > 4) throw unsupported(`it has ${axes} axes, and only three of space and one of time are read`);
    const name = header.text("ElementType") ?? "";
    const type = typeCalled(TYPES, name.toUpperCase().replace(/^MET_|_ARRAY$/g, ""));
    if (!type) throw unsupported(`its ElementType ${describe(name)} is not an integer or a float`);
    const [channels] = header.numbers(1, "ElementNumberOfChannels") ?? [1];
    const shape = [...sizes.toReversed(), channels];
    announcedBytes(shape, widthOf(type), reading);

    const inSpace = Math.min(axes, 3);
    const lengths = header.numbers(axes, "ElementSpacing", "ElementSize") ?? sizes.map(() => 1);
    const origin = header.numbers(axes, "Offset", "Position", "Origin") ?? sizes.map(() => 0);
    const matrix = header.matrix(axes, "TransformMatrix", "Rotation", "Orientation") ?? identity(axes);
    const steps = lengths
      .slice(0, inSpace)
      .map((length, axis) => matrix[axis].slice(0, inSpace).map((part) => part * length));
    const exact = lengths.slice(0, inSpace).map(Math.abs);
    const { spacing, orientation } = geometryOfSteps(
      steps,
      origin.slice(0, inSpace),
      axes >= 3 ? "LPS" : undefined,
      exact,
    );
    const isColour = type === "uint8" && (channels === 3 || channels === 4);
    const [slope = 1] = header.numbers(1, "ElementToIntensityFunctionSlope") ?? [];
    const [intercept = 0] = header.numbers(1, "ElementToIntensityFunctionOffset") ?? [];
    return {
      data: await decodeData(header, scanner, { type, sizes }, product(shape), reading),
      shape,
      axes: `${axes === 4 ? "T" : ""}${lettersOf(inSpace)}${isColour ? "S" : "C"}`,
      spacing: [...(axes === 4 ? [1] : []), ...spacing, 1],
      orientation,
      metadata: {
        format: "MetaImage",
        interval: lengths[3] > 0 ? lengths[3] : undefined,
        scale: slope !== 0 && (slope !== 1 || intercept !== 0) ? { slope, intercept, type } : undefined,
      },
    };
  },
};

function encodeHeader(given: Grid, { layers }: Series, fields: Readonly<Record<string, unknown>>): Uint8Array {
  const grid = inMillimetres(given);
  let { origin, steps, sizes } = squareAffineOf(grid);
  if (layers.length > 1) {
    const widened = (vector: readonly number[], length: number): number[] => [...vector, 0, 0, 0].slice(0, length);
    const inSpace = completed(steps.map((step) => widened(step, 3)));
    steps = [...inSpace.map((step) => widened(step, 4)), [0, 0, 0, metadataOf(grid).interval ?? 1]];
    origin = widened(origin, 4);
    sizes = [...[...sizes, 1, 1].slice(0, 3), layers.length];
  }
  const spacing = steps.map((step) => Number(Math.hypot(...step).toPrecision(15)));
  const lines = Object.entries({
    ObjectType: "Image",
    NDims: sizes.length,
    BinaryData: "True",
    BinaryDataByteOrderMSB: "False",
    TransformMatrix: steps.flatMap((step, axis) => step.map((part) => part / spacing[axis])),
    Offset: origin,
    ElementSpacing: spacing,
    DimSize: sizes,
    ElementType: `MET_${TYPES[typeOf(grid.data)][0]}`,
    ...fields,
  });
  return fromText(lines.map(([key, value]) => `${key} = ${[value].flat().join(" ")}\n`).join(""));
}

export const metaImageWriter: Writer = {
  holdsSeries: true,
  check: (grid) => checkAxisCount(grid, "MetaImage", 1),

  async write(grid, series) {
    const packed = await deflate(encodeSamples(arranged(series).data));
    return [
      encodeHeader(grid, series, {
        CompressedData: "True",
        CompressedDataSize: packed.length,
        ElementDataFile: "LOCAL",
      }),
      packed,
    ];
  },
};

export const detachedMetaImageWriter: Writer = {
  ...metaImageWriter,
  isDetached: true,

  async write(grid, series, { stem, beside }) {
    if (/[%\p{Cc}]|^(\s|LIST)/u.test(stem))
      throw unsupported("a header cannot name a data file with such a name; use .mha");
    beside(".raw", [encodeSamples(arranged(series).data)]);
    return [encodeHeader(grid, series, { CompressedData: "False", ElementDataFile: `${stem}.raw` })];
  },
};
