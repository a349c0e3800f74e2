// Ids that differ only in their last bits, and that a double would round to one value.
import { readFileSync, writeFileSync } from "node:fs";
import { unzipSync, unzlibSync } from "fflate";
import { compare } from "mcflow/commands";
import { beforeAll, expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { describeFile, meshFile, runFile, smoothFile } from "../commands/support.js";
import { gridOf, refusalOf, scratch } from "../io/support.js";
import { commandIn } from "./support.js";

const at = scratch();
const mcflow = commandIn(at());
const BASE = 2n ** 63n + 2n ** 40n;
const names = [1n, 2n, 3n].map((id) => String(BASE + id));

/** Three balls that touch, with the ids 1 to 3 above `base`. */
function balls(base, shape = [10, 12, 28]) {
  const ballAt = (x, y, z) => [6, 13, 20].findIndex((at) => Math.hypot(x - at, y - 6, shape[2] ? z - 5 : 0) < 4.3) + 1;
  return gridOf(BigUint64Array, shape, (x, y, z) => ballAt(x, y, z) && base + BigInt(ballAt(x, y, z)));
}
const lowered = ({ data }) => Array.from(data, (id) => Number(id && id - BASE));
const cellsOf = async (name) => Array.from((await readGrid(at(name))).data, Number);

beforeAll(async () => {
  for (const ending of ["npy", "zarr"]) {
    await writeGrid(at(`wide.${ending}`), balls(BASE));
    await writeGrid(at(`narrow.${ending}`), balls(0n));
  }
  await writeGrid(at("flat.npy"), balls(BASE, [12, 28]));
});

test.each([
  "npy",
  "npz",
  "nii",
  "hdr",
  "nrrd",
  "mha",
  "mhd",
  "vti",
  "vtk",
  "pvd",
  "tif",
  "ome.tif",
  "zarr",
  "mgz",
  "png",
])(".%s keeps them, or refuses them", async (ending) => {
  const grid = balls(BASE, ending === "png" ? [12, 28] : undefined);
  const written = writeGrid(at(`copy.${ending}`), grid);
  if (["mgz", "png", "ome.tif"].includes(ending)) return expect(await refusalOf(written)).toMatch(/UNSUPPORTED_FILE/);
  await written;
  expect((await readGrid(at(`copy.${ending}`), { as: "labels" })).data).toEqual(grid.data);
});

test.each([
  ["smooth", smoothFile, { radius: 2 }],
  ["run", runFile, { time: 1 }],
])("%s treats them as it treats 1, 2 and 3, whole and in blocks", async (name, command, settings) => {
  for (const ids of ["wide", "narrow"]) {
    await command({ input: at(`${ids}.npy`), output: at(`${ids}-out.npy`), settings });
    await mcflow.json(`${name} ${ids}.zarr -o ${ids}-out.zarr --block 16 --${Object.entries(settings)[0].join(" ")}`);
  }
  for (const ending of ["npy", "zarr"]) {
    const expected = await cellsOf(`narrow-out.${ending}`);
    expect(new Set(expected).size).toBe(4);
    expect(lowered(await readGrid(at(`wide-out.${ending}`)))).toEqual(expected);
  }
});

test("options choose one of them, and not its neighbours", async () => {
  const { labels } = await mcflow.json(`mesh wide.npy -o one.ply --only ${names[1]}`);
  expect(Object.keys(labels)).toEqual([names[1]]);
  const inside = await mcflow.json(`smooth wide.npy -o one.npy --radius 0 --inside ${names[1]}`);
  expect(inside.notes).toContain(`inside is the value ${names[1]}`);
  expect(lowered(await readGrid(at("one.npy")))).toEqual(lowered(balls(BASE)).map((id) => (id === 2 ? 2 : 0)));
  const [mask] = Object.keys((await meshFile({ input: at("one.npy"), output: at("one.stl"), settings: {} })).labels);
  expect(mask).toBe(names[1]);
  await describeFile({ input: at("one.npy"), table: at("one.csv"), settings: {} });
  expect(readFileSync(at("one.csv"), "utf8")).toContain(`\n${names[1]},`);

  await smoothFile({ input: at("wide.npy"), output: at("two.npy"), settings: { radius: 0, merge: [names.slice(1)] } });
  expect(lowered(await readGrid(at("two.npy")))).toEqual(lowered(balls(BASE)).map((id) => Math.min(id, 2)));

  writeFileSync(at("energy.csv"), `label,energy\n${names[0]},0.5\n`);
  const settings = { time: 3, frozen: [names[2]], energy: at("energy.csv") };
  await runFile({ input: at("wide.npy"), output: at("frozen.npy"), settings });
  const [before, after] = [balls(BASE), await readGrid(at("frozen.npy"))].map(lowered);
  expect(after.map((id) => id === 3)).toEqual(before.map((id) => id === 3));
  expect(after).not.toEqual(before);
});

test("summaries, tables and meshes name them exactly", async () => {
  const input = at("wide.npy");
  const report = await describeFile({ input, table: at("table.csv"), settings: {} });
  expect([report.max, report.labels.map(({ id }) => id)]).toEqual([names[2], [0, ...names]]);
  const { worst } = await smoothFile({ input, output: at("s.npy"), csv: at("s.csv"), settings: { radius: 2 } });
  expect(names).toContain(worst.label);
  expect(Object.keys((await compare(input, at("s.npy"))).labels)).toEqual(names);
  await runFile({ input, csv: at("run.csv"), table: at("grains.csv"), settings: { time: 0.5 } });
  for (const name of ["m.ply", "m.obj", "m.glb", "m.msh", "m.3mf", "m.vtp"])
    await meshFile({ input, output: at(name), settings: {} });
  await meshFile({ input: at("flat.npy"), output: at("m.geojson"), settings: {} });
  writeFileSync(at("m.model"), Buffer.concat(Object.values(unzipSync(readFileSync(at("m.3mf"))))));
  for (const name of ["table.csv", "s.csv", "run.csv", "grains.csv", "m.ply", "m.obj", "m.glb", "m.msh", "m.model"]) {
    expect([...new Set(readFileSync(at(name), "latin1").match(/92233\d{14}/g))].sort(), name).toEqual(names);
  }
  // The array's header ends in padding, and its one deflated block follows.
  const [, listed] = /type="UInt64" Name="Labels"[^>]*>[^=]*=+([^<]*)/.exec(readFileSync(at("m.vtp"), "latin1"));
  expect(Array.from(new BigUint64Array(unzlibSync(Buffer.from(listed, "base64")).buffer), String)).toEqual(names);
  const { features } = JSON.parse(readFileSync(at("m.geojson"), "utf8"));
  expect(features.map(({ properties }) => properties.label)).toEqual(names);
});
