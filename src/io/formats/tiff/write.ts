import { type Grid, spacingOf } from "../../../core/grid.js";
import { asNumbers } from "../../../core/mask.js";
import { concat, fromText, isSame, viewOf } from "../../bytes.js";
import { deflate } from "../../coding/compression.js";
import { NOTE_KEY, noteOf } from "../../coding/geometry-note.js";
import { hasAlpha, indexingOf, pixelsOf } from "../../colour.js";
import { checkAxisCount, metadataOf, type Series, unsupported, type Writer } from "../../format.js";
import { unitOf } from "../../geometry.js";
import { converted, encodeSamples, packBits, type SampleType, typeHolding, typeOf, widthOf } from "../../samples.js";
import { scaleOf } from "../../scale.js";
import { CARRIED, carriedBy } from "./carried.js";
import { FIELD, PHOTOMETRIC, RESOLUTION_UNITS, SAMPLE_KINDS, TAGS, type TiffTag } from "./directory.js";
import { omeDescription } from "./ome.js";

const DEFLATE = 8;
const UNASSOCIATED_ALPHA = 2;
const LARGEST_LONG = 2 ** 32 - 1;

interface TagEntry {
  type: number;
  count: number;
  bytes: Uint8Array;
}

type TagEntries = Partial<Record<TiffTag, TagEntry>>;

function shorts(values: readonly number[]): TagEntry {
  return { type: FIELD.short, count: values.length, bytes: encodeSamples(Uint16Array.from(values)) };
}

function long(value: number): TagEntry {
  return { type: FIELD.long, count: 1, bytes: encodeSamples(Uint32Array.of(value)) };
}

function text(value: string): TagEntry {
  const bytes = fromText(`${value}\0`);
  return { type: FIELD.text, count: bytes.length, bytes };
}

/** The last convergent of the continued fraction whose two terms fit in 32 bits. */
function rational(value: number): TagEntry {
  let [previous, best] = [
    [0, 1],
    [1, 0],
  ];
  for (let rest = Math.min(Math.max(value, 1 / LARGEST_LONG), LARGEST_LONG); ; rest = 1 / (rest % 1)) {
    const next = best.map((term, part) => Math.floor(rest) * term + previous[part]);
    if (!next.every((term) => term <= LARGEST_LONG)) break;
    [previous, best] = [best, next];
  }
  return { type: FIELD.rational, count: 1, bytes: encodeSamples(Uint32Array.from(best)) };
}

/** A directory that lies at `start`, followed by the values that are too long for their entries. */
function encodeDirectory(fields: TagEntries, start: number, isLast: boolean): Uint8Array {
  const entries = (Object.entries(fields) as [TiffTag, TagEntry][]).sort(([one], [other]) => TAGS[one] - TAGS[other]);
  const table = new Uint8Array(6 + 12 * entries.length);
  const parts: Uint8Array[] = [table];
  const view = viewOf(table);
  let end = start + table.length;
  view.setUint16(0, entries.length, true);
  for (const [index, [tag, { type, count, bytes }]] of entries.entries()) {
    const at = 2 + 12 * index;
    view.setUint16(at, TAGS[tag], true);
    view.setUint16(at + 2, type, true);
    view.setUint32(at + 4, count, true);
    table.set(bytes.length > 4 ? long(end).bytes : bytes, at + 8);
    if (bytes.length <= 4) continue;
    parts.push(concat([bytes], evenUp(bytes.length)));
    end += evenUp(bytes.length);
  }
  table.set(long(isLast ? 0 : end).bytes, table.length - 4);
  return concat(parts);
}

function evenUp(length: number): number {
  return length + (length % 2);
}

/** How many time points and channels there are. Layers of segments are stored as channels. */
function countsOf({ layers, along }: Series): { T: number; C: number } {
  return along === "L" ? { T: 1, C: layers.length } : { T: layers.length, C: 1 };
}

/** The axes and the spacing as ImageJ writes them, which is how most programs read those of a stack. */
function imageJDescription(grid: Grid, { T, C }: { T: number; C: number }): string | undefined {
  const [, , z] = spacingOf(grid).toReversed();
  const depth = z === undefined ? 1 : grid.shape[0];
  const scale = scaleOf(grid);
  const entries = {
    images: (z !== undefined || T * C > 1) && depth * T * C,
    channels: C > 1 && C,
    slices: z !== undefined && depth,
    frames: T > 1 && T,
    hyperstack: T * C > 1,
    mode: C > 1 && "composite",
    ...(scale && { cf: 0, c0: Number(scale.intercept), c1: Number(scale.slope), vunit: "Gray Value" }),
    spacing: grid.spacing && z,
    unit: unitOf(grid)?.replace("angstrom", "\\u00C5"),
    finterval: T > 1 && (Number(metadataOf(grid).interval) || false),
  };
  const lines = Object.entries(entries).filter(([, value]) => value !== false && value !== undefined);
  return lines.length > 0 ? `ImageJ=1.11a\n${lines.map(([key, value]) => `${key}=${value}\n`).join("")}` : undefined;
}

function placingFields(grid: Grid): TagEntries {
  const [x, y] = spacingOf(grid).toReversed();
  const carried = carriedBy(grid);
  const entries = Object.entries(CARRIED).flatMap(([tag, type]): [string, TagEntry][] => {
    const values = carried[tag];
    const Values = type === FIELD.double ? Float64Array : type === FIELD.short ? Uint16Array : Uint8Array;
    return values ? [[tag, { type, count: values.length, bytes: encodeSamples(new Values(values)) }]] : [];
  });
  return {
    xResolution: rational(1 / x),
    yResolution: rational(1 / y),
    resolutionUnit: shorts([Math.max(1, RESOLUTION_UNITS.indexOf(unitOf(grid)))]),
    ...Object.fromEntries(entries),
  };
}

/** ImageJ opens no samples of 64 bits, so those are narrowed where that changes no value. */
function narrowed(layers: readonly Grid[]): SampleType {
  const type = typeOf(layers[0].data);
  const narrower: SampleType[] = type === "float64" ? ["float32"] : ["uint8", "uint16", "int16", "int32", "uint32"];
  return (
    (widthOf(type) === 8 &&
      typeHolding(
        layers.map(({ data }) => data),
        narrower,
      )) ||
    type
  );
}

function photometricOf(grid: Grid, channels: number, isIndexed: boolean): number {
  if (channels >= 3) return PHOTOMETRIC.rgb;
  if (isIndexed) return PHOTOMETRIC.palette;
  return metadataOf(grid).whiteIsZero ? PHOTOMETRIC.whiteIsZero : PHOTOMETRIC.blackIsZero;
}

async function encodeTiff(grid: Grid, series: Series, isOme: boolean): Promise<Uint8Array[]> {
  const [width, height, depth = 1] = grid.shape.toReversed();
  const coloured = series.layers.map(pixelsOf);
  const isAlike = coloured.every(
    ({ data, channels }) => channels === coloured[0].channels && typeOf(data) === typeOf(coloured[0].data),
  );
  const layers = series.layers.map((layer, index) => ({ ...layer, channels: 1, ...(isAlike && coloured[index]) }));
  const { channels = 1 } = layers[0];
  const type = narrowed(layers);
  if (isOme && type.endsWith("int64"))
    throw unsupported("OME-TIFF has no integers of 64 bits; use .tif, .nrrd or .npy");
  const indexings = layers.map((layer) => (channels === 1 ? indexingOf(layer) : {}));
  const { palette, bits: narrow } = indexings.every((other) => isSame(other, indexings[0])) ? indexings[0] : {};
  // Few programs read 2 or 4 bits, and ImageJ reads no stack of 1.
  const bits = narrow === 1 && depth * layers.length === 1 && !isOme ? 1 : 8 * widthOf(type);
  const shades = (part: number): number[] =>
    Array.from({ length: 2 ** bits }, (_, i) => 257 * (palette?.[i]?.[part] ?? 0));
  const fields: TagEntries = {
    ...placingFields(grid),
    width: long(width),
    height: long(height),
    rowsPerStrip: long(height),
    samples: shorts([channels]),
    bits: shorts(Array(channels).fill(bits)),
    sampleFormat: shorts(Array(channels).fill(SAMPLE_KINDS.indexOf(type.replace(/\d+/, "")))),
    compression: shorts([DEFLATE]),
    photometric: shorts([photometricOf(grid, channels, palette !== undefined)]),
    ...(palette && { colourMap: shorts([0, 1, 2].flatMap(shades)) }),
    ...(hasAlpha(channels) && { extraSamples: shorts([UNASSOCIATED_ALPHA]) }),
  };
  const counts = countsOf(series);
  const description = isOme ? omeDescription(grid, type, channels, counts) : imageJDescription(grid, counts);
  const note = noteOf(grid);
  const firstPage = {
    ...(description && { description: text(description) }),
    ...(note && { software: text(`${NOTE_KEY} ${note}`) }),
  };

  // The header, one strip for each page, and then the directories.
  const header = fromText("II*\0\0\0\0\0");
  const parts = [header];
  const pages: TagEntries[] = [];
  let end = header.length;
  const append = (part: Uint8Array): void => {
    parts.push(part.length % 2 === 0 ? part : concat([part], part.length + 1));
    end += evenUp(part.length);
    if (end > LARGEST_LONG) throw unsupported("it would pass the 4 GiB of a TIFF file; use .nii.gz, .nrrd or .npy");
  };
  for (let page = 0, length = height * width * channels; page < depth * layers.length; page++) {
    // ImageJ runs through the channels first.
    const [layer, z] =
      counts.C > 1 && !isOme
        ? [page % counts.C, Math.floor(page / counts.C)]
        : [Math.floor(page / depth), page % depth];
    const slice = converted(layers[layer].data.subarray(z * length, (z + 1) * length), type);
    const strip = await deflate(bits === 1 ? packBits(asNumbers(slice), width, 1) : encodeSamples(slice));
    pages.push({ ...fields, ...(page === 0 && firstPage), stripOffsets: long(end), stripLengths: long(strip.length) });
    append(strip);
  }
  viewOf(header).setUint32(4, end, true);
  for (const [index, page] of pages.entries()) append(encodeDirectory(page, end, index === pages.length - 1));
  return parts;
}

export const tiffWriter: Writer = {
  holdsSeries: true,
  keepsScale: (grid) => metadataOf(grid).format === "TIFF",
  check: (grid) => checkAxisCount(grid, "TIFF"),
  write: (grid, series) => encodeTiff(grid, series, false),
};

export const omeTiffWriter: Writer = {
  ...tiffWriter,
  keepsScale: undefined,
  write: (grid, series) => encodeTiff(grid, series, true),
};
