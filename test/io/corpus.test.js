import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { readStored } from "../../dist/io/read.js";
import { scaled } from "../../dist/io/scale.js";
import { writableName } from "../../dist/io/write.js";
import { affineOf, corpus, expectClose, NO_CORPUS, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
if (!corpus) console.warn(NO_CORPUS);
const files = corpus ? Object.entries(JSON.parse(readFileSync(join(corpus, "expected.json"))).files) : [];

function digestOf(values) {
  const doubles = Float64Array.from(values, (value) => (Number.isNaN(value) ? Number.NaN : Number(value) + 0));
  return createHash("sha256").update(doubles).digest("hex");
}

/** The values of a Fortran array in the order of its file. */
function transposed({ data, shape }) {
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1));
  const offsets = (sums, length, axis) =>
    Array.from({ length }, (_, index) => sums.map((sum) => sum + index * strides[axis])).flat();
  return shape.reduce(offsets, [0]).map((cell) => data[cell]);
}

const isSeries = ([name, { shape }]) => name.includes("nifti") && shape.length === 4;
const isRefused = ([, { encoding }]) => encoding === "bzip2";

describe.skipIf(!corpus)("other people's files", () => {
  test.each(files.filter((file) => !isSeries(file) && !isRefused(file)))("%s", async (name, expected) => {
    const stored = await readStored(join(corpus, name));
    expect(stored.shape).toEqual(expected.numpy_shape ?? expected.shape.toReversed());
    const type = expected.dtype.replace("bool", "uint8");
    expect(stored.data.constructor.name.toLowerCase().replace("big", "")).toBe(`${type}array`);
    const values = expected.fortran_order ? transposed(stored) : stored.data;
    const { channels = [expected] } = expected;
    for (const [channel, { sha256_f64le }] of channels.entries()) {
      expect(digestOf(values.filter((_, index) => index % channels.length === channel))).toBe(sha256_f64le);
    }

    const grid = await readGrid(join(corpus, name));
    // The resolutions of the pictures are all those of a screen or a printer.
    if (/\.(png|tiff?)$/.test(name) || !expected.spacing) expect(grid.spacing).toBeUndefined();
    else expectClose(grid.spacing.toReversed(), expected.spacing);
    if (expected.affine) expectClose(affineOf(grid), expected.affine.slice(0, 3));
    if (expected.space_origin)
      expect(grid.orientation.origin).toEqual(expected.space_origin.slice(1, -1).split(",").map(Number));
    if (/^rgba?$/.test(expected.colour) && expected.bit_depth === 8) {
      expect(grid.data.filter((grey) => grey >= 128).length).toBe(expected.pillow_luma_ge_128);
    }

    const copy = at(writableName(name.split("/").at(-1)));
    await writeGrid(copy, grid);
    const again = await readGrid(copy);
    expect(Buffer.from(again.data.buffer).equals(Buffer.from(grid.data.buffer))).toBe(true);
    expect([again.shape, again.spacing, again.orientation]).toEqual([grid.shape, grid.spacing, grid.orientation]);
  });

  test.each(files.filter(isSeries))("%s is read one time point at a time", async (name, expected) => {
    expect(await refusalOf(readGrid(join(corpus, name)))).toMatch(/AMBIGUOUS_FILE.*time points.*`layer`/);
    const layers = await Promise.all(
      Array.from({ length: expected.shape[3] }, (_, layer) => readGrid(join(corpus, name), { layer })),
    );
    expect(digestOf(layers.flatMap(({ data }) => numbers(data)))).toBe(expected.sha256_f64le);
    expectClose(affineOf(layers[0]), expected.affine.slice(0, 3));
    const largest = Math.max(...layers.map((layer) => Math.max(...scaled(layer).data)));
    expect(largest).toBeCloseTo((expected.scaled ?? expected).max, 3);
  });

  test.each(files.filter(isRefused))("%s is refused by name", async (name) => {
    expect(await refusalOf(readGrid(join(corpus, name)))).toMatch(/UNSUPPORTED_FILE.*bzip2/);
  });
});
