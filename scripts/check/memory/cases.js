// Every function and command that takes `maxMemory`, with each option that changes what it allocates.

const USUAL = ["smooth", "noisy", "porous", "many"];

/**
 * A case calls `call` of the entry `from` with `options`. It is given a grid, or for a command a file with that `ending`.
 * It runs on `share` times the usual cells of each input, or only of those that it names `on`. Of those, the brief check takes
 * the ones in `brief`: by default all for the first case of a call, and the sponge for any other.
 */
const casesOf = (from, defaults, rows) =>
  rows.map(([call, options = {}, traits = {}], index) => {
    const row = { from, call, options, axes: 3, share: 1, on: USUAL, ...defaults, ...traits };
    return { brief: rows.findIndex(([other]) => other === call) === index ? row.on : ["porous"], ...row };
  });

const flat = { axes: 2 };
const [onMany, byHand] = [{ brief: ["many"] }, { brief: [] }];
const once = { time: 0.2 };

const flows = casesOf("mcflow", { form: "field" }, [
  ["evolve", once, { share: 0.5 }],
  ["evolve", { time: 2, kernel: "implicit" }, flat],
  ["evolve", { ...once, keepVolume: "each", maxShift: 1 }, flat],
  ["evolve", { time: 0.5, tolerance: 0.5 }, { share: 0.25 }],
  [
    "evolve",
    { time: 2, timeStep: 0.5, forcing: 20, redistancing: "profile" },
    { on: ["sparse"], brief: ["sparse"], share: 0.1 },
  ],
  ["evolve", { time: 0.5, tolerance: 0.5, forcing: 0.5 }, { share: 0.1, ...byHand }],
  ["evolve", { time: 4, tension: 1, keepVolume: "total" }, byHand],
  ["evolveLabels", once, { form: "labels", share: 0.5 }],
  ["evolveLabels", { ...once, refine: 2 }, { form: "labels", ...flat, share: 0.125 }],
  ["evolveLabels", { ...once, keepVolume: "each" }, { form: "labels", ...flat }],
]);

const segmentations = casesOf("mcflow", { form: "labels" }, [
  ["smooth", { radius: 2 }, { share: 0.5 }],
  ["smooth", { radius: 2, keepVolume: "each" }, { ...flat, share: 0.25, ...onMany }],
  ["smooth", { radius: 2, maxShift: 30 }, { share: 0.25 }],
  ["smooth", { radius: 2, keepVolume: false }, { share: 0.5 }],
  ["smooth", { radius: 0, resample: 0.5 }, { share: 0.25 }],
  ["smooth", { radius: 0, minVolume: 5, fillHoles: true, boundary: "open" }],
  ["smooth", { radius: 0, interpolate: true }, { form: "slices", share: 2, ...byHand }],
  ["surfaces"],
  ["surfaces", { simplify: 0.2 }, { share: 0.1 }],
  ["jointSurface", {}, { share: 0.5 }],
  ["jointSurface", { triangles: 20000 }, { share: 0.25, on: ["porous"], ...byHand }],
  ["outlines", {}, flat],
  ["outlines", { simplify: 0.5 }, { ...flat, share: 0.5, ...onMany }],
  ["compare"],
]);

const operations = casesOf("mcflow/async", { form: "field", share: 2 }, [
  ["signedDistance", {}, { form: "mask" }],
  ["measure"],
  ["mesh"],
  ["contours", {}, flat],
  ["redistance", { band: 3 }],
  ["redistance", {}, { ...flat, share: 0.05 }],
  ["diffuse", { kernel: "heat", timeStep: 1 }],
  ["diffuse", { kernel: "implicit", timeStep: 1 }],
]);

const [large, porous] = [{ on: ["sparse"] }, { on: ["porous"], ...byHand }];
const commands = casesOf("mcflow/commands", { form: "labels", ending: "nii.gz" }, [
  ["smooth", { output: "out.nii.gz" }, { share: 0.25 }],
  ["smooth", { output: "out.nii.gz" }, { ...large, brief: ["sparse"] }],
  ["mesh", { output: "out.stl" }, { share: 0.5 }],
  ...["obj", "ply", "glb", "3mf", "vtp", "msh"].map((ending) => [
    "mesh",
    { output: `out.${ending}` },
    { ...byHand, on: ["noisy", "porous", "many"] },
  ]),
  ["smooth", { output: "out.vti", mesh: "out.ply", csv: "out.csv" }, porous],
  ["run", { ...once, output: "out.nrrd" }, { share: 0.5 }],
  ["run", { ...once, plot: "out.png", csv: "out.csv" }, { ...porous, ...flat, share: 0.1 }],
  ["smooth", { output: "out.npy", plot: "out.png" }, porous],
  ["mesh", { output: "out.glb" }, large],
  ["mesh", { output: "out.geojson" }, flat],
  ["run", { ...once, output: "out.nrrd" }, { ...large, share: 0.25 }],
  ["compare"],
  ["compare", {}, large],
  ["grains", { output: "out.ang" }, { ...flat, form: "scan", ending: "ctf", share: 0.25 }],
]);

/** These choose their blocks by the bound, so they are given one. */
const blocks = casesOf("mcflow/commands", { form: "labels", ending: "zarr", bound: 200e6, on: ["noisy"] }, [
  ["smooth", { output: "out.zarr" }, { share: 2 }],
  ["smooth", { output: "out.zarr", radius: 0, minVolume: 5, fillHoles: true }, { share: 2 }],
  ["run", { ...once, output: "out.zarr" }, { share: 8 }],
]);

export const CASES = [...flows, ...segmentations, ...operations, ...commands, ...blocks];
