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

describe.skipIf(!corpus)(`other people's files (${NO_CORPUS})`, () => {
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

describe.skipIf(!corpus)(`other people's grains and segments (${NO_CORPUS})`, () => {
  const read = (name, options) => readGrid(join(corpus, "more", name), options);
  const filled = ({ data }) => data.filter(Boolean).length;

  test("DAMASK's .vti and Neper's .vtk of one microstructure agree, though one counts from 0", async () => {
    const [xml, legacy] = [await read("n10-id1_scaled.vti"), await read("n10-id1_scaled.vtk")];
    expect([xml.shape, numbers(xml.data).map((id) => id + 1)]).toEqual([[7, 6, 5], numbers(legacy.data)]);
    expectClose(affineOf(xml), affineOf(legacy));
  });

  test("the two versions of DREAM.3D agree, on the orientations too", async () => {
    const [old, recent] = await Promise.all([7, 8].map((version) => read(`2phase_irregularGrid_v${version}.dream3d`)));
    expect([old.shape, old.spacing, old.metadata.orientations.euler.size]).toEqual([[10, 8, 13], [0.8, 0.8, 0.8], 18]);
    expect([recent.data, recent.metadata.orientations]).toEqual([old.data, old.metadata.orientations]);
  });

  test.each([
    ["n2d.tesr", [3, 4], "cubic"],
    ["tesrformat_ref.tesr", [20, 20, 20], "none"],
  ])("%s has two grains with orientations", async (name, shape, symmetry) => {
    const grid = await read(name);
    expect(grid).toMatchObject({ shape, metadata: { orientations: { symmetry } } });
    expect([...grid.metadata.orientations.euler.keys()].sort()).toEqual([1, 2]);
  });

  // The counts are those of pydicom and pynrrd.
  test.each([
    ["seg_image_ct_binary_overlap.dcm", [64, 16]],
    ["SegmentationOverlapping.seg.nrrd", [238413, 19139]],
  ])("%s has its overlapping segments in two layers", async (name, cells) => {
    expect([await read(name, { layer: 0 }), await read(name, { layer: 1 })].map(filled)).toEqual(cells);
  });

  test("a fractional segment has its shares", async () => {
    const { data } = await read("seg_image_ct_true_fractional.dcm");
    expect(255 * data.reduce((sum, share) => sum + share)).toBeCloseTo(17664 + 32768 + 32704, 1);
  });

  test("samples of 12 bits are summed from their differences", async () => {
    expect(numbers((await read("hpredict-1c-12b.tiff")).data)).toEqual([100, 200, 300, 400, 1000, 2000, 3000, 4000]);
  });
});
