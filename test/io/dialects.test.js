// What programs write beside the letter of a format, or in its rarer corners.
import { readFileSync, writeFileSync } from "node:fs";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { shearOf } from "../../dist/core/box.js";
import { seededRandom } from "../../dist/core/random.js";
import { compare, measure } from "../../dist/index.js";
import { inflateLeniently } from "../../dist/io/coding/inflate.js";
import { encodeGrid, readGrid, writeGrid } from "../../dist/io/index.js";
import { reportOn } from "../../dist/io/interpret/report.js";
import { readStored } from "../../dist/io/read.js";
import { gridOf, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
const fileOf = (lines, data = []) => Buffer.concat([Buffer.from(`${lines.join("\n")}\n`), Buffer.from(data)]);
const counting = (length) => Array.from({ length }, (_, k) => k % 251);

describe("3D Slicer", () => {
  const nrrd = (lines, cells) => fileOf(["NRRD0004", "type: uchar", "encoding: raw", ...lines, ""], counting(cells));
  const OLD_KEYS = [
    "Segmentation_Extent:=200 203 180 182 20 21",
    "Segment0_Extent:=200 202 180 182 20 21",
    "Segment0_DefaultColor:=1 0.5 0",
  ];

  test.each([
    [
      "along a fourth axis of space",
      ["sizes: 4 3 2 2", "space dimension: 4", "space directions: (-1,0,0,0) (0,-1,0,0) (0,0,2,0) (0,0,0,1)"],
      "(250,250,-20,0)",
    ],
    [
      "in a list",
      ["sizes: 2 4 3 2", "space: RAS", "space directions: none (-1,0,0) (0,-1,0) (0,0,2)"],
      "(250,250,-20)",
    ],
  ])("the segments of 2016, %s, lie where their extent puts them", async (_, lines, origin) => {
    const grid = await readGrid(nrrd(["dimension: 4", ...lines, `space origin: ${origin}`, ...OLD_KEYS], 48), {
      layer: 0,
    });
    const again = await readGrid(await encodeGrid(grid, "seg.nrrd"));
    for (const found of [grid, again]) {
      expect(found).toMatchObject({ shape: [2, 3, 4], orientation: { origin: [50, 70, 20], space: "RAS" } });
      expect(found.metadata.cropped).toEqual([true, true, true]);
    }
    expect(again.metadata.keyValues).toEqual({
      Segmentation_ReferenceImageExtentOffset: "200 180 20",
      Segment0_Extent: "0 3 0 2 0 1",
      Segment0_DefaultColor: "1 0.5 0",
      Segment0_Color: "1 0.5 0",
    });
  });

  const reference = (extent) =>
    `Segmentation_ConversionParameters:=A|1|a&Reference image geometry|-1;0;0;-5;0;-1;0;-6;0;0;2;7;0;0;0;1;${extent};|b&`;
  test.each([
    ["the whole image", reference("0;3;0;2;0;1"), [false, false, false]],
    ["fewer slices", reference("0;3;0;2;0;9"), [true, false, false]],
    ["fewer columns", reference("-1;3;0;2;0;1"), [false, false, true]],
    ["an offset", "Segmentation_ReferenceImageExtentOffset:=0 7 0", [true, true, true]],
    ["no offset", "Segmentation_ReferenceImageExtentOffset:=0 0 0", undefined],
  ])("a box is cropped where it is a part of its reference image: %s", async (_, key, cropped) => {
    const place = ["space: LPS", "space directions: (1,0,0) (0,1,0) (0,0,2)", "space origin: (5,6,7)"];
    const { metadata } = await readGrid(nrrd(["dimension: 3", "sizes: 4 3 2", ...place, key], 24));
    expect(metadata.cropped).toEqual(cropped);
  });
});

describe("MetaImage", () => {
  const mha = (lines, bytes) =>
    fileOf(
      ["NDims = 2", "DimSize = 8 6", ...lines, "ElementType = MET_UCHAR", "ElementDataFile = LOCAL"],
      counting(bytes),
    );

  test("bytes after the values are passed over with a note, unless a wrong size or type explains them", async () => {
    for (const bytes of [53, 56]) {
      const { data, notes } = await readStored(mha([], bytes));
      expect([numbers(data), notes]).toEqual([counting(48), [expect.stringContaining(`${bytes} bytes, not 48`)]]);
    }
    for (const bytes of [54, 96]) expect(await refusalOf(readGrid(mha([], bytes)))).toMatch(/more data than its sizes/);
  });

  test("a plane may have the numbers of a volume", async () => {
    const lines = ["ElementSpacing = 0.5 2 1", "Offset = 3 4 0", "TransformMatrix = 0 1 0 -1 0 0 0 0 1"];
    const { spacing, orientation } = await readGrid(mha(lines, 48));
    expect([spacing, orientation.origin, orientation.directions.flat()]).toEqual([
      [2, 0.5],
      [3, 4],
      [0, 1, -1, 0],
    ]);
  });
});

describe("inflation without zlib", () => {
  const random = seededRandom(1);
  const plain = Buffer.from(Array.from({ length: 90000 }, () => Math.floor(20 * random())));
  const parts = [0, 30000, 60000, 90000].map((start) => gzipSync(plain.subarray(start, start + 30000)));
  const streams = [
    ["gzip", Buffer.concat(parts)],
    ["deflate", deflateSync(plain)],
    ["deflate-raw", deflateRawSync(plain)],
  ];

  test.each(streams)("%s is read whatever follows it, within its limit", (wrapping, packed) => {
    for (const tail of [0, 1, 512, 40000]) {
      const found = inflateLeniently(Buffer.concat([packed, Buffer.alloc(tail)]), wrapping, 90000);
      expect(plain.equals(found)).toBe(true);
    }
    expect(() => inflateLeniently(packed, wrapping, 89999)).toThrow(RangeError);
  });

  test.each(streams)("%s is refused when it is cut short, or fails its checksum", (wrapping, packed) => {
    expect(() => inflateLeniently(packed.subarray(0, -999), wrapping, 1e6)).toThrow();
    for (const place of wrapping === "deflate-raw" ? [] : [900, 20000, packed.length - 99]) {
      const flipped = packed.map((byte, index) => byte ^ Number(index === place));
      expect(() => inflateLeniently(flipped, wrapping, 1e6)).toThrow();
    }
  });

  test("a small gzipped file may be padded", async () => {
    const bytes = await encodeGrid(gridOf(Uint8Array, [2, 2], Number), "nii.gz");
    expect(numbers((await readGrid(Buffer.concat([bytes, Buffer.alloc(512)]))).data)).toEqual([0, 1, 0, 1]);
  });
});

test.each(["angstrom", "pm", "nm", "um", "mm", "cm", "inch", "m", "km"])(
  "a length in %s keeps its unit",
  async (unit) => {
    for (const ending of ["zarr", "ome.tif", "tif", "nrrd"]) {
      await writeGrid(
        at(`unit.${ending}`),
        gridOf(Uint8Array, [2, 2], Number, { spacing: [2, 3], metadata: { unit } }),
      );
      expect(await readGrid(at(`unit.${ending}`)), ending).toMatchObject({ spacing: [2, 3], metadata: { unit } });
    }
  },
);

test("the ids in a store's metadata do not pass through a double", async () => {
  const ids = [720575940610453041n, 720575940610453042n];
  const colors = ids.map((id, k) => ({ "label-value": String(id), rgba: [k, 0, 0, 255] }));
  const metadata = { zarr: { version: 3, axes: [], labels: { colors } } };
  await writeGrid(at("ids.zarr"), { data: new BigUint64Array(4), shape: [2, 2], metadata });
  expect(readFileSync(at("ids.zarr/zarr.json"), "utf8").match(/(?<=value": )\d+/g)).toEqual(ids.map(String));
  const array = readFileSync(at("ids.zarr/0/zarr.json"), "utf8");
  writeFileSync(at("ids.zarr/0/zarr.json"), array.replace('"fill_value": 0', `"fill_value": ${ids[1]}`));
  const grid = await readGrid(at("ids.zarr"));
  expect([grid.data[3], grid.metadata.zarr.labels.colors]).toEqual([ids[1], colors]);
});

test("a ball on sheared axes has the volume of a ball", async () => {
  const [sine, cosine] = [Math.sin, Math.cos].map((of) => of((25 * Math.PI) / 180));
  const directions = [
    [1, 0, 0],
    [0, cosine, sine],
    [0, 0, 1],
  ];
  const distance = (x, y, z) => Math.hypot(x - 13.3, cosine * (y - 15.2), sine * (y - 15.2) + z - 16.4) - 11;
  const field = gridOf(Float32Array, [34, 31, 28], distance, { orientation: { origin: [0, 0, 0], directions } });
  const mask = { ...field, data: Uint8Array.from(field.data, (value) => value < 0) };
  const volumes = [
    measure(field).volume,
    reportOn(await readStored(await encodeGrid(mask, "nii")), {}).volume,
    (await compare(mask, mask)).get(1).volume.before,
  ];
  for (const volume of volumes) expect(volume / ((4 / 3) * Math.PI * 11 ** 3)).toBeCloseTo(1, 2);
  const turned = { orientation: { directions: directions.with(2, [0, -sine, cosine].map(Math.fround)) } };
  expect([shearOf(field), shearOf(turned), shearOf({})]).toEqual([expect.closeTo(25, 9), 0, 0]);
});
