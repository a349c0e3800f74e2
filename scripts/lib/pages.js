// The examples in the pages of the manual, which the tests run, and which draw the pages' pictures.
import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inRoot, root } from "./shell.js";

export const PAGES = [...readdirSync(inRoot()), ...readdirSync(inRoot("docs")).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith(".md"),
);

export const FENCED = /^ *```(\w*)\n(.*?)^ *```$/gms;
export const textOf = (page) => readFileSync(inRoot(page), "utf8");

/**
 * In a shell block, mcflow is this build. npm would install, build or start the tests again, so it only checks that
 * the script exists; what the scripts do is tested by running them in CI.
 */
const PRELUDE = `set -e
node() { "$NODE" "$@"; }
mcflow() { node "$MAIN" "$@"; }
npx() { test "$1" = mcflow; "$@"; }
npm() {
  case $1 in
    install | ci) ;;
    run) grep -q "\\"$2\\":" "$PACKAGE" ;;
    *) grep -q "\\"$1\\":" "$PACKAGE" ;;
  esac
}
`;

/** The blocks of `js` and `sh`. A block of `output` after one holds lines that it must print. */
export function examplesOf(page) {
  const blocks = Array.from(textOf(page).matchAll(FENCED), ([, language, code]) => ({ language, code }));
  return blocks
    .map((block, k) => ({ ...block, output: blocks[k + 1]?.language === "output" ? blocks[k + 1].code : undefined }))
    .filter(({ language }) => language === "js" || language === "sh");
}

/** Makes a folder look like a user's project in which mcflow is installed. */
export function install(folder) {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/mcflow"), "junction");
  symlinkSync(inRoot("examples"), join(folder, "examples"), "junction");
}

export function runExample({ language, code }, cwd) {
  const paths = { NODE: process.execPath, MAIN: inRoot("dist/cli/main.js"), PACKAGE: inRoot("package.json") };
  if (language === "js") writeFileSync(join(cwd, "example.mjs"), code);
  const [command, ...args] = language === "js" ? [process.execPath, "example.mjs"] : ["sh", "-c", PRELUDE + code];
  return new Promise((resolve) =>
    execFile(command, args, { cwd, env: { ...process.env, ...paths } }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    ),
  );
}
