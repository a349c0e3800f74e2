/** What the commands get of Node: the disk, the standard streams, threads and the queue. */
import { availableParallelism } from "node:os";
import type { Host } from "../commands/command.js";
import { files } from "./files/files.js";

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
