/** A Zarr store whose files are in memory, as those of a folder that is dropped on a page. */
import type { RangeQuery } from "zarrita";
import { type Contents, damaged } from "../../format.js";
import { ZARR_NODES } from "../table.js";
import { type ImageOptions, readImage } from "./grid.js";
import { type ChunkRequest, type Store, ZarrImage } from "./read.js";

export async function readStoreOf(
  files: ReadonlyMap<string, Blob>,
  options: ImageOptions & { member?: string },
): Promise<Contents> {
  return readImage(await ZarrImage.open(storeOf(files), options.member), options);
}

function storeOf(files: ReadonlyMap<string, Blob>): Store {
  const read = async (key: string, range?: RangeQuery, options?: object): Promise<Uint8Array | undefined> => {
    const file = files.get(key.slice(1));
    Object.assign((options as { request?: ChunkRequest } | undefined)?.request ?? {}, { key, isMissing: !file });
    if (!file) return undefined;
    const part = !range
      ? file
      : "suffixLength" in range
        ? file.slice(-range.suffixLength)
        : file.slice(range.offset, range.offset + range.length);
    if (range && part.size < ("suffixLength" in range ? range.suffixLength : range.length))
      throw damaged(`its file ${key.slice(1)} cannot be read: it is truncated`);
    return new Uint8Array(await part.arrayBuffer());
  };
  return {
    get: (key, options) => read(key, undefined, options),
    getRange: read,
    async children(key) {
      const group = key.replace(/\/?$/, "/").slice(1);
      const nodes = [...files.keys()].flatMap((path) => {
        const [name, node, deeper] = path.slice(group.length).split("/");
        return path.startsWith(group) && ZARR_NODES.includes(node) && deeper === undefined ? [name] : [];
      });
      return [...new Set(nodes)].sort();
    },
  };
}
