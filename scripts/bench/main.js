// npm run bench -- [SECTION...] [--rounds N] [--brief]
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { say } from "../lib/shell.js";
import { benchAccuracy } from "./accuracy.js";
import { benchBlocks } from "./blocks.js";
import { benchBlur } from "./blur.js";
import { benchBoundary } from "./boundary.js";
import { benchBox } from "./box.js";
import { benchBrute } from "./brute.js";
import { benchCells } from "./cells.js";
import { benchContours } from "./contours.js";
import { benchCrystals } from "./crystals.js";
import { benchDct } from "./dct.js";
import { benchDistance } from "./distance.js";
import { benchErrors } from "./errors.js";
import { benchFmm } from "./fmm.js";
import { benchGrains } from "./grains.js";
import { benchGuest } from "./guest.js";
import { benchInterpolation } from "./interpolation.js";
import { benchKernels } from "./kernels.js";
import { summarise } from "./lib/report.js";
import { benchLong } from "./long.js";
import { benchMaterials } from "./materials.js";
import { benchMeasured } from "./measured.js";
import { benchMemory } from "./memory.js";
import { benchOpenvdb } from "./openvdb.js";
import { benchScans } from "./scans.js";
import { benchServing } from "./serving.js";
import { benchSimplify } from "./simplify.js";
import { benchSmoothing } from "./smoothing.js";
import { benchFaithfulness, benchSurfaces } from "./surfaces.js";
import { benchThreads } from "./threads.js";
import { benchTolerance } from "./tolerance.js";
import { benchTrial } from "./trial.js";
import { benchWasm } from "./wasm.js";

const sections = {
  brute: ["the explicit scheme against brute-force redistancing", benchBrute],
  fmm: ["the heat kernel against SciPy with scikit-fmm", benchFmm],
  tolerance: ["the narrow profile against OpenVDB and scikit-fmm", benchTolerance],
  openvdb: ["the narrow profile against OpenVDB on a large sphere", benchOpenvdb],
  contours: ["geodesic active contours on noisy images, against SimpleITK", benchContours],
  crystals: ["the errors on Wulff shapes and in valleys of a tension", benchCrystals],
  trial: ["whether a tolerance is kept on random shapes under random forces", benchTrial],
  dct: ["a DCT step against FFTW called from C", benchDct],
  cells: ["nanoseconds for each band cell and step", benchCells],
  kernels: ["the share of each kernel, and its distance from the speed of the core", benchKernels],
  wasm: ["WASM against the addon", benchWasm],
  threads: ["two threads against one", benchThreads],
  box: ["the same sphere in a larger box", benchBox],
  boundary: ["ten times the boundary", benchBoundary],
  memory: ["the peak memory of a large flow", benchMemory],
  distance: ["signedDistance against SciPy, measure and mesh; distances on more cells", benchDistance],
  grains: ["grain growth against SciPy, on more grains, and its memory", benchGrains],
  measured: ["the error and the time on small grains, beside an earlier version", benchMeasured],
  scans: ["mcflow grains on a scan of a million points", benchScans],
  materials: ["Read and Shockley's tensions against equal ones", benchMaterials],
  blur: ["what becomes of twins, particles, foils and nuclei of few cells", benchBlur],
  surfaces: ["the time of surfaces, against VTK and zmesh", benchSurfaces],
  faithful: ["how near surfaces come to the truth, against VTK", benchFaithfulness],
  simplify: ["the time and memory of simplifying, and what it keeps, against VTK", benchSimplify],
  smoothing: ["the noise that smooth leaves, and its time against VTK", benchSmoothing],
  slices: ["interpolate against a linear blend of signed distances, on real organs", benchInterpolation],
  serving: ["the event loop, throughput and memory of a server", benchServing],
  guest: ["how soon an abort frees the core, and how long mcflow/async holds the loop", benchGuest],
  errors: ["the errors on balls, other shapes, sheets, forces and grains", benchErrors],
  accuracy: ["error against run time, drawn for the docs", benchAccuracy],
  blocks: ["a store that is larger than memory, in blocks and on a queue", benchBlocks],
  long: ["100,000 grains in 2D and 130,000 in 3D, until half have vanished", benchLong],
};

const usage = `usage: npm run bench -- [SECTION...] [--rounds N] [--size X,Y,Z] [--brief]

${Object.entries(sections)
  .map(([name, [about]]) => `  ${name.padEnd(12)}${about}`)
  .join("\n")}

With no section named, all but "blocks" and "long" run.
  --rounds N    how often each is timed (3); a peer or a large run that takes over 20 s is timed once
  --size X,Y,Z  the cells of the store of "blocks" (2048,2048,1024)
  --brief       short runs on small inputs, to see that everything works; their figures mean little`;

function parse() {
  const options = {
    rounds: { type: "string", default: "3" },
    brief: { type: "boolean" },
    size: { type: "string" },
    help: { type: "boolean" },
  };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const unknown = positionals.find((name) => !Object.hasOwn(sections, name));
    if (unknown) throw new Error(`there is no section "${unknown}"`);
    if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error(`--rounds must be a positive integer, got ${values.rounds}`);
    if (!/^([1-9]\d*(,[1-9]\d*){2})?$/.test(values.size ?? ""))
      throw new Error(`--size must be X,Y,Z, got ${values.size}`);
    const names =
      positionals.length > 0 ? positionals : Object.keys(sections).filter((name) => !["blocks", "long"].includes(name));
    return { ...values, names, rounds: Number(values.rounds), size: values.size?.split(",").map(Number) };
  } catch (error) {
    say(`${error.message}\n\n${usage}`);
    process.exit(2);
  }
}

async function bench({ names, ...settings }) {
  const { name: backend, levels } = chooseBackend();
  const level = (backend === "native" && process.env.MCFLOW_SIMD) || levels.at(-1);
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, ${backend} ${level}`);
  console.log(`One thread unless stated. Each figure is the median of ${settings.rounds}, with the range in brackets.`);
  for (const name of names) {
    const [about, run] = sections[name];
    console.log(`\n${name}: ${about}`);
    try {
      await run(settings);
    } catch (error) {
      say(`the section "${name}" failed: ${error.stack}`);
      process.exitCode = 1;
    }
  }
  summarise();
}

const request = parse();
if (request.help) console.log(usage);
else await bench(request);
