/** Writes an OME-Zarr image: its chunks in any order and from any number of processes, and last its metadata. */
import { registry } from "zarrita";
import { product, stridesOf, type TypedArray } from "../../../core/grid.js";
import { forEachRow, type Region, shapeOf } from "../../../core/region.js";
import { overlapOf, shifted, Tiling } from "../../../core/tiling.js";
import { unsupported } from "../../format.js";
import { allocate, encodeSamples, typeOf, widthOf } from "../../samples.js";
import { checksum } from "./codecs.js";
import { type Header, isSpace, spaceOf } from "./header.js";
import { encodeJson } from "./metadata.js";
import { attributesOf } from "./ome.js";
import { sampleTypeOf } from "./read.js";

/** Stores some bytes under a key, whole or not at all. */
export type Put = (key: string, bytes: Uint8Array) => Promise<void>;

/** The side of a chunk, by the number of axes of space. */
const CHUNK_SIDES: Readonly<Record<number, number>> = { 2: 1024, 3: 128 };
/** The codec is WASM, so its bytes are the same on every machine. */
const ZSTD = { level: 1 };

export function checkHeader(header: Header): void {
  const { length } = spaceOf(header);
  if (!CHUNK_SIDES[length]) throw unsupported(`OME-Zarr holds 2 or 3 axes of space, and the grid has ${length}`);
}

export function chunksOf(header: Header): number[] {
  const side = CHUNK_SIDES[spaceOf(header).length];
  return header.axes.map((axis) => (isSpace(axis) ? Math.min(side, axis.length) : 1));
}

/**
 * The levels of an image, down to one that fits in a chunk. Each takes every second cell of the last, so labels stay labels
 * and the first cell keeps its place. An axis of thick slices waits until the others have caught up. Labels beside
 * an image have its levels instead.
 */
export function pyramidOf(header: Header): Header[] {
  if (header.pyramid) return header.pyramid.levels.map((axes) => ({ ...header, axes }));
  const chunks = chunksOf(header);
  if (header.axes.every((axis, k) => !isSpace(axis) || axis.length <= chunks[k])) return [header];
  const finest = Math.min(...header.axes.flatMap((axis) => (isSpace(axis) && axis.length > 1 ? axis.scale : [])));
  const axes = header.axes.map((axis) =>
    isSpace(axis) && axis.length > 1 && !(axis.scale >= 2 * finest && finest > 0)
      ? { ...axis, length: Math.ceil(axis.length / 2), scale: 2 * axis.scale }
      : axis,
  );
  return [header, ...pyramidOf({ ...header, axes })];
}

/** Along each axis, the cells of a finer level that lie nearest to those of a region of a coarser one. */
function sourcesOf(fine: Header, coarse: Header, { low, high }: Region): number[][] {
  return coarse.axes.map(({ length, scale, translation }, k) => {
    const from = fine.axes[k];
    // Stores before version 0.4 have no scales, so only the lengths tell how much coarser a level is.
    const factor = scale === from.scale ? from.length / length : scale / from.scale;
    const first = (translation - from.translation) / from.scale || 0;
    return Array.from({ length: high[k] - low[k] }, (_, index) =>
      Math.min(Math.max(Math.ceil(first + factor * (low[k] + index) - 0.501), 0), from.length - 1),
    );
  });
}

/** The region of a finer level from which a region of a coarser one is made. */
export function finerRegion(fine: Header, coarse: Header, region: Region): Region {
  const sources = sourcesOf(fine, coarse, region);
  return { low: sources.map(([first]) => first), high: sources.map((cells) => cells[cells.length - 1] + 1) };
}

/** The values of a region of a coarser level, picked from those of a region of a finer one that holds its sources. */
export function subsampled(data: TypedArray, held: Region, fine: Header, coarse: Header, region: Region): TypedArray {
  const strides = stridesOf(shapeOf(held));
  const offsets = sourcesOf(fine, coarse, region).map((cells, k) =>
    cells.map((cell) => (cell - held.low[k]) * strides[k]),
  );
  const columns = Int32Array.from(offsets.pop() ?? []);
  const rows = offsets.reduce((starts, along) => starts.flatMap((start) => along.map((offset) => start + offset)), [0]);
  const picked = allocate(typeOf(data), rows.length * columns.length);
  for (let row = 0, at = 0; row < rows.length; row++) {
    for (let k = 0; k < columns.length; k++) picked[at++] = data[rows[row] + columns[k]];
  }
  return picked;
}

/** Writes a region of a level, which is made of whole chunks. Those that hold only zeros are left out. */
export async function writeChunks(
  put: Put,
  header: Header,
  level: number,
  region: Region,
  data: TypedArray,
): Promise<void> {
  const chunks = chunksOf(header);
  const lengths = header.axes.map(({ length }) => length);
  const tiling = new Tiling(lengths, chunks);
  const zstd = (await registry.get("zstd")?.())?.fromConfig(ZSTD, undefined as never) as unknown as {
    encode(bytes: Uint8Array): Promise<Uint8Array>;
  };
  const chunk = allocate(typeOf(data), product(chunks));
  for (const index of tiling.touching(region)) {
    const whole = tiling.regionOf(index);
    const part = overlapOf(whole, region);
    const rows: number[] = [];
    forEachRow(chunks, shifted(part, whole.low), (inChunk) => rows.push(inChunk));
    if (product(shapeOf(part)) < chunk.length) new Uint8Array(chunk.buffer).fill(0);
    forEachRow(shapeOf(region), shifted(part, region.low), (inData, inPart, width) =>
      chunk.set(data.subarray(inData, inData + width) as never, rows[inPart / width]),
    );
    if (isZero(chunk)) continue;
    const packed = await zstd.encode(encodeSamples(chunk));
    const key = [level, ...(header.version === 3 ? ["c"] : []), ...tiling.placeOf(index)].join("/");
    await put(key, header.version === 3 ? checksum.encode(packed) : packed);
  }
}

function isZero({ buffer, byteLength }: TypedArray): boolean {
  const words = byteLength % 4 === 0 ? new Int32Array(buffer) : new Uint8Array(buffer);
  for (let k = 0; k < words.length; k++) if (words[k] !== 0) return false;
  return true;
}

function putJson(put: Put, key: string, value: object): Promise<void> {
  return put(key, encodeJson(value));
}

/** Writes the metadata of the array of each level. */
export async function writeArrays(put: Put, levels: readonly Header[]): Promise<void> {
  for (const [level, header] of levels.entries()) {
    if (header.version === 3) await putJson(put, `${level}/zarr.json`, arrayOfVersion3(header));
    else await putJson(put, `${level}/.zarray`, arrayOfVersion2(header));
  }
}

/** Writes what makes the arrays an image. */
export async function writeGroup(put: Put, levels: readonly Header[]): Promise<void> {
  const attributes = attributesOf(levels);
  if (levels[0].version === 3) return putJson(put, "zarr.json", { zarr_format: 3, node_type: "group", attributes });
  await putJson(put, ".zattrs", attributes);
  await putJson(put, ".zgroup", { zarr_format: 2 });
}

function arrayOfVersion3(header: Header): object {
  return {
    zarr_format: 3,
    node_type: "array",
    shape: header.axes.map(({ length }) => length),
    data_type: header.type,
    chunk_grid: { name: "regular", configuration: { chunk_shape: chunksOf(header) } },
    chunk_key_encoding: { name: "default", configuration: { separator: "/" } },
    fill_value: header.type === "bool" ? false : 0,
    codecs: [
      { name: "bytes", configuration: { endian: "little" } },
      { name: "zstd", configuration: { ...ZSTD, checksum: false } },
      { name: "crc32c" },
    ],
    dimension_names: header.axes.map(({ name }) => name),
    attributes: {},
  };
}

function arrayOfVersion2(header: Header): object {
  const width = widthOf(sampleTypeOf(header));
  return {
    zarr_format: 2,
    shape: header.axes.map(({ length }) => length),
    chunks: chunksOf(header),
    dtype: `${width === 1 ? "|" : "<"}${header.type[0]}${width}`,
    compressor: { id: "zstd", ...ZSTD },
    fill_value: header.type === "bool" ? false : 0,
    order: "C",
    filters: null,
    dimension_separator: "/",
  };
}
