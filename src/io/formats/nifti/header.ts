import { asNumbers } from "../../../core/mask.js";
import { fromLatin1, startsWith, viewOf } from "../../bytes.js";
import { partOf } from "../../format.js";
import { allocate, decodeSamples, encodeSamples, type SampleType } from "../../samples.js";

export type Version = 1 | 2;
type Place = readonly [offset: number, type: SampleType];

export const HEADER_BYTES = { 1: 348, 2: 540 };
const MAGIC = { 1: { at: 344, text: "n+1\0" }, 2: { at: 4, text: "n+2\0\r\n\x1a\n" } };

/** How many values each field has, and where NIfTI-1 and NIfTI-2 keep them. Neighbouring fields are taken together. */
const LAYOUT = {
  headerBytes: [1, [0, "int32"], [0, "int32"]],
  dim: [8, [40, "int16"], [16, "int64"]],
  intentParameters: [3, [56, "float32"], [80, "float64"]],
  intentCode: [1, [68, "int16"], [504, "int32"]],
  /** datatype, bitpix */
  type: [2, [70, "int16"], [12, "int16"]],
  pixdim: [8, [76, "float32"], [104, "float64"]],
  dataOffset: [1, [108, "float32"], [168, "int64"]],
  /** scl_slope, scl_inter */
  scale: [2, [112, "float32"], [176, "float64"]],
  units: [1, [123, "uint8"], [500, "int32"]],
  /** descrip, aux_file */
  description: [104, [148, "uint8"], [240, "uint8"]],
  /** qform_code, sform_code */
  codes: [2, [252, "int16"], [344, "int32"]],
  /** quatern_b, _c, _d, qoffset_x, _y, _z */
  qform: [6, [256, "float32"], [352, "float64"]],
  /** srow_x, _y, _z */
  sform: [12, [280, "float32"], [400, "float64"]],
  intentName: [16, [328, "uint8"], [508, "uint8"]],
  /** cal_max, cal_min, slice_duration, toffset */
  display: [4, [124, "float32"], [192, "float64"]],
  dimInfo: [1, [39, "uint8"], [524, "uint8"]],
  sliceStart: [1, [74, "int16"], [224, "int64"]],
  sliceEnd: [1, [120, "int16"], [232, "int64"]],
  sliceCode: [1, [122, "uint8"], [496, "int32"]],
} as const satisfies Record<string, readonly [number, Place, Place]>;

export type NiftiFields = Record<keyof typeof LAYOUT, number[]>;

export interface NiftiHeader {
  version: Version;
  littleEndian: boolean;
  /** The data follows in the same file, and not in an .img beside it. */
  singleFile: boolean;
  /** It is of NIfTI's forerunner, which has other things in the place of many fields. */
  isAnalyze: boolean;
  fields: NiftiFields;
}

/** The first field is the header's own length, which tells both the version and the byte order. */
export function flavourOf(head: Uint8Array): Pick<NiftiHeader, "version" | "littleEndian"> | undefined {
  if (head.length < 4) return undefined;
  for (const version of [1, 2] as const) {
    if (viewOf(head).getInt32(0, true) === HEADER_BYTES[version]) return { version, littleEndian: true };
    if (viewOf(head).getInt32(0) === HEADER_BYTES[version]) return { version, littleEndian: false };
  }
  return undefined;
}

export function decodeHeader(bytes: Uint8Array): NiftiHeader {
  const { version, littleEndian } = flavourOf(bytes) ?? { version: 1, littleEndian: true };
  const header = partOf(bytes, 0, HEADER_BYTES[version], "the header");
  const entries = Object.entries(LAYOUT).map(([name, layout]) => {
    const [offset, type] = layout[version];
    return [name, [...asNumbers(decodeSamples(header.subarray(offset), type, layout[0], littleEndian))]];
  });
  const { at, text } = MAGIC[version];
  const singleFile = startsWith(header, text.slice(0, 3), at);
  const isAnalyze = !singleFile && !startsWith(header, `ni${version}`, at);
  return { version, littleEndian, singleFile, isAnalyze, fields: Object.fromEntries(entries) };
}

/** Little-endian, with zeros in the fields that are not given. */
export function encodeHeader(version: Version, fields: Partial<NiftiFields>, singleFile: boolean): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES[version]);
  for (const [name, layout] of Object.entries(LAYOUT)) {
    const [offset, type] = layout[version];
    const samples = allocate(type, layout[0]);
    for (const [index, value] of fields[name as keyof NiftiFields]?.entries() ?? []) {
      samples[index] = type === "int64" ? BigInt(value) : value;
    }
    header.set(encodeSamples(samples), offset);
  }
  const { at, text } = MAGIC[version];
  header.set(fromLatin1(singleFile ? text : text.replace("+", "i")), at);
  return header;
}
