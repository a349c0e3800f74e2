import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { evolve, evolveLabels, evolveLabelsSync, evolveSync, frames, labelFrames, measure } from "mcflow";
import { describe, expect, test } from "vitest";
import { encodeCheckpoint, readCheckpoint } from "../../dist/node/checkpoints/format.js";
import { stored } from "./fixtures/stored.js";
import { bricks, disk } from "./shapes.js";
import { collect, expectSame, refusal, scratchFolder } from "./support.js";

const field = disk(48, 18);
const newPath = () => join(scratchFolder(), "run.checkpoint");

/** Runs a job on this thread and aborts it after a number of steps. */
function stopAt(step, run, grid, options) {
  const controller = new AbortController();
  const onProgress = ({ steps }) => steps === step && controller.abort();
  expect(() => run(grid, { ...options, onProgress, signal: controller.signal })).toThrow("aborted");
}

/** Runs a job, and says which steps it took. */
async function watched(run, grid, options) {
  const steps = [];
  const result = await run(grid, { ...options, onProgress: (progress) => steps.push(progress.steps) });
  return { result, steps };
}

describe("going on", () => {
  test.each([
    ["a field", evolveSync, evolve, field, { time: 20 }],
    ["the heat kernel", evolveSync, evolve, field, { time: 20, kernel: "heat", timeStep: 2, boundary: "periodic" }],
    ["a tolerance", evolveSync, evolve, field, { time: 100, tolerance: 0.01 }],
    [
      "subdivided cells",
      evolveSync,
      evolve,
      disk(24, 5),
      { time: 8, tolerance: 0.005, keepVolume: "each", forcing: 0.1 },
    ],
    ["constraints", evolveSync, evolve, field, { time: 20, forcing: 0.1, keepVolume: "each", maxShift: 1 }],
    ["labels", evolveLabelsSync, evolveLabels, bricks(40), { time: 70 }],
    ["kept labels", evolveLabelsSync, evolveLabels, bricks(40), { time: 70, keepVolume: "each", maxShift: 2 }],
  ])("%s goes on from an abort with the same bits", async (_, runSync, run, grid, plain) => {
    const options = { ...plain, checkpoint: { path: newPath() } };
    stopAt(2, runSync, grid, options);
    const resumed = await watched(run, grid, { ...options, threads: 1, maxMemory: 1e9 });
    expect(resumed.steps[0]).toBe(3);
    expectSame(resumed.result, runSync(grid, plain));

    const again = await watched(runSync, grid, options);
    expect(again.steps).toEqual([]);
    expectSame(again.result, resumed.result);
  });

  test("an abort on the pool rejects only when the checkpoint is written", async () => {
    const options = { time: 1e7, keepVolume: "total", checkpoint: { path: newPath() } };
    const reached = [];
    for (let attempt = 0; attempt < 2; attempt++) {
      const controller = new AbortController();
      const onProgress = ({ steps }) => controller.abort(reached.push(steps));
      await expect(evolve(field, { ...options, onProgress, signal: controller.signal })).rejects.toThrow("aborted");
      expect(existsSync(options.checkpoint.path)).toBe(true);
    }
    expect(reached).toEqual([1, expect.toSatisfy((steps) => steps > 1)]);
  });

  test("everySteps writes one as the run goes", async () => {
    const options = { time: 20, checkpoint: { path: newPath(), everySteps: 10 } };
    const onProgress = ({ steps }) => {
      if (steps === 25) throw new Error("a crash");
    };
    expect(() => evolveSync(field, { ...options, onProgress })).toThrow("a crash");
    expect((await watched(evolveSync, field, options)).steps[0]).toBe(21);
  });

  test.each([
    ["a field", frames, field, {}],
    ["labels", labelFrames, bricks(40), { timeStep: 4 }],
  ])("the frames of %s all come again, and only the missing ones are computed", async (_, open, grid, step) => {
    const plain = { time: 20, every: 4, ...step };
    const options = { ...plain, checkpoint: { path: newPath() } };
    const unbroken = await collect(open(grid, plain));
    for await (const { time } of open(grid, options)) if (time === 8) break;
    const resumed = await watched((...job) => collect(open(...job)), grid, options);
    expect(resumed.steps[0]).toBe(unbroken[2].steps + 1);
    expectSame(resumed.result, unbroken);

    rmSync(`${options.checkpoint.path}.frames/1`);
    await expect(collect(open(grid, options))).rejects.toMatchObject(refusal("INVALID_CHECKPOINT", /lost its frame/));
  });

  test("a run that goes on removes the drafts that a kill left, and no other file", () => {
    const folder = scratchFolder();
    const options = { time: 20, checkpoint: { path: join(folder, "run") } };
    stopAt(2, evolveSync, field, options);
    const [old, ...kept] = [
      ".run.0123456789ab.tmp",
      ".other.0123456789ab.tmp",
      ".run.mine.tmp",
      ".run.ba9876543210.tmp",
    ];
    for (const name of [old, ...kept]) writeFileSync(join(folder, name), "");
    // The last stands for the draft of a process that is writing now.
    for (const name of [old, ...kept.slice(0, -1)]) utimesSync(join(folder, name), 0, 0);
    evolveSync(field, options);
    expect(readdirSync(folder).sort()).toEqual([...kept, "run"].sort());
  });
});

describe("refusals", () => {
  const mask = (radius) => ({ ...field, data: Uint8Array.from(disk(48, radius).data, (value) => value < 0) });
  const plain = { time: 20, keepInside: mask(5) };

  function interrupted() {
    const checkpoint = { path: newPath() };
    stopAt(5, evolveSync, field, { ...plain, checkpoint });
    return { checkpoint, bytes: readFileSync(checkpoint.path) };
  }

  test.each([
    ["input", evolve, disk(48, 17), plain, /its input differs/],
    ["spacing", evolve, { ...field, spacing: [1, 1.1] }, plain, /its input differs/],
    ["time", evolve, field, { ...plain, time: 30 }, /time was 20, and is now 30/],
    ["option", evolve, field, { ...plain, kernel: "heat" }, /kernel was not given, and is now "heat"/],
    ["mask", evolve, field, { ...plain, keepInside: mask(6) }, /its keepInside differs/],
    ["kind", evolveLabels, bricks(48), { time: 20 }, /kind was "field", and is now "labels"/],
    ["framing", (...job) => collect(frames(...job)), field, { ...plain, every: 5 }, /every was not given/],
  ])("a job with another %s is refused, and the file is left", async (_, run, grid, options, message) => {
    const { checkpoint, bytes } = interrupted();
    await expect(run(grid, { ...options, checkpoint })).rejects.toMatchObject(refusal("INVALID_CHECKPOINT", message));
    expect(readFileSync(checkpoint.path).equals(bytes)).toBe(true);
  });

  test("damage anywhere is refused by the file's name, and the file is left", () => {
    const { checkpoint, bytes } = interrupted();
    const places = Array.from({ length: 60 }, (_, index) => (index < 30 ? index : (index * 7919) % bytes.length));
    const damaged = [
      ...[...places, bytes.length - 1].map((place) => bytes.with(place, bytes[place] ^ 1)),
      ...places.map((place) => bytes.subarray(0, place)),
      Buffer.concat([bytes, Buffer.from("more")]),
    ];
    for (const content of damaged) {
      writeFileSync(checkpoint.path, content);
      expect(() => evolveSync(field, { ...plain, checkpoint })).toThrow(`the checkpoint ${checkpoint.path} `);
      expect(readFileSync(checkpoint.path).equals(content)).toBe(true);
    }
  });

  test("a later format is refused as such", () => {
    const checkpoint = { path: newPath() };
    writeFileSync(checkpoint.path, "mcflow checkpoint 4\nand what follows");
    expect(() => evolveSync(field, { time: 1, checkpoint })).toThrow(
      /has format 4, and this mcflow reads formats 1 to 3/,
    );
  });

  test("a path that cannot be written is refused before the first step", async () => {
    const folder = newPath();
    mkdirSync(folder);
    for (const path of [folder, join(folder, "missing", "file")]) {
      const job = evolve(field, { time: 1, checkpoint: { path }, onProgress: () => expect.unreachable() });
      await expect(job).rejects.toMatchObject(refusal("UNWRITABLE_FILE"));
    }
  });
});

describe("the format", () => {
  test("keeps every number and array exactly", () => {
    const numbers = { infinite: Infinity, negativeZero: -0, none: Number.NaN, third: 1 / 3 };
    const arrays = { empty: new Int32Array(), part: Float32Array.of(1, 2, 3).subarray(1), wide: Float64Array.of(0.1) };
    const contents = { identity: { time: 1 }, frames: 3, state: { numbers, arrays } };
    const path = newPath();
    writeFileSync(path, Buffer.concat(encodeCheckpoint(contents)));
    expect(readCheckpoint(path)).toEqual(contents);
  });
});

// Kernels may change their last bits between versions, so these compare by tolerance.
describe.each([1, 2, 3])("a stored checkpoint of format %d", (format) => {
  const jobs = stored.filter((job) => job.format === format);

  async function resume({ file, run, grid, options, steps }) {
    const path = newPath();
    copyFileSync(file, path);
    const resumed = await watched(run, grid, { ...options, checkpoint: { path } });
    expect([resumed.steps[0], resumed.result.time]).toEqual([steps + 1, options.time]);
    return [resumed.result, run(grid, options)];
  }

  const radiusOf = (result) => Math.sqrt(measure(result.field).volume / Math.PI);

  test.each(jobs.filter(({ radius }) => radius))("of a disk goes on to the right radius: $name", async (job) => {
    const [resumed, unbroken] = await resume(job);
    expect(Math.abs(radiusOf(resumed) - job.radius)).toBeLessThan(0.1);
    const near = (_, cell) => Math.abs(unbroken.field.data[cell]) < 1;
    const apart = resumed.field.data.map((value, cell) => Math.abs(value - unbroken.field.data[cell])).filter(near);
    expect(Math.max(...apart)).toBeLessThan(0.05);
  });

  test.each(jobs.filter(({ radius }) => !radius))("goes on to the grains of an unbroken run: $name", async (job) => {
    const [resumed, unbroken] = await resume(job);
    const cellsApart = ({ data }) => data.filter((label, cell) => label !== unbroken.labels.data[cell]).length;
    expect(resumed.vanished).toEqual(unbroken.vanished);
    expect(resumed.nuclei).toEqual(unbroken.nuclei);
    // Up to format 2 the steps had the long diffusion, which on grains so small gets one cell in five wrong.
    expect(cellsApart(resumed.labels)).toBeLessThan(cellsApart(job.grid) / (format < 3 ? 5 : 50));
  });
});
