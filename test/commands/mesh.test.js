// The command mesh: counts, coordinates and names of files.
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { validateBytes } from "gltf-validator";
import { writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { scratch } from "../io/support.js";
import { labelsOf } from "../segmentation/support.js";
import { meshFile } from "./support.js";

const at = scratch();
const text = (name) => readFileSync(at(name), "utf8");
const directions = [0, 1, 2].map((axis) => [0, 0, 0].with(axis, 1));
const placed = (grid, origin, metadata) => ({ ...grid, orientation: { origin, directions, space: "LPS" }, metadata });
const lobes = labelsOf([12, 12, 12], (point) => (Math.hypot(...point) < 5 ? 1 + (point[2] > 1) : 0));

async function meshed(grid, input, output, settings = {}) {
  const notes = [];
  await writeGrid(at(input), grid);
  const summary = await meshFile({ input: at(input), output: at(output), settings }, { onNote: (n) => notes.push(n) });
  return { ...summary, notes: notes.join("\n") };
}

const coordinatesOf = (name) =>
  text(name)
    .match(/(?<=^v ).*/gm)
    .flatMap((line) => line.split(" ").map(Number));

test("a mesh far from the origin is the one at the origin, moved, and STL has a note", async () => {
  const [fine, origin] = [{ ...lobes, spacing: [0.25, 0.25, 0.25] }, [4e5, 58e5, 100]];
  await meshed(placed(fine, [0, 0, 0]), "near.nrrd", "near.obj");
  expect((await meshed(placed(fine, origin), "far.nrrd", "far.obj")).notes).not.toContain("rounded");
  const moved = coordinatesOf("near.obj").map((x, k) => expect.closeTo(x + origin[k % 3], 7));
  expect(coordinatesOf("far.obj")).toEqual(moved);
  expect((await meshed(placed(fine, origin), "far.nrrd", "far.stl")).notes).toMatch(/rounded to steps of 2 cells/);
});

test("a scan in microns gives millimetres where the header names a frame", async () => {
  const scan = placed({ ...lobes, spacing: [20, 20, 20] }, [0, 0, 0], { unit: "um" });
  expect((await meshed(scan, "microns.nii", "microns.obj")).notes).toMatch(/is in millimetres/);
  await meshed(placed({ ...lobes, spacing: [0.02, 0.02, 0.02] }, [0, 0, 0], { unit: "mm" }), "mm.nii", "mm.obj");
  expect(text("microns.obj")).toMatch(/^# mcflow SPACE=RAS/);
  expect(coordinatesOf("microns.obj")).toEqual(coordinatesOf("mm.obj").map((x) => expect.closeTo(x, 4)));
});

test("pixels count from the corner of the first cell", async () => {
  const square = labelsOf([40, 60], ([y, x]) => Math.abs(x) < 2.5 && Math.abs(y) < 2.5, [0.25, 0.25]);
  const ringIn = async (coordinates) => {
    await meshed(square, "square.nrrd", "square.geojson", { coordinates });
    return JSON.parse(text("square.geojson")).features[0].geometry.coordinates[0][0];
  };
  const [world, pixels] = [await ringIn("world"), await ringIn("pixels")];
  expect(pixels).toEqual(world.map((point) => point.map((x) => expect.closeTo(x / 0.25 + 0.5, 4))));
  for (const side of [20, 40]) {
    const along = pixels.filter(([x, y]) => Math.abs(x - side) < 1 && Math.abs(y - 20) < 8.5);
    expect(along.reduce((sum, [x]) => sum + x, 0) / along.length).toBeCloseTo(side, 0.7);
  }
});

test("triangles counts what the file holds", async () => {
  const { distance, triangles } = await meshed(lobes, "lobes.nrrd", "few.stl", { triangles: 120 });
  const joint = await meshed(lobes, "lobes.nrrd", "few.vtp", { triangles: 120 });
  const counts = [readFileSync(at("few.stl")).readUInt32LE(80), Number(/Polys="(\d+)/.exec(text("few.vtp"))[1])];
  expect([triangles, joint.triangles]).toEqual(counts);
  for (const count of counts) expect(count).toSatisfy((count) => count <= 120 && count > 112);
  expect(distance).toSatisfy((distance) => distance > 0.1 && distance < 1.5);
});

test("layers share a count, and no .msh takes two of them", async () => {
  const header =
    "NRRD0004\ntype: uchar\nencoding: text\ndimension: 4\nsizes: 2 12 12 12\nkinds: list domain domain domain";
  const segments = [0, 1].map((n) => `Segment${n}_Name:=part ${n}\nSegment${n}_Layer:=${n}\nSegment${n}_LabelValue:=1`);
  const values = Array.from(lobes.data, (label) => `${Number(label > 0)} ${Number(label > 1)}`);
  writeFileSync(at("two.seg.nrrd"), [header, ...segments, "", ...values, ""].join("\n"));
  const mesh = (name, settings) => meshFile({ input: at("two.seg.nrrd"), output: at(name), settings });
  expect((await mesh("two.stl", { triangles: 200 })).triangles).toSatisfy((count) => count <= 200 && count > 190);
  await expect(mesh("two.stl", { triangles: 6 })).rejects.toThrow(/layer 0 has its share of the 6 triangles/);
  await expect(mesh("two.msh", {})).rejects.toThrow(/may not overlap, but part 0 and part 1/);
});

const keyValues = {
  Segment0_Name: "left lobe $&",
  Segment0_LabelValue: "1",
  Segment0_Color: "1 0.5 0",
  Segment1_Name: '../<é>"',
  Segment1_LabelValue: "2",
};

test("%s is a segment's name, as far as that is safe in a path", async () => {
  const { files } = await meshed({ ...lobes, metadata: { keyValues } }, "named.seg.nrrd", "%s.stl", { split: true });
  expect(files.map((file) => basename(file))).toEqual(["left_lobe-1.stl", "é-2.stl"]);
});

test("3MF has a named and coloured object for each label, in millimetres", async () => {
  const { labels } = await meshed({ ...lobes, metadata: { keyValues, unit: "cm" } }, "cm.seg.nrrd", "lobes.3mf");
  const model = strFromU8(unzipSync(readFileSync(at("lobes.3mf")))["3D/3dmodel.model"]);
  expect(model).toMatch(/<model unit="millimeter".*<base name="left lobe \$&[#\w]+;" displaycolor="#ff8000"/s);
  expect(model).not.toContain("<é>");
  const counts = model.split("<object ").map((object) => object.split("<triangle ").length - 1);
  expect(counts).toEqual([0, labels[1].triangles, labels[2].triangles]);
  const along = model.match(/(?<= x=")[^"]+/g).map(Number);
  expect(Math.max(...along) - Math.min(...along)).toBeCloseTo(100, -1.2);
});

test.each([
  ["two labels", lobes, ""],
  ["an empty mask", labelsOf([4, 4, 4], () => 0), "there is no surface"],
])("the GLB of %s passes Khronos' validator", async (_, grid, note) => {
  expect((await meshed(grid, "any.nrrd", "any.glb")).notes).toContain(note);
  expect((await validateBytes(new Uint8Array(readFileSync(at("any.glb"))))).issues).toMatchObject({
    numErrors: 0,
    numWarnings: 0,
  });
});
