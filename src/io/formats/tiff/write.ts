import { type Grid, spacingOf } from "../../../core/grid.js";
import { asNumbers } from "../../../core/mask.js";
import { hasAlpha, indexingOf, pixelsOf } from "../../colour.js";
import { deflate } from "../../compression.js";
import { metadataOf, unsupported, type Writer } from "../../format.js";
import { unitOf } from "../../geometry.js";
import { NOTE_KEY, noteOf } from "../../geometry-note.js";
import { encodeSamples, packBits, typeOf } from "../../samples.js";
import { FIELD, PHOTOMETRIC, RESOLUTION_UNITS, SAMPLE_KINDS, TAGS, type Tag } from "./directory.js";

const DEFLATE = 8;
const UNASSOCIATED_ALPHA = 2;
const LARGEST_LONG = 2 ** 32 - 1;

interface Field {
  type: number;
  count: number;
  bytes: Buffer;
}

type Fields = Partial<Record<Tag, Field>>;

function shorts(values: readonly number[]): Field {
  return { type: FIELD.short, count: values.length, bytes: encodeSamples(Uint16Array.from(values)) };
}

function long(value: number): Field {
  return { type: FIELD.long, count: 1, bytes: encodeSamples(Uint32Array.of(value)) };
}

function text(value: string): Field {
  const bytes = Buffer.from(`${value}\0`);
  return { type: FIELD.text, count: bytes.length, bytes };
}

/** The last convergent of the continued fraction whose two terms fit in 32 bits. */
function rational(value: number): Field {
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
function encodeDirectory(fields: Fields, start: number, isLast: boolean): Buffer {
  const entries = (Object.entries(fields) as [Tag, Field][]).sort(([one], [other]) => TAGS[one] - TAGS[other]);
  const table = Buffer.alloc(6 + 12 * entries.length);
  const parts = [table];
  let end = start + table.length;
  table.writeUInt16LE(entries.length);
  for (const [index, [tag, { type, count, bytes }]] of entries.entries()) {
    const at = 2 + 12 * index;
    table.writeUInt16LE(TAGS[tag], at);
    table.writeUInt16LE(type, at + 2);
    table.writeUInt32LE(count, at + 4);
    table.set(bytes.length > 4 ? long(end).bytes : bytes, at + 8);
    if (bytes.length <= 4) continue;
    parts.push(Buffer.concat([bytes], evenUp(bytes.length)));
    end += evenUp(bytes.length);
  }
  table.set(long(isLast ? 0 : end).bytes, table.length - 4);
  return Buffer.concat(parts);
}

function evenUp(length: number): number {
  return length + (length % 2);
}

/** The spacing as ImageJ writes it, which is how most programs read that of a stack. */
function geometryOf(grid: Grid): { everyPage: Fields; firstPage: Fields } {
  const [x, y, z] = spacingOf(grid).toReversed();
  const unit = unitOf(grid);
  const note = noteOf(grid);
  const stack = z === undefined ? [] : [`images=${grid.shape[0]}`, `slices=${grid.shape[0]}`];
  const lines = [...stack, ...(z && grid.spacing ? [`spacing=${z}`] : []), ...(unit ? [`unit=${unit}`] : [])];
  return {
    everyPage: {
      xResolution: rational(1 / x),
      yResolution: rational(1 / y),
      resolutionUnit: shorts([Math.max(1, RESOLUTION_UNITS.indexOf(unit))]),
    },
    firstPage: {
      ...(lines.length > 0 && { description: text(`ImageJ=1.11a\n${lines.join("\n")}\n`) }),
      ...(note && { software: text(`${NOTE_KEY} ${note}`) }),
    },
  };
}

function photometricOf(grid: Grid, channels: number, isIndexed: boolean): number {
  if (channels >= 3) return PHOTOMETRIC.rgb;
  if (isIndexed) return PHOTOMETRIC.palette;
  return metadataOf(grid).whiteIsZero ? PHOTOMETRIC.whiteIsZero : PHOTOMETRIC.blackIsZero;
}

export const tiffWriter: Writer = {
  check({ shape: { length } }) {
    if (length < 2 || length > 3) throw unsupported(`TIFF holds 2 or 3 axes, not ${length}; use .nrrd or .npy`);
  },

  async write(grid) {
    const [width, height, depth = 1] = grid.shape.toReversed();
    const { data, channels = 1 } = pixelsOf(grid);
    const indexing = channels === 1 ? indexingOf(grid) : {};
    // Few programs read 2 or 4 bits, and ImageJ reads no stack of 1.
    const bits = indexing.bits === 1 && depth === 1 ? 1 : 8 * data.BYTES_PER_ELEMENT;
    const { palette } = indexing;
    const shades = (part: number): number[] =>
      Array.from({ length: 2 ** bits }, (_, i) => 257 * (palette?.[i]?.[part] ?? 0));
    const { everyPage, firstPage } = geometryOf(grid);
    const fields: Fields = {
      ...everyPage,
      width: long(width),
      height: long(height),
      rowsPerStrip: long(height),
      samples: shorts([channels]),
      bits: shorts(Array(channels).fill(bits)),
      sampleFormat: shorts(Array(channels).fill(SAMPLE_KINDS.indexOf(typeOf(data).replace(/\d+/, "")))),
      compression: shorts([DEFLATE]),
      photometric: shorts([photometricOf(grid, channels, palette !== undefined)]),
      ...(palette && { colourMap: shorts([0, 1, 2].flatMap(shades)) }),
      ...(hasAlpha(channels) && { extraSamples: shorts([UNASSOCIATED_ALPHA]) }),
    };

    // The header, one strip for each page, and then the directories.
    const header = Buffer.from("II*\0\0\0\0\0");
    const parts: Buffer[] = [header];
    const pages: Fields[] = [];
    let end = header.length;
    const append = (part: Buffer): void => {
      parts.push(part.length % 2 === 0 ? part : Buffer.concat([part], part.length + 1));
      end += evenUp(part.length);
      if (end > LARGEST_LONG) throw unsupported("it would pass the 4 GiB of a TIFF file; use .nii.gz, .nrrd or .npy");
    };
    for (let z = 0, length = data.length / depth; z < depth; z++) {
      const slice = data.subarray(z * length, (z + 1) * length);
      const strip = await deflate(bits === 1 ? packBits(asNumbers(slice), width, 1) : encodeSamples(slice));
      pages.push({ ...fields, ...(z === 0 && firstPage), stripOffsets: long(end), stripLengths: long(strip.length) });
      append(strip);
    }
    header.writeUInt32LE(end, 4);
    for (const [z, page] of pages.entries()) append(encodeDirectory(page, end, z === depth - 1));
    return parts;
  },
};
