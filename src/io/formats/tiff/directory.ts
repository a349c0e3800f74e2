import { asNumbers } from "../../../core/mask.js";
import { startsWith, textOf, viewOf } from "../../bytes.js";
import { damaged, partOf } from "../../format.js";
import { decodeSamples, type SampleType, widthOf } from "../../samples.js";

export const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samples: 277,
  rowsPerStrip: 278,
  stripLengths: 279,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  faxOptions: 292,
  resolutionUnit: 296,
  software: 305,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileLengths: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  depth: 32997,
  tileDepth: 32998,
  modelPixelScale: 33550,
  metamorphPlanes: 33629,
  modelTiepoints: 33922,
  modelTransformation: 34264,
  geoKeys: 34735,
  geoDoubles: 34736,
  geoText: 34737,
  noData: 42113,
} as const;

export type TiffTag = keyof typeof TAGS;

export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, yCbCr: 6 };

/** By SampleFormat. */
export const SAMPLE_KINDS = [undefined, "uint", "int", "float", "uint"];

/** By ResolutionUnit. */
export const RESOLUTION_UNITS = [undefined, undefined, "inch", "cm"];

export const FIELD = { text: 2, short: 3, long: 4, rational: 5, double: 12 };

/** How the values of each type of field are stored. A rational is two of them. */
const FIELD_TYPES: Readonly<Record<number, SampleType>> = {
  1: "uint8",
  [FIELD.text]: "uint8",
  [FIELD.short]: "uint16",
  [FIELD.long]: "uint32",
  [FIELD.rational]: "uint32",
  7: "uint8",
  8: "int16",
  9: "int32",
  11: "float32",
  [FIELD.double]: "float64",
  16: "uint64",
};

/** The tags of one page. A value is decoded when it is asked for, so an unknown or damaged tag costs nothing. */
export class Directory {
  readonly littleEndian: boolean;
  readonly next: number;
  /** The bytes that its entries take. */
  readonly length: number;
  /** An offset has 4 bytes, or 8 in BigTIFF. */
  private readonly word: "uint32" | "uint64";
  private readonly entries = new Map<number, number>();

  /** Without `start`, the first directory. */
  constructor(
    readonly file: Uint8Array,
    start?: number,
  ) {
    this.littleEndian = startsWith(file, "II");
    const big = this.read(2, "uint16") === 43;
    this.word = big ? "uint64" : "uint32";
    const at = start ?? this.read(big ? 8 : 4, this.word);
    const [first, size] = big ? [at + 8, 20] : [at + 2, 12];
    this.length = size * this.read(at, big ? "uint64" : "uint16");
    if (this.length === 0) throw damaged("it has a page with no tags");
    this.next = this.read(first + this.length, this.word);
    for (let entry = first; entry < first + this.length; entry += size) {
      this.entries.set(this.read(entry, "uint16"), entry);
    }
  }

  has(tag: TiffTag): boolean {
    return this.entries.has(TAGS[tag]);
  }

  bytes(tag: TiffTag): Uint8Array {
    return this.field(tag)?.bytes ?? new Uint8Array();
  }

  text(tag: TiffTag): string {
    return textOf(this.bytes(tag).subarray(0, 2 ** 26)).split("\0", 1)[0];
  }

  /** How many values a tag has. */
  count(tag: TiffTag): number {
    const entry = this.entries.get(TAGS[tag]);
    return entry === undefined ? 0 : this.read(entry + 4, this.word);
  }

  numbers(tag: TiffTag, most = Infinity): number[] {
    const field = this.field(tag);
    if (!field) return [];
    const { bytes, type, parts } = field;
    const count = Math.min(bytes.length / widthOf(type), most * parts);
    const values = [...asNumbers(decodeSamples(bytes, type, count, this.littleEndian))];
    return parts === 1 ? values : values.flatMap((value, at) => (at % 2 === 0 ? [value / values[at + 1]] : []));
  }

  /** The first value of a tag, which is required unless there is a `usual` one. */
  number(tag: TiffTag, usual?: number): number {
    const value = this.numbers(tag, 1)[0] ?? usual;
    if (value === undefined) throw damaged(`its tag ${TAGS[tag]} (${tag}) is missing`);
    return value;
  }

  private field(tag: TiffTag): { bytes: Uint8Array; type: SampleType; parts: number } | undefined {
    const entry = this.entries.get(TAGS[tag]);
    if (entry === undefined) return undefined;
    const code = this.read(entry + 2, "uint16");
    const type = FIELD_TYPES[code];
    if (!type) return undefined;
    const parts = code === FIELD.rational ? 2 : 1;
    const length = this.read(entry + 4, this.word) * parts * widthOf(type);
    const slot = entry + 4 + widthOf(this.word);
    const start = length <= widthOf(this.word) ? slot : this.read(slot, this.word);
    return { bytes: partOf(this.file, start, length, `the tag ${TAGS[tag]}`), type, parts };
  }

  private read(at: number, type: "uint16" | "uint32" | "uint64"): number {
    const view = viewOf(partOf(this.file, at, widthOf(type), "a directory"));
    if (type === "uint64") return Number(view.getBigUint64(0, this.littleEndian));
    return type === "uint32" ? view.getUint32(0, this.littleEndian) : view.getUint16(0, this.littleEndian);
  }
}

export function directoriesOf(file: Uint8Array): Directory[] {
  const directories = [new Directory(file)];
  const seen = new Set<number>();
  for (let last = directories[0], room = file.length; last.next !== 0; directories.push(last)) {
    room -= last.length;
    if (seen.has(last.next) || room < 0) throw damaged("its pages form a loop");
    seen.add(last.next);
    last = new Directory(file, last.next);
  }
  return directories;
}
