import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { affineOf } from "../../dist/io/geometry.js";
import { encodeGrid, readGrid } from "../../dist/io/index.js";
import { fuzz } from "./fuzz.js";
import { expectClose, findPython, gridOf, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
const python = findPython("SimpleITK, nibabel, h5py, pydicom, scipy, vtkmodules");

describe.skipIf(!python)("what VTK, SimpleITK, nibabel, pydicom and h5py write", () => {
  mkdirSync(at("theirs"));
  const samples = python ? Object.entries(python("write_formats.py", at("theirs"))) : [];

  test.each(samples)("%s", async (name, { shape, values, options, affine, crystals, refusal }) => {
    const reading = readGrid(at(`theirs/${name}`), options);
    if (refusal) return expect(await refusalOf(reading)).toMatch(refusal);
    const grid = await reading;
    expect([grid.shape, numbers(grid.data)]).toEqual([shape, values]);
    const { origin, steps } = affineOf(grid, "RAS");
    if (affine)
      expectClose(
        [0, 1, 2].map((row) => [...steps, origin].map((column) => column[row])),
        affine,
      );
    if (!crystals) return;
    const { euler, symmetry } = grid.metadata.orientations;
    expect([[...euler.keys()], symmetry]).toEqual([[1, 2, 3], crystals.symmetry]);
    expectClose([...euler.values()], crystals.euler, 3);
  });

  const kinds =
    /^((ascii-None|raw-LZ4|base64-ZLib|inline-None)-UInt32-Big|[if]4-(ASCII|Binary)|rectilinear|vectors)|(True|runs|map|shares)\.dcm|quaternions/;
  test.each(samples.filter(([name]) => kinds.test(name)))("fuzzing %s", (name, { options }) =>
    fuzz(readFileSync(at(`theirs/${name}`)), options),
  );

  test("a segmentation that claims more pixels than it holds is refused before they are allocated", async () => {
    const bytes = readFileSync(at("theirs/explicit-False.dcm"));
    for (const tag of ["\x28\0\x10\0US", "\x28\0\x11\0US"]) bytes.writeUInt16LE(20000, bytes.indexOf(tag) + 8);
    const before = process.memoryUsage().arrayBuffers;
    expect(await refusalOf(readGrid(bytes))).toMatch(/UNREADABLE_FILE.*truncated/);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2e7);
  });

  test("the segments of DICOM keep their names in NRRD", async () => {
    const nrrd = await encodeGrid(await readGrid(at("theirs/implicit-True.dcm")), "seg.nrrd");
    expect((await readGrid(nrrd)).metadata.keyValues).toMatchObject({
      Segment1_Name: "part 2",
      Segment1_LabelValue: "2",
    });
  });
});

describe("Neper's rasters", () => {
  const GRAINS = [1, 1, 2, 0, 2, 2];
  const little = Buffer.from(Uint16Array.from(GRAINS).buffer);
  const tesr = (format, ...parts) =>
    Buffer.concat(
      [
        `***tesr\n **format\n  ${format}\n **general\n  2\n  3 2\n  0.5 0.25\n *origin\n  1 2\n *hasvoid 1\n **cell\n  2\n *id\n  7 9\n`,
        ...parts,
        "\n***end\n",
      ].map((part) => Buffer.from(part)),
    );

  test.each([
    ["text", tesr("2.1", `**data\n ascii\n${GRAINS.join(" ")}`)],
    ["bytes", tesr("2.2", "**data\n binary8\n", GRAINS)],
    ["16 bits", tesr("2.2", "**data\n binary16\n", little)],
    ["16 bits, the highest first", tesr("2.2", "**data\n binary16_big\n", Buffer.from(little).swap16())],
    ["format 2.0 in text", tesr("2.0 ascii", `*seed\n 1 0 0 0\n 2 1 1 0\n**data\n${GRAINS.join("\r\n")}`)],
    ["format 2.0 in 16 bits", tesr("2.0 binary16", "**data\n", little)],
    ["a file of their own", tesr("2.1", "**data\n binary16\n *file grains.raw")],
  ])("are read from %s, with the ids of their grains", async (_, bytes) => {
    writeFileSync(at("grains.raw"), little);
    writeFileSync(at("grains.tesr"), bytes);
    const { data, spacing, orientation } = await readGrid(at("grains.tesr"));
    expect([numbers(data), spacing, orientation.origin]).toEqual([
      [7, 7, 9, 0, 9, 9],
      [0.25, 0.5],
      [1.25, 2.125],
    ]);
  });

  // A turn by 30° about x, as Neper's manual gives it in each form.
  test.each([
    ["2.2", "rodrigues:passive", "0.267949192 0 0", [0, 30, 0]],
    ["2.1", "rodrigues:active", "0.267949192 0 0", [0, 30, 0]],
    ["2.2", "rodrigues:active", "0.267949192 0 0", [180, 30, 180]],
    ["2.2", "euler-bunge", "0 30 0", [0, 30, 0]],
    ["2.2", "euler-kocks", "270 30 90", [0, 30, 0]],
    ["2.2", "euler-roe", "270 30 90", [0, 30, 0]],
    ["2.2", "rotmat", "1 0 0 0 0.866025404 0.5 0 -0.5 0.866025404", [0, 30, 0]],
    ["2.2", "axis-angle", "1 0 0 30", [0, 30, 0]],
    ["2.2", "quaternion", "0.965925826 0.258819045 0 0", [0, 30, 0]],
  ])("give Bunge's angles, in format %s from %s", async (format, descriptor, row, angles) => {
    const data = `**data ascii ${GRAINS.join(" ")}\n`;
    const ofGrains = tesr(format, `*crysym hexagonal *ori ${descriptor} ${row} ${row}\n`, data);
    const ofCells = tesr(format, "*crysym hexagonal\n", data, `**oridata ${descriptor} ascii ${`${row}\n`.repeat(6)}`);
    for (const bytes of [ofGrains, ofCells]) {
      const { euler, symmetry } = (await readGrid(bytes)).metadata.orientations;
      expect(symmetry).toBe("hexagonal");
      expectClose([euler.get(7), euler.get(9)], [angles, angles]);
    }
  });
});

test("no header can name a file outside its folder", async () => {
  mkdirSync(at("scan"));
  const vti = await encodeGrid(
    gridOf(Uint8Array, [2, 2], (x) => x),
    "vti",
  );
  const headers = {
    "a.mhd": [
      Buffer.alloc(4),
      (name) => `NDims = 2\nDimSize = 2 2\nElementType = MET_UCHAR\nElementDataFile = ${name}\n`,
    ],
    "list.mhd": [
      Buffer.alloc(4),
      (name) => `NDims = 2\nDimSize = 2 2\nElementType = MET_UCHAR\nElementDataFile = LIST\n${name}\n`,
    ],
    "a.tesr": [
      Buffer.alloc(4),
      (name) => `***tesr **format 2.1 **general 2 2 2 1 1 **data binary8 *file ${name}\n***end`,
    ],
    "a.pvd": [vti, (name) => `<VTKFile type="Collection"><Collection><DataSet file="${name}"/></Collection></VTKFile>`],
  };
  symlinkSync(at("outside"), at("scan/link"));
  for (const [header, [content, text]] of Object.entries(headers)) {
    for (const name of ["outside", "scan/inside"]) writeFileSync(at(name), content);
    const read = (name) => {
      writeFileSync(at(`scan/${header}`), text(name));
      return readGrid(at(`scan/${header}`));
    };
    expect((await read("inside")).shape).toEqual([2, 2]);
    for (const name of ["../outside", at("outside"), "link"]) {
      expect(await refusalOf(read(name)), header).toMatch(/outside the header's folder/);
    }
  }
});
