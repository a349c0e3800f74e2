import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { evolveLabelsSync, evolveSync, voronoi } from "../../dist/index.js";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { coverage, inDisk, pngOf, RADIUS } from "../io/pictures.js";
import { count, distinct, gridOf, scratch } from "../io/support.js";
import { cellsOf, commandIn, facesOf, main } from "./support.js";

const at = scratch();
const mcflow = commandIn(at());
const text = (name) => readFileSync(at(name), "utf8");
const AREA = Math.PI * RADIUS ** 2;

const field = gridOf(Float32Array, [40, 48], (x, y) => Math.hypot(x - 22.2, y - 19.4) - RADIUS);
const grains = voronoi({ shape: [40, 48], grains: 14, seed: 2 });
const directions = [
  [0, 1, 0],
  [-1, 0, 0],
  [0, 0, 1],
];
const rough = (x, y, z) => Math.hypot(x - 13, y - 13, 2 * z - 13) < 9 + ((7 * x + 13 * y + 5 * z) % 3) - 1;
const organs = gridOf(Int16Array, [14, 27, 27], (x, y, z) => (rough(x, y, z) ? (x < 13 ? 300 : -4) : 0), {
  spacing: [2, 1, 1],
  orientation: { origin: [100, 200, 300], directions, space: "LPS" },
  metadata: { unit: "mm", keyValues: { Segment0_Name: "liver\u001b[2J", Segment0_LabelValue: "300" } },
});

writeFileSync(
  at("disk.png"),
  pngOf((x, y) => 255 - 255 * coverage(x, y)),
);
writeFileSync(
  at("crisp.png"),
  pngOf((x, y) => 200 * inDisk(x, y)),
);
await writeGrid(at("field.npy"), field);
await writeGrid(at("grains.npy"), { ...grains, data: BigInt64Array.from(grains.data, BigInt) });
await writeGrid(at("organs.seg.nrrd"), organs);

describe.concurrent("run", () => {
  test("takes a dark disk for the shape, which loses area at 2π", async () => {
    const summary = await mcflow.json(
      "run disk.png --time 20 --tolerance 0.05 --every 5 -o out.png --plot out.svg --csv out.csv",
    );
    expect(summary).toMatchObject({ time: 20, steps: expect.any(Number), extinct: false, backend: "native" });
    expect(summary.notes).toMatch(/48 × 40 cells, taken as a mask.*inside is the dark side/);
    expect(summary.volume.before / AREA).toBeCloseTo(1, 2);
    expect((AREA - summary.volume.after) / (2 * Math.PI * 20)).toBeCloseTo(1, 1);
    const { data } = await readGrid(at("out.png"));
    expect(distinct(data)).toEqual([0, 255]);
    expect(count(data, 0) / summary.volume.after).toBeCloseTo(1, 1);
    expect(text("out.csv").match(/^\d+/gm)).toEqual(["0", "5", "10", "15", "20"]);
    expect(text("out.svg")).toContain("<svg");
  });

  test("gives a field the bits that the library gives, with flags for options", async () => {
    const flags = "--kernel heat --time-step 2 --redistancing closest-point --forcing -0.1 --boundary periodic";
    await mcflow.json(`run field.npy --time 8 ${flags} --spacing 0.8,1 --max-memory 1GB --threads 1 -o field-out.npy`);
    const options = { time: 8, kernel: "heat", timeStep: 2, redistancing: "closestPoint", forcing: -0.1 };
    const expected = evolveSync({ ...field, spacing: [1, 0.8] }, { ...options, boundary: "periodic" });
    expect((await readGrid(at("field-out.npy"))).data).toEqual(expected.field.data);
  });

  test("gives labels the ids that the library gives, in their own type", async () => {
    const summary = await mcflow.json("run grains.npy --as labels --time 20 -o grains-out.npy");
    const { labels, volumes } = evolveLabelsSync(grains, { time: 20 });
    expect(summary.labels).toEqual({ before: 14, after: volumes.size });
    expect((await readGrid(at("grains-out.npy"))).data).toEqual(BigInt64Array.from(labels.data, BigInt));
  });

  test("reads obstacles, speeds and weights from files", async () => {
    await writeGrid(
      at("core.png"),
      gridOf(Uint8Array, [40, 48], (x, y) => 255 * (Math.hypot(x - 22, y - 19) < 6)),
    );
    await writeGrid(
      at("speed.npy"),
      gridOf(Float32Array, [40, 48], () => -0.5),
    );
    await writeGrid(at("weights.npy"), { data: Float64Array.of(0, 0.2, 0, 0.2, 0.2, 0.2, 0, 0.2, 0), shape: [3, 3] });
    await mcflow.json(
      "run crisp.png --time 30 --keep-inside core.png --forcing speed.npy --kernel weights.npy -o held.png",
    );
    const [held, core] = await Promise.all([readGrid(at("held.png")), readGrid(at("core.png"))]);
    expect(held.data).toEqual(core.data.map((grey) => grey && 200));
  });

  test("reports extinction in words, on the backend that was asked for, and can be quiet", async () => {
    const { code, stdout, stderr } = await mcflow(
      "run crisp.png --time 500 --tolerance 0.5 --backend wasm -q -o gone.tif",
    );
    expect([code, stderr.replace(/^warning.*\n/, "")]).toEqual([0, ""]);
    expect(stdout).toMatch(/^time 7\d.* on wasm; volume \d+.* → 0;.* no boundary is left\n$/);
    expect(distinct((await readGrid(at("gone.tif"))).data)).toEqual([0]);
  });

  test("writes a checkpoint at Ctrl-C, and goes on from it to the same bytes", async () => {
    const line = "run disk.png --time 300 --keep-volume total --every 100";
    const flags = "-o resumed.png --csv resumed.csv --checkpoint saved --checkpoint-every 1000000";
    const child = spawn(process.execPath, [main, ...`${line} ${flags}`.split(" ")], { cwd: at() });
    const closed = once(child, "close");
    while (child.exitCode === null && !existsSync(at("saved.frames/0"))) await sleep(2);
    child.kill("SIGINT");
    expect(await closed).toEqual([130, null]);
    expect([existsSync(at("saved")), existsSync(at("resumed.png"))]).toEqual([true, false]);
    expect((await mcflow.json(`${line} ${flags}`)).notes).toContain("going on from saved");
    await mcflow.json(`${line} -o unbroken.png --csv unbroken.csv`);
    expect([text("resumed.png"), text("resumed.csv")]).toEqual([text("unbroken.png"), text("unbroken.csv")]);
  });
});

describe.concurrent("smooth", () => {
  test("keeps the ids, volumes, place and names of labels, and meshes them in the world", async () => {
    const summary = await mcflow.json("smooth organs.seg.nrrd --radius 2 -o smooth.seg.nrrd --mesh organs.obj");
    expect(summary).toMatchObject({ radius: 2, labels: { before: 3, after: 3 } });
    const smoothed = await readGrid(at("smooth.seg.nrrd"));
    expect(smoothed).toMatchObject({ ...organs, data: expect.any(Int16Array) });
    for (const [label, cells] of cellsOf(organs)) expect(cellsOf(smoothed).get(label) / cells).toBeCloseTo(1, 1.5);
    expect(facesOf(smoothed)).toBeLessThan(0.8 * facesOf(organs));
    const vertices = [...text("organs.obj").matchAll(/^v (\S+) (\S+) (\S+)/gm)];
    for (const [axis, centre] of [87, 213, 313].entries()) {
      const mean = vertices.reduce((sum, vertex) => sum + Number(vertex[axis + 1]), 0) / vertices.length;
      expect(Math.abs(mean - centre)).toBeLessThan(1);
    }
  });

  test("keeps a mask's values and area, unless it is told to let it shrink", async () => {
    const kept = await mcflow.json("smooth crisp.png -o kept.png --plot kept.svg");
    expect(kept.volume.after / kept.volume.before).toBeCloseTo(1, 2);
    expect(cellsOf(await readGrid(at("kept.png"))).get(200)).toBe(kept.volume.after);
    const { volume } = await mcflow.json("smooth crisp.png -o shrunk.png --radius 6 --no-keep-volume");
    expect((volume.before - volume.after) / (Math.PI * 36)).toBeCloseTo(1, 0.7);
  });
});

describe.concurrent("info and doctor", () => {
  test("info gives the geometry and the labels", async () => {
    const report = await mcflow.json("info organs.seg.nrrd");
    const geometry = { shape: [14, 27, 27], spacing: [2, 1, 1], unit: "mm", orientation: organs.orientation };
    expect(report).toMatchObject({ format: "NRRD", type: "int16", kind: "labels", min: -4, max: 300, ...geometry });
    const cells = count(organs.data, 300);
    expect(report.labels[2]).toEqual({ id: 300, cells, volume: 2 * cells, name: "liver\u001b[2J" });
    const { stdout } = await mcflow("info organs.seg.nrrd");
    expect(stdout).toMatch(/27 × 27 × 14 cells of 1 × 1 × 2 mm.*liver/s);
    expect(stdout).not.toContain("\u001b");
  });

  test("info describes a photograph too", async () => {
    writeFileSync(
      at("photo.png"),
      pngOf((x, y) => 3 * x + 2 * y),
    );
    expect(await mcflow("info photo.png")).toMatchObject({ code: 0, stdout: expect.stringContaining("--level") });
  });

  test("doctor and run say why the addon does not load", async () => {
    writeFileSync(at("junk.node"), "junk");
    const broken = commandIn(at(), { MCFLOW_ADDON: at("junk.node"), MCFLOW_BACKEND: "" });
    const { code, stdout } = await broken("doctor");
    expect([code, stdout]).toEqual([0, expect.stringMatching(/native +unavailable.*To get it.*wasm +available/s)]);
    expect((await broken.json("run crisp.png --time 1")).notes).toContain("mcflow doctor");
  });
});
