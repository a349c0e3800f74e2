// --tension, --mobility and --anisotropy on one shape.
import { writeFileSync } from "node:fs";
import { evolveSync, voronoi } from "mcflow";
import { run } from "mcflow/commands";
import { readGrid, writeGrid } from "mcflow/io";
import { beforeAll, expect, test } from "vitest";
import { WULFF_SHAPES } from "../../dist/flows/weighted/anisotropy.js";
import { ballField, fieldOf, maskOf } from "../flows/shapes.js";
import { scratch } from "../io/support.js";

const at = scratch();
const shape = [32, 36];
const disk = ballField(shape, 12);
const g = fieldOf(shape, (y, x) => 1 + 0.02 * x + 0.01 * y);
const triangle = [
  [1.5, 0],
  [-1, 1],
  [-1, -1],
];

beforeAll(async () => {
  await writeGrid(at("disk.npy"), disk);
  await writeGrid(at("ball.npy"), ballField([12, 12, 12], 4));
  await writeGrid(
    at("mask.npy"),
    maskOf(shape, (y, x) => Math.hypot(y, x) < 12),
  );
  await writeGrid(at("g.nrrd"), g);
  await writeGrid(at("grains.npy"), voronoi({ shape, grains: 6, seed: 1 }));
  writeFileSync(at("plain.csv"), "1.5,0\n-1,1\n-1,-1\n");
  writeFileSync(at("solid.csv"), "1.5,0,0\n-1,1,0\n-1,-1,0\n");
  writeFileSync(at("excel.csv"), "\ufeffName;Y;X\r\na;0;1,5\r\nb;1;\u22121\r\nc;-1;-1\r\n");
  writeFileSync(at("broken.csv"), "x,y\n1,0\n-1,one\n-1,-1\n");
});

const withPaths = (flags) =>
  Object.fromEntries(Object.entries(flags).map(([name, value]) => [name, /\.[a-z]+$/.test(value) ? at(value) : value]));

test.each([
  [
    { tension: "g.nrrd", mobility: 2 },
    { tension: g, mobility: 2 },
  ],
  [{ mobility: g }, { mobility: g }],
  [{ tension: 2 }, { tension: 2 }],
  [
    { tension: 2, tolerance: 0.1 },
    { tension: 2, tolerance: 0.1 },
  ],
  [{ anisotropy: " Hexagon", rounding: 0.2 }, { anisotropy: { vertices: WULFF_SHAPES.hexagon, rounding: 0.2 } }],
  [{ anisotropy: { vertices: triangle } }, { anisotropy: { vertices: triangle } }],
  ...["plain.csv", "solid.csv", "excel.csv"].map((file) => [
    { anisotropy: file },
    { anisotropy: { vertices: triangle } },
  ]),
])("flags %# give what the library gives", async (flags, options) => {
  await run(at("disk.npy"), { time: 4, output: at("out.npy"), ...withPaths(flags) });
  expect((await readGrid(at("out.npy"))).data).toEqual(evolveSync(disk, { time: 4, ...options }).field.data);
});

test("a number alone takes a mask for two labels, unless something else speaks of one shape", async () => {
  const summaries = [{}, { as: "mask" }, { forcing: 0 }].map((flags) =>
    run(at("mask.npy"), { time: 4, tension: 2, ...flags }),
  );
  expect((await Promise.all(summaries)).map(({ labels }) => labels?.after)).toEqual([2, undefined, undefined]);
});

test.each([
  ["grains.npy", { anisotropy: "square" }, /anisotropy.* is for one shape, and .*grains.npy holds labels/],
  ["grains.npy", { tension: "g.nrrd" }, /a grid as .*tension.* is for one shape/],
  ["disk.npy", { anisotropy: "square", frozen: [1] }, /frozen.* is for labels, and has no meaning with .*anisotropy/],
  ["disk.npy", { rounding: 0.1 }, /rounding.* needs .*anisotropy/],
  ["disk.npy", { anisotropy: "pentagon" }, /must be square, hexagon, cube, octahedron or a CSV of vertices/],
  ["disk.npy", { anisotropy: "broken.csv" }, /row 3: y must be a number/],
  ["ball.npy", { anisotropy: "hexagon" }, /is flat, and the input has three axes/],
  ["ball.npy", { anisotropy: "plain.csv" }, /z must be a number, but it is missing/],
  ["ball.npy", { tension: "g.nrrd" }, /tension.shape must be that of the field/],
])("%s with %j is refused", async (input, flags, message) => {
  await expect(run(at(input), { time: 1, ...withPaths(flags) })).rejects.toThrow(message);
});
