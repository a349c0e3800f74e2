// The programs that mcflow is timed against. Each times itself, leaving out its set-up, and prints one JSON object.
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { hostFftw } from "../../lib/fftw.js";
import { pythonWith } from "../../lib/python.js";
import { cached, inRoot, run, say, sha256 } from "../../lib/shell.js";
import { noteMissing } from "./report.js";

const { CC = "cc", CXX = "c++" } = process.env;
const sourceOf = (file) => inRoot("scripts/bench/peers", file);

function works(command, args, options) {
  try {
    run(command, args, options);
    return true;
  } catch {
    return false;
  }
}

/** The command of a compiled peer, if the compiler is there and finds `header`. It is built once for each processor. */
function compiled(file, compiler, header, flags) {
  if (!works(compiler, ["-M", "-x", "c++", "-"], { input: `#include <${header}>\n` })) return undefined;
  const args = [sourceOf(file), "-O3", "-march=native", ...flags()];
  const key = sha256([readFileSync(sourceOf(file)), compiler, ...args, cpus()[0]?.model].join("\0")).slice(0, 8);
  const folder = cached(`peers/${file}-${key}`, (draft) => {
    say(`compiling ${file}`);
    run(compiler, [...args, "-o", join(draft, "peer")]);
  });
  return [join(folder, "peer")];
}

function python(file, modules) {
  const interpreter = pythonWith(modules);
  return interpreter && [interpreter, "-B", sourceOf(file)];
}

function fftwFlags() {
  const { include, library } = hostFftw();
  return [`-I${include}`, library, "-lm"];
}

const openvdbFlags = () => ["-std=c++17", "-lopenvdb", "-ltbb", "-lImath-3_1"];
const PYTHON = "npm run python";

/** For each peer: the command that installs it, and how to get its command. */
const recipes = {
  "brute force": [
    "apt install g++",
    () => compiled("brute_force.cpp", CXX, "vector", () => ["-std=c++17", "-ffast-math"]),
  ],
  "FFTW from C": ["apt install g++", () => compiled("fftw_step.c", CC, "stdio.h", fftwFlags)],
  peak: ["apt install g++", () => compiled("peak.cpp", CXX, "vector", () => ["-std=c++17", "-ffp-contract=off"])],
  OpenVDB: [
    "apt install g++ libopenvdb-dev libboost-dev",
    () => compiled("openvdb_sphere.cpp", CXX, "openvdb/openvdb.h", openvdbFlags),
  ],
  "scikit-fmm": [PYTHON, () => python("scikit_fmm_ball.py", "scipy, skfmm")],
  "SciPy grains": [PYTHON, () => python("scipy_grains.py", "scipy, skfmm")],
  "SciPy distance": [PYTHON, () => python("scipy_distance.py", "scipy")],
  SimpleITK: [PYTHON, () => python("simpleitk_contour.py", "SimpleITK")],
  "VTK surfaces": [PYTHON, () => python("more_surfaces.py", "vtk, scipy, nibabel")],
  "VTK decimation": [PYTHON, () => python("vtk_decimation.py", "vtk")],
  "VTK on several labels": [PYTHON, () => python("several_labels.py", "vtk, scipy, nibabel")],
  "VTK's contouring and sinc": [PYTHON, () => python("mesher_times.py", "vtk, scipy, nibabel")],
  vtkSurfaceNets3D: [PYTHON, () => python("mesher_times.py", "vtk, scipy, nibabel")],
  zmesh: [PYTHON, () => python("mesher_times.py", "zmesh")],
  "VTK labels": [PYTHON, () => python("vtk_labels.py", "vtk, scipy, nibabel")],
};
const commands = new Map();

/** A contestant that runs a peer on one thread, or undefined if the peer is not installed. */
export function peer(name, args) {
  const [packages, prepare] = recipes[name];
  if (!commands.has(name)) commands.set(name, prepare());
  if (!commands.get(name)) return noteMissing(`${name} is not installed; it comes with: ${packages}`);
  const [command, ...first] = commands.get(name);
  const env = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return { name, run: () => JSON.parse(run(command, [...first, ...args.map(String)], { env })) };
}
