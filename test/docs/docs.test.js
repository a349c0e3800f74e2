import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { commandIn, main } from "../cli/support.js";
import { scratch } from "../io/support.js";
import { writeExamples } from "./examples.js";
import { addPackages } from "./packages.js";

const at = scratch();
const project = fileURLToPath(new URL("../..", import.meta.url));
const textOf = (page) => readFileSync(join(project, page), "utf8");
const pages = [...readdirSync(project), ...readdirSync(join(project, "docs")).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith(".md"),
);
const FENCED = /^ *```(\w*)\n(.*?)^ *```$/gms;

/**
 * In a shell block, mcflow is this build. npm would install, build or start these tests again, so it only checks that
 * the script exists; what the scripts do is tested by running them in CI.
 */
const PRELUDE = `set -e
mcflow() { "$NODE" "$MAIN" "$@"; }
npx() { test "$1" = mcflow; "$@"; }
npm() {
  case $1 in
    install | ci) ;;
    run) grep -q "\\"$2\\":" "$PACKAGE" ;;
    *) grep -q "\\"$1\\":" "$PACKAGE" ;;
  esac
}
`;

function run(language, code, cwd) {
  const env = { ...process.env, NODE: process.execPath, MAIN: main, PACKAGE: join(project, "package.json") };
  if (language === "js") writeFileSync(join(cwd, "example.mjs"), code);
  const [command, ...args] = language === "js" ? [process.execPath, "example.mjs"] : ["sh", "-c", PRELUDE + code];
  return new Promise((resolve) =>
    execFile(command, args, { cwd, env }, (error, _, stderr) => resolve({ status: error ? error.code : 0, stderr })),
  );
}

const withBlocks = pages
  .map((page) => [page, [...textOf(page).matchAll(FENCED)].filter(([, language]) => /^(js|sh)$/.test(language))])
  .filter(([, blocks]) => blocks.length > 0);

// The blocks of a page run in order in one folder, so that one may read what another wrote.
test.concurrent.each(withBlocks)("every example of %s runs", { timeout: 600_000 }, async (page, blocks) => {
  const folder = at(page.replace("/", "-"));
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(project, join(folder, "node_modules/mcflow"), "junction");
  symlinkSync(join(project, "examples"), join(folder, "examples"), "junction");
  await writeExamples(folder);
  if (page === "docs/recipes.md") addPackages(folder);
  for (const [, language, code] of blocks) {
    const { status, stderr } = await run(language, code, folder);
    expect(status, `${code}\n${stderr}`).toBe(0);
    for (const [, output] of language === "sh" ? code.matchAll(/ (?:-o|--plot|--csv|--mesh) (\S+)/g) : []) {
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

test.each(["run", "smooth", "mesh", "compare", "info", "view"])("docs/cli.md has every flag of %s", async (command) => {
  const { stdout } = await commandIn(at())(`${command} --help`);
  const flags = stdout.match(/(?<=^ {2})-[\w-]+(, --[\w-]+)?/gm);
  const isDocumented = (flag) => flag.split(", ").some((form) => textOf("docs/cli.md").includes(`\`${form}`));
  expect(flags.filter((flag) => !isDocumented(flag))).toEqual([]);
});
