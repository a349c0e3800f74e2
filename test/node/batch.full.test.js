import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { readCheckpoint } from "../../dist/node/checkpoints/format.js";
import { roughGrains } from "./blocks/support.js";
import { contentOf, someFiles } from "./queue/files.js";
import { startRedis, withRedis } from "./queue/redis.js";
import { disk } from "./shapes.js";
import { mcflow, node, project, until } from "./support.js";

const maskOf = ({ data, shape }) => ({ data: Uint8Array.from(data, (value) => 255 * (value < 0)), shape });

test("every file is evolved, and bad ones fail alone and are listed at the end", async () => {
  const { inDir, outDir, inputs, expectOutputs } = await someFiles(6);
  const [junk, missing] = ["junk.npy", "missing.npy"].map((name) => join(inDir, name));
  writeFileSync(junk, "not a grid");
  const all = [junk, ...inputs, missing, inputs[0]];
  const { code, stdout, stderr } = await mcflow("batch", ...all, "--out-dir", outDir, "--time", 5, "--json").ended;
  await expectOutputs({ time: 5 });
  expect(code).toBe(2);
  expect(stderr.trimEnd().split("\n").slice(-3)).toEqual([
    "mcflow: 2 of 8 files failed:",
    expect.stringContaining(`${junk}: its content is not`),
    expect.stringContaining(`${missing}: no such file`),
  ]);
  const lines = stdout.trimEnd().split("\n").map(JSON.parse);
  expect(lines).toHaveLength(8);
  expect(lines).toContainEqual({ input: junk, error: expect.stringContaining("its content is not") });
  expect(lines).toContainEqual(expect.objectContaining({ input: inputs[0], output: join(outDir, "0.npy"), time: 5 }));
});

test("a batch writes the bytes that run writes, with relative paths and a file for an option", async () => {
  const { root, inDir } = await someFiles(0);
  const names = ["a mask.png", "b.nii.gz", "C.TIF"];
  for (const name of names) await writeGrid(join(inDir, name), maskOf(disk(40, 12)));
  await writeGrid(join(root, "core.png"), maskOf(disk(40, 9)));
  const flags = ["--time", "60", "--keep-inside", "core.png", "--spacing", "1,1.5", "--inside", "light"];
  const command = (...args) => node([join(project, "dist/cli/main.js"), ...args, ...flags], { cwd: root }).ended;
  const batch = await command("batch", ...names.map((name) => `in/${name}`), "--out-dir", "deep/out");
  expect(batch.code, batch.stderr).toBe(0);
  for (const name of names) {
    const { stdout } = await command("run", `in/${name}`, "-o", name);
    expect(batch.stdout).toContain(`${name}: ${stdout}`);
    expect(contentOf(join(root, "deep/out", name))).toBe(contentOf(join(root, name)));
  }
});

test("what is wrong with the whole batch is refused once, before anything is written", async () => {
  const { root, inDir, outDir, inputs } = await someFiles(2);
  const before = inputs.map(contentOf);
  const namesake = join(root, basename(inputs[0]));
  copyFileSync(inputs[0], namesake);
  symlinkSync(inDir, join(root, "link"));
  for (const [args, message] of [
    [[namesake], /0.npy and .*0.npy would both be written to/],
    [["--out-dir", join(root, "link")], /would replace an input/],
    [["--out-dir", namesake], /cannot make the folder/],
    [["--out-dir", ""], /--out-dir must be the name of a folder/],
    [["--time", "-1"], /time must be/],
    [["--as", "picture"], /as must be one of/],
    [["--concurrency", "0"], /--concurrency must be a positive integer/],
    [["--checkpoint-every", "5"], /needs --checkpoint-dir/],
  ]) {
    const { code, stderr } = await mcflow("batch", ...inputs, "--out-dir", outDir, "--time", 1, ...args).ended;
    expect([code, ...stderr.trimEnd().split("\n")]).toEqual([2, expect.stringMatching(message)]);
  }
  expect(existsSync(outDir)).toBe(false);
  expect(inputs.map(contentOf)).toEqual(before);
});

withRedis("BullMQ is needed only for --redis, which then says how to get it", async () => {
  const { root, outDir, inputs, expectOutputs } = await someFiles(1);
  for (const part of ["dist", "prebuilds", "package.json"])
    cpSync(join(project, part), join(root, part), { recursive: true });
  mkdirSync(join(root, "node_modules"));
  for (const name of readdirSync(join(project, "node_modules")).filter((other) => !/bullmq|ioredis/.test(other))) {
    symlinkSync(join(project, "node_modules", name), join(root, "node_modules", name));
  }
  const args = [join(root, "dist/cli/main.js"), "batch", ...inputs, "--out-dir", outDir, "--time", "1"];
  expect((await node(args).ended).code).toBe(0);
  await expectOutputs({ time: 1 });
  const redis = await startRedis();
  const { code, stderr } = await node([...args, "--redis", redis.url]).ended;
  expect([code, stderr]).toEqual([2, expect.stringContaining("npm install bullmq ioredis")]);
});

test("with --checkpoint-dir, Ctrl-C saves the runs under way and the same command goes on", async () => {
  const { root, outDir, inputs } = await someFiles(1);
  const folder = join(root, "checkpoints");
  mkdirSync(outDir);
  const steps = () => readCheckpoint(join(folder, "0.npy.checkpoint")).state.numbers.steps;
  const flags = ["--time", 1e5, "--keep-volume", "total", "--checkpoint-dir", folder, "--checkpoint-every", 500];
  let reached = 0;
  for (let attempt = 0; attempt < 2; attempt++) {
    const batch = mcflow("batch", ...inputs, "--out-dir", outDir, ...flags);
    await until(() => existsSync(join(folder, "0.npy.checkpoint")) && steps() !== reached);
    expect(steps()).toBeGreaterThan(reached);
    const { code, stderr } = await batch.kill("SIGINT");
    expect([code, stderr]).toEqual([130, "interrupted, with 1 of 1 files not done\n"]);
    reached = steps();
  }
  expect(readdirSync(outDir)).toEqual([]);
});

test("a batch smooths and meshes as the commands do, and a store goes in blocks", async () => {
  const { root, inDir, outDir } = await someFiles(0);
  const inputs = ["a.nii.gz", "b.zarr"].map((name) => join(inDir, name));
  for (const input of inputs) await writeGrid(input, roughGrains([12, 14, 16], 4));
  const batch = (command, ...args) => mcflow("batch", command, ...args, "--out-dir", outDir).ended;
  for (const [command, name, ...flags] of [
    ["smooth", "a.nii.gz", "--radius", 1.5],
    ["mesh", "a.glb", "--only", 1],
  ]) {
    const { stdout } = await batch(command, ...inputs, ...flags);
    const alone = await mcflow(command, inputs[0], "-o", join(root, name), ...flags).ended;
    expect(stdout).toContain(`${name}: ${alone.stdout.replace(root, outDir)}`);
    expect(contentOf(join(outDir, name))).toBe(contentOf(join(root, name)));
  }
  const { code, stdout, stderr } = await batch("smooth", ...inputs, "--block", 8, "--json");
  expect([code, stderr]).toEqual([2, expect.stringMatching(/1 of 2 files failed:\n.*a.nii.gz is no Zarr store/)]);
  expect(stdout.trimEnd().split("\n").map(JSON.parse)).toContainEqual(
    expect.objectContaining({ input: inputs[1], blocks: 8 }),
  );
  expect(readdirSync(outDir).sort()).toEqual(["a.glb", "a.nii.gz", "b.glb", "b.zarr"]);
});
