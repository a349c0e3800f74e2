const { evolve, evolveSync, FlowError, signedDistance, smooth, surfaces, voronoi } = require("mcflow");
const { measure } = require("mcflow/async");
const { readGrid, writeGrid } = require("mcflow/io");
const { openMesh } = require("mcflow/render");

const mask = { data: new Uint8Array(32 * 32).fill(1, 300, 700), shape: [32, 32] };

test("a flow on the pool equals one on this thread, under fake timers too", async () => {
  jest.useFakeTimers();
  const result = await evolve(signedDistance(mask), { time: 2, signal: new AbortController().signal });
  jest.useRealTimers();
  expect(result).toEqual(evolveSync(signedDistance(mask), { time: 2 }));
  expect(result.field.data).toBeInstanceOf(Float32Array);
  expect(result.backend).toBe("native");
  expect((await measure(result.field)).components).toBe(1);
});

test("files and meshes", async () => {
  const labels = voronoi({ shape: [8, 12, 12], grains: 3 });
  await writeGrid("jest.nii.gz", await smooth(labels, { radius: 0 }));
  expect((await readGrid("jest.nii.gz")).data).toEqual(labels.data);
  expect(await surfaces(labels, { simplify: 0.1 })).toBeInstanceOf(Map);
  const file = openMesh("jest.glb", labels);
  file.add({ time: 0, labels });
  await file.finish();
});

test("a refusal is a FlowError", async () => {
  await expect(evolve(mask, { time: 1 })).rejects.toBeInstanceOf(FlowError);
  await expect(readGrid("absent.png")).rejects.toBeInstanceOf(FlowError);
});
