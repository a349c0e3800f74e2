import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { reachRedis } from "../../../dist/node/queue/redis.js";
import { until } from "../support.js";
import { someFiles } from "./files.js";
import { openQueue, startBatch, startRedis, startWorker, withRedis } from "./redis.js";

async function listening(server, host = "127.0.0.1") {
  await once(server.listen(0, host), "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** A way to a Redis on which `fault` is given the first reply that holds the id of a job, in place of its client. */
async function faultyWayTo(redis, fault) {
  let isDue = true;
  const relay = createServer((client) => {
    const server = connect(redis.port, "127.0.0.1");
    client.on("error", () => {}).pipe(server.on("error", () => {}));
    server.on("data", (reply) => {
      if (!isDue || !/-0\r\n/.test(reply)) return client.write(reply);
      isDue = false;
      server.destroy();
      return fault(client, reply);
    });
  });
  return { url: `redis://127.0.0.1:${await listening(relay)}` };
}

withRedis.each([
  ["ends in the middle of a submission", (client, reply) => client.end(reply.subarray(0, reply.indexOf("-0\r\n") + 4))],
  ["falls silent without being closed", () => {}],
])("a batch outlasts a connection that %s", async (_, fault) => {
  const [redis, files] = await Promise.all([startRedis(), someFiles(3)]);
  await startWorker(redis, files.root);
  const { code, stderr } = await startBatch(await faultyWayTo(redis, fault), files, "--time", 5).ended;
  expect(code, stderr).toBe(0);
  await files.expectOutputs({ time: 5 });
});

withRedis("a job that Redis keeps but has dropped from its lists is submitted again", async () => {
  const [redis, files] = await Promise.all([startRedis(), someFiles(1)]);
  const [queue, batch] = [openQueue(redis), startBatch(redis, files, "--time", 5)];
  await until(async () => (await queue.getWaitingCount()) === 1);
  const client = new Redis(redis.connection);
  await client.del(queue.toKey("wait")).finally(() => client.disconnect());
  await startWorker(redis, files.root);
  expect((await batch.ended).code).toBe(0);
  await files.expectOutputs({ time: 5 });
});

test("rediss:// sends the name of the server", async () => {
  const names = [];
  const SNICallback = (name, done) => done(new Error(`no certificate for ${names[names.push(name) - 1]}`));
  const port = await listening(createTlsServer({ SNICallback }), "localhost");
  await expect(reachRedis(`rediss://localhost:${port}`)).rejects.toThrow(/cannot use Redis/);
  expect(names).toEqual(["localhost"]);
});
