// What a command counts against `maxMemory`. scripts/check/memory.js holds the real peaks to it.
import { readdirSync } from "node:fs";
import { evolve } from "mcflow";
import { compare, mesh, run, smooth } from "mcflow/commands";
import { encodeGrid, writeGrid } from "mcflow/io";
import { beforeAll, expect, test } from "vitest";
import { COMMANDS } from "../../dist/commands/table.js";
import { countFaces } from "../../dist/core/lines.js";
import { CASES } from "../../scripts/check/memory/cases.js";
import { gridOf, scratch } from "../io/support.js";

const at = scratch();
const needOf = (call) =>
  call.then(
    () => 0,
    ({ code, message }) => (code === "LIMIT_EXCEEDED" ? Number(/needs .*?\((\d+) bytes\)/.exec(message)[1]) : message),
  );
const ball = gridOf(Uint8Array, [12, 12, 12], (x, y, z) => Math.hypot(x - 6, y - 6, z - 6) < 4);

beforeAll(() => writeGrid(at("ball.nii"), ball));

test.each([
  ["smooth", (maxMemory) => smooth(at("ball.nii"), { output: at("out.nii"), maxMemory })],
  ["mesh", (maxMemory) => mesh(at("ball.nii"), { output: at("out.stl"), maxMemory })],
  ["run", (maxMemory) => run(at("ball.nii"), { time: 0.1, maxMemory })],
  ["compare", (maxMemory) => compare(at("ball.nii"), at("ball.nii"), { maxMemory })],
])("the refusal of %s names the least bound that admits it", async (_, command) => {
  const need = await needOf(command(1000));
  expect([await needOf(command(need - 2)), await needOf(command(need))]).toEqual([need, 0]);
});

test("a file that is too large is refused by its header, before it is inflated", async () => {
  const side = 320;
  const bytes = await encodeGrid({ data: new Uint8Array(side ** 3), shape: [side, side, side] }, "nii.gz");
  // Inflating would find that the end is missing.
  const cut = bytes.subarray(0, -100);
  const call = (limits) => smooth(cut, { output: at("large.nii"), ...limits });
  await expect(call({ maxMemory: 1e9 })).rejects.toThrow(/truncated/);
  await expect(call({ maxMemory: 1e9, maxBytes: 1e6 })).rejects.toThrow(/maxBytes/);
  await expect(call({ maxMemory: 60e6 })).rejects.toThrow(/needs at least 98.3 MB .* but maxMemory is 60.0 MB/);
  expect(readdirSync(at())).not.toContain("large.nii");
});

test("faces are counted with the background beyond the walls", () => {
  const grids = [
    [1, 1, 1, 1, 1, 1],
    [0, 0, 0, 0, 1, 0],
    [1, 2, 2, 1, 0, 2],
  ];
  expect(grids.map((cells) => countFaces({ data: Uint8Array.from(cells), shape: [2, 3] }))).toEqual([10, 4, 13]);
});

test("the check of memory has a case for each command that takes a bound", async () => {
  const commands = await Promise.all(Object.values(COMMANDS).map((load) => load()));
  const bounded = commands.filter(({ options }) => options.maxMemory).map(({ name }) => name);
  expect(new Set(CASES.filter(({ ending }) => ending).map(({ call }) => call))).toEqual(new Set(bounded));
});

test("a forcing that grows a seed is admitted as the circle that it becomes", async () => {
  const circle = (radius) => gridOf(Float32Array, [600, 600], (x, y) => Math.hypot(x - 300, y - 300) - radius);
  const need = (radius, time) => needOf(evolve(circle(radius), { time, forcing: 1, maxMemory: 2e6 }));
  const [seed, grown, large] = [await need(20, 1), await need(20, 230), await need(250, 1)];
  expect(seed).toBeLessThan(0.5 * large);
  expect(grown / large).toBeGreaterThan(0.9);
  expect(grown / large).toBeLessThan(1.3);
});
