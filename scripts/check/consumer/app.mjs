// A program to be bundled, for Node or for a browser. It prints what it ran on, and a digest of each result's bits.
import * as mcflow from "mcflow";
import * as promised from "mcflow/async";
import * as commands from "mcflow/commands";
import * as io from "mcflow/io";

const { backends, evolve, evolveLabels, evolveSync, FlowError, frames, signedDistance, smooth, surfaces, voronoi } =
  mcflow;

function digestOf({ buffer, byteOffset, byteLength }) {
  return new Uint8Array(buffer, byteOffset, byteLength).reduce((hash, byte) => Math.imul(hash ^ byte, 16777619), 1);
}

async function main() {
  const backend = "wasm";
  const labels = voronoi({ shape: [10, 20, 24], spacing: [1.5, 1, 0.8], grains: 5 });
  const mask = { data: Uint8Array.from(voronoi({ shape: [40, 48], grains: 9 }).data, (id) => id % 2), shape: [40, 48] };
  const field = await promised.signedDistance(mask);
  const flows = [
    {},
    { kernel: "heat" },
    { kernel: "implicit" },
    { tolerance: 0.2 },
    { sigma: 4 },
    { keepVolume: "each" },
  ];
  const results = await Promise.all(flows.map((options) => evolve(field, { time: 4, backend, ...options })));
  for await (const frame of frames(field, { time: 2, every: 1, backend })) results.push(frame);
  results.push(evolveSync(signedDistance(mask), { time: 4, backend }));
  const arrays = [
    ...results.map((result) => result.field.data),
    (await evolveLabels(labels, { time: 4, backend })).labels.data,
    (await smooth(labels, { radius: 2, backend })).data,
    (await surfaces(labels, { simplify: 0.1, backend })).get(1).vertices,
  ];
  for (const format of ["nii.gz", "nrrd", "tif", "npz"])
    arrays.push((await io.readGrid(await io.encodeGrid(labels, format))).data);
  const file = await io.encodeGrid(labels, "nrrd");
  for (const [name, output] of Object.entries({ smooth: "out.npy", mesh: "out.stl" }))
    arrays.push((await commands[name](file, { output, radius: "2", inMemory: true, backend })).outputs.get(output));

  const controller = new AbortController();
  const endless = { time: 1e6, keepVolume: "total", signal: controller.signal, onProgress: () => controller.abort() };
  return {
    backend: (await evolve(field, { time: 1 })).backend,
    reason: backends()[0].reason,
    same: {
      exports: [mcflow, promised, io, commands].map((entry) => Object.keys(entry).sort()),
      digests: arrays.map(digestOf),
      aborted: await evolve(field, endless).catch((error) => error.name),
      refused: await evolve(mask, { time: 1 }).catch((error) => error instanceof FlowError && error.code),
    },
  };
}

main().then((report) => console.log(JSON.stringify(report)));
