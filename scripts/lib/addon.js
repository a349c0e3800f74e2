// Building the addon, and putting it where the loader looks.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { hostFftw } from "./fftw.js";
import { inCache, inRoot, jobs, node, npm, root, run, sha256, which, writeAtomically } from "./shell.js";

export const addonSources = ["native", "CMakeLists.txt", "binding.gyp"];
export const addonPath = (platform) => inRoot("prebuilds", platform, "mcflow.node");
export const hasCompiler = () => Boolean(process.env.CXX) || ["c++", "g++", "clang++"].some(which);

/** The loader's name for this machine. It is read from dist/, so the TypeScript must have been built. */
export async function hostPlatform() {
  const { platformName } = await import("../../dist/node/backends/platform.js");
  return platformName();
}

/** A warning stops the builds of .ci/run, but not those of a user whose compiler is newer than the code. */
const settingsFor = (fftw) => [
  `FFTW_INCLUDE=${fftw.include}`,
  `FFTW_LIBRARY=${fftw.library}`,
  `MCFLOW_WERROR=${process.env.MCFLOW_WERROR ? "ON" : "OFF"}`,
];

/** Builds for this machine through cmake-js, and returns the path of the addon. */
export function buildWithCmakeJs() {
  // A build folder is tied to the place of its sources and to its compiler, even to one that was found not to work.
  const folder = inCache("build", `host-${sha256(root + (process.env.CXX ?? "")).slice(0, 8)}`);
  const cmakeJs = (command, args, options) =>
    node([inRoot("node_modules/cmake-js/bin/cmake-js"), command, "--out", folder, "-l", "error", ...args], options);
  const settings = settingsFor(hostFftw()).map((setting) => `--CD${setting}`);
  try {
    cmakeJs("configure", settings);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  cmakeJs("build", ["--parallel", jobs], { loud: true });
  return join(folder, "Release", "mcflow.node");
}

/** Builds for this machine through the node-gyp that comes with npm, and returns the path of the addon. */
export function buildWithGyp() {
  npm(["exec", "--call", `node-gyp rebuild --jobs ${jobs}`]);
  return inRoot("build/Release/mcflow.node");
}

/** Builds afresh in .cache/build/`name` with further CMake settings, and returns the path of the addon. */
export function buildVariant(name, settings, fftw = hostFftw()) {
  const folder = inCache("build", name);
  rmSync(folder, { recursive: true, force: true });
  run("cmake", ["-S", ".", "-B", folder, ...[...settingsFor(fftw), ...settings].map((setting) => `-D${setting}`)]);
  run("cmake", ["--build", folder, "--parallel", jobs]);
  return join(folder, "mcflow.node");
}

/** Copies an addon into prebuilds/, with its checksum. */
export function install(built, platform) {
  const target = addonPath(platform);
  const bytes = readFileSync(built);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(`${target}.sha256`, `${sha256(bytes)}\n`);
  writeAtomically(target, bytes);
}

export function remove(platform) {
  rmSync(dirname(addonPath(platform)), { recursive: true, force: true });
}
