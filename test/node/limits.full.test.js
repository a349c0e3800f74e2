import { evolve, evolveLabels, evolveLabelsSync, evolveSync, limits, smooth } from "mcflow";
import { describe, expect, test } from "vitest";
import { bricks, disk } from "./shapes.js";
import { refusal, script } from "./support.js";

const small = disk(32, 10);
const estimateIn = (message) => Number(/needs about .*?\((\d+) bytes\)/.exec(message)[1]);

/** Runs a script in a process of its own, in which `grown()` gives the bytes by which its peak memory has risen. */
async function measured(prepare, work) {
  const { stdout, stderr } = await script(`
    import * as mcflow from "mcflow";
    import { bricks, disk } from "./test/node/shapes.js";
    ${prepare};
    const before = process.memoryUsage.rss();
    const grown = () => 1024 * process.resourceUsage().maxRSS - before;
    console.log(JSON.stringify(${work}));`).ended;
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

describe.each([
  ["evolveSync", async (...job) => evolveSync(...job), small],
  ["evolve", evolve, small],
  ["evolveLabelsSync", async (...job) => evolveLabelsSync(...job), bricks(32)],
  ["evolveLabels", evolveLabels, bricks(32)],
])("%s", (_, run, grid) => {
  test.each([
    ["axes", { shape: [32, 32, 1, 1, 1, 1, 1, 1, 1] }, {}, /at most 8 axes/],
    ["cells", { shape: [1025, 1024, 1024] }, {}, /has 1074790400 cells; the limit is 1073741824/],
    ["the length of an axis", { shape: [limits.axisLength + 1] }, {}, /at most 4194304, got 4194305/],
    ["steps", {}, { time: 1e12 }, /takes \S+ steps .* the limit is 1000000000 steps/],
    ["steps of a given length", {}, { timeStep: 1e-10 }, /takes 1.00e\+10 steps/],
  ])("refuses a job past the limit on %s", async (_, box, options, message) => {
    const job = run({ ...grid, ...box }, { time: 1, ...options });
    await expect(job).rejects.toMatchObject(refusal("LIMIT_EXCEEDED", message));
  });

  test("refuses a job past maxMemory with an estimate, which is enough to run it", async () => {
    const error = await run(grid, { time: 1, maxMemory: 1000 }).catch((reason) => reason);
    expect(error).toMatchObject(refusal("LIMIT_EXCEEDED", /but maxMemory is .*\(1000 bytes\)/));
    const maxMemory = estimateIn(error.message);
    await expect(run(grid, { time: 1, maxMemory: maxMemory - 1 })).rejects.toMatchObject(refusal("LIMIT_EXCEEDED"));
    expect((await run(grid, { time: 1, maxMemory })).time).toBe(1);
  });
});

test("smooth keeps to maxMemory too", async () => {
  const job = smooth(bricks(32), { radius: 2, maxMemory: 1000 });
  await expect(job).rejects.toMatchObject(refusal("LIMIT_EXCEEDED", /needs about/));
});

describe("the estimate of memory", () => {
  /** Stripes of 8 cells, so that the band fills the box. */
  const stripes = `{
    data: Float32Array.from({ length: 1440 * 1440 }, (_, cell) => Math.abs((cell % 16) - 7.5) - 4),
    shape: [1440, 1440],
  }`;
  /** What a process takes on for any job: code, compiled kernels and the young heap. */
  const OVERHEAD = 40e6;

  test.each([
    ["a disk", "evolveSync", "disk(3000, 1200)", { time: 0.5 }],
    ["stripes", "evolveSync", stripes, { time: 0.1 }],
    ["the implicit kernel", "evolveSync", "disk(3000, 1200)", { time: 2, kernel: "implicit" }],
    ["kept bodies", "evolveSync", stripes, { time: 0.1, keepVolume: "each", maxShift: 1 }],
    ["labels", "evolveLabelsSync", "bricks(1000)", { time: 1 }],
  ])("bounds what is taken for %s, and is not far above it", async (_, run, grid, options) => {
    const { message, grown } = await measured(
      `const grid = ${grid};
      const run = (maxMemory) => mcflow.${run}(grid, { ...${JSON.stringify(options)}, maxMemory });
      let message;
      try { run(1); } catch (error) { message = error.message; }`,
      "{ message, steps: run().steps, grown: grown() }",
    );
    expect(grown).toBeLessThan(estimateIn(message) + OVERHEAD);
    expect(estimateIn(message)).toBeLessThan(4 * grown);
  });
});

// The zeros are written before the measurement: some kernels count a page as resident once it is read.
test.each([
  ["maxMemory", 6000, { maxMemory: 100e6 }, /but maxMemory is 100.0 MB/],
  ["the ceiling of WASM", 16400, { backend: "wasm" }, /the wasm backend holds at most/],
])("a job past %s is refused before its input is copied, and the next one runs", async (_, size, options, message) => {
  const outcome = await measured(
    `const huge = { data: new Float32Array(${size} ** 2).fill(0), shape: [${size}, ${size}] };
    const run = (field) => mcflow.evolve(field, { time: 1, ...${JSON.stringify(options)} });
    const failure = ({ name, code, message }) => ({ name, code, message })`,
    "{ error: await run(huge).catch(failure), grown: grown(), next: (await run(disk(32, 10))).time }",
  );
  const inputBytes = 4 * size ** 2;
  expect(outcome).toMatchObject({ error: refusal("LIMIT_EXCEEDED", message), next: 1 });
  expect(estimateIn(outcome.error.message)).toBeGreaterThan(inputBytes);
  expect(outcome.grown).toBeLessThan(inputBytes / 2);
});
