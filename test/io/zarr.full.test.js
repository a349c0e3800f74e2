import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { readZarr as readGrid, writeZarr as writeGrid } from "../../dist/node/zarr/files.js";
import { inBlocks } from "../commands/support.js";
import { runHere } from "../node/blocks/support.js";
import { findPython, gridOf, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
const python = findPython("zarr");
const value = (x, y, z) => (x + 3 * y + 7 * z) % 50;
const sha256 = ({ data }) => createHash("sha256").update(data).digest("hex");

describe.skipIf(!python)("with Python's zarr", () => {
  let names;
  beforeAll(() => {
    names = python("write_zarr.py", at());
  });

  test("every version and codec is read, whole and by region, in its place", async () => {
    expect(names).toHaveLength(13);
    for (const name of names) {
      const grid = await readGrid(at(`${name}.zarr`));
      expect(numbers(grid.data), name).toEqual(gridOf(Array, [9, 20, 33], value).data);
      expect(grid).toMatchObject({
        spacing: [2, 0.5, 0.25],
        orientation: { origin: [3, 2, 1] },
        metadata: { unit: "um" },
      });
      const part = await readGrid(at(`${name}.zarr`), { region: { low: [3, 7, 15], high: [9, 17, 33] } });
      expect(numbers(part.data)).toEqual(gridOf(Array, [6, 10, 18], (x, y, z) => value(x + 15, y + 7, z + 3)).data);
      expect(part.orientation.origin).toEqual([6.75, 5.5, 7]);
    }
    expect((await readGrid(at("default-2.zarr/s0"))).spacing).toEqual([2, 0.5, 0.25]);
  });

  test("bare arrays, missing chunks, time points and groups", async () => {
    expect(numbers((await readGrid(at("sparse.zarr"))).data)).toEqual(
      gridOf(Array, [6, 6], (x, y) => (x < 3 && y < 3 ? 1 : 9)).data,
    );
    const frame = await readGrid(at("frames.zarr"), { layer: 2 });
    expect(frame).toMatchObject(gridOf(Uint8Array, [3, 20, 33], (x, y, z) => value(x, y, z + 6)));
    expect(numbers((await readGrid(at("two.zarr"), { member: "right" })).data)).toEqual([2, 2, 2, 2]);
    expect(await refusalOf(readGrid(at("two.zarr")))).toMatch(/AMBIGUOUS_FILE.*"left", "right".*member/);
    expect(await refusalOf(readGrid(at("frames.zarr"), { layer: 3 }))).toMatch(/from 0 to 2/);
    expect(await refusalOf(readGrid(at("text.zarr")))).toMatch(/UNSUPPORTED_FILE.*string/);
    const region = { low: [0, 0], high: [7, 6] };
    expect(await refusalOf(readGrid(at("sparse.zarr"), { region }))).toMatch(/INVALID_OPTION.*region/);
  });

  test.each([2, 3])(
    "in version %i, half floats are read, and a missing chunk holds the fill value",
    async (version) => {
      for (const [name, fill] of Object.entries({ nan: Number.NaN, half: Number.NaN, halves: -0.0999755859375 })) {
        const { data } = await readGrid(at(`${name}-${version}.zarr`));
        expect(data, name).toEqual(Float32Array.of(-2.5, 2 ** -24, 65504, fill, fill, fill));
      }
    },
  );

  test("an axis is one of time or of channels by its name", async () => {
    const grids = await Promise.all(["time", "Channel", "depth"].map((name) => readGrid(at(`${name}.zarr`))));
    expect(grids.map(({ axes }) => axes)).toEqual(["TYX", "CYX", undefined]);
  });

  test.each(["transpose", "gzip"])("the codec %s is refused outside a shard", async (name) => {
    expect(await refusalOf(readGrid(at(`${name}.zarr`)))).toMatch(`UNSUPPORTED_FILE: its codec "${name}" lies outside`);
  });

  test("a damaged chunk is named, and a region that does not need it is still read", async () => {
    for (const name of names) {
      const chunk = ["s0/0.0.0", "s0/0/0/0", "s0/c/0/0/0"].find((key) => existsSync(at(`${name}.zarr/${key}`)));
      const bytes = readFileSync(at(`${name}.zarr/${chunk}`));
      const flipped = bytes.map((byte, index) => (index === bytes.length - 6 ? ~byte : byte));
      const hasChecksum = /checked|sharded|fortran|transposed/.test(name);
      for (const content of [bytes.subarray(0, bytes.length >> 1), "", ...(hasChecksum ? [flipped] : [])]) {
        rmSync(at("damaged.zarr"), { recursive: true, force: true });
        cpSync(at(`${name}.zarr`), at("damaged.zarr"), { recursive: true });
        writeFileSync(at(`damaged.zarr/${chunk}`), content);
        expect(await refusalOf(readGrid(at("damaged.zarr"))), name).toMatch(new RegExp(`UNREADABLE_FILE.*${chunk}`));
      }
      const region = { low: [8, 0, 0], high: [9, 1, 1] };
      expect(numbers((await readGrid(at("damaged.zarr"), { region })).data)).toEqual([value(0, 0, 8)]);
    }
  });

  test("it reads what we write, with its pyramid, axes and colours", async () => {
    mkdirSync(at("ours"));
    const grids = {
      old: await readGrid(at("blosc-2.zarr")),
      wide: await readGrid(at("blosc-3.zarr")),
      bool: await readGrid(at("bool.zarr")),
      frame: await readGrid(at("frames.zarr"), { layer: 1 }),
      thick: gridOf(Int16Array, [5, 131, 300], (x, y, z) => (x < 130 ? 0 : -value(x, y, z)), { spacing: [3, 1, 1] }),
      flat: gridOf(Float32Array, [3, 1100], value),
    };
    for (const [name, grid] of Object.entries(grids)) await writeGrid(at(`ours/${name}.zarr`), grid);
    const found = python("read_zarr.py", at("ours"));
    for (const [name, grid] of Object.entries(grids)) {
      expect(found[name], name).toMatchObject({ sha256: sha256(grid), isPyramid: true });
      expect(sha256(await readGrid(at(`ours/${name}.zarr`)))).toBe(sha256(grid));
    }
    expect([found.old.version, found.wide.version, found.wide.type, found.bool.type]).toEqual([2, 3, "uint64", "bool"]);
    expect(found.frame.shapes).toEqual([[1, 1, 3, 20, 33]]);
    expect(found.thick.shapes.map(String)).toEqual(["5,131,300", "5,66,150", "3,33,75"]);
    for (const { ome } of [found.old, found.wide]) {
      expect(ome["image-label"].colors).toEqual([{ "label-value": 1, rgba: [255, 0, 10, 255] }]);
      expect(ome.multiscales[0].axes[0]).toEqual({ name: "z", type: "space", unit: "micrometer" });
      expect(ome.multiscales[0].datasets[0].coordinateTransformations).toEqual([
        { type: "scale", scale: [2, 0.5, 0.25] },
        { type: "translation", translation: [1, 2, 3] },
      ]);
    }
  });

  test("what it writes goes through blocks, and it reads the results", async () => {
    mkdirSync(at("blocks"));
    await writeGrid(
      at("long.zarr"),
      gridOf(Uint16Array, [3, 4, 300], (x) => Math.floor(x / 70)),
    );
    const stores = ["blosc-2", "sharded-3", "frames", "long"];
    for (const name of stores) {
      const settings = { time: 0, as: "labels", block: name === "long" ? [100] : [20, 12, 5] };
      await inBlocks(
        { command: "run", input: at(`${name}.zarr`), output: at(`blocks/${name}.zarr`), settings },
        { run: runHere },
      );
    }
    const found = python("read_zarr.py", at("blocks"));
    for (const name of stores) {
      const layers = await Promise.all(
        (name === "frames" ? [0, 1, 2] : [0]).map((layer) => readGrid(at(`${name}.zarr`), { layer })),
      );
      const data = Buffer.concat(layers.map((grid) => new Uint8Array(grid.data.buffer)));
      expect(found[name], name).toMatchObject({ sha256: sha256({ data }), isPyramid: true });
    }
    expect([found["blosc-2"].version, found.long.shapes.length]).toEqual([2, 3]);
    expect(found["sharded-3"].ome["image-label"].properties).toEqual([{ "label-value": 1, name: "nucleus" }]);
  });
});

test("an oblique placement comes back, from a new store and from a stored note of version 1", async () => {
  const directions = [
    [0, -1],
    [1, 0],
  ];
  const place = { spacing: [2, 3], orientation: { origin: [5, 6], directions, space: "LPS" } };
  await writeGrid(at("oblique.zarr"), gridOf(Uint8Array, [2, 3], value, place));
  for (const path of [at("oblique.zarr"), new URL("fixtures/note-1.zarr", import.meta.url).pathname]) {
    expect(await readGrid(path)).toMatchObject(gridOf(Uint8Array, [2, 3], value, place));
    expect((await readGrid(path, { region: { low: [1, 1], high: [2, 3] } })).orientation.origin).toEqual([7, 3]);
  }
});

test("a store replaces only a store, and reads nothing outside itself", async () => {
  mkdirSync(at("out/notes.zarr"), { recursive: true });
  writeFileSync(at("out/notes.zarr/mine.txt"), "mine");
  const grid = gridOf(Uint8Array, [4, 200, 4], value);
  expect(await refusalOf(writeGrid(at("out/notes.zarr"), grid))).toMatch(/UNWRITABLE_FILE.*other than a Zarr store/);
  expect(await refusalOf(writeGrid(at("out/line.zarr"), gridOf(Uint8Array, [4], value)))).toMatch(/2 or 3 axes/);
  await writeGrid(at("out/a.zarr"), grid);
  await writeGrid(at("out/a.zarr"), gridOf(Uint8Array, [4, 4], value));
  expect([readdirSync(at("out")), readdirSync(at("out/a.zarr"))]).toEqual([
    ["a.zarr", "notes.zarr"],
    ["0", "zarr.json"],
  ]);
  const text = readFileSync(at("out/a.zarr/zarr.json"), "utf8");
  writeFileSync(at("out/a.zarr/zarr.json"), text.replace('"path": "0"', '"path": "../b.zarr/0"'));
  expect(await refusalOf(readGrid(at("out/a.zarr")))).toMatch(/lies outside the store/);
  writeFileSync(at("out/a.zarr/zarr.json"), text.slice(0, 99));
  expect(await refusalOf(readGrid(at("out/a.zarr")))).toMatch(/UNREADABLE_FILE.*metadata are damaged/);
});
