import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { readCheckpoint } from "../../dist/node/checkpoints/format.js";
import { bricks, disk } from "./shapes.js";
import { mcflow, scratchFolder, until } from "./support.js";

/** A run of the command line on a file of its own. `name` keeps the outputs of two runs apart. */
async function commandFor(grid, flags) {
  const folder = scratchFolder();
  const [input, checkpoint] = ["in.npy", "run.checkpoint"].map((name) => join(folder, name));
  await writeGrid(input, grid);
  const files = (name) => ["npy", "csv"].map((extension) => join(folder, `${name}.${extension}`));
  const start = (name, ...more) => {
    const [output, table] = files(name);
    const csv = flags.includes("--every") ? ["--csv", table] : [];
    return mcflow("run", input, ...flags.split(" "), "-o", output, ...csv, "--json", ...more);
  };
  return {
    checkpoint,
    plain: () => start("unbroken"),
    saving: (...more) => start("resumed", "--checkpoint", checkpoint, ...more),
    written: (name) => files(name).flatMap((file) => (existsSync(file) ? readFileSync(file, "base64") : [])),
    /** Throws if the file is ever seen half written. */
    savedSteps: () => (existsSync(checkpoint) ? readCheckpoint(checkpoint).state.numbers.steps : 0),
  };
}

test.each([
  ["a field", disk(64, 28), "--as field --time 60"],
  ["a tolerance", disk(48, 20), "--as field --time 180 --tolerance 0.01 --every 60"],
  ["a kept volume", disk(64, 20), "--as field --time 60 --keep-volume each --max-shift 2 --every 20"],
  ["labels", bricks(64), "--as labels --time 60 --time-step 0.25"],
])("%s, killed again and again, goes on and writes the bytes of an unbroken run", async (_, grid, flags) => {
  const command = await commandFor(grid, flags);
  const reached = [0];
  // With a checkpoint at every step most of the time goes to writing, so that is where most kills fall.
  for (const delay of [0, 3, 7]) {
    const run = command.saving("--checkpoint-every", 1);
    const before = reached.at(-1);
    await until(() => command.savedSteps() !== before || run.child.exitCode !== null);
    expect(command.savedSteps(), run.stderr).toBeGreaterThanOrEqual(before);
    await sleep(delay);
    await run.kill();
    reached.push(command.savedSteps());
  }
  const [resumed, unbroken] = await Promise.all([command.saving().ended, command.plain().ended]);
  expect([resumed.code, unbroken.code], resumed.stderr).toEqual([0, 0]);
  expect(reached[1]).toBeGreaterThan(0);
  expect(reached[1]).toBeLessThan(JSON.parse(unbroken.stdout).steps);
  expect(resumed.stdout).toBe(unbroken.stdout);
  expect(command.written("unbroken")).toHaveLength(flags.includes("--every") ? 2 : 1);
  expect(command.written("resumed")).toEqual(command.written("unbroken"));
});

test("Ctrl-C writes a checkpoint and no output, and a damaged checkpoint is refused and left", async () => {
  const command = await commandFor(disk(64, 20), "--as field --time 1e6 --keep-volume total --every 1e6");
  const run = command.saving("--checkpoint-every", 1e9);
  await until(() => existsSync(`${command.checkpoint}.frames/0`) || run.child.exitCode !== null);
  expect(existsSync(command.checkpoint)).toBe(false);
  expect((await run.kill("SIGINT")).code).toBe(130);
  expect(readCheckpoint(command.checkpoint).frames).toBe(1);
  expect(command.written("resumed")).toEqual([]);

  const damaged = readFileSync(command.checkpoint).subarray(0, -1);
  writeFileSync(command.checkpoint, damaged);
  const { code, stderr } = await command.saving().ended;
  expect(code).toBe(2);
  expect(stderr).toContain(`the checkpoint ${command.checkpoint} is damaged`);
  expect(readFileSync(command.checkpoint)).toEqual(damaged);
});
