import { expect, test } from "vitest";
import { Names, partsOfName } from "../../src/browser/page/names.ts";

test.each([
  ["two.nii (1).gz", "two (1)", ".nii.gz"],
  ["two.seg(2).nrrd", "two(2)", ".seg.nrrd"],
  ["case 1.2 (copy).png", "case 1.2 (copy)", ".png"],
  ["cells.ome.zarr", "cells", ".nrrd"],
  ["no ending", "no ending", ".tif"],
])("%s is saved in its own format, or the nearest", (name, ...parts) => {
  expect(partsOfName(name, "tif")).toEqual(parts);
});

test("two results never share a name", () => {
  const names = new Names();
  const asked = ["one", "two", "one"].map((maker) => names.of("a", ".mhd", maker));
  expect(asked).toEqual(["a.mhd", "a-2.mhd", "a.mhd"]);
});
