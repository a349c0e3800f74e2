import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { parseNumber } from "../commands/options/text.js";
import { positiveInteger } from "../core/options.js";
import { forFlag } from "./flags.js";
import { exitSoon, interruption } from "./interruption.js";
import { note } from "./terminal.js";

interface Flags {
  redis: string;
  root: string;
  concurrency?: number;
  quiet?: boolean;
}

export function addWorker(program: Command): void {
  program
    .command("worker")
    .description("compute the files and blocks that batch, run and smooth hand out with --redis")
    .requiredOption("--redis <url>", "the Redis that holds the queue (required)")
    .requiredOption("--root <folder>", "no file outside this folder is read or written (required)")
    .option("--concurrency <count>", "how many jobs to run at once (default: one a core)", forFlag(parseNumber))
    .option("-q, --quiet", "print no notes")
    .action(worker);
}

async function worker({ redis, root: folder, concurrency = availableParallelism(), quiet }: Flags): Promise<void> {
  const { chooseBackend } = await import("../kernels/choose.js");
  const { rootAt } = await import("../node/batch/root.js");
  const { reachRedis } = await import("../node/queue/redis.js");
  const { serveQueue } = await import("../node/queue/serve.js");
  positiveInteger(concurrency, "--concurrency");
  const root = rootAt(folder);
  // A worker that cannot compute would take every job and fail it.
  chooseBackend();
  const server = await reachRedis(redis);
  await serveQueue(server, { root, concurrency, signal: interruption(), onNote: (text) => quiet || note(text) });
  exitSoon();
}
