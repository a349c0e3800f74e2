import { once } from "node:events";
import { createServer } from "node:net";
import { Queue } from "bullmq";
import { onTestFinished, test } from "vitest";
import { mcflow, scratchFolder, start } from "../support.js";

const program = process.env.MCFLOW_REDIS_SERVER;
if (!program)
  console.warn("The tests of the queue are skipped: install redis-server, or name it in MCFLOW_REDIS_SERVER.");

export const withRedis = test.skipIf(!program);

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Starts a Redis server on loopback, which is killed when the test ends. It keeps nothing unless `flags` say so. */
export async function startRedis({ password, flags = [] } = {}) {
  const port = await freePort();
  const folder = scratchFolder();
  let server;
  const redis = {
    port,
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ""}127.0.0.1:${port}`,
    connection: { host: "127.0.0.1", port, password },
    stop: () => server.kill(),
    async start(required = password) {
      const place = ["--bind", "127.0.0.1", "--port", String(port), "--dir", folder, "--save", ""];
      server = start(program, [...place, ...(required ? ["--requirepass", required] : []), ...flags]);
      await server.prints(/Ready to accept connections/);
    },
  };
  await redis.start();
  return redis;
}

/** Starts a worker, and resolves once it takes jobs. */
export async function startWorker({ url }, root, ...flags) {
  const worker = mcflow("worker", "--redis", url, "--root", root, "--concurrency", 1, ...flags);
  await worker.prints(/taking jobs/);
  return worker;
}

export function startBatch({ url }, { inputs, outDir }, ...flags) {
  return mcflow("batch", ...inputs, "--out-dir", outDir, "--redis", url, ...flags);
}

/** The queue, as another program sees it. */
export function openQueue({ connection }) {
  const queue = new Queue("mcflow", { connection });
  onTestFinished(() => queue.close());
  return queue;
}
