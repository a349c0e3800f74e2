// The Python that has other programs' readers and the benchmark's peers.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inCache, inRoot, run, say, sha256 } from "./shell.js";

const environment = inRoot("scripts/environment.yml");
const folder = inCache(`python-${sha256(readFileSync(environment)).slice(0, 8)}`);
const interpreter = join(folder, "bin", "python");
const mark = join(folder, "complete");

/** An environment cannot be moved, so it is made in place, and marked once it is whole. */
export function installPython() {
  if (existsSync(mark)) return interpreter;
  say("installing the Python packages from conda-forge");
  rmSync(folder, { recursive: true, force: true });
  run("micromamba", [
    "create",
    "--yes",
    "--quiet",
    "--override-channels",
    "-c",
    "conda-forge",
    "-p",
    folder,
    "-f",
    environment,
  ]);
  writeFileSync(mark, "");
  return interpreter;
}

/** The first Python that can import some modules. Debian's packages serve the system's, which need not be first on PATH. */
export function pythonWith(modules) {
  const { MCFLOW_PYTHON } = process.env;
  return (MCFLOW_PYTHON ? [MCFLOW_PYTHON] : [interpreter, "python3", "/usr/bin/python3"]).find((candidate) => {
    try {
      run(candidate, ["-c", `import ${modules}`]);
      return true;
    } catch {
      return false;
    }
  });
}
