/** What the commands get of Node: the disk, the standard streams, threads and the queue. */
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve, sep } from "node:path";
import type { Host } from "../commands/command.js";
import { type Files, isStandardOutput } from "../commands/files.js";
import { decodeArrays, MAX_BYTES } from "../io/decode.js";
import { realPathOf } from "./batch/root.js";
import { checkWritable, writeAtomic } from "./files/atomic.js";
import { readWhole } from "./files/disk.js";
import { checkSeriesOutput, disk } from "./files/grids.js";
import { checkStandardOutput, isInputStream, readStream, writeStandardOutput } from "./files/streams.js";
import { storesOnDisk } from "./zarr/stores.js";

const files: Files = {
  read: readWhole,
  readArrays: async (path, options) =>
    isInputStream(path)
      ? decodeArrays(await readStream(path, options.maxBytes ?? MAX_BYTES), options)
      : disk.readArrays(path, options),
  checkSeries: checkSeriesOutput,
  writeSeries: disk.writeSeries,
  checkWritable: (path) => (isStandardOutput(path) ? checkStandardOutput() : checkWritable(path)),
  write: (path, content) => (isStandardOutput(path) ? writeStandardOutput(content) : writeAtomic(path, content)),
  bitmaps: () => import("./files/bitmap.js"),
  exists: existsSync,
  placeOf: (path) => (realPathOf(resolve(path)) ?? resolve(path)).replaceAll(sep, "/"),
  stores: storesOnDisk(),
};

export const host: Required<Host> = {
  files,
  async runnerFor({ redis, threads, concurrency = threads ?? availableParallelism() }) {
    if (redis === undefined) {
      const { runLocally } = await import("./batch/local.js");
      return (tasks, watcher, most = Infinity) => runLocally(tasks, Math.min(concurrency, most), watcher, threads);
    }
    const [{ reachRedis }, { runOnQueue }] = await Promise.all([
      import("./queue/redis.js"),
      import("./queue/submit.js"),
    ]);
    const server = await reachRedis(redis);
    return (tasks, watcher) => runOnQueue(tasks, server, watcher);
  },
};
