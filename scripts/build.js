// node scripts/build.js [ts] [wasm] [embed] [cjs] [page] [native] [--stale] [--optional-native]
// Builds the parts that are named, or all. --stale skips those that are up to date. With --optional-native, an addon
// that cannot be built is reported and left out. Missing dependencies are installed first.
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { parseArgs } from "node:util";
import {
  addonPath,
  addonSources,
  buildWithCmakeJs,
  buildWithGyp,
  hasCompiler,
  hostPlatform,
  install,
  remove,
} from "./lib/addon.js";
import { inRoot, isStale, manifest, node, npmInstall, root, say, which } from "./lib/shell.js";

const { values: flags, positionals } = parseArgs({
  options: { stale: { type: "boolean" }, "optional-native": { type: "boolean" } },
  allowPositionals: true,
});
const isWanted = (product, sources) => !flags.stale || isStale(product, sources);

function installDependencies() {
  const { dependencies, devDependencies } = manifest();
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(inRoot("node_modules", name)))) return;
  say("installing the dependencies");
  npmInstall(root, ["--include=dev", "--ignore-scripts", "--no-save"], { loud: true });
}

/** tsc leaves the output of a source file that has been removed, and it would be packed. */
function removeOrphans() {
  for (const file of readdirSync(inRoot("dist"), { recursive: true })) {
    const source = file.replace(/\.(js|d\.ts)$/, ".ts");
    const isOrphan = ![source, source.replace(/ts$/, "d.ts")].some((name) => existsSync(inRoot("src", name)));
    if (source !== file && isOrphan && !/^(cjs|page)\b/.test(file)) rmSync(inRoot("dist", file));
  }
}

const parts = {
  ts() {
    if (!isWanted("dist/index.js", ["src", "tsconfig.json"])) return;
    say("compiling the TypeScript");
    node([inRoot("node_modules/typescript/bin/tsc")], { loud: true });
    removeOrphans();
    chmodSync(inRoot("dist/cli/main.js"), 0o755);
  },

  wasm() {
    if (!isWanted("dist/mcflow.wasm", ["assembly", "asconfig.json"])) return;
    say("compiling the WASM kernels");
    node([inRoot("node_modules/assemblyscript/bin/asc.js")], { loud: true });
  },

  async embed() {
    if (!isWanted("dist/browser/thread-source.js", ["dist/index.js", "dist/mcflow.wasm", "package.json"])) return;
    await (await import("./lib/embed.js")).embed();
  },

  async cjs() {
    if (!isWanted("dist/cjs/package.json", ["dist/browser/thread-source.js"])) return;
    say("converting it to CommonJS");
    await (await import("./lib/commonjs.js")).buildCommonJs();
  },

  async page() {
    if (!isWanted("dist/page/index.html", ["dist/browser/thread-source.js"])) return;
    say("bundling the page");
    await (await import("./lib/page.js")).buildPage();
  },

  async native() {
    const platform = await hostPlatform();
    if (!isWanted(addonPath(platform), addonSources)) return;
    try {
      if (!hasCompiler()) throw new Error("there is no C++ compiler on PATH");
      say("compiling the native addon");
      install(which("cmake") ? buildWithCmakeJs() : buildWithGyp(), platform);
    } catch (error) {
      if (!flags["optional-native"]) throw error;
      // One that is left from older sources must not be loaded.
      remove(platform);
      say(`the native addon was not built, so mcflow will run on WASM: ${error.message}`);
    }
  },
};

try {
  const unknown = positionals.find((name) => !Object.hasOwn(parts, name));
  if (unknown) throw new Error(`there is no part "${unknown}"; the parts are ${Object.keys(parts).join(", ")}`);
  installDependencies();
  for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) await parts[name]();
} catch (error) {
  say(error.message);
  process.exitCode = 1;
}
