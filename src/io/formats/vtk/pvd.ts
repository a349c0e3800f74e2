/** ParaView's collection: a list of files, each with its time. */
import { describe } from "../../../core/errors.js";
import type { TypedArray } from "../../../core/grid.js";
import { fromText, isSame, textOf } from "../../bytes.js";
import { childrenOf, quoted, rootOf } from "../../coding/xml.js";
import { about, type Contents, damaged, metadataOf, type Reader, unsupported, type Writer } from "../../format.js";
import { inOneType, joined, withinLimit } from "../../samples.js";
import { decodeVti, encodeVti, typeOfVtkFile, vtiWriter } from "./vti.js";

/** The text of a collection. The files are named from its folder. */
export function collectionOf(frames: readonly { time: number; file: string }[]): string {
  const lines = frames.map(({ time, file }) => `    <DataSet timestep="${time}" part="0" file=${quoted(file)}/>\n`);
  return `<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n${lines.join("")}  </Collection>\n</VTKFile>`;
}

export const pvdReader: Reader = {
  hasMembers: true,
  recognises: (head) => typeOfVtkFile(head) === "Collection",

  async read(bytes, reading) {
    const frames = childrenOf(childrenOf(rootOf(textOf(bytes)), "Collection")[0], "DataSet")
      .map(({ attributes: { timestep, file = "" } }, index) => ({ time: Number(timestep ?? index), file }))
      .sort((one, other) => one.time - other.time);
    const times = frames.map(({ time }) => time);
    if (frames.length === 0 || !times.every(Number.isFinite))
      throw damaged("it lists no files, or a time that is no number");
    if (new Set(times).size < frames.length)
      throw unsupported("it has several parts at one time; read their files one by one");
    const frameAt = async (index: number): Promise<Contents> => {
      const content = await reading.sibling(frames[index].file);
      return about(`its frame ${describe(frames[index].file)}`, () => decodeVti(content, reading));
    };
    const first = await frameAt(0);
    const boxOf = ({ shape, spacing, orientation }: Contents): unknown => [shape, spacing, orientation];
    const read = async (pages: readonly number[]): Promise<TypedArray> => {
      withinLimit(pages.length * (first.data as TypedArray).byteLength, reading);
      const arrays: TypedArray[] = [];
      for (const page of pages) {
        const frame = page === 0 ? first : await frameAt(page);
        if (!isSame(boxOf(frame), boxOf(first)))
          throw unsupported(`its frame ${describe(frames[page].file)} lies on another grid than the first`);
        arrays.push(frame.data as TypedArray);
      }
      return joined(inOneType(arrays));
    };
    return {
      ...first,
      data: { axes: first.shape.length, read },
      shape: [frames.length, ...first.shape],
      axes: `T${first.axes}`,
      spacing: [1, ...(first.spacing ?? [])],
      metadata: { ...first.metadata, times },
      provenance: { paths: frames.map(({ file }) => file) },
    };
  },
};

export const pvdWriter: Writer = {
  ...vtiWriter,
  holdsSeries: true,
  isDetached: true,

  async write(grid, { layers }, { stem, beside }) {
    const { times, interval = 1 } = metadataOf(grid);
    const frames: { time: number; file: string }[] = [];
    for (const [index, layer] of layers.entries()) {
      const ending = `-${String(index).padStart(4, "0")}.vti`;
      beside(ending, await encodeVti(layer));
      frames.push({
        time: Number(times?.length === layers.length ? times[index] : index * interval),
        file: stem + ending,
      });
    }
    return [fromText(collectionOf(frames))];
  },
};
