// node scripts/check/platforms.js [PLATFORM...]
// Builds the addons of other platforms, and runs the parity check on each, here on Debian for x86-64.
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cached, cachedPackages, inCache, inRoot, node, run, say } from "../lib/shell.js";
import { nodeBinary } from "../lib/tools.js";

const parity = "test/kernels/fixtures/parity.js";

/** npm has no Node for musl, but it has Bun, which implements Node-API. Its libstdc++ is made from Debian's. */
function runOnMusl(script) {
  const bun = join(
    cachedPackages("bun-musl", ["@oven/bun-linux-x64-musl@1.5.0"], ["--force"]),
    "@oven/bun-linux-x64-musl/bin/bun",
  );
  const libraries = cached("libstdc++-musl", (draft) => {
    const wanted = run("nm", ["--dynamic", "--undefined-only", bun]).match(/\b(_Z|__cxa|__once)\w+/g);
    const inputs = [inRoot("scripts/check/glibc-stubs.c"), run("g++", ["-print-file-name=libstdc++.a"]).trim()];
    const kept = wanted.map((symbol) => `-Wl,-u,${symbol}`);
    run("musl-gcc", ["-shared", "-fPIC", "-o", join(draft, "libstdc++.so.6"), ...kept, ...inputs]);
  });
  return run(bun, ["--no-install", script], { env: { LD_LIBRARY_PATH: libraries, DO_NOT_TRACK: "1" } });
}

/** Under Wine, Node can write to a file but not to a pipe. */
function runOnWine(script) {
  const env = { WINEPREFIX: inCache("wine"), WINEDEBUG: "-all" };
  run("wine", ["winecfg", "-v", "win10"], { env, stdio: "ignore" });
  const log = inCache("wine", "output.txt");
  const file = openSync(log, "w");
  try {
    run("wine", [nodeBinary("win-x64", 20), script], { env, stdio: ["ignore", file, file] });
  } catch (error) {
    throw new Error(`${error.message}\n${readFileSync(log, "utf8")}`);
  } finally {
    closeSync(file);
  }
  return readFileSync(log, "utf8");
}

/** The CPU is the plainest that arm64 allows. Vectors of floats run a hundred times slower here, hence the scale. */
function runOnQemu(script) {
  const machine = ["-cpu", "cortex-a53", "-L", "/usr/aarch64-linux-gnu"];
  return run("qemu-aarch64", [...machine, nodeBinary("linux-arm64", 20), script, "0.4"]);
}

const runners = { "linux-arm64": runOnQemu, "linux-x64-musl": runOnMusl, "win32-x64": runOnWine };

const platforms = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(runners);
node(["scripts/build.js", "ts", "wasm", "--stale"], { loud: true });
node(["scripts/prebuilds.js", ...platforms], { loud: true });
for (const platform of platforms) say(`${platform}: ${runners[platform](parity).trim()}`);
