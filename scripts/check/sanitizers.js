// node scripts/check/sanitizers.js [address,undefined] [thread]
// Runs the addon in several worker threads under the sanitizers. Linux and GCC.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { buildVariant } from "../lib/addon.js";
import { node, root, run, say } from "../lib/shell.js";

const runtime = (name) => run("c++", [`-print-file-name=${name}.so`]).trim();

// Node itself is not instrumented, so the runtime is preloaded, and with it the library whose exceptions it wraps.
const sanitizers = {
  "address,undefined": [`LD_PRELOAD=${runtime("libasan")} ${runtime("libstdc++")}`, "UBSAN_OPTIONS=print_stacktrace=1"],
  thread: [`LD_PRELOAD=${runtime("libtsan")}`, "TSAN_OPTIONS=exitcode=0"],
};

// With the wide random addresses of recent kernels, GCC 12's runtimes may not start. Containers forbid the remedy.
const fixedAddresses = ["setarch", "--addr-no-randomize", "env"];
const starter = spawnSync("env", fixedAddresses).status === 0 ? fixedAddresses : [];

/**
 * The thread sanitizer cannot see Node's atomics, and so takes much of what Node does for a race. A report opens with
 * the stacks of the two parties, and it is ours if the addon is in both.
 */
function racesInAddon(output) {
  const isOurs = (report) => report.split("\n\n", 2).every((stack) => stack.includes("mcflow.node"));
  return output.split("WARNING: ThreadSanitizer").slice(1).filter(isOurs);
}

function check(name, addon, fixture) {
  const program = [process.execPath, `test/kernels/fixtures/${fixture}`, "native"];
  const command = [...starter, ...sanitizers[name], `MCFLOW_ADDON=${addon}`, ...program];
  const options = { cwd: root, encoding: "utf8", maxBuffer: 2 ** 28, timeout: 600_000 };
  const { status, stdout, stderr } = spawnSync("env", command, options);
  assert.ok(status === 0 && stdout === "survived\n", stderr);
  const races = racesInAddon(stderr);
  assert.ok(races.length === 0, races.join(""));
  say(`${fixture} is clean under -fsanitize=${name}`);
}

process.env.MCFLOW_SIMD ??= /\bavx2\b/.test(readFileSync("/proc/cpuinfo", "utf8")) ? "avx2" : "";
node(["scripts/build.js", "ts", "--stale"], { loud: true });
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sanitizers)) {
  const addon = buildVariant(name.replace(",", "-"), [`MCFLOW_SANITIZE=${name}`, "MCFLOW_WERROR=OFF"]);
  for (const fixture of ["workers.js", "segmentations.js"]) check(name, addon, fixture);
}
