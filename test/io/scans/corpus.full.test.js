// Measured scans. Each needs other people's files.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readGrid } from "../../../dist/io/index.js";
import { corpus, NO_CORPUS, refusalOf } from "../support.js";

if (!corpus) console.warn(NO_CORPUS);
const read = (name, options) => readGrid(join(corpus, name), options);

describe.skipIf(!corpus)("measured scans", () => {
  test("give the grains that DefDAP finds, cell for cell", async () => {
    const { data } = await read("scans/testDataEBSD.cpr", { minCells: 1 });
    const theirs = await read("labels2d/ebsd_grains_5deg_0.npy");
    expect(data.filter((label, cell) => label !== Number(theirs.data[cell]))).toHaveLength(0);
  });

  test.each([
    ["DC06_2uniax.ang", [101, 51], "square", "cubic"],
    ["testdata_hex.ctf", [30, 30], "hexagonal", "2/m"],
  ])("%s is read", async (name, shape, grid, symmetry) => {
    expect(await read(`scans/${name}`)).toMatchObject({
      shape,
      metadata: { scan: { grid }, orientations: { symmetry } },
    });
  });

  test("a list of points is refused", async () => {
    expect(await refusalOf(read("scans/eclogite.ctf"))).toMatch(/617 single points/);
  });
});
