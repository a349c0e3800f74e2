import { type Grid, product, spacingOf } from "../../../core/grid.js";
import {
  chooseLayer,
  damaged,
  type Metadata,
  metadataOf,
  partOf,
  type Reader,
  type Reading,
  unsupported,
  type Writer,
} from "../../format.js";
import { millimetresIn, unitOf } from "../../geometry.js";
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
import { decodeGeometry, encodeGeometry } from "./geometry.js";
import { decodeHeader, encodeHeader, type Fields, flavourOf, HEADER_BYTES, type Header } from "./header.js";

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

/** Four bytes after the header say whether extensions follow. */
const EXTENDER_BYTES = 4;

interface Layout {
  shape: number[];
  type: SampleType;
  /** The time points or components, each a whole volume. */
  volumes: number;
  start: number;
  end: number;
}

function layoutOf({ version, singleFile, fields }: Header, reading: Reading): Layout {
  if (!singleFile) throw unsupported("it is the header of an .hdr/.img pair, or damaged; save it as one .nii file");
  const [axes, ...sizes] = fields.dim;
  if (axes < 1 || axes > 7 || sizes.slice(0, axes).some((size) => size < 1)) {
    throw damaged(`its dimensions ${fields.dim.join(" ")} are not valid`);
  }
  const type = (Object.keys(DATATYPES) as SampleType[]).find((name) => DATATYPES[name] === fields.type[0]);
  if (!type) throw unsupported(`its datatype ${fields.type[0]} is not an integer or a float of up to 64 bits`);
  const shape = sizes.slice(0, Math.min(axes, 3)).reverse();
  const volumes = product(sizes.slice(3, axes));
  const start = Math.max(Math.floor(fields.dataOffset[0]) || 0, HEADER_BYTES[version] + EXTENDER_BYTES);
  const length = announcedBytes(shape, widthOf(type) * volumes, reading);
  withinLimit(start, reading);
  return { shape, type, volumes, start, end: start + length };
}

/** Extensions hold such things as the names of the labels. */
function extensionsIn(bytes: Buffer, littleEndian: boolean): Extension[] {
  const extensions: Extension[] = [];
  for (let at = EXTENDER_BYTES; bytes[0] !== 0 && at + 8 <= bytes.length; ) {
    const [size, code] = decodeSamples(bytes.subarray(at), "int32", 2, littleEndian) as Int32Array;
    if (size < 16 || at + size > bytes.length) break;
    extensions.push({ code, base64: bytes.toString("base64", at + 8, at + size) });
    at += size;
  }
  return extensions;
}

function encodeExtension({ code, base64 }: Extension): Buffer {
  const content = Buffer.from(base64, "base64");
  const size = 16 * Math.ceil((content.length + 8) / 16);
  return Buffer.concat([encodeSamples(Int32Array.of(size, code)), content], size);
}

export const niftiReader: Reader = {
  hasLayers: true,
  recognises: (head) => flavourOf(head) !== undefined,
  lengthOf: (head, reading) => layoutOf(decodeHeader(head), reading).end,

  async read(bytes, reading) {
    const header = decodeHeader(bytes);
    const { version, littleEndian, fields } = header;
    const { shape, type, volumes, start, end } = layoutOf(header, reading);
    const samples = partOf(bytes, start, end - start, "the data");
    const volume = chooseLayer(volumes, `a time series or components (4D), ${volumes} volumes in all`, reading);
    const data = decodeSamples(
      samples.subarray((volume * samples.length) / volumes),
      type,
      product(shape),
      littleEndian,
    );
    const [slope, intercept] = fields.scale.map((value) => (Number.isFinite(value) ? value : 0));
    const extensions = extensionsIn(bytes.subarray(HEADER_BYTES[version], start), littleEndian);
    const metadata: Metadata = {
      format: "NIfTI",
      unit: UNITS[fields.units[0] & 7],
      scale: slope !== 0 && (slope !== 1 || intercept !== 0) ? { slope, intercept, type } : undefined,
      nifti: { version, fields, extensions },
    };
    return { data, shape, ...decodeGeometry(fields, shape.length), metadata };
  },
};

/** NIfTI names only metres, millimetres and micrometres; any other known unit is converted to millimetres. */
function inNiftiUnit(grid: Grid): { placed: Grid; unit: string | undefined } {
  const unit = unitOf(grid);
  const factor = millimetresIn(unit);
  if (UNITS.includes(unit) || !factor) return { placed: grid, unit };
  const convert = (lengths: readonly number[]): number[] => lengths.map((length) => length * factor);
  const orientation = grid.orientation && { ...grid.orientation, origin: convert(grid.orientation.origin) };
  return { placed: { ...grid, spacing: convert(spacingOf(grid)), orientation }, unit: "mm" };
}

export const niftiWriter: Writer = {
  check({ shape }) {
    if (shape.length > 3) throw unsupported(`NIfTI holds 3 axes of space, not ${shape.length}; use .nrrd or .npy`);
  },

  async write(grid) {
    const { data, shape } = grid;
    const { nifti } = metadataOf(grid);
    const original = nifti?.fields as Fields | undefined;
    const version = shape.some((length) => length >= 2 ** 15) ? 2 : (nifti?.version ?? 1);
    const extensions = Buffer.concat((nifti?.extensions ?? []).map(encodeExtension));
    const { slope = 1, intercept = 0 } = scaleOf(grid) ?? {};
    const { placed, unit } = inNiftiUnit(grid);
    const header = encodeHeader(version, {
      ...original,
      ...encodeGeometry(placed, original),
      headerBytes: [HEADER_BYTES[version]],
      dim: [shape.length, ...shape.toReversed(), ...Array(7 - shape.length).fill(1)],
      type: [DATATYPES[typeOf(data)], 8 * data.BYTES_PER_ELEMENT],
      dataOffset: [HEADER_BYTES[version] + EXTENDER_BYTES + extensions.length],
      scale: [slope, intercept],
      units: [((original?.units[0] ?? 0) & ~7) | Math.max(UNITS.indexOf(unit), 0)],
    });
    return [header, Buffer.of(Number(extensions.length > 0), 0, 0, 0), extensions, encodeSamples(data)];
  },
};
