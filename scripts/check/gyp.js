// Builds the addon by binding.gyp, and runs the parity check on that build.
import { rmSync } from "node:fs";
import { buildWithGyp } from "../lib/addon.js";
import { inRoot, node, say } from "../lib/shell.js";

say(node(["test/kernels/fixtures/parity.js"], { env: { MCFLOW_ADDON: buildWithGyp() } }).trim());
rmSync(inRoot("build"), { recursive: true });
