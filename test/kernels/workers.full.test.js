import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { builtInBackends, ffiBackends } from "../support/backends.js";

const run = (script, ...args) =>
  promisify(execFile)(process.execPath, [fileURLToPath(new URL(`fixtures/${script}`, import.meta.url)), ...args]);

// The vector level has no bearing on threads, and WASM alone has nothing that could crash.
const risky = [builtInBackends.findLast(({ name }) => name.startsWith("native")), ...ffiBackends];

test.each(risky)("$name survives worker threads that end, are terminated or are left running", async (variant) => {
  variant.use();
  await expect(run("workers.js", variant.options.backend, "--exit")).resolves.toEqual({
    stdout: "survived\n",
    stderr: "",
  });
});

test("the parity check that other platforms get passes on this one", async () => {
  expect((await run("parity.js")).stdout).toMatch(/within .* of WASM/);
});
