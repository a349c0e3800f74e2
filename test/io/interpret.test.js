import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { measure, voronoi } from "../../dist/index.js";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { interpret } from "../../dist/io/interpret/interpret.js";
import { readStored } from "../../dist/io/read.js";
import { coloursOf, coverage, HEIGHT, inDisk, jpegOf, pngOf, RADIUS, WIDTH } from "./pictures.js";
import { count, distinct, gridOf, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
const plane = (Type, value, rest) => gridOf(Type, [HEIGHT, WIDTH], value, rest);
const disk = numbers(plane(Uint8Array, inDisk).data);
const radial = (x, y) => Math.hypot(x - 22.2, y - 19.4);
const either = (inner, outer) => (x, y) => (inDisk(x, y) ? inner : outer);

async function saved(name, grid) {
  await writeGrid(at(name), grid);
  return readFileSync(at(name));
}

const subjectOf = async (bytes, meaning = {}) => interpret(await readStored(await bytes), meaning);
const array = (Type, value) => saved("array.npy", plane(Type, value));
const wrongCells = ({ grid }) => disk.filter((set, cell) => set !== grid.data[cell]).length;

describe("the disk is found with no flag in", () => {
  test.each([
    ["white on black", () => pngOf(either(255, 0), { colorType: 0 })],
    ["black on white", () => pngOf(either(0, 255))],
    ["0 and 1 in a picture", () => pngOf(either(1, 0), { colorType: 0 })],
    ["two greys", () => pngOf(either(90, 200))],
    ["two colours of one luminance", () => pngOf(either([255, 0, 0], [0, 130, 0]))],
    ["black on transparent black", () => pngOf(either([0, 0, 0, 255], [0, 0, 0, 0]))],
    ["white on transparent white", () => pngOf(either(255, [255, 255, 255, 0]))],
    ["a photograph that was cut out", () => pngOf((x, y) => [5 * x, 6 * y, 9, inDisk(x, y) ? 255 : 0])],
    ["a drawing with a transparent corner", () => pngOf((x, y) => (x + y < 3 ? [0, 0, 0, 0] : either(0, 255)(x, y)))],
    [
      "a TIFF in which 0 is white",
      () => saved("a.tif", plane(Uint8Array, inDisk, { metadata: { bits: 1, whiteIsZero: true } })),
    ],
    ["0 and 1 as floats", () => array(Float32Array, inDisk)],
    ["0 and 255 as floats", () => array(Float64Array, either(255, 0))],
    ["0 and 1 in 64 bits", () => array(BigInt64Array, inDisk)],
    ["2 on 1", () => array(Int16Array, either(2, 1))],
    ["−1 on 0", () => array(Int8Array, either(-1, 0))],
    ["the signs of a field", () => array(Float32Array, either(-1, 1))],
  ])("%s", async (_, make) => {
    const subject = await subjectOf(make());
    expect([subject.kind, wrongCells(subject)]).toEqual(["mask", 0]);
  });

  test.each([
    ["soft white on black", () => pngOf((x, y) => 255 * coverage(x, y))],
    ["soft black on grey paper", () => pngOf((x, y) => 220 - 200 * coverage(x, y))],
    ["soft alpha", () => pngOf((x, y) => [0, 0, 90, 255 * coverage(x, y)])],
    ["a JPEG, white on black", () => jpegOf((x, y) => 255 * coverage(x, y))],
    ["a JPEG, black on white", () => jpegOf((x, y) => 255 - 255 * coverage(x, y))],
    ["probabilities", () => array(Float32Array, (x, y) => 0.98 / (1 + Math.exp(2 * (radial(x, y) - RADIUS))))],
    [
      "a mask that rings",
      () =>
        array(Float32Array, (x, y) => coverage(x, y) + Math.sin(3 * x) * 0.04 * (Math.abs(radial(x, y) - RADIUS) < 3)),
    ],
  ])("%s, between the cells", async (_, make) => {
    const subject = await subjectOf(make());
    expect(subject.kind).toBe("mask");
    const field = subject.distance();
    expect(measure(field).volume / (Math.PI * RADIUS ** 2)).toBeCloseTo(1, 2);
    expect(numbers(field.data).map((distance) => Number(distance < 0))).toEqual(numbers(subject.grid.data));
  });

  test("a mask that rings by a third", async () => {
    const ringing = (x, y) => Number(inDisk(x, y)) + (Math.abs(radial(x, y) - RADIUS) < 1 ? 0.35 * Math.sin(3 * x) : 0);
    const subject = await subjectOf(array(Float32Array, ringing));
    expect([subject.kind, wrongCells(subject)]).toEqual(["mask", 0]);
  });

  test("a JPEG that was saved again as PNG", async () => {
    const subject = await subjectOf(saved("again.png", await readGrid(jpegOf(either(255, 0)))));
    expect([subject.kind, wrongCells(subject)]).toEqual(["mask", 0]);
  });
});

test("soft edges of few greys, or enlarged by repeating pixels, are no labels", async () => {
  const share = (x) => Math.max(0, Math.min(1, 10.25 - Math.abs(x - 20)));
  const square = pngOf((x, y) => 255 * share(x) * share(y));
  const soft = (x, y) => Math.round(255 * Math.max(0, Math.min(1, 25 - Math.hypot(x - 32.2, y - 31.6))));
  const enlarged = await saved(
    "large.png",
    gridOf(Uint8Array, [192, 192], (x, y) => soft(Math.floor(x / 3), Math.floor(y / 3))),
  );
  for (const bytes of [square, enlarged]) expect((await subjectOf(bytes)).kind).toBe("mask");
});

test("a mask of numbers is its non-zero cells, even where they cover the border", async () => {
  for (const bytes of [await array(Uint8Array, either(0, 255)), pngOf(either(0, 1), { colorType: 0 })]) {
    expect(wrongCells(await subjectOf(bytes))).toBe(disk.length);
  }
});

test("--inside chooses the side by its tone or by its value", async () => {
  const bytes = pngOf(either(40, 200), { colorType: 0 });
  const wrong = async (inside) => wrongCells(await subjectOf(bytes, { inside }));
  expect(await Promise.all(["dark", 40, "light", 200].map(wrong))).toEqual([0, 0, disk.length, disk.length]);
  expect(await refusalOf(wrong(7))).toMatch(/`inside` is 7.*40, 200/);
});

test.each([
  [pngOf(either(40, 200)), ["200,200,200,255", "40,40,40,255"]],
  [pngOf(either([200, 0, 0], [0, 0, 0, 0])), ["0,0,0,0", "200,0,0,255"]],
  [pngOf((x, y) => 255 - 255 * coverage(x, y)), ["0,0,0,255", "255,255,255,255"]],
  [jpegOf(either(255, 0)), ["0,0,0,255", "255,255,255,255"]],
])("a mask keeps its two values or colours (%#)", async (bytes, colours) => {
  const subject = await subjectOf(bytes);
  const written = await saved("restored.png", subject.restore(subject.grid.data));
  expect(coloursOf(written)).toEqual(colours);
  expect((await subjectOf(written)).grid.data).toEqual(subject.grid.data);
});

test("probabilities and thresholds come back as 0 and 1", async () => {
  const soft = await subjectOf(array(Float32Array, (x, y) => 0.01 + 0.98 * coverage(x, y)));
  expect(numbers(soft.restore(soft.grid.data).data)).toEqual(disk);
  const cut = await subjectOf(
    array(Int16Array, (x, y) => 100 * (RADIUS - radial(x, y)) + 500.5),
    { level: 500.5 },
  );
  expect(distinct(cut.restore(cut.grid.data).data)).toEqual([0, 1]);
  expect(wrongCells(cut)).toBeLessThan(3);
});

test("an empty and a full mask come back as they were", async () => {
  for (const [Type, value] of [
    [Uint8Array, 0],
    [Uint8Array, 255],
    [BigInt64Array, 1],
    [Float32Array, 0],
  ]) {
    const subject = await subjectOf(array(Type, () => value));
    expect(distinct(subject.grid.data)).toEqual([Math.sign(value)]);
    expect(subject.restore(subject.grid.data).data).toEqual(plane(Type, () => value).data);
  }
  for (const colour of [
    [0, 0, 0, 0],
    [255, 255, 255, 255],
    [200, 10, 10, 255],
  ]) {
    const subject = await subjectOf(pngOf(() => colour));
    expect(coloursOf(await saved("flat.png", subject.restore(subject.grid.data)))).toEqual([colour.join()]);
  }
});

describe("labels are found with no flag in", () => {
  const grains = (count) => voronoi({ shape: [HEIGHT, WIDTH], grains: count, seed: 1 });
  const spots = (x, y) => (x % 4 < 2 && y % 4 < 2 ? 1 + (x >> 2) + 12 * (y >> 2) : 0);
  test.each([
    ["three greys", () => pngOf((x, y) => (inDisk(x, y) ? 255 : x < 6 ? 128 : 0))],
    ["classes and an ignored 255", () => pngOf((x, y) => (inDisk(x, y) ? 255 : x >> 3), { colorType: 0 })],
    ["large grains", () => saved("a.png", grains(12))],
    ["grains of ten cells", () => saved("a.tif", grains(190))],
    ["spots of four cells", () => saved("a.tif", plane(Uint16Array, spots))],
    ["floats with −1", () => array(Float32Array, (x) => (x >> 3) - 1)],
    [
      "slices that are all unlike",
      () =>
        saved(
          "a.nii",
          gridOf(Int16Array, [60, 8, 8], (x, _, z) => 2 * z + (x >> 2)),
        ),
    ],
  ])("%s", async (_, make) => {
    const bytes = await make();
    const subject = await subjectOf(bytes);
    expect(subject.kind).toBe("labels");
    expect(subject.grid.data).toEqual((await readGrid(bytes)).data);
  });
});

test("a colour image is its luminance, or one label for each colour", async () => {
  const bytes = pngOf((x, y) => (inDisk(x, y) ? [255, 0, 0] : x < 6 ? [0, 130, 0] : [0, 0, 0]));
  expect(distinct((await readGrid(bytes)).data)).toEqual([0, 76]);
  const labels = await readGrid(bytes, { as: "labels" });
  expect(count(labels.data, 2)).toBe(count(disk, 1));
  expect(coloursOf(await saved("colours.png", labels))).toEqual(coloursOf(bytes));
});

test("a mask can be made of one label, or of all", async () => {
  const bytes = await array(Int32Array, (x, y) => (inDisk(x, y) ? 7 : x < 6 ? 3 : 0));
  const one = await subjectOf(bytes, { inside: 7 });
  expect(numbers(one.restore(one.grid.data).data)).toEqual(disk.map((set) => 7 * set));
  expect(count((await readGrid(bytes, { as: "mask" })).data, 1)).toBe(count(disk, 1) + 6 * HEIGHT);
  expect(await refusalOf(readGrid(bytes, { inside: 4 }))).toMatch(/no cell has that value/);
});

test("labels that were stored with a slope have their true ids, and are stored again as they were", async () => {
  const scale = { slope: 3 / 255, intercept: 0, type: "uint8" };
  const grid = plane(Uint8Array, (x) => 85 * Math.floor(x / 12), { metadata: { scale } });
  const subject = await subjectOf(saved("slope.nii", grid));
  expect(distinct(subject.grid.data)).toEqual([0, 1, 2, 3]);
  expect((await readGrid(await saved("slope-again.nii", subject.restore(subject.grid)))).data).toEqual(grid.data);
});

test.each([
  ["a distance", (x, y) => radial(x, y) - RADIUS],
  ["whole numbers", (x, y) => (x - 22) ** 2 + (y - 19) ** 2 - 150],
  ["a distance in a box of size 2", (x, y) => radial(x, y) / 24 - 0.25],
  ["what extinction leaves", () => 6],
])("%s is a field, and keeps its type", async (_, value) => {
  const subject = await subjectOf(array(Float64Array, value));
  expect([subject.kind, subject.grid.data]).toEqual(["field", plane(Float64Array, value).data]);
  expect(subject.restore(plane(Float32Array, value)).data).toBeInstanceOf(Float64Array);
});

test("a field that is positive inside is turned over, and back", async () => {
  const { data } = plane(Float32Array, (x, y) => RADIUS - radial(x, y));
  const subject = await subjectOf(saved("up.npy", { data, shape: [HEIGHT, WIDTH] }), { inside: "light" });
  expect(numbers(subject.grid.data).map((value) => Number(value < 0))).toEqual(disk);
  expect(subject.restore(subject.grid).data).toEqual(data);
});

test.each([
  [() => pngOf((x, y) => 3 * x + 2 * y), {}, /AMBIGUOUS_FILE.*photograph.*`level`/],
  [() => array(Float32Array, (x, y) => (x === 3 && y === 2 ? Number.NaN : x)), {}, /NaN at \[3, 2\]/],
  [() => array(Float32Array, (x) => x / 2), { as: "labels" }, /whole numbers, got 0.5/],
  [() => array(Uint8Array, inDisk), { as: "field" }, /`as: "mask"`/],
  [() => array(Uint8Array, inDisk), { as: "labels", inside: "dark" }, /CONFLICTING_OPTIONS.*`inside: "dark"`/],
])("what is ambiguous or contradictory is refused (%#)", async (make, meaning, message) => {
  expect(await refusalOf(subjectOf(make(), meaning))).toMatch(message);
});

test.each([
  [
    "labels after float resampling",
    (x, y) => Math.floor(x / 3) * (1 + 1e-6 * Math.sin(y)),
    "labels",
    [0, 1, 2],
    /rounded/,
  ],
  ["a mask on a background of NaN", (x) => (x < 4 ? 1 : Number.NaN), "mask", [0, 1], /50 cells are NaN/],
])("%s are read, with a note", async (_, value, kind, values, note) => {
  const grid = gridOf(Float32Array, [10, 9], value, { metadata: { format: "NIfTI" } });
  const subject = interpret(grid, {});
  expect([subject.kind, distinct(subject.grid.data), subject.notes]).toEqual([
    kind,
    values,
    [expect.stringMatching(note)],
  ]);
});
