import crc32 from "crc-32";
import { type Grid, product, spacingOf } from "../../../core/grid.js";
import { asNumbers } from "../../../core/mask.js";
import { concat, fromLatin1, fromText, isSame, latin1Of, startsWith, textOf, viewOf } from "../../bytes.js";
import { deflate, inflate } from "../../coding/compression.js";
import { NOTE_KEY, noteOf, withNote } from "../../coding/geometry-note.js";
import { indexingOf, pixelsOf } from "../../colour.js";
import { type Contents, damaged, metadataOf, partOf, type Reader, unsupported, type Writer } from "../../format.js";
import { isDefaultResolution, millimetresIn, unitOf } from "../../geometry.js";
import { allBelow, announcedBytes, encodeSamples, packBits, typeOf } from "../../samples.js";
import { filteredLength, samplesOf } from "./scanlines.js";

const SIGNATURE = "\x89PNG\r\n\x1a\n";
const INDEXED = 3;

/** For each colour type: the bit depths that it allows, and its channels. */
const COLOUR_TYPES = new Map([
  [0, { depths: [1, 2, 4, 8, 16], channels: 1 }],
  [4, { depths: [8, 16], channels: 2 }],
  [2, { depths: [8, 16], channels: 3 }],
  [6, { depths: [8, 16], channels: 4 }],
  [INDEXED, { depths: [1, 2, 4, 8], channels: 1 }],
]);

type PngChunk = [type: string, body: Uint8Array];

function chunksOf(bytes: Uint8Array): PngChunk[] {
  const chunks: PngChunk[] = [];
  for (let at = SIGNATURE.length; chunks.at(-1)?.[0] !== "IEND"; ) {
    const length = viewOf(partOf(bytes, at, 4, "a chunk")).getUint32(0);
    const whole = partOf(bytes, at + 4, length + 8, "a chunk");
    if (crc32.buf(whole.subarray(0, -4)) !== viewOf(whole).getInt32(length + 4)) throw damaged("a checksum is wrong");
    chunks.push([latin1Of(whole, 0, 4), whole.subarray(4, -4)]);
    at += length + 12;
  }
  return chunks;
}

function words(...values: number[]): Uint8Array {
  return encodeSamples(Uint32Array.from(values), false);
}

function fileOf(chunks: readonly PngChunk[]): Uint8Array[] {
  const parts = [...chunks, ["IEND", new Uint8Array(0)] as PngChunk].flatMap(([type, body]) => {
    const name = fromLatin1(type);
    return [words(body.length), name, body, words(crc32.buf(body, crc32.buf(name)))];
  });
  return [fromLatin1(SIGNATURE), ...parts];
}

/** The pixels to a metre along x and y. */
function densityIn(body: Uint8Array | undefined): number[] | undefined {
  const isPerMetre = body?.length === 9 && body[8] === 1;
  return isPerMetre ? [0, 4].map((at) => viewOf(body).getUint32(at)) : undefined;
}

/** The density that stands for a spacing, with x first, if a PNG can hold it. */
function densityFor(spacing: readonly number[], unit: string | undefined): number[] | undefined {
  const density = spacing.slice(0, 2).map((step) => Math.round(1000 / (step * (millimetresIn(unit) ?? 1))));
  return density.every((pixels) => pixels >= 1 && pixels < 2 ** 31) ? density : undefined;
}

function paletteIn(colours: Uint8Array | undefined, alphas: Uint8Array | undefined): number[][] {
  if (!colours) throw damaged("its palette is missing");
  const length = Math.floor(colours.length / 3);
  return Array.from({ length }, (_, index) => [...colours.subarray(3 * index, 3 * index + 3), alphas?.[index] ?? 255]);
}

export const pngReader: Reader = {
  recognises: (head) => startsWith(head, SIGNATURE),

  async read(bytes, reading) {
    const chunks = chunksOf(bytes);
    const bodies = (wanted: string): Uint8Array[] => chunks.filter(([type]) => type === wanted).map(([, body]) => body);
    const [header] = bodies("IHDR");
    if (header?.length !== 13) throw damaged("its header is missing");
    const [width, height, bits, colourType] = [
      viewOf(header).getUint32(0),
      viewOf(header).getUint32(4),
      header[8],
      header[9],
    ];
    const kind = COLOUR_TYPES.get(colourType);
    if (!kind?.depths.includes(bits)) throw damaged(`no PNG has colour type ${colourType} at ${bits} bits`);
    const { channels } = kind;
    announcedBytes([height, width], channels * Math.ceil(bits / 8), reading);
    const raster = { width, height, channels, bits, isInterlaced: header[12] === 1 };
    const data = samplesOf(await inflate(concat(bodies("IDAT")), filteredLength(raster)), raster);

    const [transparency] = bodies("tRNS");
    const palette = colourType === INDEXED ? paletteIn(bodies("PLTE")[0], transparency) : undefined;
    if (palette && !allBelow(data, palette.length)) throw damaged("a pixel lies outside its palette");
    const keyed = !palette && transparency?.length === 2 * channels;
    const density = densityIn(bodies("pHYs")[0]);
    const [x = 0, y = 0] = density ?? [];
    const spacing = x * y === 0 || isDefaultResolution(x * 0.0254, y * 0.0254) ? undefined : [1000 / y, 1000 / x, 1];
    const contents: Contents = {
      data,
      shape: [height, width, channels],
      axes: "YXS",
      spacing,
      transparent: keyed
        ? Array.from({ length: channels }, (_, k) => viewOf(transparency).getUint16(2 * k))
        : undefined,
      metadata: { format: "PNG", unit: spacing && "mm", bits: bits < 8 ? bits : undefined, palette },
    };
    const note = bodies("tEXt").find((body) => startsWith(body, `${NOTE_KEY}\0`));
    const text = note && textOf(note.subarray(NOTE_KEY.length + 1));
    return withNote(contents, text, (noted, unit) => !density || isSame(density, densityFor(noted, unit)));
  },
};

function geometryChunks(grid: Grid): PngChunk[] {
  const note = noteOf(grid);
  if (!note) return [];
  const chunks: PngChunk[] = [["tEXt", fromText(`${NOTE_KEY}\0${note}`)]];
  const density = densityFor(spacingOf(grid).toReversed(), unitOf(grid));
  if (density) chunks.push(["pHYs", concat([words(...density), Uint8Array.of(1)])]);
  return chunks;
}

/** PNG has no image in which 0 is white, but a palette shows the same values in the same way. */
function invertedGreys(bits: number): number[][] {
  const top = 2 ** bits - 1;
  return Array.from({ length: top + 1 }, (_, value) => [...Array(3).fill(255 - (255 * value) / top), 255]);
}

export const pngWriter: Writer = {
  check(grid) {
    if (grid.shape.length < 2 || product(grid.shape.slice(0, -2)) > 1) {
      throw unsupported(`PNG holds 2 axes, and this grid has ${grid.shape.length}; use .tif, .nii.gz, .nrrd or .npy`);
    }
    if (!allBelow(pixelsOf(grid).data, 2 ** 16)) {
      throw unsupported("PNG holds only whole numbers from 0 to 65535; use .tif, .nii.gz, .nrrd or .npy");
    }
  },

  async write(grid) {
    const [height, width] = grid.shape.slice(-2);
    const { data, channels = 1 } = pixelsOf(grid);
    const indexing = channels === 1 ? indexingOf(grid) : {};
    const bits = indexing.bits ?? (typeOf(data) === "uint16" || !allBelow(data, 256) ? 16 : 8);
    const palette = indexing.palette ?? (metadataOf(grid).whiteIsZero && bits <= 8 ? invertedGreys(bits) : undefined);
    const values = asNumbers(data);
    const rows = bits === 16 ? encodeSamples(new Uint16Array(values), false) : packBits(values, width * channels, bits);

    // Each row starts with its filter, 0: masks and labels compress best unfiltered.
    const rowBytes = rows.length / height;
    const filtered = new Uint8Array(rows.length + height);
    for (let y = 0; y < height; y++)
      filtered.set(rows.subarray(y * rowBytes, (y + 1) * rowBytes), y * (rowBytes + 1) + 1);

    const colourType = palette ? INDEXED : [...COLOUR_TYPES.keys()][channels - 1];
    const chunks: PngChunk[] = [["IHDR", concat([words(width, height), Uint8Array.of(bits, colourType, 0, 0, 0)])]];
    if (palette) chunks.push(["PLTE", Uint8Array.from(palette.flatMap((colour) => colour.slice(0, 3)))]);
    if (palette?.some((colour) => colour[3] < 255))
      chunks.push(["tRNS", Uint8Array.from(palette.map((rgba) => rgba[3]))]);
    return fileOf([...chunks, ...geometryChunks(grid), ["IDAT", await deflate(filtered)]]);
  },
};
