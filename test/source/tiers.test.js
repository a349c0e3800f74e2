import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { inRoot } from "../../scripts/lib/shell.js";

const quick = readdirSync(inRoot("test"), { recursive: true }).filter(
  (file) => /(?<!\.full)\.test\.js$/.test(file) && !file.endsWith("tiers.test.js"),
);

test("no quick test needs another program or other people's files, or can be skipped", () => {
  const NEEDS =
    /findPython|Chromium|playwright|withRedis|cachedPackages|addPackages|CORPUS|\bcorpus\b|\.(skip|skipIf|runIf|todo)\b/;
  const needs = quick.map((file) => [file, NEEDS.exec(readFileSync(inRoot("test", file), "utf8"))?.[0]]);
  expect(needs.filter(([, need]) => need)).toEqual([]);
  expect(quick.length).toBeGreaterThan(40);
});
