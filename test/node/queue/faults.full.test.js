import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { until } from "../support.js";
import { someFiles } from "./files.js";
import { startBatch, startRedis, startWorker, withRedis } from "./redis.js";

/** Waits until a worker has a job, and gives the process for it. That needs a while to start, so the job is not done. */
async function processOf(worker) {
  const pattern = /started in process (\d+)\n/;
  await worker.prints(pattern);
  return Number(pattern.exec(worker.stderr)[1]);
}

withRedis("the job of a killed worker goes to another, which goes on from its checkpoint", async () => {
  const [redis, files] = await Promise.all([startRedis(), someFiles(1)]);
  const doomed = await startWorker(redis, files.root);
  const saving = ["--checkpoint-dir", files.root, "--checkpoint-every", 20];
  const batch = startBatch(redis, files, "--time", 1000, "--keep-volume", "total", ...saving);
  await until(() => existsSync(join(files.root, "0.npy.checkpoint")));
  // This waits for the worker's streams to close, and so for its child process, which shares them, to end as well.
  await doomed.kill();
  expect(readdirSync(files.outDir)).toEqual([]);
  const heir = await startWorker(redis, files.root);
  expect((await batch.ended).code).toBe(0);
  expect(heir.stderr).toContain("0.npy: started");
  await files.expectOutputs({ time: 1000, keepVolume: "total" });
});

withRedis("a worker outlives the crash of a computation, and tries the job again", async () => {
  const [redis, files] = await Promise.all([startRedis(), someFiles(3)]);
  const worker = await startWorker(redis, files.root);
  const batch = startBatch(redis, files, "--time", 5);
  process.kill(await processOf(worker), "SIGKILL");
  expect((await batch.ended).code).toBe(0);
  expect(worker.stderr.match(/0.npy: started/g)).toHaveLength(2);
  await files.expectOutputs({ time: 5 });
});

withRedis.each([
  ["everything", [], /had lost \d+ of the jobs/],
  ["nothing", ["--appendonly", "yes", "--appendfsync", "always"], /trying again/],
])("a batch ends right after a restart of Redis that forgets %s", async (_, flags, note) => {
  const [redis, files] = await Promise.all([startRedis({ flags }), someFiles(5)]);
  const worker = await startWorker(redis, files.root);
  const batch = startBatch(redis, files, "--time", 5);
  await worker.prints(/started/);
  await redis.stop();
  await batch.prints(/trying again/);
  await redis.start();
  const { code, stdout, stderr } = await batch.ended;
  expect([code, stdout.match(/time 5 in/g).length], stderr).toEqual([0, 5]);
  expect(stderr).toMatch(note);
  await files.expectOutputs({ time: 5 });
});

withRedis("SIGTERM lets a worker finish its job, and no signal waits for a Redis that has gone", async () => {
  const [redis, files] = await Promise.all([startRedis(), someFiles(3)]);
  const worker = await startWorker(redis, files.root);
  const batch = startBatch(redis, files, "--time", 5);
  await worker.prints(/started/);
  expect(await worker.kill("SIGTERM")).toMatchObject({ code: 0, stderr: expect.stringContaining("0.npy: done") });
  await batch.prints(/waiting for a worker/);

  const stranded = await startWorker(redis, files.root);
  await stranded.prints(/started/);
  await redis.stop();
  const ends = await Promise.all([stranded.kill("SIGTERM"), batch.kill("SIGINT")]);
  expect(ends.map(({ code }) => code)).toEqual([0, 130]);
});
