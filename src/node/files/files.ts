/** The files of the commands in Node: the disk and the standard streams. */
import { existsSync } from "node:fs";
import { resolve, sep } from "node:path";
import { type Files, isStandardOutput } from "../../commands/files.js";
import { decodeArrays, MAX_BYTES } from "../../io/decode.js";
import { realPathOf } from "../batch/root.js";
import { storesOnDisk } from "../zarr/stores.js";
import { checkWritable, writeAtomic } from "./atomic.js";
import { readWhole } from "./disk.js";
import { checkSeriesOutput, disk } from "./grids.js";
import { checkStandardOutput, isInputStream, readStream, writeStandardOutput } from "./streams.js";

export const files: Files = {
  read: readWhole,
  readArrays: async (path, options) =>
    isInputStream(path)
      ? decodeArrays(await readStream(path, options.maxBytes ?? MAX_BYTES), options)
      : disk.readArrays(path, options),
  checkSeries: checkSeriesOutput,
  writeSeries: disk.writeSeries,
  checkWritable: (path) => (isStandardOutput(path) ? checkStandardOutput() : checkWritable(path)),
  write: (path, content) => (isStandardOutput(path) ? writeStandardOutput(content) : writeAtomic(path, content)),
  bitmaps: () => import("./bitmap.js"),
  exists: existsSync,
  placeOf: (path) => (realPathOf(resolve(path)) ?? resolve(path)).replaceAll(sep, "/"),
  stores: storesOnDisk(),
};
