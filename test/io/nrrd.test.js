import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { gridOf, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
const BOX = ["type: unsigned short", "dimension: 2", "sizes: 3 2"];
const VALUES = [1, 2, 3, 256, 500, 65535];
const little = Buffer.from(Uint16Array.from(VALUES).buffer);
const big = Buffer.from(little).swap16();

const nrrd = (lines, data = "", end = "\n") =>
  Buffer.concat([Buffer.from(["NRRD0005", ...lines, "", ""].join(end)), Buffer.from(data)]);

test.each([
  ["raw", nrrd([...BOX, "encoding: raw", "endian: little"], little)],
  ["big-endian gzip", nrrd([...BOX, "encoding: gz", "endian: big"], gzipSync(big))],
  ["hex", nrrd([...BOX, "encoding: hex", "endian: big"], big.toString("hex").replace(/..../g, "$&\n"))],
  ["text with Windows line ends", nrrd(["# a: comment", ...BOX, "encoding: TEXT"], VALUES.join("\r\n"), "\r\n")],
  ["skips", nrrd([...BOX, "encoding: raw", "endian: big", "line skip: 1", "byteskip: 2"], [65, 10, 0, 0, ...big])],
  ["data at the end", nrrd([...BOX, "encoding: gzip", "endian: big", "byte skip: -1"], gzipSync(Buffer.of(9, ...big)))],
])("reads %s", async (_, bytes) => {
  expect(await readGrid(bytes)).toMatchObject({ shape: [2, 3], data: Uint16Array.from(VALUES) });
});

test("a detached header names files under its own folder, and no others", async () => {
  mkdirSync(at("scan/parts"), { recursive: true });
  writeFileSync(at("other.raw"), little);
  writeFileSync(at("scan/parts/all of it.raw"), little);
  for (const row of [0, 1]) writeFileSync(at(`scan/row0${row}.raw`), little.subarray(6 * row, 6 * row + 6));
  symlinkSync(at("other.raw"), at("scan/link.raw"));
  const read = (name) => {
    writeFileSync(at("scan/a.nhdr"), nrrd([...BOX, "encoding: raw", "endian: little", `data file: ${name}`]));
    return readGrid(at("scan/a.nhdr"));
  };
  for (const name of ["./parts/all of it.raw", "row%02d.raw 0 1 1", "LIST\nrow00.raw\nrow01.raw"]) {
    expect(numbers((await read(name)).data)).toEqual(VALUES);
  }
  for (const name of ["../other.raw", at("other.raw"), "link.raw", "LIST\nrow00.raw\nparts/../../other.raw"]) {
    expect(await refusalOf(read(name))).toMatch(/a\.nhdr: its data file .* outside the header's folder/);
  }
  expect(await refusalOf(read("lost.raw"))).toMatch(/"lost.raw": no such file/);
  expect(await refusalOf(readGrid(readFileSync(at("scan/a.nhdr"))))).toMatch(/detached header/);
});

test("Slicer's segments keep their names and their place, one layer at a time", async () => {
  const segments = [
    ["liver", 0],
    ["Läsion\\n1", 1],
  ].flatMap(([name, layer], n) =>
    [`Name:=${name}`, `Layer:=${layer}`, "LabelValue:=1", "Extent:=0 0 0 0 0 0"].map((pair) => `Segment${n}_${pair}`),
  );
  const place = ["space: left-posterior-superior", "space origin: (1,2,3)"];
  const box = ["type: uchar", "dimension: 4", "sizes: 2 3 1 1", "kinds: list domain domain domain", "encoding: raw"];
  const bytes = nrrd(
    [...box, ...place, "space directions: none (0,2,0) (-1,0,0) (0,0,5)", ...segments],
    [1, 0, 1, 1, 0, 1],
  );
  expect(await refusalOf(readGrid(bytes))).toMatch(/2 layers.*`layer`/);

  await writeGrid(at("lesion.seg.nrrd"), await readGrid(bytes, { layer: 1 }));
  const written = readFileSync(at("lesion.seg.nrrd"));
  const end = written.indexOf("\n\n");
  const lines = written.toString("utf8", 0, end).split("\n");
  const described = ["Name:=Läsion\\n1", "Layer:=0", "LabelValue:=1", "Extent:=0 2 0 0 0 0"];
  expect(lines.filter((line) => line.startsWith("Segment"))).toEqual(described.map((pair) => `Segment0_${pair}`));
  expect(lines).toEqual(
    expect.arrayContaining([...place, "sizes: 3 1 1", "space directions: (0,2,0) (-1,0,0) (0,0,5)"]),
  );
  expect([...gunzipSync(written.subarray(end + 2))]).toEqual([0, 1, 1]);
});

test("a name cannot add a field to the header", async () => {
  const keyValues = { "data file: x": "y", name: "a\ndata file: b\n\n" };
  await writeGrid(
    at("names.nrrd"),
    gridOf(Uint8Array, [2], (x) => x, { metadata: { keyValues } }),
  );
  const { data, metadata } = await readGrid(at("names.nrrd"));
  expect([numbers(data), metadata.keyValues.name]).toEqual([[0, 1], keyValues.name]);
});

test.each([
  ["0,5 2,5", [2.5, 0.5]],
  ["0.5mm 2.5mm", [2.5, 0.5]],
  ["0.5, 2.5", [2.5, 0.5]],
  ["0,5; 2,5", [2.5, 0.5]],
  ["0.5 mm 2500 um", [2.5, 0.5]],
  ["1,250 2,500", /its spacings must be 2 numbers/],
  ["0,5", /its spacings must be 2 numbers/],
  ["half 2", /its spacings must be 2 numbers/],
])("the spacings %s are read as they were meant, or refused by name", async (typed, expected) => {
  const reading = readGrid(nrrd([...BOX, "encoding: text", `spacings: ${typed}`], VALUES.join(" ")));
  if (Array.isArray(expected)) expect((await reading).spacing).toEqual(expected);
  else expect(await refusalOf(reading)).toMatch(expected);
});

test.each([
  ["text", `${VALUES.join(" ")} 7 8 9`],
  ["raw", Buffer.concat([little, little])],
  ["gzip", gzipSync(Buffer.concat([little, little]))],
])("more %s values than the sizes say are refused", async (encoding, data) => {
  const bytes = nrrd([...BOX, `encoding: ${encoding}`, "endian: little"], data);
  expect(await refusalOf(readGrid(bytes))).toMatch(/UNREADABLE_FILE.*more (values|data)/);
});
