import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { scratch } from "../surface/geometry.js";

const pathOf = scratch();

async function run(example, args, env) {
  const script = fileURLToPath(new URL(`../../examples/${example}`, import.meta.url));
  const options = { cwd: pathOf("."), env: { ...process.env, MCFLOW_BACKEND: "", ...env } };
  const { stdout } = await promisify(execFile)(process.execPath, [script, ...args], options);
  const rows = stdout.match(/^[\d \t]+$/gm).map((row) => row.trim().split(/\s+/).map(Number));
  return { stdout, rows };
}

test("start.js loses area at 2π, names its picture, and says why it is not native", { timeout: 400_000 }, async () => {
  writeFileSync(pathOf("junk.node"), "junk");
  const { stdout, rows } = await run("start.js", [], { MCFLOW_ADDON: pathOf("junk.node") });
  const [[, , before], [time, , after]] = [rows[0], rows.at(-1)];
  expect((before - after) / time / (2 * Math.PI)).toBeCloseTo(1, 2);
  expect(stdout).toMatch(/Ran on the (wasm|ffi) backend.\nThe native one did not load: .+/);
  expect(PNG.sync.read(readFileSync(stdout.match(/^Wrote (.*)/m)[1])).width).toBeGreaterThan(500);
});

test("grain-growth.js coarsens its grains, and ends in its charts", async () => {
  const { stdout, rows } = await run("grain-growth.js", ["40"]);
  expect(rows[0]).toEqual([0, 40, 198]);
  expect(rows.at(-1)[1]).toBeLessThan(20);
  const charts = readFileSync(stdout.match(/ and (.*\.svg)$/m)[1], "utf8");
  expect(charts.match(/<circle/g).length).toBeGreaterThan(rows.length);
  expect(charts).toContain("diameter / mean diameter");
});
