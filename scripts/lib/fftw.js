// Single-precision FFTW: the system's, else Debian's unpacked under .cache/, else built there from source.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { downloadDebianSource, hasApt, multiarch, unpackDebian } from "./debian.js";
import { cached, jobs, run, say, sha256 } from "./shell.js";

const release = {
  name: "fftw-3.3.10",
  url: "https://www.fftw.org/fftw-3.3.10.tar.gz",
  sha256: "56c932549852cddcfafdab3820b0200c7742675be92179e59e6215b340e26467",
};
const systemPrefixes = ["/usr", "/usr/local", "/opt/homebrew"];

/** A file in one of the library folders under `prefix`. */
function findLibrary(prefix, file, cpu = process.arch) {
  return [`lib/${multiarch(cpu)}`, "lib64", "lib"].map((folder) => join(prefix, folder, file)).find(existsSync);
}

/** The header's folder and the library to link, if `prefix` has both. */
function installedAt(prefix, cpu) {
  const include = join(prefix, "include");
  const library = ["a", "so", "dylib"].map((kind) => findLibrary(prefix, `libfftw3f.${kind}`, cpu)).find(Boolean);
  return library && existsSync(join(include, "fftw3.h")) ? { include, library } : undefined;
}

function debianPrefix(cpu) {
  const architecture = cpu === process.arch ? undefined : { x64: "amd64", arm64: "arm64" }[cpu];
  return join(unpackDebian(`fftw/debian-${cpu}`, ["libfftw3-dev", "libfftw3-single3"], { architecture }), "usr");
}

export const debianFftw = (cpu) => installedAt(debianPrefix(cpu), cpu);

/** FFTW to link this machine's addon against. */
export function hostFftw() {
  const system = systemPrefixes.map((prefix) => installedAt(prefix)).find(Boolean);
  return system ?? (hasApt() ? debianFftw(process.arch) : fftwFromSource("host", []));
}

/** The shared library for the ffi backend, if the system has none for it to find and Debian has. */
export function sharedFftw() {
  const file = "libfftw3f.so.3";
  if (!hasApt() || systemPrefixes.some((prefix) => findLibrary(prefix, file))) return undefined;
  return findLibrary(debianPrefix(process.arch), file);
}

function source() {
  const folder = cached("fftw/source", (draft) => {
    const archive = hasApt() ? downloadDebianSource("fftw3", draft) : join(draft, "fftw.tar.gz");
    if (!existsSync(archive)) run("curl", ["--fail", "--location", "--output", archive, release.url]);
    const found = sha256(readFileSync(archive));
    if (found !== release.sha256) throw new Error(`${archive} is not ${release.name}: its SHA-256 is ${found}`);
    run("tar", ["-xf", archive], { cwd: draft });
    for (const name of readdirSync(draft)) if (name !== release.name) rmSync(join(draft, name), { recursive: true });
  });
  return join(folder, release.name);
}

/** A static FFTW, built with the CMake settings of `toolchain`. Its SIMD codelets would double the time to build it. */
export function fftwFromSource(name, toolchain) {
  const prefix = cached(`fftw/${name}`, (draft) => {
    say(`building FFTW for ${name}, which takes a minute or two`);
    const build = join(draft, "build");
    const settings = [
      "ENABLE_FLOAT=ON",
      "BUILD_SHARED_LIBS=OFF",
      "BUILD_TESTS=OFF",
      "DISABLE_FORTRAN=ON",
      "CMAKE_BUILD_TYPE=Release",
      "CMAKE_POSITION_INDEPENDENT_CODE=ON",
      "CMAKE_POLICY_VERSION_MINIMUM=3.5",
      // Windows has no aligned allocation under the names that FFTW looks for.
      "CMAKE_C_FLAGS=-DWITH_OUR_MALLOC",
      `CMAKE_INSTALL_PREFIX=${draft}`,
      ...toolchain,
    ];
    run("cmake", ["-S", source(), "-B", build, ...settings.map((setting) => `-D${setting}`)]);
    run("cmake", ["--build", build, "--parallel", jobs, "--target", "install"]);
    rmSync(build, { recursive: true });
  });
  return installedAt(prefix);
}
