// The quick tier's tests of every backend, again on the two bridges of ffi.
import { readdirSync, readFileSync } from "node:fs";
import { backends } from "mcflow";
import { describe, expect, test } from "vitest";
import { inRoot } from "../../scripts/lib/shell.js";
import { everyBackend, ffiBackends } from "../support/backends.js";

const files = readdirSync(inRoot("test"), { recursive: true }).filter(
  (file) => /(?<!\.full)\.test\.js$/.test(file) && /\beveryBackend\b/.test(readFileSync(inRoot("test", file), "utf8")),
);

test("all three backends load", () => {
  expect(backends().map(({ available }) => available)).toEqual([true, true, true]);
  expect(files).toContain("operators/redistance.test.js");
});

everyBackend.splice(0, everyBackend.length, ...ffiBackends);
for (const file of files) describe(file, () => import(inRoot("test", file)));
