import { type Grid, product } from "../../../core/grid.js";
import { arranged, lettersOf } from "../../axes.js";
import { base64Of, concat, fromBase64 } from "../../bytes.js";
import { inflateAtMost, isGzip } from "../../coding/compression.js";
import {
  checkAxisCount,
  damaged,
  type Metadata,
  metadataOf,
  partOf,
  type Reader,
  type Reading,
  type Series,
  unsupported,
  type Writer,
} from "../../format.js";
import { inMillimetres, isLength, squareAffineOf, unitOf } from "../../geometry.js";
import {
  announcedBytes,
  decodeSamples,
  encodeSamples,
  type SampleType,
  typeOf,
  widthOf,
  withinLimit,
} from "../../samples.js";
import { scaleOf } from "../../scale.js";
import { analyzeGeometry, decodeGeometry, encodeGeometry } from "./geometry.js";
import { decodeHeader, encodeHeader, flavourOf, HEADER_BYTES, type NiftiFields, type NiftiHeader } from "./header.js";

type Extension = NonNullable<Metadata["nifti"]>["extensions"][number];

const DATATYPES: Readonly<Record<SampleType, number>> = {
  uint8: 2,
  int16: 4,
  int32: 8,
  float32: 16,
  float64: 64,
  int8: 256,
  uint16: 512,
  uint32: 768,
  int64: 1024,
  uint64: 1280,
};

/** By the low three bits of xyzt_units. */
const UNITS = [undefined, "m", "mm", "um"];

/** By the next three bits. */
const SECONDS = [undefined, 1, 1e-3, 1e-6];

/** Four bytes after the header say whether extensions follow. */
const EXTENDER_BYTES = 4;

/** Where SPM keeps, in an Analyze header, the indices of the cell at the origin. */
const ORIGINATOR = 253;

interface NiftiLayout {
  /** Of the axes of space, with x first. */
  sizes: number[];
  type: SampleType;
  /** The time points, and the components at each. */
  times: number;
  components: number;
  start: number;
  end: number;
}

function layoutOf({ version, singleFile, fields }: NiftiHeader, reading: Reading): NiftiLayout {
  const [axes, ...lengths] = fields.dim;
  const all = lengths.slice(0, axes);
  if (axes < 1 || axes > 7 || all.some((size) => size < 1)) {
    throw damaged(`its dimensions ${fields.dim.join(" ")} are not valid`);
  }
  const type = (Object.keys(DATATYPES) as SampleType[]).find((name) => DATATYPES[name] === fields.type[0]);
  if (!type) throw unsupported(`its datatype ${fields.type[0]} is not an integer or a float of up to 64 bits`);
  const [sizes, times = 1, components] = [all.slice(0, 3), all[3], product(all.slice(4))];
  const start = Math.max(
    Math.floor(fields.dataOffset[0]) || 0,
    singleFile ? HEADER_BYTES[version] + EXTENDER_BYTES : 0,
  );
  const length = announcedBytes(sizes.toReversed(), widthOf(type) * times * components, reading);
  withinLimit(start, reading);
  return { sizes, type, times, components, start, end: start + length };
}

/** The .img file of a header. */
async function imageOf({ name = "", sibling }: Reading, length: number): Promise<Uint8Array> {
  const stem = name.replace(/\.hdr(\.gz)?$/i, "");
  if (name && stem === name) throw damaged("it is damaged, or the header of an .hdr/.img pair under another name");
  const bytes = await sibling(...[".img", ".IMG", ".img.gz"].map((ending) => stem + ending));
  return isGzip(bytes) && bytes.length !== length ? inflateAtMost(bytes, length) : bytes;
}

/** Extensions hold such things as the names of the labels. */
function extensionsIn(bytes: Uint8Array, littleEndian: boolean): Extension[] {
  const extensions: Extension[] = [];
  for (let at = EXTENDER_BYTES; bytes[0] !== 0 && at + 8 <= bytes.length; ) {
    const [size, code] = decodeSamples(bytes.subarray(at), "int32", 2, littleEndian) as Int32Array;
    if (size < 16 || at + size > bytes.length) break;
    extensions.push({ code, base64: base64Of(bytes.subarray(at + 8, at + size)) });
    at += size;
  }
  return extensions;
}

function encodeExtension({ code, base64 }: Extension): Uint8Array {
  const content = fromBase64(base64);
  const size = 16 * Math.ceil((content.length + 8) / 16);
  return concat([encodeSamples(Int32Array.of(size, code)), content], size);
}

export const niftiReader: Reader = {
  recognises: (head) => flavourOf(head) !== undefined,

  lengthOf(head, reading) {
    const header = decodeHeader(head);
    return header.singleFile ? layoutOf(header, reading).end : undefined;
  },

  async read(bytes, reading) {
    const header = decodeHeader(bytes);
    const { version, littleEndian, singleFile, isAnalyze, fields } = header;
    const { sizes, type, times, components, start, end } = layoutOf(header, reading);
    const samples = partOf(singleFile ? bytes : await imageOf(reading, end), start, end - start, "the data");
    const volume = product(sizes) * widthOf(type);
    const read = async (pages: readonly number[]) => {
      const parts = pages.map((page) => samples.subarray(page * volume, (page + 1) * volume));
      return decodeSamples(
        parts.length > 1 ? concat(parts) : parts[0],
        type,
        parts.length * product(sizes),
        littleEndian,
      );
    };
    const [slope, intercept] = fields.scale.map((value) => (Number.isFinite(value) ? value : 0));
    const scale = slope !== 0 && (slope !== 1 || intercept !== 0) ? { slope, intercept, type } : undefined;
    const interval = fields.pixdim[4] * (SECONDS[(fields.units[0] >> 3) & 7] ?? 0);
    const extensions = extensionsIn(
      bytes.subarray(HEADER_BYTES[version], singleFile ? start : undefined),
      littleEndian,
    );
    const metadata: Metadata = isAnalyze
      ? { format: "Analyze", scale }
      : {
          format: "NIfTI",
          unit: UNITS[fields.units[0] & 7],
          interval: times > 1 && isLength(interval) ? interval : undefined,
          scale,
          nifti: { version, fields, extensions },
        };
    const originator = [...(decodeSamples(bytes.subarray(ORIGINATOR), "int16", 3, littleEndian) as Int16Array)];
    const { spacing = [], orientation } = isAnalyze
      ? analyzeGeometry(fields, sizes, originator)
      : decodeGeometry(fields, sizes.length);
    return {
      data: { axes: sizes.length, read },
      shape: [components, times, ...sizes.toReversed()],
      axes: `CT${lettersOf(sizes.length)}`,
      spacing: [1, 1, ...spacing],
      orientation,
      metadata,
    };
  },
};

/** The header with its extensions, and the values. */
function encodeNifti(given: Grid, series: Series, singleFile: boolean): [Uint8Array, Uint8Array] {
  // NIfTI names only metres, millimetres and micrometres.
  const grid = UNITS.includes(unitOf(given)) ? given : inMillimetres(given);
  const { nifti, interval } = metadataOf(grid);
  const original = nifti?.fields as NiftiFields | undefined;
  const count = series.layers.length;
  // ITK drops the third coordinate of a 2D image, so a plane that needs it is a volume of one slice, unless it came as 2D.
  const inSpace = original ? grid.shape.toReversed() : squareAffineOf(grid).sizes;
  const sizes = count > 1 ? [...[...inSpace, 1, 1].slice(0, 3), count] : inSpace;
  const version = sizes.some((length) => length >= 2 ** 15) ? 2 : (nifti?.version ?? 1);
  const extensions = concat((nifti?.extensions ?? []).map(encodeExtension));
  const { slope = 1, intercept = 0 } = scaleOf(grid) ?? {};
  const geometry = encodeGeometry(grid, original);
  const timeStep = original?.pixdim[4] ?? interval ?? 1;
  const timeUnit = original ? original.units[0] & ~7 : Number(interval !== undefined) << 3;
  const fields = {
    ...original,
    ...geometry,
    pixdim: geometry.pixdim.with(4, timeStep),
    headerBytes: [HEADER_BYTES[version]],
    dim: [sizes.length, ...sizes, ...Array(7 - sizes.length).fill(1)],
    type: [DATATYPES[typeOf(grid.data)], 8 * grid.data.BYTES_PER_ELEMENT],
    dataOffset: [singleFile ? HEADER_BYTES[version] + EXTENDER_BYTES + extensions.length : 0],
    scale: [slope, intercept],
    units: [timeUnit | Math.max(UNITS.indexOf(unitOf(grid)), 0)],
  };
  const extender = Uint8Array.of(Number(extensions.length > 0), 0, 0, 0);
  return [
    concat([encodeHeader(version, fields, singleFile), extender, extensions]),
    encodeSamples(arranged(series).data),
  ];
}

export const niftiWriter: Writer = {
  holdsSeries: true,
  keepsScale: () => true,
  check: (grid) => checkAxisCount(grid, "NIfTI", 1),
  write: async (grid, series) => encodeNifti(grid, series, true),
};

export const niftiPairWriter: Writer = {
  ...niftiWriter,
  isDetached: true,

  async write(grid, series, { beside }) {
    const [header, values] = encodeNifti(grid, series, false);
    beside(".img", [values]);
    return [header];
  },
};
