// The ways in which a project may take mcflow in. Each check is given a folder where the packed package is installed.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { createServer, build as viteBuild } from "vite";
import { findChromium, launchChromium, serveFolder } from "../lib/browser.js";
import { cachedPackages, inRoot, node, run, say } from "../lib/shell.js";
import { nodeBinary } from "../lib/tools.js";

const TOOLS = ["@arethetypeswrong/cli@0.18", "jest@30", "publint@0.3", "typescript@5.9", "webpack@5"];
const tool = (path) => join(cachedPackages("consumers", TOOLS, ["--ignore-scripts"]), path);

export function checkManifest(tarball) {
  node([tool(".bin/publint"), "run", "--strict", tarball]);
  node([tool(".bin/attw"), "--no-definitely-typed", tarball]);
  say("publint and Are The Types Wrong: ok");
}

export function checkNodes(options) {
  for (const version of ["20.0.0", "22", "24"]) {
    const binary = nodeBinary("linux-x64", version);
    for (const program of ["module.mjs", "common.cjs"]) assert.equal(run(binary, [program], options).trim(), "native");
  }
  node([tool("jest/bin/jest.js")], options);
  say("import and require on Node 20.0, 22 and 24, and Jest: ok");
}

export function checkTypes(options) {
  const [older, newest] = [tool("typescript/bin/tsc"), inRoot("node_modules/typescript/bin/tsc")];
  cpSync(join(options.cwd, "typed.ts"), join(options.cwd, "typed.mts"));
  for (const [tsc, file, ...settings] of [
    [older, "typed.ts", "--module", "commonjs", "--target", "es2016"],
    [newest, "typed.ts", "--module", "node16"],
    [newest, "typed.mts", "--module", "nodenext"],
    [newest, "typed.ts", "--module", "preserve", "--moduleResolution", "bundler"],
  ]) {
    node([tsc, "--strict", "--noEmit", ...settings, file], options);
  }
  say("strict TypeScript with the modules commonjs, node16, nodenext and preserve: ok");
}

async function webpack(cwd, target, path) {
  const compile = promisify(createRequire(import.meta.url)(tool("webpack")));
  const settings = { mode: "production", performance: false, optimization: { minimize: false } };
  const stats = await compile({
    ...settings,
    context: cwd,
    target,
    entry: "./app.mjs",
    output: { path, filename: "app.js" },
  });
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString("errors-warnings"));
}

function esbuild(cwd, format, outfile) {
  const { warnings } = buildSync({
    absWorkingDir: cwd,
    entryPoints: ["app.mjs"],
    bundle: true,
    platform: "node",
    format,
    outfile,
  });
  assert.deepEqual(warnings, []);
}

/** `elsewhere` is a folder with no node_modules above it. */
export async function checkBundles(options, elsewhere) {
  const { cwd } = options;
  const reportOf = (file) => JSON.parse(node([file], options));
  const { same } = reportOf("app.mjs");
  assert.deepEqual([same.aborted, same.refused], ["AbortError", "INVALID_GRID"]);

  esbuild(cwd, "cjs", "out/app.cjs");
  esbuild(cwd, "esm", "out/app.mjs");
  await webpack(cwd, "node", join(cwd, "out"));
  cpSync(join(cwd, "out"), elsewhere, { recursive: true });
  for (const file of ["app.cjs", "app.mjs", "app.js"]) {
    assert.deepEqual(reportOf(join("out", file)), { backend: "native", same });
    const { reason, ...moved } = reportOf(join(elsewhere, file));
    assert.deepEqual(moved, { backend: "wasm", same });
    assert.match(reason, /bundled and moved away/);
  }
  say("bundles by esbuild and webpack, in place and moved: ok");
  await checkBrowser(cwd, same);
}

function writeIndex(cwd, entry) {
  writeFileSync(
    join(cwd, "index.html"),
    `<link rel="icon" href="data:,"><script type="module" src="${entry}"></script>`,
  );
}

/** The server for development, which prepares packages in a way of its own. */
async function viteServer(cwd, entry) {
  writeIndex(cwd, entry);
  const settings = { server: { host: "127.0.0.1", port: 0 }, optimizeDeps: { entries: "index.html" } };
  const server = await createServer({ ...settings, root: cwd, configFile: false, logLevel: "warn" });
  await server.listen();
  return { origin: new URL(server.resolvedUrls.local[0]).origin, close: () => server.close() };
}

async function vite(cwd, entry, outDir) {
  writeIndex(cwd, entry);
  const onwarn = ({ message }) => assert.fail(message);
  const build = { outDir, chunkSizeWarningLimit: Infinity, rolldownOptions: { onwarn } };
  await viteBuild({ root: cwd, configFile: false, logLevel: "warn", build });
}

function sizeOf(...path) {
  const script = readFileSync(join(...path));
  return `${Math.round(script.length / 1e3)} kB (${Math.round(gzipSync(script).length / 1e3)} kB gzipped)`;
}

/** Of the script that a page of Vite's loads at first. */
function sizeOfEntry(folder) {
  const [, path] = /src="(.*?)"/.exec(readFileSync(join(folder, "index.html"), "utf8"));
  return sizeOf(folder, path);
}

async function checkBrowser(cwd, same) {
  const [byVite, byWebpack, least] = ["vite", "webpack", "least"].map((name) => join(cwd, name));
  await vite(cwd, "app.mjs", byVite);
  writeFileSync(join(cwd, "least.mjs"), 'import * as mcflow from "mcflow"; globalThis.mcflow = mcflow;');
  await vite(cwd, "least.mjs", least);
  mkdirSync(byWebpack);
  await webpack(cwd, "web", byWebpack);
  writeFileSync(join(byWebpack, "index.html"), '<link rel="icon" href="data:,"><script src="app.js"></script>');
  say(`for a browser, all of mcflow is ${sizeOfEntry(least)}, and with mcflow/io ${sizeOfEntry(byVite)}`);
  say(`the script of the page is ${sizeOf(cwd, "node_modules/mcflow/dist/page/page.js")}`);
  if (!findChromium()) return say("Chromium was not found, so the bundles for browsers were not run");

  const browser = await launchChromium();
  try {
    for (const serve of [() => serveFolder(byVite), () => serveFolder(byWebpack), () => viteServer(cwd, "app.mjs")]) {
      const { reason, ...report } = await reportIn(browser, await serve());
      assert.deepEqual(report, { backend: "wasm", same });
      assert.match(reason, /browser/);
    }
  } finally {
    await browser.close();
  }
  say("bundles by Vite and webpack, and Vite's server, give Node's bits in Chromium: ok");
}

async function reportIn(browser, { origin, close }) {
  try {
    const page = await browser.newPage();
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    const failure = new Promise((_, reject) => page.on("pageerror", reject));
    const [message] = await Promise.race([
      failure,
      Promise.all([
        page.waitForEvent("console", { predicate: (message) => message.type() === "log", timeout: 120_000 }),
        page.goto(origin),
      ]),
    ]);
    assert.deepEqual(
      requests.filter((url) => new URL(url).origin !== origin),
      [],
    );
    assert.ok(page.workers().length > 0, "no Web Worker ran");
    return JSON.parse(message.text());
  } finally {
    await close();
  }
}
