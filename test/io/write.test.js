import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { affineOf, expectClose, gridOf, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
const ramp = (shape, rest) => gridOf(Uint16Array, shape, (x, y, z) => x + 10 * y + 300 * z, rest);

test.each(["a.png", "A.TIF", "a.tiff", "a.nii", "A.NII.GZ", "a.b.nrrd"])(
  "%s keeps values and geometry",
  async (name) => {
    const directions = [
      [0.6, 0.8, 0],
      [0.8, -0.6, 0],
      [0, 0, 1],
    ];
    const orientation = { origin: [1, -2, 3.5], directions, space: "LPS" };
    const grid = ramp([name.endsWith("png") ? 1 : 3, 4, 5], { spacing: [5, 1 / 3, 0.7], orientation });
    await writeGrid(pathToFileURL(at(name)), grid);
    for (const source of [at(name), pathToFileURL(at(name)), new Uint8Array(readFileSync(at(name))).buffer]) {
      const again = await readGrid(source);
      expect([again.shape, again.data]).toEqual([grid.shape, grid.data]);
      expectClose(affineOf(again), affineOf(grid));
    }
  },
);

test("the geometry note of version 1 is read", async () => {
  const grid = await readGrid(new URL("fixtures/note-1.png", import.meta.url));
  expect(grid).toMatchObject({ shape: [1, 2, 3], spacing: [5, 1 / 3, 0.7], metadata: { unit: "um" } });
  expect(grid.orientation).toMatchObject({ origin: [1, 2, 3], space: "LPS" });
});

test.each(["npy", "npz", "nrrd", "nii", "tif"])("a view into a larger array is written as .%s", async (extension) => {
  const data = BigInt64Array.of(9n, -(2n ** 62n) - 1n, 2n ** 53n + 1n, 9n).subarray(1, 3);
  await writeGrid(at(`view.${extension}`), { data, shape: [1, 2] });
  expect([...(await readGrid(at(`view.${extension}`))).data]).toEqual([...data]);
});

test("an axis too long for NIfTI-1 is written as NIfTI-2", async () => {
  await writeGrid(at("long.nii"), ramp([2, 40000]));
  expect(readFileSync(at("long.nii")).readInt32LE()).toBe(540);
  expect((await readGrid(at("long.nii"))).shape).toEqual([2, 40000]);
});

test("a file is known by its content, whatever its name", async () => {
  await writeGrid(at("true.npy"), ramp([2, 3]));
  writeFileSync(at("false.png"), readFileSync(at("true.npy")));
  expect(numbers((await readGrid(at("false.png"))).data)).toEqual([0, 1, 2, 10, 11, 12]);
});

test.each([
  ["kept.png", ramp([2, 2, 2]), /PNG holds 2 axes/],
  ["kept.png", gridOf(Float32Array, [2, 2], (x) => x - 0.5), /whole numbers/],
  ["kept.tif", ramp([4]), /TIFF holds 2 or 3 axes/],
  ["kept.nii", ramp([2, 2, 2, 2]), /NIfTI holds 3 axes/],
  ["kept.jpg", ramp([2, 2]), /must end in/],
  ["kept.npy", { data: new Uint8Array(3), shape: [2, 2] }, /INVALID_GRID/],
  ["kept.nrrd", ramp([2, 2], { orientation: { origin: [0, 0], directions: [[1, 0]] } }), /orientation/],
])("what %s cannot hold is refused, and the old file stays (%#)", async (name, grid, message) => {
  writeFileSync(at(name), "old");
  expect(await refusalOf(writeGrid(at(name), grid))).toMatch(message);
  expect(readFileSync(at(name), "utf8")).toBe("old");
  expect(readdirSync(at()).filter((other) => other.endsWith(".tmp"))).toEqual([]);
});

test("a file that is replaced keeps its permissions and the links to it", async () => {
  writeFileSync(at("private.npy"), "old");
  chmodSync(at("private.npy"), 0o600);
  symlinkSync(at("private.npy"), at("link.npy"));
  await writeGrid(at("link.npy"), ramp([2]));
  expect([lstatSync(at("link.npy")).isSymbolicLink(), statSync(at("private.npy")).mode & 0o777]).toEqual([true, 0o600]);
  expect((await readGrid(at("private.npy"))).shape).toEqual([2]);
});
