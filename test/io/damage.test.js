import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import crc32 from "crc-32";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { inDisk, jpegOf, pngOf } from "./pictures.js";
import { findPython, gridOf, refusalOf, scratch } from "./support.js";

const at = scratch();
mkdirSync(at("empty"));
const ROUNDS = Number(process.env.MCFLOW_FUZZ_ROUNDS ?? 120);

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
  "text.nrrd": Buffer.from("NRRD0004\ntype: int\ndimension: 2\nsizes: 2 2\nspacings: 1 2\nencoding: text\n\n1 2 3 4"),
};
for (const name of ["a.npy", "a.npz", "a.nii", "a.nii.gz", "a.nrrd", "a.tif", "indexed.png", "indexed.tif"]) {
  await writeGrid(at(name), name.startsWith("a.") ? volume : indexed);
  samples[name] = readFileSync(at(name));
}

/** Gives each chunk of a PNG its right checksum, so that damage gets past that test. */
function resealed(bytes) {
  for (let start = 8; bytes[1] === 0x50 && start + 12 <= bytes.length; start += 12 + bytes.readUInt32BE(start)) {
    const end = start + 8 + bytes.readUInt32BE(start);
    if (end + 4 <= bytes.length) bytes.writeInt32BE(crc32.buf(bytes.subarray(start + 4, end)), end);
  }
  return bytes;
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
  for (let length = 0; length < bytes.length; length += 1 + (length >> 3)) {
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
  for (const name of ["z.nii.gz", "z.nrrd", "z.npz", "z.png", "z.tif"]) {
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
  [Buffer.from("<html>404</html>"), {}, /not PNG, JPEG/],
  [Buffer.from("version https://git-lfs.github.com/spec/v1\n"), {}, /git lfs pull/],
  [retyped("a.npy", "'<i2'", "'|O' "), {}, /pickled/],
  [retyped("a.npy", "'<i2'", "'<c8'"), {}, /"<c8"/],
  [zipSync({ "a.npy": samples["a.npy"], "b.npy": samples["a.npy"] }), {}, /\["a", "b"\].*`member`/],
  [Buffer.from(`\ufeff${samples["text.nrrd"]}`, "utf16le"), {}, /UTF-16/],
  [retyped("text.nrrd", /\n/g, "\r"), {}, /CR alone/],
  [samples["a.npy"], { layer: 1 }, /one layer/],
  [samples["a.npy"], { member: "a" }, /NPZ/],
  [samples["a.npy"], { layr: 1 }, /did you mean "layer"/],
  [edited("indexed.tif", (bytes) => bytes.writeUInt16LE(50000, slotOf(bytes, 259))), {}, /Zstandard/],
  [edited("indexed.tif", (bytes) => bytes.copy(bytes, slotOf(bytes, 339) + 4, 4, 8)), {}, /loop/],
  [42, {}, /source must be/],
])("a refusal names its cause (%#)", async (source, options, message) => {
  expect(await refusalOf(readGrid(source, options))).toMatch(message);
});

/** Damages a file in many ways. Each is read as a whole grid, or is refused by a check of ours or of a decoder. */
async function fuzz(original, options) {
  const random = seededRandom(original.length);
  const below = (count) => Math.floor(random() * count);
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = Buffer.from(original);
    for (let edits = 1 + below(3); edits > 0; edits--) {
      // Headers and directories lie near the two ends.
      const depth = below(Math.min(bytes.length, [60, 400, Infinity][below(3)]));
      const place = below(3) > 0 ? depth : bytes.length - 1 - depth;
      bytes[place] = [0, 1, 255, 127, 0x30 + below(10), below(256), bytes[place] ^ (1 << below(8))][below(7)];
    }
    const reading = { ...options, maxBytes: 2 ** 22, as: round % 4 === 0 ? "mask" : undefined };
    const outcome = await readGrid(resealed(bytes), reading).catch((error) => error);
    if (outcome instanceof Error) {
      const cause = outcome.cause?.cause ?? outcome;
      expect(outcome.name, cause.stack).toBe("FlowError");
      if (cause.name !== "FlowError") expect(cause.stack.split("\n")[1], cause.stack).not.toMatch(/dist[\\/]|node:/);
    } else {
      expect(outcome.data.length).toBe(outcome.shape.reduce((a, b) => a * b));
      expect((outcome.spacing ?? []).filter((step) => !(step > 0 && step < Infinity))).toEqual([]);
    }
  }
}

test.each(Object.keys(samples))("fuzzing %s", (name) => fuzz(samples[name]));

const python = findPython();
describe.skipIf(!python)("fuzzing the TIFF of other programs", () => {
  mkdirSync(at("theirs"));
  const written = python ? python("write_samples.py", at("theirs")) : {};
  const kinds =
    /^(u1-(tiff_lzw|packbits)|f4-pre|i2-big-tiles|specks|group3|rgb-jpeg|3-planes|imagej-l|hyper|plain\.ome)/;
  test.each(readdirSync(at("theirs")).filter((name) => kinds.test(name)))("%s", (name) =>
    fuzz(readFileSync(at(`theirs/${name}`)), written[name].options),
  );
});
