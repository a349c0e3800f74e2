// Runs the addon in several worker threads under the address, undefined-behaviour and thread sanitizers. Linux and GCC.
import { buildVariant } from "../lib/addon.js";
import { inRoot, node, run, say } from "../lib/shell.js";

const runtime = (name) => run("c++", [`-print-file-name=${name}.so`]).trim();
const suppressions = (name) => `suppressions='${inRoot("scripts/check", name)}'`;

// Node itself is not instrumented, so the runtime is preloaded, and with it the library whose exceptions it wraps.
const sanitizers = {
  "address,undefined": {
    LD_PRELOAD: `${runtime("libasan")} ${runtime("libstdc++")}`,
    UBSAN_OPTIONS: "print_stacktrace=1",
  },
  thread: { LD_PRELOAD: runtime("libtsan"), TSAN_OPTIONS: `halt_on_error=1 ${suppressions("tsan.supp")}` },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sanitizers)) {
  const addon = buildVariant(name.replace(",", "-"), [`MCFLOW_SANITIZE=${name}`]);
  node(["test/platform/fixtures/workers.js", "native"], { env: { ...sanitizers[name], MCFLOW_ADDON: addon } });
  say(`clean under -fsanitize=${name}`);
}
