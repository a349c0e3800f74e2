import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { FENCED, PAGES, textOf } from "../../scripts/lib/pages.js";
import { commandIn } from "../cli/support.js";
import { scratch } from "../io/support.js";

const at = scratch();
const project = fileURLToPath(new URL("../..", import.meta.url));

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

test.each(PAGES)("every link of %s leads somewhere", (page) => {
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
