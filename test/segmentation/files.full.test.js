import { readdirSync, readFileSync } from "node:fs";
import { WebIO } from "@gltf-transform/core";
import { describe, expect, test } from "vitest";
import { compare, surfaces } from "../../dist/index.js";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { commandIn } from "../cli/support.js";
import { findPython, scratch } from "../io/support.js";
import { sample } from "../support/shapes.js";
import { countsOf, labelsOf, volumeOf } from "./support.js";

const at = scratch();
const mcflow = commandIn(at());
const text = (name) => readFileSync(at(name), "utf8");
const { hypot } = Math;

const HOSTILE = "../<b>a\nv 9 9 9 end_header SPACE=RAS\\";
const directions = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, -1],
];
const keyValues = {
  Segment0_Name: "left lobe",
  Segment0_LabelValue: "2",
  Segment0_Color: "1 0.5 0",
  Segment1_Name: HOSTILE,
  Segment1_LabelValue: "7",
};
const lobes = {
  ...labelsOf(
    [10, 24, 24],
    ([z, y, x]) => (hypot(x, y, z) < 9 ? (x < 1 ? 2 : 7) : hypot(x - 10.5, y - 10.5, z - 1) < 1 ? 2 : 0),
    [2, 1, 1],
  ),
  orientation: { origin: [100, 200, 300], directions, space: "LPS" },
  metadata: { unit: "mm", keyValues },
};
await writeGrid(at("lobes.seg.nrrd"), lobes);
const meshes = await surfaces(lobes);

describe.concurrent("mcflow mesh", () => {
  test("puts names and colours into OBJ, where they stay text", async () => {
    const { labels, files } = await mcflow.json("mesh lobes.seg.nrrd -o lobes.obj");
    expect(files).toEqual(["lobes.mtl", "lobes.obj"]);
    expect(labels[2]).toMatchObject({ name: "left lobe", volume: expect.closeTo(volumeOf(meshes.get(2)), 1) });
    const lines = text("lobes.obj")
      .split("\n")
      .filter((line) => !/^[vf]( [\d.e-]+){3}$/.test(line));
    const word = "../<b>a_v_9_9_9_end_header_SPACE_RAS_";
    expect(lines).toEqual([
      "# mcflow SPACE=LPS",
      "mtllib lobes.mtl",
      "o left_lobe",
      "usemtl left_lobe",
      `o ${word}`,
      `usemtl ${word}`,
      "",
    ]);
    expect(text("lobes.mtl")).toContain("newmtl left_lobe\nKd 1.0000 0.5020 0.0000\n");
  });

  test("writes GLB in metres with y up", async () => {
    await mcflow.json("mesh lobes.seg.nrrd -o lobes.glb");
    const nodes = (await new WebIO().readBinary(readFileSync(at("lobes.glb")))).getRoot().listNodes();
    expect(nodes.map((node) => [node.getName(), node.getExtras().label])).toEqual([
      ["left lobe", 2],
      [HOSTILE, 7],
    ]);
    const [primitive] = nodes[0].getMesh().listPrimitives();
    const [x, y, z] = meshes.get(2).vertices;
    const vertices = primitive.getAttribute("POSITION").getArray();
    expect([...vertices.subarray(0, 3)]).toEqual([x, z, -y].map((length) => expect.closeTo(length / 1000, 6)));
    expect(volumeOf({ vertices, triangles: primitive.getIndices().getArray() }) * 1e9).toBeCloseTo(
      volumeOf(meshes.get(2)),
      0,
    );
    expect(primitive.getMaterial().getBaseColorFactor()).toEqual([1, expect.closeTo(0.216, 2), 0, 1]);
  });

  test("splits by id, and takes a label by its name", async () => {
    await mcflow.json("mesh lobes.seg.nrrd -o part.stl --split");
    await mcflow.json("mesh lobes.seg.nrrd -o one.stl --split --only", "Left lobe");
    expect(
      readdirSync(at())
        .filter((name) => /^(part|one)/.test(name))
        .sort(),
    ).toEqual(["one-2.stl", "part-2.stl", "part-7.stl"]);
    expect(readFileSync(at("one-2.stl"))).toEqual(readFileSync(at("part-2.stl")));
    expect(text("one-2.stl")).toMatch(/^mcflow SPACE=LPS/);
  });

  test("reads the label table of a NIfTI file", async () => {
    const table =
      '<CaretExtension><LabelTable><Label Key="7" Red="0" Green="0" Blue="1"><![CDATA[a & b]]></Label></LabelTable>';
    const nifti = { version: 1, extensions: [{ code: 0, base64: Buffer.from(table).toString("base64") }] };
    await writeGrid(at("table.nii"), { ...lobes, metadata: { nifti } });
    await mcflow.json("mesh table.nii -o table.ply --only 7");
    expect(text("table.ply")).toMatch(/^comment mcflow SPACE=RAS\ncomment label 7 faces \d+ a & b$/m);
  });

  test("writes outlines as GeoJSON and SVG", async () => {
    const disks = labelsOf([20, 30], ([y, x]) => (hypot(x, y) < 8 ? (x < 1 ? 2 : 7) : 0));
    await writeGrid(at("disks.nrrd"), { ...disks, metadata: { keyValues } });
    const { labels } = await mcflow.json("mesh disks.nrrd -o disks.geojson --simplify 0.05");
    expect(labels[2].volume / countsOf(disks).get(2)).toBeCloseTo(1, 1);
    expect(JSON.parse(text("disks.geojson")).features.map(({ properties }) => properties)).toEqual([
      { label: 2, name: "left lobe" },
      { label: 7, name: HOSTILE },
    ]);
    await mcflow.json("mesh disks.nrrd -o disks.svg");
    expect(text("disks.svg")).toMatch(/fill="#ff8000".*<title>left lobe<.*<title>..\/&#60;b&#62;a v/s);
  });

  test("lets the greys of a file place the surface", async () => {
    await writeGrid(
      at("soft.nii.gz"),
      sample([24, 24, 24], (point) => 1 / (1 + Math.exp(2 * (hypot(...point) - 8.3)))),
    );
    const { labels } = await mcflow.json("mesh soft.nii.gz -o soft.stl");
    expect(Math.cbrt((0.75 * labels[1].volume) / Math.PI)).toBeCloseTo(8.3, 1.3);
  });

  test.each([
    ["mesh lobes.seg.nrrd -o x.svg", /needs a grid of 2 axes/],
    ["mesh lobes.seg.nrrd -o x.stl --only liver", /"liver", which is no label/],
    ["mesh lobes.seg.nrrd -o x.stl --only 3", /label 3, which no cell has/],
    ["smooth lobes.seg.nrrd -o x.nrrd --radius 2 --spacing 0.001", /2000 cells of spacing 0.001/],
  ])("%s is refused", async (line, message) => {
    expect(await mcflow(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});

const python = findPython("vtk, trimesh");

test.skipIf(!python)("VTK and trimesh find the same closed surfaces in every format", async () => {
  for (const format of ["stl", "ply", "obj", "glb"])
    await mcflow.json(`mesh lobes.seg.nrrd -o theirs.${format} --only 7`);
  const volume = expect.closeTo(volumeOf(meshes.get(7)), 0);
  expect(python("read_meshes.py", at("theirs"))).toEqual(Array(7).fill({ closed: true, volume }));
});

describe.concurrent("mcflow smooth", () => {
  test("says what went and what changed most, as compare does, and meshes as mesh does", async () => {
    const summary = await mcflow.json("smooth lobes.seg.nrrd -o smooth.nrrd --radius 3 --mesh smooth.ply");
    const { labels } = await mcflow.json("compare lobes.seg.nrrd smooth.nrrd");
    expect(labels).toEqual(Object.fromEntries(await compare(lobes, await readGrid(at("smooth.nrrd")))));
    const [label, { dice, hausdorff }] = Object.entries(labels).sort(([, a], [, b]) => a.dice - b.dice)[0];
    expect(summary).toMatchObject({ specksRemoved: 1, worst: { label: Number(label), dice, hausdorff } });
    await mcflow.json("mesh lobes.seg.nrrd -o radius.ply --radius 3");
    expect(readFileSync(at("smooth.ply"))).toEqual(readFileSync(at("radius.ply")));
  });

  test("resamples over the same box in the world", async () => {
    await mcflow.json("smooth lobes.seg.nrrd -o fine.nrrd --resample 0.5,0.5,1 --lock 7 --max-shift inf");
    const fine = await readGrid(at("fine.nrrd"));
    expect(fine).toMatchObject({
      shape: [20, 48, 48],
      spacing: [1, 0.5, 0.5],
      orientation: { origin: [99.75, 199.75, 300.5], directions },
    });
    expect(countsOf(fine).get(7) / 8 / countsOf(lobes).get(7)).toBeCloseTo(1, 1.5);
    expect(await mcflow("compare lobes.seg.nrrd fine.nrrd")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/one shape/),
    });
  });

  test.each([
    "smooth lobes.seg.nrrd -o a.nrrd",
    "smooth lobes.seg.nrrd -o b.nrrd --no-keep-volume",
    "mesh lobes.seg.nrrd -o c.stl",
    "run lobes.seg.nrrd --inside 2 --time 1",
  ])("the memory that %s asks for is enough", async (line) => {
    const [, bytes] = /needs about .*?\((\d+) bytes\)/.exec((await mcflow(`${line} --max-memory 1000`)).stderr);
    expect((await mcflow(`${line} --max-memory ${bytes}`)).code).toBe(0);
  });
});
