import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readGrid, writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { startRedis, startWorker, withRedis } from "../queue/redis.js";
import { mcflow, project, scratchFolder, start } from "../support.js";
import { bytesOf, roughGrains, runHere, throughBlocks } from "./support.js";

const placesIn = (root) => ["in.zarr", "out.zarr"].map((name) => join(root, name));

/** The bytes of an unbroken job, and how many orders it takes. */
async function unbroken(command, grid, settings) {
  const folder = scratchFolder();
  let orders = 0;
  const run = (tasks, watcher) => {
    orders += tasks.length;
    return runHere(tasks, watcher);
  };
  const { summary } = await throughBlocks(folder, command, grid, settings, { run });
  return { bytes: bytesOf(join(folder, "out.zarr")), orders, summary };
}

test.each([
  ["smooth", { radius: 2, block: [30] }],
  ["run", { time: 12, block: [30] }],
])(
  "%s that is stopped after every few blocks computes none twice, and ends with the same bytes",
  async (command, settings) => {
    const [folder, grid] = [scratchFolder(), roughGrains([60, 60], 8)];
    const expected = await unbroken(command, grid, settings);
    const [input, output] = placesIn(folder);
    await writeGrid(input, grid);
    let [orders, ended] = [0, undefined];
    while (!ended) {
      expect(existsSync(output)).toBe(false);
      const run = async (tasks, watcher) => {
        for (const task of tasks.toReversed()) {
          await runHere([task], watcher);
          if (++orders % 3 === 0 && orders < expected.orders) throw new Error("stopped");
        }
      };
      ended = await throughBlocks(folder, command, undefined, settings, { run }).catch((error) => {
        expect(error.message).toBe("stopped");
      });
      if (!ended) await expect(readGrid(`${output}.partial`)).rejects.toThrow();
    }
    expect({ bytes: bytesOf(output), orders, summary: ended.summary }).toEqual(expected);
    expect(readdirSync(folder).sort()).toEqual(["in.zarr", "out.zarr"]);
  },
);

test("work that is left is not taken for that of other options or of a changed input", async () => {
  const [folder, settings] = [scratchFolder(), { time: 12, block: [30] }];
  const run = (tasks, watcher) =>
    tasks[0].settings.order.stage === "writeFlowed" ? Promise.reject(new Error("stopped")) : runHere(tasks, watcher);
  for (const [seed, time] of [
    [1, 8],
    [2, 12],
  ]) {
    await expect(throughBlocks(folder, "run", roughGrains([60, 60], 8), settings, { run })).rejects.toThrow("stopped");
    const grid = roughGrains([60, 60], 8, { seed });
    await throughBlocks(folder, "run", seed > 1 ? grid : undefined, { ...settings, time });
    expect(bytesOf(join(folder, "out.zarr"))).toEqual((await unbroken("run", grid, { ...settings, time })).bytes);
  }
});

withRedis("two workers give the bytes of one thread, though a worker, the submitter and Redis are killed", async () => {
  const [root, redis, grid] = [scratchFolder(), await startRedis(), roughGrains([20, 30, 140], 10)];
  const expected = await unbroken("smooth", grid, { radius: 2, block: [35] });
  const [input, output] = placesIn(root);
  await writeGrid(input, grid);
  const workers = await Promise.all([startWorker(redis, root), startWorker(redis, root)]);
  const submit = () =>
    mcflow("smooth", input, "-o", output, "--radius", 2, "--block", 35, "--redis", redis.url, "--json");

  const first = submit();
  await first.prints(/join: 4 of 4 blocks/);
  await first.kill();
  expect(existsSync(output)).toBe(false);
  const second = submit();
  await second.prints(/survey: 4 of 4 blocks, 4 of them done before/);
  await Promise.any(workers.map((worker) => worker.prints(/guide \d+: started/)));
  const doomed = workers.find((worker) => /guide \d+: started/.test(worker.stderr));
  await doomed.kill();
  workers.push(await startWorker(redis, root));
  await redis.stop();
  await second.prints(/trying again/);
  await redis.start();

  const { code, stdout, stderr } = await second.ended;
  expect(code, stderr).toBe(0);
  expect([bytesOf(output), JSON.parse(stdout)]).toEqual([expected.bytes, JSON.parse(JSON.stringify(expected.summary))]);
  expect(workers.flatMap((worker) => worker.stderr.match(/survey \d+: started/g) ?? [])).toHaveLength(4);
  expect(readdirSync(root).sort()).toEqual(["in.zarr", "out.zarr"]);
});

withRedis(
  "a flow that does not fit goes in blocks unasked, with the same bytes on one thread and on two workers",
  async () => {
    const [root, redis] = [scratchFolder(), await startRedis()];
    const [input, output] = placesIn(root);
    await writeGrid(input, roughGrains([300, 300], 40));
    const flow = (...flags) => mcflow("run", input, "--time", 16, "--max-memory", "2MB", ...flags).ended;
    const alone = await flow("-o", output, "--threads", 1);
    expect(alone).toMatchObject({ code: 0, stderr: expect.stringMatching(/flow: (\d+) of \1 blocks/) });
    const bytes = bytesOf(output);
    await Promise.all([startWorker(redis, root), startWorker(redis, root)]);
    expect((await flow("-o", output, "--redis", redis.url)).stdout).toBe(alone.stdout);
    expect(bytesOf(output)).toEqual(bytes);
    expect(await flow("-o", join(root, "out.npy"))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/named .zarr/),
    });
  },
);

test("a damaged chunk and a disk that takes no more are named, and the same command goes on once they are mended", async () => {
  const [folder, settings] = [scratchFolder(), { radius: 2, block: [70, 20, 12] }];
  const grid = roughGrains([12, 20, 140], 6);
  const [input, output] = placesIn(folder);
  await writeGrid(input, grid);
  const chunk = join(input, "0/c/0/0/1");
  const whole = readFileSync(chunk);
  truncateSync(chunk, whole.length - 5);
  await expect(throughBlocks(folder, "smooth", undefined, settings)).rejects.toThrow(
    /chunk 0\/c\/0\/0\/1 is truncated or damaged/,
  );
  writeFileSync(chunk, whole);

  // A limit on the size of a file stands for the full disk: the write fails half-way in the same manner.
  const command = [
    process.execPath,
    join(project, "dist/cli/main.js"),
    "smooth",
    input,
    "-o",
    output,
    "--block",
    "70,20,12",
  ];
  const full = await start("sh", ["-c", 'ulimit -f 1; exec "$@"', "sh", ...command]).ended;
  expect(full).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/cannot write .*out.zarr.partial.*: .*too large/),
  });
  expect(existsSync(output)).toBe(false);
  await throughBlocks(folder, "smooth", undefined, settings);
  expect(bytesOf(output)).toEqual((await unbroken("smooth", grid, settings)).bytes);
});
