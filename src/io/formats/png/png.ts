import crc32 from "crc-32";
import { PNG } from "pngjs";
import { type Grid, product, spacingOf } from "../../../core/grid.js";
import { asNumbers } from "../../../core/mask.js";
import { indexingOf, pixelsOf } from "../../colour.js";
import { deflate, inflate } from "../../compression.js";
import {
  damaged,
  metadataOf,
  partOf,
  type Reader,
  type Stored,
  startsWith,
  unsupported,
  type Writer,
} from "../../format.js";
import { isDefaultResolution, millimetresIn, unitOf } from "../../geometry.js";
import { NOTE_KEY, noteOf, withNote } from "../../geometry-note.js";
import { allBelow, announcedBytes, encodeSamples, gather, packBits, typeOf } from "../../samples.js";

const SIGNATURE = "\x89PNG\r\n\x1a\n";
const INDEXED = 3;

/** For each colour type: the bit depths that it allows, and where its channels lie in RGBA. */
const COLOUR_TYPES = new Map([
  [0, { depths: [1, 2, 4, 8, 16], places: [0] }],
  [4, { depths: [8, 16], places: [0, 3] }],
  [2, { depths: [8, 16], places: [0, 1, 2] }],
  [6, { depths: [8, 16], places: [0, 1, 2, 3] }],
  [INDEXED, { depths: [1, 2, 4, 8], places: [0] }],
]);

/** The first column and row of each pass of an interlaced image, and its steps. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

type Chunk = [type: string, body: Buffer];

function chunksOf(bytes: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE.length; chunks.at(-1)?.[0] !== "IEND"; ) {
    const length = partOf(bytes, at, 4, "a chunk").readUInt32BE();
    const whole = partOf(bytes, at + 4, length + 8, "a chunk");
    if (crc32.buf(whole.subarray(0, -4)) !== whole.readInt32BE(length + 4)) throw damaged("a checksum is wrong");
    chunks.push([whole.toString("latin1", 0, 4), whole.subarray(4, -4)]);
    at += length + 12;
  }
  return chunks;
}

function words(...values: number[]): Buffer {
  return encodeSamples(Uint32Array.from(values), false);
}

function fileOf(chunks: readonly Chunk[]): Buffer[] {
  const parts = [...chunks, ["IEND", Buffer.alloc(0)] as Chunk].flatMap(([type, body]) => {
    const name = Buffer.from(type);
    return [words(body.length), name, body, words(crc32.buf(body, crc32.buf(name)))];
  });
  return [Buffer.from(SIGNATURE, "latin1"), ...parts];
}

function filteredLength(width: number, height: number, bitsPerPixel: number, interlaced: boolean): number {
  return (interlaced ? ADAM7 : [[0, 0, 1, 1]]).reduce((total, [x, y, dx, dy]) => {
    const columns = Math.ceil((width - x) / dx);
    return total + (columns > 0 ? Math.ceil((height - y) / dy) * (1 + Math.ceil((columns * bitsPerPixel) / 8)) : 0);
  }, 0);
}

function spacingIn(density: Buffer | undefined): number[] | undefined {
  const isPerMetre = density?.length === 9 && density[8] === 1;
  if (!isPerMetre) return undefined;
  const [x, y] = [density.readUInt32BE(0), density.readUInt32BE(4)];
  return x === 0 || y === 0 || isDefaultResolution(x * 0.0254, y * 0.0254) ? undefined : [1000 / y, 1000 / x];
}

function paletteIn(colours: Buffer | undefined, alphas: Buffer | undefined): number[][] {
  if (!colours) throw damaged("its palette is missing");
  const length = Math.floor(colours.length / 3);
  return Array.from({ length }, (_, index) => [...colours.subarray(3 * index, 3 * index + 3), alphas?.[index] ?? 255]);
}

export const pngReader: Reader = {
  recognises: (head) => startsWith(head, SIGNATURE),

  async read(bytes, reading) {
    const chunks = chunksOf(bytes);
    const bodies = (wanted: string): Buffer[] => chunks.filter(([type]) => type === wanted).map(([, body]) => body);
    const [header] = bodies("IHDR");
    if (header?.length !== 13) throw damaged("its header is missing");
    const [width, height, bits, colourType] = [header.readUInt32BE(0), header.readUInt32BE(4), header[8], header[9]];
    const kind = COLOUR_TYPES.get(colourType);
    if (!kind?.depths.includes(bits)) throw damaged(`no PNG has colour type ${colourType} at ${bits} bits`);
    const channels = kind.places.length;
    // pngjs makes RGBA of every image.
    announcedBytes([height, width], bits === 16 ? 8 : 4, reading);

    // It also inflates without a bound and applies the palette and transparency. So the length is checked first, and
    // it is shown an image of the same samples in which they are plain greys or colours.
    const packed = Buffer.concat(bodies("IDAT"));
    const length = filteredLength(width, height, bits * channels, header[12] === 1);
    const filtered = (await inflate(packed, length)).subarray(0, length);
    const plain = fileOf([
      ["IHDR", Buffer.from(header).fill(colourType === INDEXED ? 0 : colourType, 9, 10)],
      ["IDAT", await deflate(filtered, { level: 0 })],
    ]);
    const rgba = PNG.sync.read(Buffer.concat(plain), { skipRescale: true, checkCRC: false }).data;
    const sourceOf = (index: number): number => 4 * Math.floor(index / channels) + kind.places[index % channels];
    const data = gather(rgba, width * height * channels, sourceOf);

    const [transparency] = bodies("tRNS");
    const palette = colourType === INDEXED ? paletteIn(bodies("PLTE")[0], transparency) : undefined;
    if (palette && !allBelow(data, palette.length)) throw damaged("a pixel lies outside its palette");
    const keyed = !palette && transparency?.length === 2 * channels;
    const spacing = spacingIn(bodies("pHYs")[0]);
    const stored: Stored = {
      data,
      channels,
      shape: [height, width],
      spacing,
      transparent: keyed ? kind.places.map((_, channel) => transparency.readUInt16BE(2 * channel)) : undefined,
      metadata: { format: "PNG", unit: spacing && "mm", bits: bits < 8 ? bits : undefined, palette },
    };
    const note = bodies("tEXt").find((body) => startsWith(body, `${NOTE_KEY}\0`));
    return withNote(stored, note?.toString("utf8", NOTE_KEY.length + 1));
  },
};

function geometryChunks(grid: Grid): Chunk[] {
  const note = noteOf(grid);
  if (!note) return [];
  const chunks: Chunk[] = [["tEXt", Buffer.from(`${NOTE_KEY}\0${note}`)]];
  const millimetres = millimetresIn(unitOf(grid)) ?? 1;
  const [y, x] = spacingOf(grid)
    .slice(-2)
    .map((step) => Math.round(1000 / (step * millimetres)));
  const fits = Math.min(x, y) >= 1 && Math.max(x, y) < 2 ** 31;
  if (fits) chunks.push(["pHYs", Buffer.concat([words(x, y), Buffer.of(1)])]);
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
    const filtered = Buffer.alloc(rows.length + height);
    for (let y = 0; y < height; y++) rows.copy(filtered, y * (rowBytes + 1) + 1, y * rowBytes, (y + 1) * rowBytes);

    const colourType = palette ? INDEXED : [...COLOUR_TYPES.keys()][channels - 1];
    const chunks: Chunk[] = [["IHDR", Buffer.concat([words(width, height), Buffer.of(bits, colourType, 0, 0, 0)])]];
    if (palette) chunks.push(["PLTE", Buffer.from(palette.flatMap((colour) => colour.slice(0, 3)))]);
    if (palette?.some((colour) => colour[3] < 255)) chunks.push(["tRNS", Buffer.from(palette.map((rgba) => rgba[3]))]);
    return fileOf([...chunks, ...geometryChunks(grid), ["IDAT", await deflate(filtered)]]);
  },
};
