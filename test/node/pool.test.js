import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import {
  backends,
  configurePool,
  evolve,
  evolveLabels,
  evolveLabelsSync,
  evolveSync,
  FlowError,
  frames,
  labelFrames,
} from "mcflow";
import { afterEach, describe, expect, test } from "vitest";
import { framesInline } from "../../dist/run/evolve.js";
import { bricks, disk } from "./shapes.js";
import { collect, expectSame, refusal, script } from "./support.js";

const small = disk(32, 10);
/** A disk that keeps its area never ends. */
const endless = { time: 1e7, keepVolume: "total" };
const framesHere = (kind, grid, options) => [...framesInline({ kind, grid, options, framed: true })];

/** Starts an endless job, and resolves once it computes. */
function underWay(options = {}) {
  const controller = new AbortController();
  return new Promise((resolve, reject) => {
    const onProgress = () => resolve({ controller, job });
    const job = evolve(disk(64, 20), { ...endless, ...options, signal: controller.signal, onProgress });
    job.catch(reject);
  });
}

afterEach(() => configurePool({ workers: availableParallelism(), maxQueue: 1024 }));

describe("results", () => {
  test.each(backends().filter(({ available }) => available))(
    "200 jobs at once match the synchronous call on $name",
    async ({ name }) => {
      const jobs = Array.from({ length: 200 }, (_, index) => [
        disk(32, 6 + index / 40),
        { time: 2, backend: name, kernel: ["explicit", "heat", "implicit"][index % 3] },
      ]);
      const results = await Promise.all(jobs.map((job) => evolve(...job)));
      expectSame(
        results,
        jobs.map((job) => evolveSync(...job)),
      );
    },
  );

  test("labels match the synchronous call", async () => {
    expectSame(await evolveLabels(bricks(40), { time: 10 }), evolveLabelsSync(bricks(40), { time: 10 }));
  });

  test("a result keeps the geometry and the metadata of its input, even what cannot be cloned", async () => {
    const orientation = { origin: [1, 2], directions: [[0, 1]], space: "RAS" };
    const field = { ...small, spacing: [1, 2], orientation, metadata: { describe: () => "a disk" } };
    expectSame(await evolve(field, { time: 1 }), evolveSync(field, { time: 1 }));
  });

  test("inputs are copied at the call and never detached", async () => {
    const inputs = () => {
      const field = disk(32, 10);
      const pooled = Buffer.from(Array.from(field.data, (value) => Number(value < -1)));
      return [field, { time: 20, keepInside: { data: pooled, shape: [32, 32] } }];
    };
    const [field, options] = inputs();
    const job = evolve(field, options);
    const iterator = frames(field, { ...options, every: 20 });
    field.data.fill(Number.NaN);
    field.shape[0] = 1;
    options.keepInside.data.fill(0);
    options.time = 1;
    const expected = evolveSync(...inputs());
    expectSame([await job, (await collect(iterator))[1]], [expected, expected]);
    expect([field.data.length, options.keepInside.data.length]).toEqual([1024, 1024]);
  });

  test("a job that shares its cores in mid-run keeps its bits, and does not hold the newcomer up", async () => {
    const [field, options] = [disk(96, 40), { time: 300 }];
    let newcomer;
    const onProgress = () => (newcomer ??= evolve(small, { time: 1 }));
    expectSame(await evolve(field, { ...options, onProgress }), evolveSync(field, options));
    expectSame(await newcomer, evolveSync(small, { time: 1 }));

    // With one core, the newcomer has to wait its turn.
    if (availableParallelism() === 1) return;
    const { controller, job } = await underWay();
    expect((await evolve(small, { time: 1 })).time).toBe(1);
    controller.abort();
    await expect(job).rejects.toMatchObject({ name: "AbortError" });
  });
});

describe("refusals", () => {
  const nan = { ...small, data: small.data.with(5, Number.NaN) };
  test.each([
    ["no field", undefined, { time: 1 }, "INVALID_GRID"],
    ["NaN", nan, { time: 1 }, "INVALID_GRID"],
    ["no options", small, undefined, "INVALID_OPTION"],
    ["a misspelt option", small, { time: 1, timestep: 1 }, "UNKNOWN_OPTION"],
    ["frames of evolve", small, { time: 1, every: 1 }, "UNKNOWN_OPTION"],
    ["a signal that is none", small, { time: 1, signal: 5 }, "INVALID_OPTION"],
    ["a mask that is none", small, { time: 1, keepInside: { data: [1] } }, "INVALID_GRID"],
    ["an unstable step", small, { time: 9, kernel: "explicit", timeStep: 3 }, "UNSTABLE_STEP"],
    ["less memory than the input", small, { time: 1, maxMemory: 100 }, "LIMIT_EXCEEDED"],
    ["less memory than the run", small, { time: 1, maxMemory: 5000 }, "LIMIT_EXCEEDED"],
  ])("%s is rejected as the synchronous call refuses it", async (_, field, options, code) => {
    const error = await evolve(field, options).catch((reason) => reason);
    expect(error).toBeInstanceOf(FlowError);
    expect(error.code).toBe(code);
    expect(() => evolveSync(field, options)).toThrow(error.message);
  });

  test("frames rejects at its first frame", async () => {
    const iterator = frames(small, { time: 1 });
    await expect(iterator.next()).rejects.toMatchObject(refusal("INVALID_OPTION", /every/));
  });

  test("a full queue refuses, and takes jobs again once it has room", async () => {
    configurePool({ workers: 1, maxQueue: 2 });
    const outcomes = await Promise.allSettled(Array.from({ length: 5 }, () => evolve(small, { time: 1 })));
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual([...Array(3), "QUEUE_FULL", "QUEUE_FULL"]);
    expect((await evolve(small, { time: 1 })).time).toBe(1);
  });

  test("configurePool checks its options", () => {
    expect(() => configurePool({ workers: 0 })).toThrow(/workers must be a positive integer, got 0/);
    expect(() => configurePool({ maxqueue: 5 })).toThrow(/did you mean "maxQueue"/);
  });
});

describe("progress and abort", () => {
  test("progress rises to the end: at every step on the calling thread, at some from a worker", async () => {
    const [here, there] = [[], []];
    const { steps } = evolveSync(small, { time: 20, onProgress: (progress) => here.push(progress) });
    await evolve(small, { time: 20, onProgress: (progress) => there.push(progress) });
    expect(here.map((progress) => progress.steps)).toEqual(Array.from({ length: steps }, (_, step) => step + 1));
    expect(there).toEqual(here.filter((progress) => there.some((other) => other.steps === progress.steps)));
    expect(there.length).toBeGreaterThan(5);
    expect(there.at(-1)).toEqual({ time: 20, steps, fraction: 1 });
  });

  test("a callback that throws fails its job", async () => {
    const error = new Error("from the callback");
    const onProgress = () => {
      throw error;
    };
    expect(() => evolveSync(small, { ...endless, onProgress })).toThrow(error);
    await expect(evolve(small, { ...endless, onProgress })).rejects.toBe(error);
  });

  test("an abort gives Node's AbortError, before the start and in mid-run", async () => {
    const aborted = { name: "AbortError", code: "ABORT_ERR", cause: "enough" };
    for (const run of [evolve, async (...job) => evolveSync(...job)]) {
      await expect(run(small, { time: 1, signal: AbortSignal.abort("enough") })).rejects.toMatchObject(aborted);
      const controller = new AbortController();
      const options = { ...endless, signal: controller.signal, onProgress: () => controller.abort("enough") };
      await expect(run(small, options)).rejects.toMatchObject(aborted);
    }
  });

  test("one signal aborts running and waiting jobs without a warning, and the next job runs", async () => {
    const warnings = [];
    process.on("warning", (warning) => warnings.push(warning));
    const controller = new AbortController();
    const options = { ...endless, signal: controller.signal, onProgress: () => controller.abort() };
    const outcomes = await Promise.allSettled(Array.from({ length: 30 }, () => evolve(small, options)));
    expect(outcomes.map(({ reason }) => reason.name)).toEqual(Array(30).fill("AbortError"));
    expectSame(await evolve(small, { time: 1 }), evolveSync(small, { time: 1 }));
    expect(warnings).toEqual([]);
  });
});

describe("frames", () => {
  const options = { time: 10, every: 3 };

  test("come at 0, every, 2·every, …, time", async () => {
    const all = await collect(frames(small, options));
    expect(all.map(({ time }) => time)).toEqual([0, 3, 6, 9, 10]);
    expectSame(all, framesHere("field", small, options));
    expectSame(await collect(labelFrames(bricks(40), options)), framesHere("labels", bricks(40), options));
  });

  test("are not computed ahead of a slow consumer, and keep their bits over its pause", async () => {
    let reached = 0;
    const all = [];
    for await (const frame of frames(small, { ...options, onProgress: ({ time }) => (reached = time) })) {
      await sleep(frame.time === 3 ? 700 : 20);
      expect(reached).toBe(frame.time);
      all.push(frame);
    }
    expectSame(all, framesHere("field", small, options));
  });

  test.each([
    ["field", frames, small, {}],
    ["field", frames, small, { tolerance: 0.05 }],
    ["field", frames, small, { keepVolume: "each", maxShift: 2 }],
    ["labels", labelFrames, bricks(40), {}],
    ["labels", labelFrames, bricks(40), { keepVolume: "each" }],
  ])(
    "of more iterators than workers, with other jobs between them, all come (%s, %#)",
    async (kind, open, grid, more) => {
      configurePool({ workers: 1 });
      const iterators = Array.from({ length: 3 }, () => open(grid, { ...options, ...more }));
      for (const expected of framesHere(kind, grid, { ...options, ...more })) {
        for (const iterator of iterators) expectSame((await iterator.next()).value, expected);
        await evolve(small, { time: 1 });
      }
      for (const iterator of iterators) expect((await iterator.next()).done).toBe(true);
    },
  );

  test("stop at an abort between frames", async () => {
    const controller = new AbortController();
    const iterator = frames(small, { ...options, signal: controller.signal });
    await iterator.next();
    controller.abort();
    await expect(iterator.next()).rejects.toMatchObject({ name: "AbortError" });
  });
});

describe("the host", () => {
  const preamble = `
    const { evolve, frames } = await import("mcflow");
    const field = (await import("./test/node/shapes.js")).disk(32, 10);`;

  test.each([
    ["after a job", "console.log((await evolve(field, { time: 2 })).time)"],
    [
      "after a break",
      "for await (const { time } of frames(field, { time: 9, every: 2 })) if (time) { console.log(time); break }",
    ],
    [
      "with an iterator left open",
      "const open = frames(field, { time: 9, every: 2 }); await open.next(); console.log((await open.next()).value.time)",
    ],
    ["with an iterator never read", "frames(field, { time: 9, every: 2 }); frames(); console.log(2)"],
  ])("exits by itself %s", async (_, source) => {
    expect(await script(`${preamble} ${source}`).ended).toEqual({ code: 0, stdout: "2\n", stderr: "" });
  });

  test("may itself be a worker thread", async () => {
    const inner = `(async () => { ${preamble} console.log((await evolve(field, { time: 2 })).time) })()`;
    const outer = `import { Worker } from "node:worker_threads"; new Worker(${JSON.stringify(inner)}, { eval: true })`;
    expect(await script(outer).ended).toEqual({ code: 0, stdout: "2\n", stderr: "" });
  });

  test("loads no other package by importing mcflow and running a job", async () => {
    const source = `${preamble}
      await evolve(field, { time: 1 });
      console.log(Object.keys((await import("node:module")).createRequire(import.meta.url).cache).length)`;
    expect((await script(source).ended).stdout).toBe("0\n");
  });
});
