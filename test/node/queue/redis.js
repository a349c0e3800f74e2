import { once } from "node:events";
import { createServer } from "node:net";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { onTestFinished, test } from "vitest";
import { mcflow, scratchFolder, start, until } from "../support.js";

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

/** Starts a Redis Cluster of three masters. */
export async function startCluster(password) {
  const buses = [await freePort(), await freePort(), await freePort()];
  const flagsOf = (bus) => ["--cluster-enabled", "yes", "--cluster-port", String(bus)];
  const nodes = await Promise.all(buses.map((bus) => startRedis({ password, flags: flagsOf(bus) })));
  const clients = nodes.map(({ connection }) => new Redis(connection));
  for (const [k, client] of clients.entries()) {
    await client.cluster("ADDSLOTSRANGE", 5462 * k, Math.min(5462 * k + 5461, 16383));
    await client.cluster("MEET", "127.0.0.1", nodes[(k + 1) % 3].port, buses[(k + 1) % 3]);
  }
  for (const client of clients) {
    await until(async () => /cluster_state:ok/.test(await client.cluster("INFO")));
    client.disconnect();
  }
  return nodes;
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
