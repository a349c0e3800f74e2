/** Grids in the files and folders of a disk. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Grid } from "../../core/grid.js";
import { arranged, chooseLayer, lettersOf, withAxes } from "../../io/axes.js";
import { decodeArrays, MAX_BYTES, refuseRegion } from "../../io/decode.js";
import { checkSeries, encodeFiles, inOneCoding } from "../../io/encode.js";
import { contentsOfFolder } from "../../io/folder.js";
import { about, type Contents, damaged, type Provenance, type Series } from "../../io/format.js";
import type { Disk } from "../../io/host.js";
import { isZarr, namesZarr } from "../zarr/store.js";
import { checkWritable, writeAtomic } from "./atomic.js";
import { readBeside, readWhole } from "./disk.js";
import { gridFilesIn, isFolder } from "./folder.js";

/** Of an .hdr/.img pair, either file may be named. */
function headerOf(path: string): string {
  const stem = path.replace(/\.img(\.gz)?$/i, "");
  return (stem !== path && [".hdr", ".HDR", ".hdr.gz"].map((ending) => stem + ending).find(existsSync)) || path;
}

async function readFile(given: string, options: Parameters<typeof decodeArrays>[1]): Promise<Contents[]> {
  const path = headerOf(given);
  const { maxBytes = MAX_BYTES } = options;
  const paths = [path];
  const sibling = (...names: string[]): Promise<Uint8Array> => {
    const name = names.find((one) => existsSync(join(dirname(path), one))) ?? names[0];
    paths.push(join(dirname(path), name));
    return readBeside(path, name, maxBytes);
  };
  const arrays = await decodeArrays(await readWhole(path, maxBytes), options, { name: basename(path), sibling });
  paths.push(...(arrays[0].provenance?.paths ?? []).map((name) => join(dirname(path), name)));
  return arrays.map((contents) => ({ ...contents, provenance: { ...contents.provenance, paths } }));
}

const readArrays: Disk["readArrays"] = async (path, options) => {
  if (!isFolder(path)) return readFile(path, options);
  const { axes, layer, member, region, maxBytes = MAX_BYTES } = options;
  const named = (contents: Contents): Contents[] => [axes === undefined ? contents : withAxes(contents, axes)];
  if (isZarr(path)) {
    const { readZarr } = await import("../zarr/files.js");
    // A store reads only the chunks of the layer that is asked for.
    const chosen = axes === undefined ? layer : undefined;
    return named({
      ...(await readZarr(path, { layer: chosen, member, region, maxBytes })),
      isChosen: chosen !== undefined,
    });
  }
  refuseRegion(options);
  const names = gridFilesIn(path);
  if (names.length === 0) throw damaged("it is a folder with no image or volume in it");
  const provenance: Provenance = { paths: [] };
  const read = (name: string) =>
    about(name, async () => {
      const arrays = await readFile(join(path, name), { member, maxBytes, isSection: true });
      provenance.paths?.push(...(arrays[0].provenance?.paths ?? []));
      provenance.unread ??= arrays[0].provenance?.unread;
      return chooseLayer(arrays, undefined);
    });
  return named({ ...(await contentsOfFolder({ names, read, maxBytes }, options)), provenance });
};

/** All layers as the one array of a store. */
function arrayOf(series: Series): Grid & { axes?: string } {
  const plain = inOneCoding(series, false);
  const [grid] = plain.layers;
  if (plain.layers.length === 1) return grid;
  const axes = (series.along === "L" ? "C" : "T") + lettersOf(grid.shape.length);
  return { ...grid, ...arranged(plain), axes, spacing: grid.spacing && [1, ...grid.spacing] };
}

/** Refuses, before any work is spent on them, layers like these that could not be written there. */
export async function checkSeriesOutput(path: string, series: Series): Promise<void> {
  if (namesZarr(path)) {
    const { checkZarrOutput } = await import("../zarr/files.js");
    await checkZarrOutput(path, arrayOf(series));
    return;
  }
  checkWritable(path);
  return about(`cannot write ${path}`, () => checkSeries(basename(path), series));
}

const writeSeries: Disk["writeSeries"] = async (path, series, check) => {
  if (namesZarr(path)) return (await import("../zarr/files.js")).writeZarr(path, arrayOf(series));
  checkWritable(path);
  const files = await about(`cannot write ${path}`, () => encodeFiles(basename(path), series));
  const pathOf = (name: string): string => path.slice(0, -basename(path).length) + name;
  for (const name of files.keys()) {
    checkWritable(pathOf(name));
    await check?.(pathOf(name));
  }
  for (const [name, parts] of files) await writeAtomic(pathOf(name), parts);
};

export const disk: Disk = {
  pathOf(name) {
    if (name instanceof URL) return name.protocol === "file:" ? fileURLToPath(name) : undefined;
    return typeof name === "string" && name !== "" ? name : undefined;
  },
  readArrays,
  writeSeries,
};
