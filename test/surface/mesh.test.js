import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mesh, toMask, voronoi } from "../../dist/index.js";
import { openMesh } from "../../dist/node/files/recorders.js";
import { ball, sample, seeded, smallGrids } from "../support/shapes.js";
import { examine, record, scratch } from "./geometry.js";

const pathOf = scratch();

function expectSphere(surface, radius) {
  const found = examine(surface);
  expect(found).toMatchObject({ closed: true, euler: 2 });
  expect(Math.abs(found.area / (4 * Math.PI * radius ** 2) - 1)).toBeLessThan(0.01);
  expect(Math.abs(found.volume / ((4 / 3) * Math.PI * radius ** 3) - 1)).toBeLessThan(0.01);
  return found;
}

/** Readers of the three formats, from their specifications. */
const readers = {
  stl(bytes) {
    const count = bytes.readUInt32LE(80);
    expect(bytes.length).toBe(84 + 50 * count);
    const known = new Map();
    const triangles = Array.from({ length: 3 * count }, (_, corner) => {
      const at = 84 + 50 * Math.floor(corner / 3) + 12 * (1 + (corner % 3));
      const key = [0, 4, 8].map((offset) => bytes.readFloatLE(at + offset)).join();
      if (!known.has(key)) known.set(key, known.size);
      return known.get(key);
    });
    return { vertices: [...known.keys()].flatMap((key) => key.split(",").map(Number)), triangles };
  },
  ply(bytes) {
    const start = bytes.indexOf("end_header\n") + "end_header\n".length;
    const count = (name) => Number(bytes.toString("ascii", 0, start).match(`element ${name} (\\d+)`)[1]);
    const faces = start + 15 * count("vertex");
    expect(bytes.length).toBe(faces + 13 * count("face"));
    const triples = (length, read) => Array.from({ length: 3 * length }, (_, k) => read(Math.floor(k / 3), k % 3));
    return {
      vertices: triples(count("vertex"), (row, k) => bytes.readFloatLE(start + 15 * row + 4 * k)),
      triangles: triples(count("face"), (row, k) => bytes.readInt32LE(faces + 13 * row + 1 + 4 * k)),
    };
  },
  obj(bytes) {
    const lines = String(bytes).split("\n");
    const numbers = (kind) => lines.flatMap((line) => (line[0] === kind ? line.slice(2).split(" ").map(Number) : []));
    return { vertices: numbers("v"), triangles: numbers("f").map((vertex) => vertex - 1) };
  },
};

async function throughFile(format, grid, frame) {
  const path = pathOf(`mesh.${format}`);
  await record(openMesh(path, grid), [{ time: 0, ...frame }]);
  return readers[format.toLowerCase()](readFileSync(path));
}

describe("mesh", () => {
  test.each([
    { shape: [32, 32, 32], spacing: [1, 1, 1] },
    { shape: [21, 61, 41], spacing: [1.5, 0.5, 0.75] },
  ])("of a sphere is closed, outward and of the right size, with spacing $spacing", ({ shape, spacing }) => {
    expectSphere(mesh(sample(shape, ball(13), spacing)), 13);
  });

  test("of a torus has Euler characteristic 0", () => {
    const torus = sample([12, 30, 30], ([z, y, x]) => Math.hypot(Math.hypot(x, y) - 9, z) - 3.5);
    expect(examine(mesh(torus))).toMatchObject({ closed: true, euler: 0 });
  });

  test("of any noise, exact zeros and walls included, is closed and outward", () => {
    const noise = smallGrids(fc.constantFrom(-2, -0.3, 0, 0.4, 3), { minAxes: 3, maxAxes: 3 });
    const isSound = (field) => {
      const { closed, volume } = examine(mesh(field));
      return closed && volume > 0 === field.data.some((value) => value < 0);
    };
    fc.assert(fc.property(noise, isSound), seeded);
  });

  test("refuses a plane and a mask", () => {
    expect(() => mesh(sample([8, 8], ball(2)))).toThrow(/3 axes, got the shape \[8, 8\]/);
    expect(() => mesh(toMask(sample([8, 8, 8], ball(2))))).toThrow(/signedDistance/);
  });
});

describe("mesh files", () => {
  // x and y change places, which is a mirror.
  const directions = [
    [0, 1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ];
  const orientation = { origin: [100, -50, 7], directions, space: "RAS" };
  const field = { ...sample([22, 36, 34], ball(14), [1.5, 1, 1]), orientation };
  const centre = [100 + 17.5 + 0.26, -50 + 16.5 + 0.39, 7 + 15.75 + 0.13];

  test.each(["stl", "ply", "OBJ"])("%s holds the sphere in world coordinates", async (format) => {
    const found = expectSphere(await throughFile(format, field, { field }), 14);
    for (const [k, x] of centre.entries()) expect(found.centre[k]).toBeCloseTo(x, 2);
  });

  test("a label of whole cells comes out round, in the same place", async () => {
    const found = expectSphere(await throughFile("ply", field, { labels: toMask(field) }), 14);
    for (const [k, x] of centre.entries()) expect(found.centre[k]).toBeCloseTo(x, 1);
  });

  test("a thin label keeps most of its volume", async () => {
    const sheet = toMask(sample([7, 30, 30], ([z, y, x]) => Math.max(Math.abs(z) - 0.5, Math.hypot(x, y) - 12)));
    const cells = sheet.data.reduce((sum, value) => sum + value, 0);
    const { volume } = examine(await throughFile("obj", sheet, { labels: sheet }));
    expect(Math.abs(volume / cells - 1)).toBeLessThan(0.15);
  });

  test("each label but 0 is a closed object with its name", async () => {
    const { shape, data } = voronoi({ shape: [20, 20, 20], grains: 4 });
    const labels = { shape, data: BigInt64Array.from(data, (id) => BigInt(id - 1) * (2n ** 53n + 1n)) };
    expect(examine(await throughFile("obj", labels, { labels })).closed).toBe(true);
    const names = readFileSync(pathOf("mesh.obj"), "utf8").match(/^o .*/gm);
    expect(names).toEqual([1n, 2n, 3n].map((id) => `o label_${id * (2n ** 53n + 1n)}`));
  });

  test.each(Object.keys(readers))("an empty shape is an empty %s", async (format) => {
    const empty = sample([3, 3, 3], () => 2);
    expect((await throughFile(format, empty, { field: empty })).triangles).toEqual([]);
  });
});
