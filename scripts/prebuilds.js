// node scripts/prebuilds.js [PLATFORM...]
// Cross-builds addons into prebuilds/. Without arguments, it builds each one whose tools are installed, and names the
// others. MCFLOW_PREBUILDS, a list with commas, stands for the arguments under `npm pack`.
import { addonPath, addonSources, buildVariant, install, remove } from "./lib/addon.js";
import { isStale, say, which } from "./lib/shell.js";
import { crossTargets } from "./lib/targets.js";

const named = process.argv.slice(2);
const asked = named.length > 0 ? named : process.env.MCFLOW_PREBUILDS?.split(",").filter(Boolean);
const unknown = asked?.find((platform) => !Object.hasOwn(crossTargets, platform));
if (unknown) throw new Error(`there is no target ${unknown}; the targets are ${Object.keys(crossTargets).join(", ")}`);

function missingFor({ needs }) {
  if (process.platform !== "linux" || process.arch !== "x64") return ["a Linux machine on x86-64"];
  return Object.keys(needs).filter((name) => !which(needs[name]));
}

for (const platform of asked ?? Object.keys(crossTargets)) {
  if (!isStale(addonPath(platform), addonSources)) continue;
  const target = crossTargets[platform];
  const missing = missingFor(target);
  if (missing.length === 0) {
    say(`compiling the addon for ${platform}`);
    install(buildVariant(platform, target.fftw(), target.settings()), platform);
    continue;
  }
  const problem = `no addon for ${platform}: it needs ${missing.join(" and ")}`;
  if (asked) throw new Error(problem);
  say(problem);
  // One that is left from older sources must not be packed.
  remove(platform);
}
