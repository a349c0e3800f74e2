/** Reads regions of a Zarr array or an OME-Zarr image. zarrita finds and decodes the chunks. */
import * as zarr from "zarrita";
import { describe, FlowError, messageOf } from "../../../core/errors.js";
import { product, stridesOf, type TypedArray } from "../../../core/grid.js";
import { forEachRow, type Region, shapeOf } from "../../../core/region.js";
import { overlapOf, shifted, Tiling } from "../../../core/tiling.js";
import { fromText } from "../../bytes.js";
import { ambiguous, damaged, unsupported } from "../../format.js";
import { allocate, isSampleType, widenHalves, widthOf } from "../../samples.js";
import { checkChunks } from "./codecs.js";
import type { Header } from "./header.js";
import { type Image, namesListed } from "./labels.js";
import { adapted, parseJson } from "./metadata.js";
import { type Attributes, bareAxes, commonTo, describedBy, multiscaleIn } from "./ome.js";

/** Keys begin with a slash. */
export interface Store extends Required<zarr.AsyncReadable> {
  /** The names of the groups and arrays in a group. */
  children(key: string): Promise<string[]>;
}

/** What the store is given with each request for a chunk: it notes the file, so that an error can name it. */
export interface ChunkRequest {
  key?: string;
  isMissing?: boolean;
}

/** A chunk is decoded whole, in the 32-bit memory of a WASM codec. */
const LARGEST_CHUNK = 2 ** 30;

/** The name of a chunk in version 2. */
const DOTTED = /\/\d+(\.\d+)+$/;

export class ZarrImage {
  private constructor(
    readonly header: Header,
    /** How many levels its pyramid has. */
    readonly levels: number,
    private readonly array: zarr.Array<zarr.DataType, Store>,
    /** Whether its values are the bits of half floats. */
    private readonly isHalf: boolean,
  ) {}

  /** The finest level of the image in a store, or the level or the group that `member` names. */
  static async open(store: Store, member = ""): Promise<ZarrImage> {
    checkChunks();
    return readingMetadata(() => ZarrImage.within(zarr.root(store), member));
  }

  private static async within(place: zarr.Location<Store>, member: string): Promise<ZarrImage> {
    const { node, version, isHalf } = await nodeAt(place);
    if (node.kind === "array") {
      if (member) throw new FlowError("INVALID_OPTION", `\`member\` is ${describe(member)}, but it is a single array`);
      return ZarrImage.of(node, isHalf, 1, { version, axes: bareAxes(node.shape, node.dimensionNames) });
    }
    const attributes: Attributes = node.attrs ?? {};
    const multiscale = multiscaleIn(attributes);
    const level = member ? (multiscale?.datasets.findIndex(({ path }) => path === member) ?? -1) : 0;
    if (multiscale && level >= 0) {
      const { node: array, isHalf } = await nodeAt(below(place, multiscale.datasets[level].path));
      if (array.kind !== "array") throw damaged(`its level ${array.path.slice(1)} is not an array`);
      const described = describedBy(attributes, multiscale, level, array.shape);
      return ZarrImage.of(array, isHalf, multiscale.datasets.length, { version, ...described });
    }
    // bioformats2raw keeps its XML in a group named OME.
    const names = member ? [member] : (await place.store.children(place.path)).filter((name) => name !== "OME");
    if (names.length === 0) throw damaged("it is a Zarr group that holds no array");
    if (names.length > 1) throw ambiguous(`it holds ${describe(names)}; choose one with \`member\``);
    const [first, ...rest] = names[0].split("/").filter(Boolean);
    return ZarrImage.within(below(place, first), rest.join("/"));
  }

  private static of(
    array: ZarrImage["array"],
    isHalf: boolean,
    levels: number,
    header: Omit<Header, "type">,
  ): ZarrImage {
    const { shape, chunks } = array;
    const type = isHalf ? "float32" : array.dtype;
    if (type !== "bool" && !isSampleType(type)) throw unsupported(`its values are of type ${type}`);
    const isWhole = (lengths: number[]): boolean => lengths.every((n) => Number.isSafeInteger(n) && n > 0);
    if (shape.length === 0 || chunks.length !== shape.length || !isWhole([...shape, ...chunks]))
      throw damaged(`its shape is ${describe(shape)}, in chunks of ${describe(chunks)}`);
    const image = new ZarrImage({ ...header, type }, levels, array, isHalf);
    if (image.chunkBytes <= LARGEST_CHUNK) return image;
    throw new FlowError(
      "LIMIT_EXCEEDED",
      `a chunk of it takes ${image.chunkBytes} bytes; the limit is ${LARGEST_CHUNK}`,
    );
  }

  describedAs(header: Header): ZarrImage {
    return new ZarrImage(header, 1, this.array, this.isHalf);
  }

  /** The key of its array in the store. */
  get path(): string {
    return this.array.path;
  }

  get chunks(): readonly number[] {
    return this.array.chunks;
  }

  get chunkBytes(): number {
    return product(this.chunks) * widthOf(sampleTypeOf(this.header));
  }

  /** The values of a region of the array, row-major. Only one chunk is held at a time. */
  async read(region: Region): Promise<TypedArray> {
    const shape = shapeOf(region);
    const data = allocate(sampleTypeOf(this.header), product(shape));
    const tiling = new Tiling(this.array.shape, this.chunks);
    for (const index of tiling.touching(region)) {
      const chunk = await this.chunkAt(tiling.placeOf(index));
      if (!chunk) continue;
      const whole = tiling.regionOf(index);
      const part = overlapOf(whole, region);
      copyPart(chunk, shifted(part, whole.low), data, shape, shifted(part, region.low));
    }
    return data;
  }

  /** Undefined for a chunk that is not stored, and stands for zeros. */
  private async chunkAt(place: number[]): Promise<Chunk | undefined> {
    const request: ChunkRequest = {};
    try {
      const { data, stride } = await this.array.getChunk(place, { request } as never);
      if (request.isMissing && Number(this.array.fillValue) === 0) return undefined;
      const values = data instanceof zarr.BoolArray ? new Uint8Array(data.buffer, data.byteOffset, data.length) : data;
      if (values.length !== product(this.chunks))
        throw new Error(`it holds ${values.length} values, and not ${product(this.chunks)}`);
      return { data: this.isHalf ? widenHalves(values as TypedArray) : (values as TypedArray), stride };
    } catch (error) {
      if (error instanceof FlowError) throw error;
      if (zarr.isZarritaError(error, "UnknownCodecError")) throw unsupported(`its codec ${error.codec} is not read`);
      throw damaged(
        `its chunk ${request.key?.slice(1) ?? describe(place)} is truncated or damaged (${reasonOf(error)})`,
      );
    }
  }
}

/** The image that is the root of a store, with all its levels. Its values may be of any type and in any codec. */
export async function pyramidIn(store: Store): Promise<Image> {
  return readingMetadata(async () => {
    const { node, version } = await nodeAt(zarr.root(store));
    const attributes: Attributes = node.attrs ?? {};
    const multiscale = node.kind === "group" && multiscaleIn(attributes);
    if (!multiscale) {
      const [inner] =
        node.kind === "group" ? (await store.children("/")).filter((name) => !/^(OME|labels)$/.test(name)) : [];
      throw unsupported(
        `it is no OME-Zarr image${inner ? `; labels go beside one, which may be its group ${describe(inner)}` : ""}`,
      );
    }
    const levels = await Promise.all(
      multiscale.datasets.map(async ({ path }, level) => {
        const bytes = await store.get(below(node, `${path}/${version === 3 ? "zarr.json" : ".zarray"}`).path);
        if (!bytes) throw damaged(`its level ${path} is not an array`);
        return describedBy(attributes, multiscale, level, parseJson<{ shape: number[] }>(bytes).shape);
      }),
    );
    const [{ axes, orientation }] = levels;
    return { version, orientation, levels: levels.map((level) => level.axes), common: commonTo(multiscale, axes) };
  });
}

/** The names of the label images beside the image whose group has this key. */
export function labelImagesIn(store: Store, image: string): Promise<string[]> {
  return readingMetadata(async () => {
    if (!(await store.children(image)).includes("labels")) return [];
    return namesListed((await nodeAt(zarr.root(store).resolve(image).resolve("labels"))).node.attrs);
  });
}

async function readingMetadata<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof FlowError) throw error;
    throw damaged(`its metadata are damaged, or of a kind that is not read (${reasonOf(error)})`);
  }
}

export function sampleTypeOf({ type }: Header): Exclude<Header["type"], "bool"> {
  return type === "bool" ? "uint8" : type;
}

interface Chunk {
  data: TypedArray;
  stride: readonly number[];
}

function copyPart({ data, stride }: Chunk, part: Region, target: TypedArray, shape: number[], to: Region): void {
  const lengths = shapeOf(part);
  const [inner, last] = [stridesOf(lengths), lengths.length - 1];
  forEachRow(shape, to, (inTarget, inPart, width) => {
    let from = 0;
    for (let axis = 0; axis <= last; axis++)
      from += (part.low[axis] + (Math.floor(inPart / inner[axis]) % lengths[axis])) * stride[axis];
    if (stride[last] === 1) target.set(data.subarray(from, from + width) as never, inTarget);
    else for (let k = 0; k < width; k++) target[inTarget + k] = data[from + k * stride[last]];
  });
}

async function nodeAt({ store, path }: zarr.Location<Store>) {
  let isHalf = false;
  const get: Store["get"] = async (key, options) => {
    const bytes = await store.get(key, options);
    // Early OME-Zarr nests its chunks in folders, and does not say so.
    if (!bytes && DOTTED.test(key))
      return store.get(key.replace(DOTTED, (name) => name.replaceAll(".", "/")) as typeof key, options);
    if (!bytes || !/\/(zarr\.json|\.zarray|\.zattrs)$/.test(key)) return bytes;
    if (key.endsWith(".zattrs")) return fromText(JSON.stringify(parseJson(bytes)));
    const node = adapted(bytes);
    isHalf = node.isHalf;
    return node.bytes;
  };
  const place = new zarr.Location<Store>({ ...store, get }, path);
  for (const version of [3, 2] as const) {
    try {
      const node = await (version === 3 ? zarr.open.v3(place) : zarr.open.v2(place));
      return { version, node, isHalf };
    } catch (error) {
      if (!zarr.isZarritaError(error, "NotFoundError")) throw error;
    }
  }
  throw damaged(`it has no Zarr array or group${place.path === "/" ? "" : ` named ${place.path.slice(1)}`}`);
}

/** A path that a store gives must not lead out of it. */
function below(place: zarr.Location<Store>, path: string): zarr.Location<Store> {
  const parts = path.split(/[\\/]/).filter((part) => part !== "" && part !== ".");
  if (parts.includes("..")) throw damaged(`the path ${describe(path)} lies outside the store`);
  return place.resolve(parts.map(encodeURIComponent).join("/"));
}

function reasonOf(error: unknown): string {
  return error instanceof Error && error.cause !== undefined ? reasonOf(error.cause) : messageOf(error);
}
