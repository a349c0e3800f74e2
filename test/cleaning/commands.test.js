import { compare } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { cleaningInWords, cleaningOptions } from "../../dist/commands/cleaning.js";
import { parseVolume } from "../../dist/commands/options/text.js";
import { seededRandom } from "../../dist/core/random.js";
import { meshFile, smoothFile } from "../commands/support.js";
import { scratch } from "../io/support.js";
import { blanked, every, flawsIn, volumeOf } from "./drawing.js";

const at = scratch();
const random = seededRandom(1);
const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const ballOf = (radius) => (x, y, z) => Math.hypot(x - 13.2, y - 12.7, z - 13.4) < radius;
const SHAPE = [27, 27, 27];

async function done(command, grid, settings) {
  const [input, output, notes] = [at("in.nrrd"), at(command === meshFile ? "out.ply" : "out.nrrd"), []];
  await writeGrid(input, grid);
  const summary = await command({ input, output, settings }, { onNote: (note) => notes.push(note) });
  return { summary, notes: notes.slice(1).join("\n"), result: command === smoothFile && (await readGrid(output)) };
}

test("salt gets a note, and with its minVolume the ball is left alone", async () => {
  const salted = volumeOf(SHAPE, (...place) => ballOf(6)(...place) || (!ballOf(8)(...place) && random() < 0.01));
  expect((await done(smoothFile, salted, { radius: 0 })).notes).toMatch(/\d+ specks hold .*`minVolume: 20`/);
  const { summary, notes, result } = await done(smoothFile, salted, { radius: 0, minVolume: 20 });
  expect(result.data).toEqual(volumeOf(SHAPE, ballOf(6)).data);
  expect(summary.cleaning.minVolume.cells).toBe(summary.volume.before - summary.volume.after);
  expect(notes).toBe("");
});

test("skipped slices get a note, and with interpolate they are a ball", async () => {
  const ball = volumeOf(SHAPE, ballOf(11));
  const sparse = blanked(ball, every(4), 1);
  expect((await done(meshFile, sparse, {})).notes).toMatch(/one slice in 4 across y; `interpolate`/);
  const { summary, notes, result } = await done(smoothFile, sparse, { radius: 0, interpolate: true });
  expect((await compare(ball, result)).get(1).dice).toBeGreaterThan(0.97);
  expect(cleaningInWords(summary.cleaning)[0]).toMatch(/^1 label filled in on \d+ slices across y/);
  expect(notes).toBe("");
});

test("jitter of places or of sizes is measured, and bends and slants are none", async () => {
  const tube = (centreAt, radiusAt) =>
    volumeOf([30, 30, 50], (x, y, z) => Math.hypot(x - centreAt(z / 3), y - 14.6) < radiusAt(z / 3), [3, 1, 1]);
  const noise = Array.from({ length: 30 }, normal);
  const shaken = tube(
    (z) => 12 + 0.8 * z + noise[z],
    () => 8,
  );
  for (const grid of [
    shaken,
    tube(
      () => 25,
      (z) => 9 + noise[z],
    ),
  ]) {
    expect(flawsIn(grid).jitter).toMatchObject({ axis: "z", by: expect.closeTo(1, 0) });
  }
  expect(
    flawsIn(
      tube(
        (z) => 25 + 12 * Math.sin(z / 2),
        (z) => 9 + 3 * Math.cos(z / 3),
      ),
    ),
  ).toEqual({});
  expect((await done(smoothFile, shaken, { radius: 0 })).notes).toMatch(/slices jitter.*`radius: 4.8`/);
});

const names = ["left", "right", "speck", "absent"];
const keyValues = Object.fromEntries(
  names.flatMap((name, k) => [
    [`Segment${k}_Name`, name],
    [`Segment${k}_LabelValue`, `${k + 1}`],
  ]),
);
const halves = {
  ...volumeOf(SHAPE, (x, y, z) => (ballOf(9)(x, y, z) && !ballOf(3)(x, y, z) ? 1 + (x > 13) : 3 * (x + y + z === 0))),
  metadata: { keyValues, unit: "mm" },
};

test("labels are merged by name, and a volume may have a unit", async () => {
  const settings = { merge: [["Right", "left", "absent"]], minVolume: "0.002ml", fillHoles: true };
  const { summary, result } = await done(smoothFile, halves, { ...settings, radius: 0 });
  expect(result.data).toEqual(volumeOf(SHAPE, (...place) => 2 * ballOf(9)(...place)).data);
  expect(summary.cleaning).toMatchObject({
    merge: { labels: 1 },
    minVolume: { bodies: 1, cells: 1 },
    fillHoles: { bodies: 1 },
  });
  const meshed = (await done(meshFile, halves, settings)).summary;
  expect(meshed.cleaning).toEqual(summary.cleaning);
  expect(meshed.labels).toEqual({ 2: expect.objectContaining({ name: "right" }) });
});

test("only names a merged label in every time point, whichever of its parts that has", async () => {
  const [input, output] = [at("times.npy"), at("kept.npy")];
  const times = Uint8Array.from("110100000000220200000000", Number);
  await writeGrid(input, { data: times, shape: [2, 3, 4] });
  const settings = { axes: "TYX", radius: 0, merge: [[7, 1, 2]], only: [7], keepLargest: true };
  await smoothFile({ input, output, settings });
  expect((await readGrid(output)).data.join("")).toBe("770000000000770000000000");
});

test.each([
  [{ merge: [["left", "liver"]] }, /names "liver", which is no label/],
  [{ merge: [["liver", "left"]] }, /names "liver", which is no label/],
  [{ merge: [[1, 9]] }, /names 9, which is no label/],
  [{ merge: ["left", "right"] }, /must be an array of lists/],
  [{ minVolume: "2mm2" }, /such as mm3/],
  [{ minVolume: "-2mm3" }, /minVolume must be/],
  [{ minVolume: "much" }, /minVolume must be/],
])("refuses %j", (settings, message) => expect(done(smoothFile, halves, settings)).rejects.toThrow(message));

test("flags are read as people type them", () => {
  expect(["20", "0.5 mL", "2cc", "3 µl", "20 mm³", "20mm^3", "4 μm²", "1e3"].map(parseVolume)).toEqual([
    20,
    "0.5cm3",
    "2cm3",
    "3mm3",
    "20mm3",
    "20mm3",
    "4um2",
    1000,
  ]);
  for (const text of ["", "20mm", "1,5", "mm3"]) expect(() => parseVolume(text)).toThrow("such as 20");
  const { merge, interpolate } = cleaningOptions;
  expect(merge.parse("3; left lung", merge.parse("1 2"))).toEqual([
    [1, 2],
    [3, "left lung"],
  ]);
  expect(() => merge.parse("1")).toThrow("two labels or more");
  expect(interpolate.parse(" Z")).toBe("z");
  expect(() => interpolate.parse("organs.nrrd")).toThrow("put it after the input");
});
