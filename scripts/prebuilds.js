// node scripts/prebuilds.js [PLATFORM...]
// Cross-builds addons into prebuilds/. MCFLOW_PREBUILDS, a list with commas, stands for the arguments under `npm pack`.
// One that was named must build. With none named all are tried, and those that fail are reported and left out.
import { addonPath, addonSources, buildVariant, install, remove } from "./lib/addon.js";
import { hasApt } from "./lib/debian.js";
import { isStale, say } from "./lib/shell.js";
import { crossTargets } from "./lib/targets.js";

const named = process.argv.slice(2);
const asked = named.length > 0 ? named : process.env.MCFLOW_PREBUILDS?.split(",").filter(Boolean);

function build(platform) {
  if (!Object.hasOwn(crossTargets, platform))
    throw new Error(`the targets are ${Object.keys(crossTargets).join(", ")}`);
  if (!isStale(addonPath(platform), addonSources)) return;
  // One that is left from older sources must not be packed.
  remove(platform);
  if (process.arch !== "x64" || !hasApt()) throw new Error("it is built on Debian or Ubuntu for x86-64");
  say(`compiling the addon for ${platform}`);
  const { fftw, settings } = crossTargets[platform]();
  install(buildVariant(platform, ["CMAKE_BUILD_TYPE=Release", ...settings], fftw), platform);
}

for (const platform of asked ?? Object.keys(crossTargets)) {
  try {
    build(platform);
  } catch (error) {
    say(`no addon for ${platform}: ${error.message}`);
    if (asked) process.exitCode = 1;
  }
}
