// A call that would run for days says so after its first step, and names the option that shortens it.
import { join } from "node:path";
import { evolve, evolveLabels, evolveSync, frames, signedDistance, voronoi } from "mcflow";
import { writeGrid } from "mcflow/io";
import { expect, onTestFinished, test } from "vitest";
import { mcflow, scratchFolder, script } from "../node/support.js";

// A flat boundary never vanishes.
const half = { data: new Uint8Array(16 * 16).fill(1, 0, 128), shape: [16, 16] };
const field = signedDistance(half);
const inMetres = signedDistance({ ...half, spacing: [2e-4, 2e-4] });

async function drain(iterator) {
  for await (const _ of iterator);
}

/** The warnings of a call's first steps. */
async function warningsOf(call) {
  const [warnings, usual] = [[], process.listeners("warning")];
  process.removeAllListeners("warning").on("warning", ({ name, message }) => warnings.push(`${name}: ${message}`));
  onTestFinished(() => {
    process.removeAllListeners("warning");
    for (const listener of usual) process.on("warning", listener);
  });
  const controller = new AbortController();
  const onProgress = ({ steps }) => steps > 3 && controller.abort();
  await expect(call({ signal: controller.signal, onProgress })).rejects.toMatchObject({ name: "AbortError" });
  return warnings;
}

test.each([
  ["a spacing in metres", (run) => evolve(inMetres, { time: 1, ...run }), /1.0e\+8 steps of 1e-8.*a longer `timeStep`/],
  ["a synchronous call", async (run) => evolveSync(inMetres, { time: 1, ...run }), /1.0e\+8 steps/],
  ["a short step", (run) => evolve(field, { time: 1, timeStep: 1e-8, ...run }), /; a longer `timeStep`/],
  ["many frames", (run) => drain(frames(field, { time: 1, every: 1e-8, ...run })), /; a longer `every`/],
  ["a tolerance", (run) => evolve(inMetres, { time: 100, tolerance: 1e-4, ...run }), /in the place of `tolerance`/],
  ["labels", (run) => evolveLabels(voronoi({ shape: [64, 64], grains: 9 }), { time: 2e9, ...run }), /`timeStep`/],
])("%s is warned of once", async (_, call, message) => {
  const warnings = await warningsOf(call);
  expect(warnings).toEqual([expect.stringMatching(message)]);
  expect(warnings[0]).toMatch(/^FlowWarning: /);
});

test("a million steps pass without a word", async () => {
  expect(await warningsOf((run) => evolve(field, { time: 250_000, ...run }))).toEqual([]);
});

test("the remedy works with no other option", async () => {
  expect(await warningsOf((run) => evolve(inMetres, { time: 1, timeStep: 4e-7, ...run }))).toEqual([]);
});

test("a program that never gives its thread back is warned too", async () => {
  await script(`
    import { evolveSync } from "mcflow";
    evolveSync({ data: Float32Array.of(-1.5, -0.5, 0.5, 1.5), shape: [4] }, { time: 1e8 });`).prints(
    /FlowWarning.*steps/,
  );
});

test("the command line names flags", async () => {
  const folder = scratchFolder();
  await writeGrid(join(folder, "in.nrrd"), inMetres);
  const program = mcflow("run", join(folder, "in.nrrd"), "--time", 1);
  await program.prints(/mcflow: time 1 takes 1.0e\+8 steps.*a longer --time-step/);
  expect(program.stderr).not.toMatch(/FlowWarning/);
});
