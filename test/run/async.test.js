import { AsyncLocalStorage } from "node:async_hooks";
import * as mcflow from "mcflow";
import * as promised from "mcflow/async";
import { describe, expect, test } from "vitest";
import { bricks, disk } from "../node/shapes.js";
import { collect, refusal } from "../node/support.js";

const orientation = {
  origin: [1, 2],
  directions: [
    [0, 1],
    [1, 0],
  ],
  space: "RAS",
};
const field = { ...disk(24, 7), spacing: [1, 2], orientation, metadata: { unit: "mm" } };
const block = mcflow.signedDistance({ data: new Uint8Array(6 * 8 * 10).fill(1, 170, 300), shape: [6, 8, 10] });

describe.each([
  ["signedDistance", field, { level: 0, band: 3 }],
  ["measure", field, { boundary: "periodic" }],
  ["mesh", block, {}],
  ["contours", field, {}],
  ["redistance", field, { band: 4 }],
  ["diffuse", field, { kernel: { data: Float32Array.of(0.25, 0.5, 0.25), shape: [1, 3] } }],
])("%s of mcflow/async", (name, grid, options) => {
  const call = (more, input = grid) => promised[name](input, { ...options, ...more });

  test("gives the result of the synchronous function, and takes the options of every job", async () => {
    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    const signal = new AbortController().signal;
    expect(await call({ onProgress, signal, backend: "wasm", threads: 2, maxMemory: 1e9 })).toEqual(
      mcflow[name](grid, options),
    );
    expect(fractions.at(-1)).toBe(1);
  });

  test("rejects, and never throws", async () => {
    await expect(call({}, null)).rejects.toMatchObject(refusal("INVALID_GRID"));
    await expect(promised[name](grid, null)).rejects.toMatchObject(refusal("INVALID_OPTION"));
    await expect(call({ misspelt: 1 })).rejects.toMatchObject(refusal("UNKNOWN_OPTION", /misspelt/));
    await expect(call({ checkpoint: { path: "x" } })).rejects.toMatchObject(refusal("UNKNOWN_OPTION"));
    await expect(call({ maxMemory: 3000 / 2 })).rejects.toMatchObject(refusal("LIMIT_EXCEEDED"));
    await expect(call({ signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
  });
});

describe.each([
  ["evolve", (options) => mcflow.evolve(field, { time: 5, ...options })],
  ["a flow that ends early", (options) => mcflow.evolve(disk(16, 3), { time: 100, ...options })],
  ["evolveSync", (options) => mcflow.evolveSync(field, { time: 5, tolerance: 0.1, ...options })],
  ["labelFrames", (options) => collect(mcflow.labelFrames(bricks(24), { time: 16, every: 8, ...options }))],
  ["smooth", (options) => mcflow.smooth(bricks(24), { radius: 2, ...options })],
  ["smooth with no radius", (options) => mcflow.smooth(bricks(24), { radius: 0, ...options })],
  ["outlines", (options) => mcflow.outlines(bricks(24), options)],
  ["measure", (options) => promised.measure(field, options)],
])("the progress of %s", (_, run) => {
  test("rises to a fraction of 1, in the context of its own caller", async () => {
    const storage = new AsyncLocalStorage();
    const watched = (caller) =>
      storage.run(caller, async () => {
        const seen = [];
        await run({ onProgress: ({ fraction }) => seen.push([storage.getStore(), fraction]) });
        expect(new Set(seen.map(([store]) => store))).toEqual(new Set([caller]));
        const fractions = seen.map(([, fraction]) => fraction);
        expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
        expect([fractions[0] >= 0, fractions.at(-1)]).toEqual([true, 1]);
      });
    // More callers than threads, so that some get a thread that another started.
    await Promise.all(["a", "b", "c", "d", "e"].map(watched));
  });
});
