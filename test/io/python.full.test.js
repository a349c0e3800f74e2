import { mkdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { readStored } from "../../dist/io/read.js";
import { affineOf, expectClose, findPython, gridOf, numbers, scratch } from "./support.js";

const python = findPython();
const at = scratch();

describe.skipIf(!python)("what Python's libraries write", () => {
  mkdirSync(at("theirs"));
  const samples = python ? Object.entries(python("write_samples.py", at("theirs"))) : [];

  test.each(samples)("%s", async (name, { shape, values, options, spacing, unit, affine, slack = 0 }) => {
    const stored = await (options?.as ? readGrid : readStored)(at(`theirs/${name}`), options);
    expect([stored.shape, stored.data.length]).toEqual([shape, values.length]);
    const worst = numbers(stored.data).reduce((most, value, cell) => Math.max(most, Math.abs(value - values[cell])), 0);
    expect(worst).toBeLessThanOrEqual(slack);
    if (affine) expectClose(affineOf(stored), affine);
    else if (spacing) expectClose(stored.spacing, spacing, 9);
    else expect(stored.spacing).toBeUndefined();
    expect(stored.metadata.unit).toBe(unit);
  });
});

test.skipIf(!python)("libtiff's fax codes are read for every length of run in both colours", async () => {
  mkdirSync(at("fax"));
  const { names, width, runs } = python("write_fax.py", at("fax"));
  expect(runs.toSorted((a, b) => a - b)).toEqual([...Array(width + 1).keys()]);
  const expected = Buffer.concat(runs.map((run) => Buffer.alloc(width).fill(1, run)));
  for (const name of names) expect(expected.equals((await readStored(at(`fax/${name}`))).data), name).toBe(true);
});

describe.skipIf(!python)("what we write", () => {
  async function readByPython(folder, grids) {
    mkdirSync(at(folder));
    for (const [name, grid] of Object.entries(grids)) await writeGrid(at(`${folder}/${name}`), grid);
    return python("read_files.py", at(folder));
  }

  test("has the same values, type and geometry for NumPy, nibabel and tifffile", async () => {
    const directions = [
      [0, 0.8, -0.6],
      [1, 0, 0],
      [0, 0.6, 0.8],
    ];
    const orientation = { origin: [10, -20, 30.5], directions, space: "LPS" };
    const place = { spacing: [2.5, 0.7, 1 / 3], orientation, metadata: { unit: "um" } };
    const types = [Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Float32Array, Float64Array];
    const grids = {};
    for (const Type of [...types, BigInt64Array, BigUint64Array]) {
      const offset = Type.name.includes("Uint") ? 0 : Type.name.includes("Float") ? -0.5 : -9;
      const grid = gridOf(Type, [3, 4, 5], (x, y, z) => x + 7 * y + 31 * z + offset, place);
      for (const extension of ["npy", "npz", "nii", "nii.gz", "tif"]) grids[`${Type.name}.${extension}`] = grid;
    }
    const found = await readByPython("volumes", grids);
    for (const [name, grid] of Object.entries(grids)) {
      const narrowed = { "Float64Array.tif": "float32", "BigInt64Array.tif": "int16", "BigUint64Array.tif": "uint8" };
      const type = narrowed[name] ?? name.replace(/Big|Array.*/g, "").toLowerCase();
      expect(found[name], name).toMatchObject({ shape: grid.shape, type, values: numbers(grid.data) });
      if (name.includes(".nii")) {
        for (const form of ["affine", "qform"]) expectClose(found[name][form], affineOf(grid));
        expect(found[name].unit).toBe("micron");
      } else if (name.endsWith(".tif")) {
        expectClose(found[name].steps, [1 / 3, 0.7], 12);
        expect(found[name].imagej).toMatchObject({ slices: 3, spacing: 2.5, unit: "um" });
      }
    }
  });

  test("has the same pixels for Pillow", async () => {
    const palette = [
      [0, 0, 0, 255],
      [255, 10, 20, 255],
      [30, 200, 40, 255],
    ];
    const picture = (Type, value, metadata) => gridOf(Type, [6, 11], value, { spacing: [0.05, 0.1], metadata });
    const pictures = {
      grey: picture(Uint8Array, (x, y) => 20 * x + y),
      deep: picture(Uint16Array, (x, y) => 6000 * x + y),
      bits: picture(Uint8Array, (x, y) => (x * y) % 2, { bits: 1 }),
      indexed: picture(Uint8Array, (x, y) => (x + y) % 3, { palette }),
      colours: picture(Uint8Array, (x, y) => (x + y) % 3, { colours: { bits: 8, entries: palette } }),
    };
    const named = Object.entries(pictures).flatMap(([name, grid]) => [
      [`${name}.png`, grid],
      [`pillow-${name}.tif`, grid],
    ]);
    const stack = gridOf(Uint8Array, [4, 2, 3], (x, y, z) => x + y + z);
    const found = await readByPython("pictures", { ...Object.fromEntries(named), "pillow-stack.tif": stack });
    for (const [name, { data }] of named) {
      if (!name.includes("colours")) expect(found[name].values, name).toEqual(numbers(data));
      if (/indexed|colours/.test(name))
        expect(found[name].rgba, name).toEqual(numbers(data).flatMap((id) => palette[id]));
    }
    expectClose(found["grey.png"].dpi, [254, 508]);
    expect(found["pillow-stack.tif"].pages).toBe(4);
  });

  test("keeps both forms of a NIfTI header that has only a qform", async () => {
    const grid = await readGrid(at("theirs/qform-mirrored.nii"));
    await writeGrid(at("between.nrrd"), grid);
    const found = await readByPython("again", {
      "direct.nii": grid,
      "by-nrrd.nii": await readGrid(at("between.nrrd")),
    });
    for (const { affine } of Object.values(found)) expectClose(affine, affineOf(grid));
  });
});
