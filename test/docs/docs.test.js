import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { examplesOf, FENCED, install, runExample, textOf } from "../../scripts/lib/pages.js";
import { commandIn } from "../cli/support.js";
import { scratch } from "../io/support.js";
import { writeExamples } from "./examples.js";
import { addPackages } from "./packages.js";

const at = scratch();
const project = fileURLToPath(new URL("../..", import.meta.url));
const pages = [...readdirSync(project), ...readdirSync(join(project, "docs")).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith(".md"),
);

const withBlocks = pages.map((page) => [page, examplesOf(page)]).filter(([, blocks]) => blocks.length > 0);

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

function anchorsOf(page) {
  const headings =
    textOf(page)
      .replace(FENCED, "")
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test.each(pages)("every link of %s leads somewhere", (page) => {
  const prose = textOf(page)
    .replace(FENCED, "")
    .replace(/`[^`\n]*`/g, "");
  const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(project, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.each(["run", "smooth", "mesh", "grains", "compare", "info", "view"])(
  "docs/cli.md has every flag of %s",
  async (command) => {
    const { stdout } = await commandIn(at())(`${command} --help`);
    const flags = stdout.match(/(?<=^ {2})-[\w-]+(, --[\w-]+)?/gm);
    const isDocumented = (flag) => flag.split(", ").some((form) => textOf("docs/cli.md").includes(`\`${form}`));
    expect(flags.filter((flag) => !isDocumented(flag))).toEqual([]);
  },
);
