import { mkdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { encodeGrid, readGrid } from "../../dist/io/index.js";
import { smoothFile } from "../commands/support.js";
import { findPython, gridOf, refusalOf, scratch } from "./support.js";

const at = scratch();
const python = findPython("tifffile, nibabel, nrrd, SimpleITK");

describe.skipIf(!python)("other programs find in a smoothed file", () => {
  const jobs = [
    ["map.tif", "map.tif"],
    ["map.tif", "fine.tif", { resample: [0.5] }],
    ["wide.npy", "wide.tif"],
    ["mins.nrrd", "mins.nrrd"],
    ["timed.nii", "timed.nii"],
    ...["tif", "ome.tif", "nrrd", "nii", "mha"].map((ending) => ["frames.tif", `frames.${ending}`]),
  ];
  let found;
  beforeAll(async () => {
    mkdirSync(at("out"));
    python("write_headers.py", at());
    for (const [input, output, settings = {}] of jobs) {
      await smoothFile({ input: at(input), output: at(`out/${output}`), settings });
    }
    found = python("read_headers.py", at("out"));
  });

  const geography = { ModelTiepointTag: [0, 0, 0, 5e5, 4e6, 0], GeoKeyDirectoryTag: expect.arrayContaining([32633]) };
  const ome = { SizeT: 3, SizeZ: 1, PhysicalSizeX: 0.5, PhysicalSizeXUnit: "µm", TimeIncrement: 30 };
  test.each([
    [
      "GeoTIFF's tags and the orientation",
      "map.tif",
      { ...geography, ModelPixelScaleTag: [30, 30, 0], Orientation: 4 },
    ],
    [
      "the same ground under finer pixels",
      "fine.tif",
      { ...geography, ModelPixelScaleTag: [15, 15, 0], shape: [32, 40] },
    ],
    ["a type that ImageJ opens", "wide.tif", { type: "uint16" }],
    ["NRRD's axis mins", "mins.nrrd", { "axis mins": [10, -3], spacings: [0.5, 0.25] }],
    [
      "NIfTI's own fields",
      "timed.nii",
      { cal_max: 7, toffset: 1.5, dim_info: 57, xyzt_units: 10, size: [20, 16, 1, 3] },
    ],
    ["ImageJ's time points", "frames.tif", { axes: "TYX", shape: [3, 16, 20], imagej: { finterval: 30, unit: "um" } }],
    ["OME's time points", "frames.ome.tif", { axes: "TYX", shape: [3, 16, 20], ome }],
    ["NRRD's time points", "frames.nrrd", { kinds: ["domain", "domain", "time"], spacings: [0.5, 0.5, 30] }],
    ["NIfTI's time points", "frames.nii", { size: [20, 16, 1, 3], pixdim: [1, 0.5, 0.5, 1, 30, 1, 1, 1] }],
    ["MetaImage's time points", "frames.mha", { size: [20, 16, 1, 3] }],
  ])("%s", (_, name, expected) => expect(found[name]).toMatchObject(expected));
});

describe("our note of the geometry yields to tags that another program has edited", () => {
  const grid = gridOf(Uint8Array, [2, 3, 4], (x) => x, { spacing: [3, 0.25, 0.25], metadata: { unit: "um" } });
  const retyped = async (from, to) =>
    readGrid(
      Buffer.from(
        Buffer.from(await encodeGrid(grid, "tif"))
          .toString("latin1")
          .replace(from, to),
        "latin1",
      ),
    );

  test.each([
    ["the distance between slices", "spacing=3", "spacing=7", [7, 0.25, 0.25], "um"],
    ["the unit", "unit=um", "unit=nm", [3, 0.25, 0.25], "nm"],
    ["the resolution", "\x04\0\0\0\x01\0\0\0".repeat(2), "\x08\0\0\0\x01\0\0\0".repeat(2), [3, 0.125, 0.125], "um"],
  ])("%s", async (_, from, to, spacing, unit) => {
    expect(await retyped(from, to)).toMatchObject({ spacing, metadata: { unit } });
  });
});

test.each([
  ["nrrd.gz", /NRRD compresses its data itself/],
  ["mhd", /ending of a single file/],
  ["jpg", /ending of a single file/],
])("encodeGrid refuses %s", async (format, message) => {
  expect(await refusalOf(encodeGrid({ data: new Uint8Array(4), shape: [2, 2] }, format))).toMatch(message);
});

test("a damaged member of an archive is refused by its checksum", async () => {
  const bytes = Buffer.from(
    await encodeGrid(
      gridOf(Uint8Array, [9, 9], (x) => x),
      "npz",
    ),
  );
  bytes[bytes.lastIndexOf("PK\x01\x02") + 16] ^= 1;
  expect(await refusalOf(readGrid(bytes))).toMatch(/UNREADABLE_FILE.*checksum/);
});
