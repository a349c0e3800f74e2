import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { fuzz, resealed } from "./fuzz.js";
import { inDisk, jpegOf, pngOf } from "./pictures.js";
import { findPython, gridOf, refusalOf, scratch } from "./support.js";

const at = scratch();
mkdirSync(at("empty"));

const orientation = {
  origin: [1, 2, 3],
  directions: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  space: "RAS",
};
const volume = gridOf(Int16Array, [3, 4, 5], (x, y, z) => x * y + z, { spacing: [2, 1, 1], orientation });
const indexed = gridOf(Uint8Array, [4, 9], (x) => x % 2, {
  metadata: {
    palette: [
      [0, 0, 0, 0],
      [9, 9, 9, 255],
    ],
  },
});
const samples = {
  "colours.png": pngOf((x, y) => [x, y, 0]),
  "disk.jpg": jpegOf((x, y) => 255 * inDisk(x, y)),
  "text.mha": Buffer.from(
    "NDims = 2\nDimSize = 2 2\nElementType = MET_INT\nBinaryData = False\nElementDataFile = LOCAL\n1 2 3 4",
  ),
  "text.tesr": Buffer.from(
    "***tesr **format 2.2 **general 2 2 2 1 1 *origin 0 0 **cell 2 *id 4 5 *ori rodrigues 0 0 1 0 1 0 *crysym cubic " +
      "**data binary8\n\x01\x02\x00\x01 **oridata e ascii 1 2 3 4 5 6 7 8 9 1 2 3 **oridef ascii 1 1 0 1 ***end",
  ),
  "text.nrrd": Buffer.from("NRRD0004\ntype: int\ndimension: 2\nsizes: 2 2\nspacings: 1 2\nencoding: text\n\n1 2 3 4"),
};
const endings = ["npy", "npz", "nii", "nii.gz", "nrrd", "tif", "ome.tif", "mha", "mgh", "mgz", "vti", "vtk"];
for (const name of [...endings.map((ending) => `a.${ending}`), "indexed.png", "indexed.tif"]) {
  await writeGrid(at(name), name.startsWith("a.") ? volume : indexed);
  samples[name] = readFileSync(at(name));
}

function edited(name, edit) {
  const bytes = Buffer.from(samples[name]);
  edit(bytes);
  return resealed(bytes);
}

const retyped = (name, from, to) => Buffer.from(samples[name].toString("latin1").replace(from, to), "latin1");

/** Where the first page of a TIFF keeps the value of a tag. */
function slotOf(bytes, tag) {
  let entry = bytes.readUInt32LE(4) + 2;
  while (bytes.readUInt16LE(entry) !== tag) entry += 12;
  return entry + 8;
}

test.each(Object.keys(samples))("%s is refused by name wherever it is cut short", async (name) => {
  const bytes = samples[name];
  // What follows the values of MGH is optional.
  const needed = bytes.length - (name.endsWith(".mgh") ? 20 : 0);
  for (let length = 0; length < needed; length += 1 + (length >> 3)) {
    writeFileSync(at("cut.dat"), bytes.subarray(0, length));
    expect(await refusalOf(readGrid(at("cut.dat"))), `at ${length}`).toMatch(/cannot read .*cut\.dat: /);
  }
});

test.each([
  ["NPY", retyped("a.npy", "(3, 4, 5), }      ", "(900, 900, 900), }")],
  ["NIfTI", edited("a.nii", (bytes) => bytes.fill(Buffer.of(0, 3), 42, 48))],
  ["gzipped NIfTI", gzipSync(edited("a.nii", (bytes) => bytes.fill(Buffer.of(0, 3), 42, 48)))],
  ["NRRD", retyped("a.nrrd", "sizes: 5 4 3", "sizes: 900 900 900")],
  ["text NRRD", retyped("text.nrrd", "sizes: 2 2", "sizes: 20000 20000")],
  ["MetaImage", retyped("a.mha", "DimSize = 5 4 3", "DimSize = 900 900 900")],
  ["text MetaImage", retyped("text.mha", "DimSize = 2 2", "DimSize = 20000 20000")],
  ["MGH", edited("a.mgh", (bytes) => bytes.fill(Buffer.of(0, 0, 3, 0), 4, 16))],
  ["MGZ", gzipSync(edited("a.mgh", (bytes) => bytes.fill(Buffer.of(0, 0, 3, 0), 4, 16)))],
  ["VTK's XML", retyped("a.vti", /0 4 0 3 0 2/g, "0 899 0 899 0 899")],
  ["VTK", retyped("a.vtk", /5 4 3(.*)POINT_DATA 60/s, "900 900 900$1POINT_DATA 729000000")],
  ["TESR", retyped("text.tesr", "2 2 2 1 1", "2 20000 20000 1 1")],
  ["TESR's grains", retyped("text.tesr", "**cell 2", "**cell 400000000")],
  ["PNG", edited("colours.png", (bytes) => bytes.fill(Buffer.of(0, 0, 64, 0), 16, 24))],
  ["TIFF", edited("indexed.tif", (bytes) => [256, 257].map((tag) => bytes.writeUInt32LE(30000, slotOf(bytes, tag))))],
  ["JPEG", edited("disk.jpg", (bytes) => bytes.writeUInt32BE(0x20002000, bytes.indexOf("\xff\xc0", "latin1") + 5))],
])("a header of %s that claims more than the file holds is refused before it is allocated", async (_, bytes) => {
  const before = process.memoryUsage().arrayBuffers;
  expect(await refusalOf(readGrid(bytes))).toMatch(/UNREADABLE_FILE.*truncated/);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2e7);
});

test("data that inflates past the limit is refused, and the limit is stated", async () => {
  const zeros = { data: new Uint8Array(4e6), shape: [2000, 2000] };
  for (const name of ["z.nii.gz", "z.nrrd", "z.npz", "z.png", "z.tif", "z.mha", "z.mgz", "z.vti"]) {
    await writeGrid(at(name), zeros);
    expect(await refusalOf(readGrid(at(name), { maxBytes: 1e6 }))).toMatch(/LIMIT_EXCEEDED.*1000000 \(`maxBytes`/);
  }
  const padded = gzipSync(Buffer.concat([samples["a.nii"], zeros.data]));
  expect(await refusalOf(readGrid(padded))).toMatch(/inflates past the limit/);
});

test.each([
  [at("missing.png"), {}, /missing\.png: no such file/],
  [at("empty"), {}, /it is a folder with no image/],
  [Buffer.alloc(0), {}, /it is empty/],
  [Buffer.from("<html>404</html>"), {}, /not .*PNG, JPEG/],
  [Buffer.from("version https://git-lfs.github.com/spec/v1\n"), {}, /git lfs pull/],
  [retyped("a.npy", "'<i2'", "'|O' "), {}, /pickled/],
  [retyped("a.npy", "'<i2'", "'<c8'"), {}, /"<c8"/],
  [zipSync({ "a.npy": samples["a.npy"], "b.npy": samples["a.npy"] }), {}, /\["a", "b"\].*`member`/],
  [Buffer.from(`\ufeff${samples["text.nrrd"]}`, "utf16le"), {}, /UTF-16/],
  [retyped("text.nrrd", /\n/g, "\r"), {}, /CR alone/],
  [retyped("text.mha", /\n/g, "\r"), {}, /CR alone/],
  [samples["a.npy"], { layer: 1 }, /one layer/],
  [samples["a.npy"], { member: "a" }, /NPZ/],
  [samples["a.npy"], { layr: 1 }, /did you mean "layer"/],
  [edited("indexed.tif", (bytes) => bytes.writeUInt16LE(50000, slotOf(bytes, 259))), {}, /Zstandard/],
  [edited("indexed.tif", (bytes) => bytes.copy(bytes, slotOf(bytes, 339) + 4, 4, 8)), {}, /loop/],
  [42, {}, /source must be/],
])("a refusal names its cause (%#)", async (source, options, message) => {
  expect(await refusalOf(readGrid(source, options))).toMatch(message);
});

test.each(Object.keys(samples))("fuzzing %s", (name) => fuzz(samples[name]));

test.each(["a.mhd", "a.hdr", "a.pvd"])("fuzzing the detached header %s", async (name) => {
  await writeGrid(at(name), volume);
  await fuzz(readFileSync(at(name)), {}, (bytes) => {
    writeFileSync(at(name), bytes);
    return at(name);
  });
});

const python = findPython();
describe.skipIf(!python)("fuzzing the TIFF of other programs", () => {
  mkdirSync(at("theirs"));
  const written = python ? python("write_samples.py", at("theirs")) : {};
  const kinds =
    /^(u1-(tiff_lzw|packbits)|f4-pre|i2-big-tiles|specks|group3|rgb-jpeg|3-planes|imagej-l|hyper|plain\.ome|zstandard-|old-lzw|twelve|volumetric|two-series|one-page)/;
  test.each(readdirSync(at("theirs")).filter((name) => kinds.test(name)))("%s", (name) =>
    fuzz(readFileSync(at(`theirs/${name}`)), written[name].options),
  );
});
