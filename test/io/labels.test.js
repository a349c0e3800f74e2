// Labels that go beside their image in an OME-Zarr store, and several writers at once.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { info } from "mcflow/commands";
import { expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { takeLock } from "../../dist/node/zarr/lock.js";
import { inBlocks } from "../commands/support.js";
import { runHere } from "../node/blocks/support.js";
import { gridOf, numbers, refusalOf, scratch } from "./support.js";

const at = scratch();
const SHAPE = [6, 1100];
const stripes = (Type = Uint8Array, rest = {}) => gridOf(Type, SHAPE, (x) => Math.floor(x / 100), rest);
const jsonAt = (path) => JSON.parse(readFileSync(at(`${path}/zarr.json`), "utf8"));
const multiscaleAt = (path) => jsonAt(path).attributes.ome.multiscales[0];

async function imageNamed(name) {
  const orientation = {
    origin: [10, 20],
    directions: [
      [1, 0],
      [0, 1],
    ],
  };
  await writeGrid(at(name), stripes(Uint16Array, { spacing: [2, 2], orientation, metadata: { unit: "um" } }));
  return (labels) => at(`${name}/labels/${labels}`);
}

test("labels of another size keep their own place, in the image's unit, and shrink as its levels do", async () => {
  const beside = await imageNamed("crop.zarr");
  const place = {
    origin: [30e3, 24e3],
    directions: [
      [1, 0],
      [0, 1],
    ],
  };
  const crop = gridOf(Uint8Array, [4, 9], Number, {
    spacing: [1e3, 1e3],
    orientation: place,
    metadata: { unit: "nm" },
  });
  await writeGrid(beside("crop"), crop);
  const coarse = await readGrid(beside("crop"), { member: "1" });
  expect(coarse).toMatchObject({ shape: [2, 5], spacing: [2, 2], orientation: { origin: [30, 24] } });
  expect([numbers(coarse.data.subarray(0, 5)), coarse.metadata.unit]).toEqual([[0, 2, 4, 6, 8], "um"]);

  await writeGrid(beside("coarse"), gridOf(Uint8Array, [3, 550], Number));
  expect(await readGrid(beside("coarse"))).toMatchObject({ spacing: [4, 4], orientation: { origin: [10, 20] } });
  expect((await info(at("crop.zarr"))).labelImages).toEqual(["crop", "coarse"]);
});

test("labels state a transformation of all levels where their image does", async () => {
  const beside = await imageNamed("common.zarr");
  const group = jsonAt("common.zarr");
  group.attributes.ome.multiscales[0].coordinateTransformations = [
    { type: "scale", scale: [4, 0.5] },
    { type: "translation", translation: [1, 2] },
  ];
  writeFileSync(at("common.zarr/zarr.json"), JSON.stringify(group));
  await writeGrid(beside("a"), stripes());
  expect(multiscaleAt("common.zarr/labels/a")).toEqual({ ...multiscaleAt("common.zarr"), name: "a" });
});

test("a label image holds integers, and says what it is", async () => {
  const beside = await imageNamed("types.zarr");
  await writeGrid(beside("floats"), stripes(Float32Array));
  expect((await readGrid(beside("floats"))).data).toEqual(stripes().data);
  expect(jsonAt("types.zarr/labels/floats").attributes.ome["image-label"]).toEqual({ source: { image: "../../" } });
});

test("what cannot lie beside an image is refused, and leaves nothing", async () => {
  const beside = await imageNamed("refusals.zarr");
  const refusals = [
    [beside("field"), gridOf(Float32Array, SHAPE, (x) => x / 3), /holds whole numbers/],
    [beside("small"), gridOf(Uint8Array, [5, 5], Number), /5 × 5 cells and the image has 1100 × 6/],
    [beside("zarr.json"), stripes(), /keeps such a name/],
    [at("none.zarr/labels/a"), stripes(), /the image .*none.zarr does not exist/],
    [at("refusals.zarr/0/labels/a"), stripes(), /it is no OME-Zarr image/],
  ];
  for (const [path, grid, cause] of refusals) expect(await refusalOf(writeGrid(path, grid))).toMatch(cause);
  expect(readdirSync(at("refusals.zarr"))).toEqual(["0", "1", "zarr.json"]);
});

test("writers at once all succeed, and every name is listed", async () => {
  const beside = await imageNamed("busy.zarr");
  const paths = [..."aaabcd"].map(beside).concat(Array(4).fill(at("one.zarr")));
  await Promise.all(paths.map((path) => writeGrid(path, stripes())));
  expect((await info(at("busy.zarr"))).labelImages.sort()).toEqual([..."abcd"]);
  for (const path of paths) expect((await readGrid(path)).data).toEqual(stripes().data);
  expect(readdirSync(at("busy.zarr"))).toEqual(["0", "1", "labels", "zarr.json"]);
});

test("the same command in blocks, twice at once, succeeds twice and leaves only its result", async () => {
  const beside = await imageNamed("twice.zarr");
  const notes = [];
  const task = { command: "run", input: at("twice.zarr"), output: beside("a"), settings: { time: 0, block: [600] } };
  const controls = { run: runHere, onNote: (note) => notes.push(note) };
  const [one, other] = await Promise.all([inBlocks(task, controls), inBlocks(task, controls)]);
  expect([one, notes.filter((note) => /waiting for another/.test(note)).length]).toEqual([other, 1]);
  expect(readdirSync(at("twice.zarr/labels"))).toEqual(["a", "zarr.json"]);
  expect(multiscaleAt("twice.zarr/labels/a")).toEqual({ ...multiscaleAt("twice.zarr"), name: "a" });

  const settings = { ...task.settings, member: "labels/a" };
  expect(await refusalOf(inBlocks({ ...task, settings }, controls))).toMatch(/would replace the input/);
});

test("a lock is waited for while its holder lives, and taken from a dead one", async () => {
  mkdirSync(at("lock"));
  writeFileSync(at(`lock/abc ${spawnSync(process.execPath, ["-v"]).pid} ${encodeURIComponent(hostname())}`), "");
  const release = await takeLock(at("lock"), { onWait: () => expect.fail("it waited for the dead") });
  const stop = new AbortController();
  await expect(takeLock(at("lock"), { signal: stop.signal, onWait: () => stop.abort() })).rejects.toThrow(/abort/i);
  await (await takeLock(at("lock"), { onWait: release }))();
  expect(existsSync(at("lock"))).toBe(false);
});
