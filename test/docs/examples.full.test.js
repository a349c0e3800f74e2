import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { examplesOf, install, PAGES, runExample } from "../../scripts/lib/pages.js";
import { scratch } from "../io/support.js";
import { writeExamples } from "./examples.js";
import { addPackages } from "./packages.js";

const at = scratch();
const withBlocks = PAGES.map((page) => [page, examplesOf(page)]).filter(([, blocks]) => blocks.length > 0);

// The blocks of a page run in order in one folder, so that one may read what another wrote.
test.concurrent.each(withBlocks)("every example of %s runs", { timeout: 600_000 }, async (page, blocks) => {
  const folder = at(page.replace("/", "-"));
  install(folder);
  await writeExamples(folder);
  if (page === "docs/recipes.md") addPackages(folder);
  for (const { language, code, output: printed } of blocks) {
    const { status, stdout, stderr } = await runExample({ language, code }, folder);
    expect(status, `${code}\n${stderr}`).toBe(0);
    for (const line of printed?.trim().split("\n") ?? []) expect(stderr + stdout).toContain(`${line}\n`);
    for (const [, output] of language === "sh" ? code.matchAll(/ (?:-o|--plot|--csv|--mesh) (?!- )(\S+)/g) : []) {
      expect(existsSync(join(folder, output)), output).toBe(true);
    }
  }
});
