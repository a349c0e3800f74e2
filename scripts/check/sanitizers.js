// node scripts/check/sanitizers.js [address,undefined] [thread]
// Runs the addon in several worker threads under the sanitizers. Linux and GCC.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { buildVariant } from "../lib/addon.js";
import { node, run, say } from "../lib/shell.js";

const runtime = (name) => run("c++", [`-print-file-name=${name}.so`]).trim();

// Node itself is not instrumented, so the runtime is preloaded, and with it the library whose exceptions it wraps.
const sanitizers = {
  "address,undefined": [`LD_PRELOAD=${runtime("libasan")} ${runtime("libstdc++")}`, "UBSAN_OPTIONS=print_stacktrace=1"],
  thread: [`LD_PRELOAD=${runtime("libtsan")}`, "TSAN_OPTIONS=halt_on_error=1"],
};

// With the wide random addresses of recent kernels, GCC 12's runtimes may not start. Containers forbid the remedy.
const fixedAddresses = ["setarch", "--addr-no-randomize", "env"];
const starter = spawnSync("env", fixedAddresses).status === 0 ? fixedAddresses : [];

process.env.MCFLOW_SIMD ??= /\bavx2\b/.test(readFileSync("/proc/cpuinfo", "utf8")) ? "avx2" : "";
node(["scripts/build.js", "ts", "--stale"], { loud: true });
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sanitizers)) {
  const addon = buildVariant(name.replace(",", "-"), [`MCFLOW_SANITIZE=${name}`, "MCFLOW_WERROR=OFF"]);
  const program = [process.execPath, "test/platform/fixtures/workers.js", "native"];
  run("env", [...starter, ...sanitizers[name], `MCFLOW_ADDON=${addon}`, ...program], { timeout: 600_000 });
  say(`clean under -fsanitize=${name}`);
}
