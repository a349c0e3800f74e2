// The Pythons that have other programs' readers and the benchmark's peers.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { inCache, inRoot, run, say, sha256 } from "./shell.js";

const environments = ["imaging", "materials"].map((name) => {
  const file = inRoot("scripts/environments", `${name}.yml`);
  const folder = inCache(`python-${sha256(readFileSync(file)).slice(0, 8)}`);
  return { name, file, folder, interpreter: join(folder, "bin", "python") };
});
const interpreters = environments.map(({ interpreter }) => interpreter);

/** Returns a value for MCFLOW_PYTHON. An environment cannot be moved, so it is made in place, and marked once it is whole. */
export function installPython() {
  for (const { name, file, folder } of environments) {
    const mark = join(folder, "complete");
    if (existsSync(mark)) continue;
    say(`installing the Python packages for ${name} from conda-forge`);
    rmSync(folder, { recursive: true, force: true });
    const channel = ["--override-channels", "-c", "conda-forge"];
    run("micromamba", ["create", "--yes", "--quiet", ...channel, "-p", folder, "-f", file]);
    writeFileSync(mark, "");
  }
  return interpreters.join(delimiter);
}

/**
 * The first Python that has some modules, which are parted by commas. MCFLOW_PYTHON lists the candidates as PATH does.
 * Debian's packages serve the system's Python, which need not be first on PATH.
 */
export function pythonWith(modules) {
  const { MCFLOW_PYTHON } = process.env;
  const candidates = MCFLOW_PYTHON ? MCFLOW_PYTHON.split(delimiter) : [...interpreters, "python3", "/usr/bin/python3"];
  const search = "import importlib.util as u, sys; assert all(u.find_spec(m.strip()) for m in sys.argv[1].split(','))";
  return candidates.find((candidate) => {
    try {
      run(candidate, ["-c", search, modules]);
      return true;
    } catch {
      return false;
    }
  });
}
