import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { encodeGrid, readGrid, writeGrid } from "../../dist/io/index.js";
import { disk } from "../../dist/node/files/grids.js";
import { smoothFile } from "../commands/support.js";
import { gridOf, refusalOf, scratch } from "../io/support.js";

const at = scratch();
const disc = (radius, side = 16) => gridOf(Uint8Array, [side, side], (x, y) => Math.hypot(x - 8, y - 8) < radius);
const smooth = (input, output, settings = {}) => smoothFile({ input: at(input), output: at(output), settings });

function group(path, attributes = {}) {
  mkdirSync(at(path), { recursive: true });
  writeFileSync(at(`${path}/zarr.json`), JSON.stringify({ zarr_format: 3, node_type: "group", attributes }));
}

const everyByte = () =>
  readdirSync(at(), { recursive: true })
    .filter((name) => statSync(at(name)).isFile())
    .map((name) => [name, readFileSync(join(at(), name), "base64")]);

beforeAll(async () => {
  await writeGrid(at("disc.npy"), disc(5));
  await writeGrid(at("image.zarr"), disc(7));
  group("image.zarr/labels", { ome: { labels: ["cells.zarr"] } });
  await writeGrid(at("image.zarr/labels/cells.zarr"), disc(5));
  group("plate.zarr");
  for (const well of ["A", "B"]) await writeGrid(at(`plate.zarr/${well}.zarr`), disc(5));
  await writeGrid(at("pyramid.zarr"), disc(6, 1100));
  const npy = await encodeGrid(disc(5), "npy");
  writeFileSync(at("two.npz"), zipSync({ "a.npy": npy, "b.npy": npy }));
  const array = (name) => `<DataArray type="UInt8" Name="${name}" format="ascii">${disc(5).data.join(" ")}</DataArray>`;
  const extent = '"0 15 0 15 0 0"';
  const piece = `<Piece Extent=${extent}><PointData Scalars="a">${array("a")}${array("b")}</PointData></Piece>`;
  writeFileSync(
    at("two.vti"),
    `<VTKFile type="ImageData"><ImageData WholeExtent=${extent}>${piece}</ImageData></VTKFile>`,
  );
  const layers = [4, 5, 6].map((radius) =>
    gridOf(Uint8Array, [3, 16, 16], (x, y) => Math.hypot(x - 8, y - 8) < radius),
  );
  for (const ending of ["nii", "ome.tif", "nrrd", "pvd", "zarr"])
    await disk.writeSeries(at(`times.${ending}`), { layers, along: "T" });
});

test.each([
  ["image.zarr", "image.zarr", { member: "labels/cells.zarr" }],
  ["image.zarr/labels/cells.zarr", "image.zarr"],
  ["image.zarr", "image.zarr"],
  ["disc.npy", "image.zarr"],
  ["disc.npy", "plate.zarr"],
  ["plate.zarr", "plate.zarr", { member: "A.zarr" }],
  ["pyramid.zarr", "pyramid.zarr", { member: "1" }],
  ["pyramid.zarr/1", "pyramid.zarr"],
  ["pyramid.zarr", "pyramid.zarr", { region: { low: [0, 0], high: [20, 20] } }],
  ["two.npz", "two.npz", { member: "a" }],
  ["disc.npy", "two.npz"],
  ["two.vti", "two.vti"],
  ["times.pvd", "times-0002.vti", { layer: 1 }],
  ...["nii", "ome.tif", "nrrd", "pvd", "zarr"].map((ending) => [`times.${ending}`, `times.${ending}`, { layer: 1 }]),
])("smoothing %s into %s with %j is refused, and changes no byte", async (input, output, settings) => {
  const before = everyByte();
  expect(await refusalOf(smooth(input, output, settings))).toMatch(/would be lost|would destroy/);
  expect(everyByte()).toEqual(before);
});

test("writeGrid does not replace a store that holds labels", async () => {
  expect(await refusalOf(writeGrid(at("image.zarr"), disc(3)))).toMatch(
    /an image and \["labels"\], which would be lost/,
  );
});

test.each(["disc.npy", "times.nii", "times.pvd", "times.zarr", "pyramid.zarr", "plate.zarr/A.zarr"])(
  "%s, read whole, may be smoothed in place",
  async (name) => {
    const layer = name.startsWith("times") ? 2 : undefined;
    const before = await readGrid(at(name), { layer });
    await smooth(name, name, { radius: 0 });
    expect(Buffer.compare((await readGrid(at(name), { layer })).data, before.data)).toBe(0);
  },
);
