import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { evolveLabelsSync } from "../../dist/index.js";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { commandIn } from "../cli/support.js";
import { ANGLES, angleBetween, ctfOf, NICKEL, scanOf, TITANIUM } from "../io/scans/support.js";
import { expectClose, gridOf, refusalOf, scratch } from "../io/support.js";
import { describeFile, grainsFile, runFile } from "./support.js";

const at = scratch();
const FILES = ["output", "table", "material", "orientations", "energy"];

async function call(command, input, flags = {}) {
  const settings = Object.entries(flags).map(([name, value]) => [
    name,
    FILES.includes(name) && typeof value === "string" ? at(value) : value,
  ]);
  const notes = [];
  const onNote = (note) => notes.push(note);
  const summary = await command({ input: at(input), settings: Object.fromEntries(settings) }, { onNote });
  return { ...summary, notes: notes.join("\n") };
}
const rowsOf = (name) => parse(readFileSync(at(name)), { columns: true, cast: true });
const anglesOf = ({ phi1, Phi, phi2 }) => [phi1, Phi, phi2];
const cellsOf = async (name) => (await readGrid(at(name))).data;

/** Half a turn about [111]. */
const TWIN = [135, (Math.acos(-1 / 3) * 180) / Math.PI, 45];
const ODD_NAME = '=α, "Ti"; 1,5';

// In a grain of nickel lie a twin, a grain 8° off, a particle of titanium and a pore. The cells are 0.25 µm wide.
const DISKS = [
  [14, { phase: 1, euler: TWIN }],
  [40, { phase: 1, euler: [8, 0, 0] }],
  [66, { phase: 2, euler: ANGLES[2] }],
  [92, {}],
];
const pointAt = (x, y) =>
  DISKS.find(([centre]) => Math.hypot(x - centre, y - 14) < 10)?.[1] ?? { phase: 1, euler: [0, 0, 0] };
const scan = scanOf(pointAt, { columns: 106, rows: 29, phases: [NICKEL, { ...TITANIUM, name: "Ti" }] });
writeFileSync(at("scan.ctf"), ctfOf(scan));
const DISK = scan.points.filter(({ phase }) => phase === 2).length;
const map = await readGrid(at("scan.ctf"));

test("grains counts the grains of each phase, and lists their crystals", async () => {
  const summary = await call(grainsFile, "scan.ctf", { output: "grains.npy", table: "grains.csv" });
  expect(summary).toMatchObject({
    grains: 4,
    phases: [
      { name: "Nickel", symmetry: "cubic", grains: 3 },
      { name: "Ti", symmetry: "hexagonal", grains: 1, share: DISK / scan.points.length },
    ],
    cells: { unindexed: DISK, pores: 0, small: 0 },
  });
  expect((await call(describeFile, "scan.ctf")).phases).toEqual(summary.phases);
  expect(await cellsOf("grains.npy")).toEqual(map.data);
  const rows = rowsOf("grains.csv");
  expect(rows[3]).toMatchObject({ label: 4, source: 4, phase: "Ti", volume: DISK / 16, symmetry: "hexagonal" });
  expectClose(rows.map(anglesOf), [[0, 0, 0], TWIN, [8, 0, 0], ANGLES[2].with(2, ANGLES[2][2] - 30)], 3);
  expect((await call(grainsFile, "scan.ctf", { threshold: 9 })).grains).toBe(3);
});

test("a scratch cuts a grain in two, unless it is filled first, and a pore always does", async () => {
  const scratched = (x) => (x === 10 || x === 11 ? undefined : { phase: 1, euler: ANGLES[Number(x > 20)] });
  writeFileSync(at("scratch.ctf"), ctfOf(scanOf(scratched, { columns: 30 })));
  const found = (flags) => call(grainsFile, "scratch.ctf", flags);
  expect((await found({})).grains).toBe(3);
  expect(await found({ fillFirst: true })).toMatchObject({ grains: 2, cells: { unindexed: 14, pores: 0 } });
  expect(await found({ fillFirst: true, minPore: 10 })).toMatchObject({ grains: 3, cells: { pores: 14 } });
});

test("a folder of scans is a volume, or a batch", async () => {
  // The boundary is oblique, the first section has one grain, and the last lists its phases in another order.
  const grainAt = (x, _, z) => (x < 3 * z ? 2 : 1);
  mkdirSync(at("sections"));
  for (const z of [0, 1, 2]) {
    const phases = z < 2 ? [NICKEL, TITANIUM] : [TITANIUM, NICKEL];
    const point = (x, y) => ({ phase: phases.indexOf(NICKEL) + 1, euler: ANGLES[grainAt(x, y, z) - 1] });
    writeFileSync(at(`sections/s${9 + z}.ctf`), ctfOf(scanOf(point, { phases })));
  }
  const summary = await call(grainsFile, "sections", { output: "volume.ctf", spacing: [0.25, 0.25, 2] });
  expect(summary.phases).toMatchObject([{ name: "Nickel", grains: 2 }]);
  const volume = await readGrid(at("volume.ctf"));
  expect(volume).toMatchObject(gridOf(Int32Array, [3, 7, 9], grainAt, { spacing: [2, 0.25, 0.25] }));
  expectClose([...volume.metadata.orientations.euler.values()], ANGLES.slice(0, 2), 3);

  const { stdout } = await commandIn(at())("batch grains sections --out-dir each --concurrency 1 --json");
  expect(stdout.match(/(?<=ctf","grains":)\d+/g).sort()).toEqual(["1", "2", "2"]);
  writeFileSync(at("sections/s12.ctf"), ctfOf(scanOf(undefined, { step: 0.5 })));
  expect(await refusalOf(call(grainsFile, "sections"))).toMatch(/s12.ctf has 9 × 7 cells of 0.5 × 0.5/);
});

describe("a run of a scan", () => {
  const flow = (options) => evolveLabelsSync(map, { time: 2, ...options }).labels.data;
  const { orientations } = map.metadata;

  test.each([
    [{}, { orientations }],
    [{ twins: true }, { orientations, twins: true }],
    [{ twins: { tension: 0.5, mobility: 0.5 } }, { orientations, twins: { tension: 0.5, mobility: 0.5 } }],
    [
      { mobilityLaw: "humphreys", cutoff: 20 },
      { orientations: { ...orientations, mobility: "humphreys", cutoff: 20 } },
    ],
    [{ frozen: ["ti"] }, { orientations, frozen: [4] }],
  ])("with %j is the library's flow", async (flags, options) => {
    await call(runFile, "scan.ctf", { ...flags, time: 2, output: "run.npy" });
    expect(await cellsOf("run.npy")).toEqual(flow(options));
    expect(await cellsOf("run.npy")).not.toEqual(flow({}));
  });

  test("is that of its labels with its table", async () => {
    await call(grainsFile, "scan.ctf", { output: "own.nrrd", table: "own.csv" });
    await call(runFile, "own.nrrd", { orientations: "own.csv", twins: true, time: 2, output: "again.npy" });
    expect(await cellsOf("again.npy")).toEqual(flow({ orientations, twins: true }));
  });

  test("gives each nucleus a crystal of its parent's phase, the same in every output", async () => {
    const flags = { energy: 8, frozen: ["Ti"], nucleation: { count: 3, radius: 0.75, seed: 2 }, time: 0.1 };
    await call(runFile, "scan.ctf", { ...flags, output: "new.ang", table: "new.csv" });
    await call(runFile, "scan.ctf", { ...flags, output: "new.vti", material: "new.yaml" });
    const nuclei = rowsOf("new.csv").filter(({ source }) => source === "");
    expect(nuclei.map(({ phase }) => phase)).toEqual(["Nickel", "Nickel", "Nickel"]);
    const [ids, { data, metadata }] = [await cellsOf("new.vti"), await readGrid(at("new.ang"))];
    for (const nucleus of nuclei) {
      const written = metadata.orientations.euler.get(data[ids.indexOf(nucleus.label)]);
      expect(angleBetween(written, anglesOf(nucleus))).toBeLessThan(1e-3);
      expect(readFileSync(at("new.yaml"), "utf8")).toMatch(new RegExp(`phase: "Nickel".*# label ${nucleus.label}\n`));
    }
  });

  test("keeps its pores, which stay unindexed", async () => {
    await call(runFile, "scan.ctf", { minPore: 50, time: 2, output: "pores.ctf", table: "pores.csv" });
    expect((await readGrid(at("pores.ctf"))).metadata.scan.unindexed).toBe(DISK);
    expect(rowsOf("pores.csv")[0]).toMatchObject({ label: 0, phase: "", phi1: "", volume: DISK / 16 });
  });

  test("says when its angles go to a program with other axes", async () => {
    const notesOf = async (flags) => (await call(runFile, "scan.ctf", { time: 0, ...flags })).notes;
    const pair = { output: "grid.vti", material: "material.yaml" };
    for (const flags of [pair, { output: "edax.ang" }]) expect(await notesOf(flags)).toContain('`frame: "oxford"`');
    for (const flags of [{ ...pair, frame: "oxford" }, { output: "same.ctf" }])
      expect(await notesOf(flags)).not.toContain("`frame");
  });
});

test.each([
  ["0.12um", 0.12e-6],
  ["40nm", 40e-9],
  ["2mm", 2e-3],
])("in SI units, a disk on cells of %s follows dR/dt = M (ΔE − σ/R)", async (cell, metres) => {
  await writeGrid(
    at("disk.npy"),
    gridOf(Uint8Array, [64, 64], (x, y) => 1 + (Math.hypot(x - 31.5, y - 31.5) < 24)),
  );
  const [tension, mobility] = [0.8, 4e-14];
  const [energy, time] = [tension / (60 * metres), (180 * metres ** 2) / (tension * mobility)];
  writeFileSync(at("stored.csv"), `1,${energy}\n`);
  const flags = { units: "si", spacing: [cell], tension, mobility, energy: "stored.csv", time };
  await call(runFile, "disk.npy", { ...flags, output: "disk.nrrd" });
  let radius = 24 * metres;
  for (let step = 0; step < 1000; step++) radius += (time / 1000) * mobility * (energy - tension / radius);
  const { data, spacing } = await readGrid(at("disk.nrrd"));
  expect(Math.abs(Math.sqrt(data.filter((label) => label === 2).length / Math.PI) - radius / metres)).toBeLessThan(
    0.25,
  );
  expect(spacing[0]).toBe(Number.parseFloat(cell));
});

test("crystals follow their grains through fill and splitIds, into every output", async () => {
  // The id 7 has two bodies, and −1 marks unindexed cells.
  const idAt = (x, y) => (x === 3 && y === 2 ? -1 : [7, 20, 7][Math.floor(x / 6)]);
  await writeGrid(at("ids.npy"), gridOf(Int16Array, [6, 18], idAt));
  const quoted = `"'${ODD_NAME.replaceAll('"', '""')}"`;
  writeFileSync(
    at("ids.csv"),
    `label,phase,symmetry,phi1,Phi,phi2\n7,${quoted},6/mmm,${ANGLES[0]}\n20,Ni,m-3m,${ANGLES[1]}\n-1,,,,,\n`,
  );
  const flags = { orientations: "ids.csv", fill: [-1], splitIds: true, time: 0, table: "split.csv" };
  const expected = [ANGLES[0], ANGLES[1], ANGLES[0]];
  for (const output of ["split.ang", "split.ctf"]) {
    await call(runFile, "ids.npy", { ...flags, output });
    const { euler, phases } = (await readGrid(at(output))).metadata.orientations;
    for (const [k, angles] of expected.entries()) expect(angleBetween(euler.get(k + 1), angles)).toBeLessThan(1e-3);
    expect([...phases.values()].map(({ symmetry }) => symmetry)).toEqual(["hexagonal", "cubic", "hexagonal"]);
  }
  const rows = rowsOf("split.csv");
  expect(rows.map(({ label, source, phase, volume }) => [label, source, phase, volume])).toEqual([
    [1, 7, `'${ODD_NAME}`, 36],
    [2, 20, "Ni", 36],
    [3, 7, `'${ODD_NAME}`, 36],
  ]);
  expect(rows.map(anglesOf)).toEqual(expected);

  await call(runFile, "ids.npy", { ...flags, output: "split.vti" });
  const phases = (await readGrid(at("split.vti"), { member: "phase" })).data;
  expect([phases[0], phases[6], phases[12]]).toEqual([1, 2, 1]);
  await call(runFile, "split.vti", { orientations: "split.csv", time: 0, table: "twice.csv" });
  expect(rowsOf("twice.csv")).toEqual(rows.map((row) => ({ ...row, source: row.label })));
});

test.each([
  [grainsFile, "plain.npy", {}, /is no scan/],
  [grainsFile, "scan.ctf", { output: "refused.npy", material: "refused.yaml" }, /name a .vti/],
  [grainsFile, "scan.ctf", { table: "scan.ctf" }, /would be overwritten/],
  [grainsFile, "scan.ctf", { output: "scan.ctf" }, /would destroy all else that was measured/],
  [runFile, "plain.npy", { time: 1, twins: true }, /holds no orientations/],
  [runFile, "plain.npy", { time: 1, output: "refused.vti", material: "refused.yaml" }, /these labels have none/],
  [runFile, "plain.npy", { time: 1, as: "labels", output: "refused.ctf" }, /these labels have none/],
  [runFile, "plain.npy", { time: 1, units: "si" }, /needs a unit of length.*spacing/],
  [runFile, "plain.npy", { time: 1, orientations: "scan.ctf" }, /is a scan, whose grains have no ids/],
  [runFile, "scan.ctf", { time: 1, frozen: ["Iron"] }, /its phases are.*Nickel.*Ti/],
])("what cannot be done is refused before anything is written (%#)", async (command, input, flags, message) => {
  await writeGrid(at("plain.npy"), gridOf(Uint8Array, [4, 6], Number));
  expect(await refusalOf(call(command, input, flags))).toMatch(message);
  expect(["npy", "vti", "yaml", "ctf"].filter((ending) => existsSync(at(`refused.${ending}`)))).toEqual([]);
});
