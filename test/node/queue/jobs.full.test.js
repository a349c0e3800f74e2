import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { writeGrid } from "mcflow/io";
import { expect } from "vitest";
import { disk } from "../shapes.js";
import { mcflow, node, scratchFolder, until } from "../support.js";
import { contentOf, someFiles } from "./files.js";
import { openQueue, startBatch, startRedis, startWorker, withRedis } from "./redis.js";

/** Adds a job as another program would, and gives it back once it has ended. */
async function ended(queue, payload) {
  const { id } = await queue.add("run", payload, { attempts: 3 });
  await until(async () => (await queue.getJob(id)).finishedOn);
  return queue.getJob(id);
}

function stored(name, root) {
  const text = readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
  return JSON.parse(text, (_, value) => value.replace?.(/^\/data/, root) ?? value);
}

withRedis("two workers share a batch, a bad file fails alone, and nothing is left in Redis", async () => {
  const [redis, files] = await Promise.all([startRedis(), someFiles(8)]);
  const junk = join(files.inDir, "junk.npy");
  writeFileSync(junk, "not a grid");
  const workers = await Promise.all([startWorker(redis, files.root), startWorker(redis, files.root)]);
  const { code, stdout, stderr } = await startBatch(redis, files, junk, "--time", 5).ended;
  await files.expectOutputs({ time: 5 });
  expect([code, stdout.match(/time 5 in/g).length]).toEqual([2, 8]);
  expect(stderr).toMatch(/1 of 9 files failed:\n.*junk.npy: its content is not.*\n$/);
  expect(Object.values(await openQueue(redis).getJobCounts()).filter(Boolean)).toEqual([]);

  const logs = await Promise.all(workers.map((worker) => worker.kill("SIGTERM")));
  for (const log of logs) expect(log).toMatchObject({ code: 0, stderr: expect.stringContaining("started") });
  expect(logs.flatMap((log) => log.stderr.match(/junk.npy: started/g) ?? [])).toHaveLength(1);
});

withRedis("a stored job of version 1 still runs, and may run twice", async () => {
  const [redis, files] = await Promise.all([startRedis(), someFiles(1)]);
  const payload = stored("job-1.json", files.root);
  const keepInside = { data: Uint8Array.from(disk(40, 11).data, (value) => value < 0), shape: [40, 40] };
  await writeGrid(payload.settings.keepInside, keepInside);
  const queue = openQueue(redis);

  await startWorker(redis, files.root);
  for (let run = 0; run < 2; run++) {
    expect((await ended(queue, payload)).returnvalue).toMatchObject({ summary: { time: 20, steps: 10 } });
    await files.expectOutputs({ time: 20, kernel: "heat", timeStep: 2, keepInside });
  }
  for (const [other, message] of [
    [{ ...payload, version: 3 }, /has version 3, and this worker reads versions 1 and 2/],
    [{ ...payload, version: 2 }, /command must be one of/],
    [{ ...payload, command: "smooth" }, /unknown option "command"/],
    [{ ...payload, version: 2, command: "smooth" }, /unknown option "time"/],
    [{ ...payload, version: 2, command: "block", settings: { order: { stage: "survey" } } }, /same mcflow/],
    ["text", /has version undefined/],
    [{ ...payload, settings: undefined }, /settings must be/],
    [{ ...payload, plot: payload.output }, /unknown option "plot"/],
    [{ ...payload, settings: { time: 1, every: 1 } }, /unknown option "every"/],
    [{ ...payload, output: payload.input }, /would replace an input/],
  ]) {
    expect(await ended(queue, other)).toMatchObject({ failedReason: expect.stringMatching(message), attemptsMade: 1 });
  }
});

withRedis("the stored jobs of version 2 are what a batch sends, and give what the commands give", async () => {
  const [redis, { root, inputs, outDir }] = await Promise.all([startRedis(), someFiles(2)]);
  const queue = openQueue(redis);
  const flags = [
    "--time 2 --as labels --boundary periodic",
    "--radius 3 --max-shift inf --lock 1",
    "--simplify 0.5 --only 1,2",
  ];
  const jobs = stored("job-2.json", root).map((payload, index) => [payload, flags[index].split(" ")]);
  for (const [payload, given] of jobs) {
    const format = payload.command === "mesh" ? ["--format", "SVG"] : [];
    const batch = mcflow(
      "batch",
      payload.command,
      inputs[1],
      "--out-dir",
      outDir,
      "--redis",
      redis.url,
      ...given,
      ...format,
    );
    await until(async () => (await queue.getWaitingCount()) === 1);
    expect((await queue.getWaiting())[0].data).toEqual(payload);
    expect((await batch.kill("SIGINT")).code).toBe(130);
    expect(await queue.getWaitingCount()).toBe(0);
  }
  await startWorker(redis, root);
  for (const [payload, given] of jobs) {
    const { returnvalue } = await ended(queue, payload);
    const written = contentOf(payload.output);
    const { stdout } = await mcflow(payload.command, payload.input, "-o", payload.output, ...given, "--json").ended;
    expect([returnvalue.summary, written]).toEqual([JSON.parse(stdout), contentOf(payload.output)]);
  }
});

withRedis("a worker touches nothing outside its root, by name or through a link", async () => {
  const [redis, { root, inputs }] = await Promise.all([startRedis(), someFiles(1)]);
  const outside = scratchFolder();
  const other = join(outside, "other.npy");
  copyFileSync(inputs[0], other);
  const link = (name, target) => {
    symlinkSync(target, join(root, name));
    return join(root, name);
  };
  const [toFolder, toFile] = [link("folder", outside), link("file.npy", other)];
  const header = join(root, "header.nhdr");
  writeFileSync(header, "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 8 8\nencoding: raw\ndata file: file.npy\n");
  const store = join(root, "store.zarr");
  await writeGrid(store, disk(8, 3));
  rmSync(join(store, "0/c/0/0"));
  symlinkSync(other, join(store, "0/c/0/0"));
  mkdirSync(join(root, "slices"));
  link("slices/0.npy", other);
  link("parts-1.svg", other);
  // The root itself may be named through a link.
  await startWorker(redis, link("self", root));

  const queue = openQueue(redis);
  const good = { version: 1, input: inputs[0], output: join(root, "new/out.npy"), settings: { time: 1 } };
  for (const change of [
    { input: other },
    { input: toFile },
    { input: `${root}/../${outside.split("/").at(-1)}/other.npy` },
    { input: header },
    { input: store },
    { input: join(root, "slices") },
    { version: 2, command: "mesh", output: join(root, "parts.svg"), settings: { split: true } },
    { output: join(outside, "new/out.npy") },
    { output: `${root}-beside/out.npy` },
    { output: join(toFolder, "new/out.npy") },
    { output: toFile },
    { output: link("dangling.npy", join(outside, "out.npy")) },
    ...["kernel", "forcing", "keepInside", "keepOutside"].map((name) => ({ settings: { time: 1, [name]: toFile } })),
    { settings: { time: 1, checkpoint: { path: join(toFolder, "checkpoint") } } },
  ]) {
    expect((await ended(queue, { ...good, ...change })).failedReason, JSON.stringify(change)).toMatch(/lies outside/);
  }
  expect((await ended(queue, { ...good, input: "in/0.npy" })).failedReason).toMatch(/must be an absolute path/);
  const inBlocks = await mcflow("smooth", store, "-o", join(root, "out.zarr"), "--redis", redis.url).ended;
  expect(inBlocks).toMatchObject({ code: 2, stderr: expect.stringMatching(/0\/c\/0\/0 lies outside/) });
  expect([readdirSync(outside), contentOf(other)]).toEqual([["other.npy"], contentOf(inputs[0])]);
  expect([`${root}-beside`, good.output].filter(existsSync)).toEqual([]);

  expect((await ended(queue, { ...good, input: link("near.npy", inputs[0]) })).failedReason).toBeUndefined();
  expect(existsSync(good.output)).toBe(true);
});

withRedis("a password is never printed, whether it is right, wrong or misplaced", async () => {
  const password = "hush/hush@1";
  const [redis, files] = await Promise.all([startRedis({ password }), someFiles(1)]);
  const host = `127.0.0.1:${redis.port}`;
  const batch = (...args) => mcflow("batch", ...files.inputs, "--out-dir", files.outDir, "--time", 1, ...args).ended;
  const env = { ...process.env, MCFLOW_REDIS_PASSWORD: password };
  const worker = node(["dist/cli/main.js", "worker", "--redis", `redis://${host}`, "--root", files.root], { env });
  const outcomes = [await batch("--redis", redis.url)];
  await files.expectOutputs({ time: 1 });

  const expectRefusal = async (running, message) => {
    outcomes.push(await running);
    expect(outcomes.at(-1)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  };
  await expectRefusal(batch("--redis", `redis://:hush@${host}`), /cannot use Redis at redis:\/\/127.*WRONGPASS/);
  await expectRefusal(batch("--redis", `redis://:${password}@${host}`), /--redis must be a URL/);
  await expectRefusal(batch(`--reddis=${redis.url}`), /unknown option/);
  await expectRefusal(batch(redis.url), /put --redis before it/);
  await expectRefusal(mcflow("worker", "--root", redis.url, "--redis", files.root).ended, /--root must be a folder/);
  await redis.stop();
  await expectRefusal(batch("--redis", redis.url), /cannot use Redis.*ECONNREFUSED/);
  await redis.start("another");
  await worker.prints(/WRONGPASS/);
  outcomes.push(await worker.kill("SIGTERM"));
  expect(outcomes.at(-1).code).toBe(0);
  expect(JSON.stringify(outcomes)).not.toMatch(/hush|\\n\s+at /);
});
