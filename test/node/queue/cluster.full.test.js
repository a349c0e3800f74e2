import { expect } from "vitest";
import { someFiles } from "./files.js";
import { startBatch, startCluster, startWorker, withRedis } from "./redis.js";

withRedis("a batch and a worker meet on a Redis Cluster, each through another node", async () => {
  const [nodes, files] = await Promise.all([startCluster("s3cret"), someFiles(3)]);
  const worker = await startWorker(nodes[0], files.root);
  const batch = await startBatch(nodes[1], files, "--time", 5).ended;
  await files.expectOutputs({ time: 5 });
  for (const { code, stderr } of [batch, await worker.kill("SIGTERM")]) {
    expect([code, stderr]).toEqual([0, expect.not.stringContaining("trying again")]);
  }
});
