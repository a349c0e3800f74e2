import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { describeLabels, evolveLabelsSync, fillLabels, voronoi } from "../../dist/index.js";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { drawnLines, mapped, scattered, shareEqual, withParticles } from "../grains/support.js";
import { gridOf, scratch } from "../io/support.js";
import { cellsOf, commandIn } from "./support.js";

const at = scratch();
const mcflow = commandIn(at());
const read = (name) => readGrid(at(name), { as: "labels" });

const clean = voronoi({ shape: [128, 128], grains: 40, seed: 2 });
const grown = evolveLabelsSync(clean, { time: 60 }).labels;
const twin = (width) => gridOf(Int32Array, [64, 48], (_, y) => 1 + (y >= 26 && y < 26 + width));
/** Twelve ids, of which no two neighbours have the same. */
const reused = new Map();
for (const [label, { neighbours }] of describeLabels(clean)) {
  const taken = Array.from(neighbours.keys(), (other) => reused.get(other));
  reused.set(
    label,
    Array.from({ length: 12 }, (_, k) => ((label + k) % 12) + 1).find((id) => !taken.includes(id)),
  );
}
const maps = {
  "clean.npy": clean,
  "twin.npy": twin(5),
  "thin-twin.npy": twin(3),
  "pores.npy": withParticles(clean, { count: 12, radius: 3, label: 999 }),
  "unindexed.npy": scattered(clean, 0.3),
  "unindexed-pores.npy": withParticles(scattered(clean, 0.3), { count: 12, radius: 3, label: 999 }),
  "negative.npy": scattered(clean, 0.1, -1),
  "repeated-ids.npy": mapped(clean, (label) => reused.get(label)),
  "drawn-boundaries.png": drawnLines(clean),
  "ids-from-zero.npy": mapped(clean, (label) => label - 1),
};

beforeAll(async () => {
  for (const [name, grid] of Object.entries(maps)) await writeGrid(at(name), grid);
});

let runs = 0;

/** The summary and the result of a run for a time of 60. */
async function run(line) {
  const output = `result-${runs++}.npy`;
  const summary = await mcflow.json(`run ${line} --time 60 -o ${output}`);
  return { ...summary, result: await read(output) };
}

/** The share of the cells that lie in the grain which covers most of theirs in the clean run, whatever its id. */
function likeness({ data }) {
  const overlaps = cellsOf({ data: data.map((label, cell) => 1000 * label + grown.data[cell]) });
  const best = new Map();
  for (const [pair, cells] of overlaps) {
    const label = Math.floor(pair / 1000);
    best.set(label, Math.max(best.get(label) ?? 0, cells));
  }
  return [...best.values()].reduce((sum, cells) => sum + cells) / data.length;
}

describe.concurrent("a measured map", () => {
  test("keeps a twin of 5 cells, and has nothing to say of it", async () => {
    const { result, warning } = await run("twin.npy --as labels");
    expect(result.data).toEqual(maps["twin.npy"].data);
    expect(warning).toBeUndefined();
  });

  test("warns of a thinner twin, and keeps it with the flag that the warning names", async () => {
    const { labels, warning: advice } = await run("thin-twin.npy --as labels");
    expect(labels.after).toBe(1);
    const [flag] = advice.match(/(?<=the label 2 is too thin .*)--refine \d+/);
    const { result, warning } = await run(`thin-twin.npy --as labels ${flag}`);
    expect(result.data).toEqual(maps["thin-twin.npy"].data);
    expect(warning).toBeUndefined();
  });

  test("keeps the very cells of its pores, if they are frozen", async () => {
    expect((await run("pores.npy --as labels")).notes).toContain("--frozen 999");
    const pores = ({ data }) => data.map((label) => label === 999);
    for (const input of ["pores.npy", "unindexed-pores.npy --fill 0"]) {
      const { result, notes } = await run(`${input} --frozen 999`);
      expect(pores(result)).toEqual(pores(maps["pores.npy"]));
      expect(shareEqual(result, maps["pores.npy"])).toBeLessThan(0.95);
      expect(notes).not.toContain("--");
    }
  });

  test.each([
    ["unindexed.npy", "--fill 0"],
    ["negative.npy", "--fill -1"],
    ["repeated-ids.npy", "--split-ids"],
    ["drawn-boundaries.png", "--as boundaries"],
  ])("%s gets a note that names %s, and with that runs as the clean map does", async (name, flag) => {
    expect((await run(name)).notes).toContain(flag);
    const { result, labels, notes } = await run(`${name} ${flag}`);
    expect(likeness(result)).toBeGreaterThan(name.endsWith(".png") ? 0.94 : 0.98);
    expect(Math.abs(labels.after - cellsOf(grown).size)).toBeLessThanOrEqual(1);
    expect(notes).not.toContain("--");
  });

  test("has a polygon for its grain 0, if nothing is the background", async () => {
    const polygons = async (flag, name) => {
      const { notes, labels } = await run(`ids-from-zero.npy --as labels --mesh ${name} ${flag}`);
      return { notes, missing: labels.after - JSON.parse(readFileSync(at(name), "utf8")).features.length };
    };
    expect(await polygons("", "a.geojson")).toEqual({
      missing: 1,
      notes: expect.stringContaining("--background none"),
    });
    expect((await polygons("--background none", "b.geojson")).missing).toBe(0);
  });
});

describe.concurrent("a material", () => {
  const euler = new Map(Array.from({ length: 40 }, (_, k) => [k + 1, [7.25 * (k % 5), 3.5 * (k % 3), 0]]));
  const orientations = { euler, symmetry: "hexagonal", cutoff: 20 };

  beforeAll(() => {
    const rows = Array.from(euler, (row) => row.flat().join(";").replaceAll(".", ","));
    writeFileSync(at("euler.csv"), `Titanium\r\n\r\nlabel;phi1;Phi;phi2\r\n${rows.join("\r\n")}\r\n`);
    writeFileSync(at("pairs.csv"), "a,b,tension,mobility\ndefault,,0.8,0.5\n1,2,0.6,1\n3,9,1,0.1\n");
    writeFileSync(at("energy.csv"), "4,-0.1\n7,0.05\n");
    writeFileSync(at("wetting.csv"), "1,2,2.5\n");
    writeFileSync(at("short.csv"), "1,10,20,30\n");
  });

  const pairs = (usual, first, second) => ({
    default: usual,
    pairs: [
      [1, 2, first],
      [3, 9, second],
    ],
  });
  test.each([
    ["--orientations euler.csv --symmetry hexagonal --cutoff 20 --mobility 0.5", { orientations, mobility: 0.5 }],
    [
      "--tension pairs.csv --mobility pairs.csv --energy energy.csv --redistancing profile",
      {
        tension: pairs(0.8, 0.6, 1),
        mobility: pairs(0.5, 1, 0.1),
        energy: new Map([
          [4, -0.1],
          [7, 0.05],
        ]),
      },
    ],
  ])("%s gives what the library does", async (flags, options) => {
    const { result } = await run(`negative.npy --fill -1 ${flags}`);
    const filled = fillLabels(maps["negative.npy"], { missing: [-1] });
    expect(result.data).toEqual(evolveLabelsSync(filled, { time: 60, ...options }).labels.data);
    expect(shareEqual(result, grown)).toBeLessThan(0.98);
  });

  test("passes its orientations on to the bodies of a split id", async () => {
    const { result } = await run("repeated-ids.npy --split-ids --orientations euler.csv --symmetry cubic");
    expect(cellsOf(result).size).toBeGreaterThan(30);
  });

  test("that would wet a boundary gets a warning", async () => {
    const { warning, notes } = await run("clean.npy --tension wetting.csv");
    expect(warning).toMatch(/label \d+ will wet the boundary between 1 and 2/);
    expect(notes).toContain("warning: ");
  });

  test.each([
    ["--orientations short.csv --symmetry cubic", "short.csv has no row for 39 labels"],
    ["--orientations euler.csv", "--orientations needs --symmetry"],
    ["--tension energy.csv", "--tension energy.csv: row 1"],
    ["--frozen 77", "--frozen names the label 77, which no cell has"],
    ["--refine 1.5", "refine"],
    ["--frames frame.npy", "%d"],
  ])("with %s is refused", async (flags, message) => {
    const { code, stderr } = await mcflow(`run clean.npy --time 1 ${flags}`);
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

test("frames, charts and plots leave the run as it is", async () => {
  const { result } = await run("clean.npy --every 25 --frames frame-%03d.npy --charts charts.svg --plot plot.svg");
  expect(result.data).toEqual(grown.data);
  const names = readdirSync(at()).filter((name) => name.startsWith("frame-"));
  expect(names).toEqual([0, 1, 2, 3].map((index) => `frame-00${index}.npy`));
  expect((await read(names[0])).data).toEqual(clean.data);
  expect((await read(names[3])).data).toEqual(grown.data);
  expect(readFileSync(at("charts.svg"), "utf8")).toContain(`t = 60, ${cellsOf(grown).size} grains`);
});

test("finer cells give the same flow, on the cells of the input", async () => {
  const { result, volume } = await run("clean.npy --refine 2");
  expect(1 - shareEqual(result, grown)).toBeLessThan((1 - shareEqual(clean, grown)) / 3);
  expect(volume.after).toBe(128 * 128);
});

test("info writes the table of the grains", async () => {
  await mcflow.json("info clean.npy --table table.csv");
  const [, ...rows] = readFileSync(at("table.csv"), "utf8").trim().split("\n");
  expect(new Map(rows.map((row) => row.split(",", 2).map(Number)))).toEqual(cellsOf(clean));
});
