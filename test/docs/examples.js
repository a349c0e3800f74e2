import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { voronoi } from "../../dist/index.js";
import { writeGrid } from "../../dist/io/index.js";
import { gridOf } from "../io/support.js";

const picture = (grey) =>
  gridOf(Uint8Array, [72, 72], (x, y) => grey(Math.hypot(x - 35, y - 36), Math.atan2(y - 36, x - 35)));

const directions = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const place = {
  spacing: [3, 2, 2],
  orientation: { origin: [-24, -20, 50], directions, space: "RAS" },
  metadata: { unit: "mm" },
};
const depthOf = (x, y, z) =>
  15 - Math.hypot(1.6 * (x - 12), 2 * (y - 10), 3 * (z - 7)) + ((7 * x + 13 * y + 5 * z) % 3);
const volume = (Type, value) => gridOf(Type, [15, 21, 25], (x, y, z) => value(depthOf(x, y, z), x), place);

const shape = picture((radius, angle) => (radius < 23 + 8 * Math.cos(5 * angle) ? 0 : 255));
const organs = volume(Uint8Array, (depth, x) => (depth > 0 ? 1 + Number(x > 11) : 0));

/** The files that the examples in the docs may read. They are small, so that every example is quick. */
const FILES = {
  "shape.png": shape,
  "core.png": picture((radius) => (radius < 8 ? 255 : 0)),
  "organs.nii.gz": organs,
  "scan.nii.gz": volume(Int16Array, (depth) => 300 + 40 * depth),
  "grains.npy": voronoi({ shape: [48, 48], grains: 16, seed: 1 }),
  "scans/a.nii.gz": organs,
  "scans/b.nii.gz": organs,
};

export async function writeExamples(folder) {
  mkdirSync(join(folder, "scans"));
  for (const [name, grid] of Object.entries(FILES)) await writeGrid(join(folder, name), grid);
}
