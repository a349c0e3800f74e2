import { beforeAll, describe, expect, test } from "vitest";
import { info, mesh, smooth } from "../../dist/commands/index.js";
import { encodeGrid, readGrid } from "../../dist/io/index.js";
import { readStored } from "../../dist/io/read.js";
import { count, findPython, refusalOf, scratch } from "./support.js";

const at = scratch();
const python = findPython("pydicom");
const read = (name) => readStored(at(`${name}.dcm`));

/** The slices that hold the whole square of 3 × 3 pixels, in its place. */
function drawnIn({ data, shape }) {
  const slices = Array.from({ length: shape[0] }, (_, z) => data.subarray(35 * z, 35 * z + 35));
  return slices.flatMap((slice, z) => (count(slice, 1) === 9 && slice[9] === 1 && slice[25] === 1 ? z : []));
}

describe.skipIf(!python)("DICOM segmentations by pydicom", () => {
  let names;
  beforeAll(() => {
    names = python("write_dicom.py", at());
  });

  test.each([
    ["stated", 2, [0, 2, 20], false],
    ["two lesions", 2.5, [0, 16], true],
    ["three lesions", 2.5, [0, 16, 32], true],
    ["two lesions off the thickness", 41 / 16, [0, 16], true],
    ["overlapping slices", 2, [0, 1, 2, 5], false],
    ["slices with gaps", 4.4, [0, 1, 2], false],
    ["a made-up thickness", 5, [0, 1, 2, 3], true],
    ["no thickness", 3, [0, 1, 2], true],
    ["one slice", 2, [0], false],
    ["whole bytes", 2, [0, 1, 2, 3, 4], false],
  ])("%s: slices %f mm apart, with a note where that is in doubt", async (name, step, drawn, isInDoubt) => {
    const grid = await read(name);
    expect([grid.spacing, drawnIn(grid)]).toEqual([[step, 0.5, 0.25], drawn]);
    expect(grid.notes).toEqual(isInDoubt ? [expect.stringContaining(`taken to be ${step} mm apart`)] : undefined);
  });

  test("a file that omits empty frames is cropped across its slices, and so is its copy in NRRD", async () => {
    const grid = await read("stated");
    expect(grid.metadata.cropped).toEqual([true, false, false]);
    expect((await readGrid(await encodeGrid(grid, "seg.nrrd"))).metadata.cropped).toEqual([true, false, false]);
    for (const name of ["all frames", "one slice"]) expect((await read(name)).metadata.cropped).toBeUndefined();
  });

  test("an omitted slice of a label map holds its background", async () => {
    const { data, metadata } = await read("padded");
    expect([count(data, 1), count(data, 5), metadata.background]).toEqual([18, 3 * 35 - 18, 5]);
  });

  test("the commands take that for the background, beyond open walls too", async () => {
    const input = at("padded.dcm");
    expect(Object.keys((await mesh(input, { output: at("padded.ply") })).labels)).toEqual(["1"]);
    const { volume } = await smooth(input, { output: at("padded.nrrd"), boundary: "open", radius: 0.3 });
    expect([volume.before, new Set((await readGrid(at("padded.nrrd"))).data)]).toEqual([4.5, new Set([1, 5])]);
  });

  test("a radiograph's is a plane, and a film's and a slide's are refused as such", async () => {
    const { data, shape, spacing, orientation } = await read("radiograph");
    expect([count(data, 1), shape, spacing, orientation]).toEqual([9, [5, 7], [0.5, 0.25], undefined]);
    expect(await refusalOf(read("film"))).toMatch(/UNSUPPORTED_FILE.*several frames of one segment with no position/);
    for (const name of ["sparse slide", "full slide"])
      expect(await refusalOf(read(name))).toMatch(/UNSUPPORTED_FILE.*tiles of a slide/);
  });

  test("names are read in the character set that the file declares", async () => {
    const found = await Promise.all(names.map((_, index) => read(`name-${index}`)));
    expect(found.map(({ metadata }) => metadata.keyValues.Segment0_Name)).toEqual(names);
    expect((await info(at("name-0.dcm"))).name).toBe(names[0]);
  });
});
