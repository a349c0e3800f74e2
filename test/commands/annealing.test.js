import { readFileSync, writeFileSync } from "node:fs";
import { evolveLabelsSync, voronoi } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { beforeAll, expect, test } from "vitest";
import { grainOptions } from "../../dist/commands/grains/options.js";
import { disk } from "../../dist/node/files/grids.js";
import { cellsApart } from "../flows/features.js";
import { fieldOf } from "../flows/shapes.js";
import { scratch } from "../io/support.js";
import { runFile } from "./support.js";

const at = scratch();
const grains = voronoi({ shape: [40, 48], grains: 12, seed: 3 });
const slope = (middle) => fieldOf(grains.shape, (_, x) => middle + 4 * x);
const heated = { time: 30, activationEnergy: 20e3, mobility: 12 };

beforeAll(async () => {
  await writeGrid(at("map.npy"), grains);
  await writeGrid(at("slope.npy"), slope(900));
  await disk.writeSeries(at("cooling.nii"), { along: "T", layers: [1100, 900, 500].map(slope) });
  writeFileSync(at("ramp.csv"), "time,T\n0,500\n20,1000\n");
  writeFileSync(at("bare.csv"), "0 500\n20 1000\n");
  writeFileSync(at("furnace.csv"), "\ufeffRun 7;\r\nT (°C);Time (s)\r\n226,85;0\r\n726,85;20\r\n");
});

async function run(settings) {
  const summary = await runFile({ input: at("map.npy"), output: at("out.npy"), settings });
  return { ...summary, map: await readGrid(at("out.npy"), { as: "labels" }) };
}

const ramp = [
  [0, 500],
  [20, 1000],
];

test.each([
  [900, 900],
  ["ramp.csv", ramp],
  ["bare.csv", ramp],
  ["furnace.csv", ramp],
  ["slope.npy", slope(900)],
  ["cooling.nii", [1100, 900, 500].map((middle, k) => [15 * k, slope(middle)])],
])("the temperature %s is the library's", async (given, temperature) => {
  const { map } = await run({ ...heated, temperature: typeof given === "string" ? at(given) : given });
  expect(cellsApart(map, grains)).toBeGreaterThan(30);
  expect(cellsApart(map, evolveLabelsSync(grains, { ...heated, temperature }).labels)).toBe(0);
});

test.each([
  ["0,500\n20,900\n10,700", /row 3: time must be at least 20/],
  ["0,500\n20,-4", /row 2: temperature must be above absolute zero/],
  ["time (min),T (K)\n0,500", /the header says min/],
])("a schedule %j is refused by its row", async (text, message) => {
  writeFileSync(at("bad.csv"), text);
  await expect(run({ ...heated, temperature: at("bad.csv") })).rejects.toThrow(message);
});

test("nucleation in SI units is that in cells, and its grains have orientations in the table", async () => {
  const rows = Array.from({ length: 12 }, (_, k) => `${k + 1},${30 * k},${20 + 5 * k},${11 * k}`);
  writeFileSync(at("angles.csv"), ["label,phi1,Phi,phi2", ...rows].join("\n"));
  const both = { time: 6, orientations: at("angles.csv"), symmetry: "cubic" };
  const plain = await run({ ...both, energy: 1, nucleation: { count: 2, rate: 5e-4, radius: 3 } });
  // Cells of 2 µm.
  const si = { units: "si", spacing: ["2um"], mobility: 4e-12, energy: 5e5, table: at("grains.csv") };
  const { map, nuclei } = await run({ ...both, ...si, nucleation: { count: 2, rate: 1.25e8, radius: "0.006mm" } });
  expect([nuclei, cellsApart(map, plain.map)]).toEqual([plain.nuclei, 0]);
  const born = readFileSync(at("grains.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((row) => row.split(","))
    .filter(([id]) => id > 12);
  expect(born.length).toBe(new Set(map.data.filter((id) => id > 12)).size);
  expect(born.length).toBeGreaterThan(3);
  for (const [, source, , , Phi] of born) expect([source, Phi > 0]).toEqual(["", true]);
});

test.each([
  ["20", { count: 20 }],
  ["count=20, Radius = 3 um;sites=Boundaries", { count: 20, radius: "3um", sites: "boundaries" }],
  ["rate=1e-5 seed=−2", { rate: 1e-5, seed: -2 }],
  ['{ "count": 2, "sites": "anywhere" }', { count: 2, sites: "anywhere" }],
])("--nucleation %s is understood", (text, settings) => {
  expect(grainOptions.nucleation.parse(text)).toEqual(settings);
});

test.each(["", "rate=0,5", "size=3", "constructor=1"])("--nucleation %j is refused", (text) => {
  expect(() => grainOptions.nucleation.parse(text)).toThrow(/It must set some of count/);
});
