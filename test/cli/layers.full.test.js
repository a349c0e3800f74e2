import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeGrid, readGrid, writeGrid } from "../../dist/io/index.js";
import { expandInputs } from "../../dist/node/files/folder.js";
import { meshFile, runFile, smoothFile } from "../commands/support.js";
import { count, distinct, gridOf, numbers, refusalOf, scratch } from "../io/support.js";
import { commandIn, main } from "./support.js";

const at = scratch();
const mcflow = commandIn(at());

const run = (input, settings, more = {}) => runFile({ input: at(input), settings, ...more });
const layersIn = (name, length) => Promise.all(Array.from({ length }, (_, layer) => readGrid(at(name), { layer })));
const textNrrd = (lines, values) =>
  `NRRD0004\ntype: uchar\nencoding: text\n${lines.join("\n")}\n\n${values.join(" ")}\n`;

/** A square that moves so fast that, as a volume, its frames would hardly touch. */
const square = (x, y, t) => Number(Math.max(Math.abs(x - 8 - 7 * t), Math.abs(y - 10)) < 5);
const moving = gridOf(Uint8Array, [3, 20, 32], square);
writeFileSync(at("moving.nrrd"), textNrrd(["dimension: 3", "sizes: 32 20 3", "kinds: space space time"], moving.data));
await writeGrid(at("moving.npy"), moving);
for (const t of [0, 1, 2]) {
  await writeGrid(
    at(`frame${t}.npy`),
    gridOf(Uint8Array, [20, 32], (x, y) => square(x, y, t)),
  );
}

describe("time points", () => {
  test.each(["tif", "ome.tif", "nrrd", "nii.gz", "mha", "mgz", "pvd", "zarr"])(
    "each flows as it would alone, and all are written as .%s",
    async (ending) => {
      const summary = await run("moving.nrrd", { time: 4 }, { output: at(`all.${ending}`) });
      for (const [t, layer] of (await layersIn(`all.${ending}`, 3)).entries()) {
        const alone = await run(`frame${t}.npy`, { time: 4 }, { output: at("alone.npy") });
        expect(summary.layers[t]).toEqual(alone);
        expect(numbers(layer.data)).toEqual(numbers((await readGrid(at("alone.npy"))).data));
        expect(count(layer.data, 1)).toBeLessThan(81);
      }
      expect(summary.volume.after).toBeCloseTo(summary.layers.reduce((sum, { volume }) => sum + volume.after, 0));
    },
  );

  test("--axes says that an array has them, and each gets its own plot and checkpoint", async () => {
    const line = "run moving.npy --axes tyx --time 4 -o said.npy --plot plot.svg --checkpoint saved";
    const { layers, notes } = await mcflow.json(line);
    expect([layers.length, notes]).toEqual([3, expect.stringContaining("3 time points of 32 × 20 cells")]);
    expect(["plot-0.svg", "plot-2.svg", "saved", "saved.2"].map((name) => existsSync(at(name)))).not.toContain(false);
    expect((await readGrid(at("said.npy"))).shape).toEqual([3, 20, 32]);
  });

  test("an array whose axes are in another order gets them back in that order", async () => {
    const last = gridOf(Uint8Array, [20, 32, 3], (t, x, y) => square(x, y, t));
    await writeGrid(at("last.npy"), last);
    await smoothFile({ input: at("last.npy"), output: at("same.npy"), settings: { axes: "YXT", radius: 0 } });
    expect(await readGrid(at("same.npy"))).toMatchObject(last);
  });

  test("an obstacle may have one grid for all, or one for each", async () => {
    await run("moving.nrrd", { time: 30, keepInside: at("moving.nrrd") }, { output: at("held.tif") });
    expect((await layersIn("held.tif", 3)).map(({ data }) => count(data, 1))).toEqual([81, 81, 81]);
    await writeGrid(
      at("rim.npy"),
      gridOf(Uint8Array, [20, 32], (_, y) => y < 3),
    );
    await run("moving.nrrd", { time: 30, forcing: 2, keepOutside: at("rim.npy") }, { output: at("grown.tif") });
    expect((await layersIn("grown.tif", 3)).map(({ data }) => count(data, 1))).toEqual(Array(3).fill(17 * 32));
    expect(await refusalOf(run("frame0.npy", { time: 1, keepInside: at("moving.nrrd") }))).toMatch(/3 time points/);
  });

  test("dark shapes on white keep their side in a frame that is blank, and in one that they fill", async () => {
    const isDark = (x, y, t) => [false, square(x, y, 0), !square(x, y, 1)][t];
    await writeGrid(
      at("dark.tif"),
      gridOf(Uint8Array, [3, 20, 32], (...cell) => (isDark(...cell) ? 0 : 255)),
    );
    const notes = [];
    const job = { input: at("dark.tif"), output: at("dark.nrrd"), settings: { axes: "TYX", radius: 0 } };
    const { layers } = await smoothFile(job, { onNote: (note) => notes.push(note) });
    expect(layers.map(({ volume }) => volume.after)).toEqual([0, 81, 640 - 81]);
    expect((await layersIn("dark.nrrd", 3)).map(({ data }) => count(data, 0))).toEqual([0, 81, 640 - 81]);
    expect(notes).toEqual([expect.stringContaining("inside is the dark side")]);
  });

  test("a format that holds one grid is refused before the flow", async () => {
    expect(await refusalOf(run("moving.nrrd", { time: 1e9 }, { output: at("one.png") }))).toMatch(/3 time.*`layer`/);
  });
});

test("overlapping segments keep their layers, their names and their overlap", async () => {
  const inBall = (x, y, z, centre) => Number(Math.hypot(x - centre, y - 8, z - 8) < 5.5);
  const both = gridOf(Uint8Array, [16, 16, 40], (k, y, z) => inBall(k >> 1, y, z, k % 2 ? 11 : 8));
  const segments = ["liver", "tumour"].flatMap((name, n) =>
    [`Name:=${name}`, `Layer:=${n}`, "LabelValue:=1"].map((pair) => `Segment${n}_${pair}`),
  );
  const box = ["dimension: 4", "sizes: 2 20 16 16", "kinds: list domain domain domain"];
  writeFileSync(at("two.seg.nrrd"), textNrrd([...box, ...segments], both.data));
  await smoothFile({ input: at("two.seg.nrrd"), output: at("smooth.seg.nrrd"), settings: {} });
  await run("two.seg.nrrd", { time: 0.5 }, { output: at("run.seg.nrrd") });
  for (const name of ["smooth.seg.nrrd", "run.seg.nrrd"]) {
    const [liver, tumour] = await layersIn(name, 2);
    expect([liver, tumour].map(({ metadata }) => metadata.keyValues.Segment0_Name)).toEqual(["liver", "tumour"]);
    expect(liver.data.filter((set, cell) => set && tumour.data[cell]).length).toBeGreaterThan(300);
  }
});

test("class scores give labels, and place the walls between the cells", async () => {
  const [radius, centre] = [7.3, [11.2, 11.6, 11.4]];
  const depth = (x, y, z) => radius - Math.hypot(x - centre[0], y - centre[1], z - centre[2]);
  const logit = (x, y, slice) => [0, 2 * depth(x, y, slice % 24), -40][Math.floor(slice / 24)];
  const share = (x, y, slice) =>
    Math.exp(logit(x, y, slice)) / (1 + Math.exp(logit(x, y, 24 + (slice % 24))) + Math.exp(-40));
  await writeGrid(at("shares.npy"), gridOf(Float32Array, [3, 24, 24, 24], share));
  await writeGrid(at("logits.npy"), gridOf(Float32Array, [3, 24, 24, 24], logit));
  await writeGrid(at("chosen.npy"), await readGrid(at("shares.npy"), { as: "labels" }));
  expect((await readGrid(at("chosen.npy"))).data).toEqual(
    gridOf(Uint8Array, [24, 24, 24], (...p) => depth(...p) > 0).data,
  );

  const scatterOf = async (input, settings = {}) => {
    await meshFile({ input: at(input), output: at("ball.obj"), settings });
    const lines = readFileSync(at("ball.obj"), "utf8").match(/^v .*/gm);
    const errors = lines.map((line) => depth(...line.split(" ").slice(1, 4).map(Number)));
    const mean = errors.reduce((a, b) => a + b) / errors.length;
    return Math.sqrt(errors.reduce((sum, error) => sum + (error - mean) ** 2, 0) / errors.length);
  };
  await writeGrid(
    at("soft.npy"),
    gridOf(Float32Array, [24, 24, 24], (x, y, z) => share(x, y, 24 + z)),
  );
  const ofProbabilities = await scatterOf("soft.npy");
  expect(await scatterOf("chosen.npy")).toBeGreaterThan(1.5 * ofProbabilities);
  expect(await scatterOf("shares.npy")).toBeCloseTo(ofProbabilities, 4);
  expect(await scatterOf("logits.npy", { as: "labels", axes: "CZYX" })).toBeCloseTo(ofProbabilities, 4);
});

describe("a folder", () => {
  async function folder(name, grids) {
    mkdirSync(at(name));
    for (const [file, grid] of Object.entries(grids)) await writeGrid(at(`${name}/${file}`), grid);
    for (const stray of ["Thumbs.db", "._s1.png", "notes.txt"]) writeFileSync(at(`${name}/${stray}`), "no grid");
    return at(name);
  }
  const flat = (value) => gridOf(Uint8Array, [4, 6], value);

  test("of slices is a volume, in the order in which people count, and a missing slice is noted", async () => {
    const slices = Object.fromEntries([1, 2, 3, 10].map((z) => [`${z === 2 ? "S" : "s"}${z}.png`, flat(() => z)]));
    const { shape, data } = await readGrid(await folder("slices", slices));
    expect([shape, [0, 24, 48, 72].map((cell) => data[cell])]).toEqual([
      [4, 4, 6],
      [1, 2, 3, 10],
    ]);
    expect((await mcflow("info slices/")).stdout).toMatch(/s10\.png follows s3\.png/);
  });

  test("of masks is one map of labels, in which the smaller of two wins", async () => {
    const masks = { "liver.npy": flat((x) => x < 4), "empty.npy": flat(() => 0), "cyst.npy": flat((x) => x === 1) };
    const { data } = await readGrid(await folder("masks", masks), { as: "labels" });
    expect(numbers(data).slice(0, 6)).toEqual([3, 1, 3, 3, 0, 0]);
    await mcflow.json("smooth masks --as Labels --lock cyst -o masks.seg.nrrd");
    const smoothed = await readGrid(at("masks.seg.nrrd"));
    expect([distinct(smoothed.data), smoothed.metadata.keyValues.Segment2_Name]).toEqual([[0, 1, 3], "liver"]);
  });

  test("or a pattern that no shell expanded stands for its files in a batch", async () => {
    const top = await folder("cases", {
      "b10.png": flat(() => 0),
      "b9.nii.gz": flat(() => 0),
      "c [1].mhd": flat(() => 0),
    });
    await folder("cases/deep", { "b1.png": flat(() => 0) });
    const expanded = (input) => expandInputs([at(input)]).map((path) => relative(top, path).replaceAll(sep, "/"));
    expect(expanded("cases")).toEqual(["b9.nii.gz", "b10.png", "c [1].mhd"]);
    expect(expanded("cases/b*")).toEqual(["b9.nii.gz", "b10.png"]);
    expect(expanded("cases/**/b[0-9]*.png")).toEqual(["b10.png", "deep/b1.png"]);
    expect(expanded("cases/c [1].mhd")).toEqual(["c [1].mhd"]);
    expect(() => expanded("cases/*.tif")).toThrow(/no file matches/);
    const { code, stderr } = await mcflow("batch cases cases/deep/*.png --time 1 --out-dir done");
    expect(code, stderr).toBe(0);
    expect(readdirSync(at("done")).sort()).toEqual(["b1.png", "b10.png", "b9.nii.gz", "c [1].mhd", "c [1].raw"]);
  });

  test("of unequal grids is refused by their names", async () => {
    const path = await folder("unequal", { "a.png": flat(() => 0), "b.png": gridOf(Uint8Array, [4, 5], () => 0) });
    expect(await refusalOf(readGrid(path))).toMatch(/a\.png has 6 × 4 cells, but b\.png has 5 × 4/);
  });
});

test("the file of an option is matched to the input by its place in the world", async () => {
  const place = (directions, origin = [0, 0]) => ({ spacing: [1, 1], orientation: { origin, directions } });
  const [x, y] = [
    [1, 0],
    [0, 1],
  ];
  const push = (i, j) => 0.5 * (i > 9) - 0.3 * (j > 11);
  await writeGrid(at("shape.nii"), { ...(await readGrid(at("frame0.npy"))), ...place([x, y]) });
  const speeds = {
    "same.nii": gridOf(Float32Array, [20, 32], push, place([x, y])),
    "mirrored.nrrd": gridOf(Float32Array, [20, 32], (i, j) => push(31 - i, j), place([[-1, 0], y], [31, 0])),
    "swapped.mha": gridOf(Float32Array, [32, 20], (i, j) => push(j, i), place([y, x])),
    "elsewhere.nii": gridOf(Float32Array, [20, 32], push, place([x, y], [3, 0])),
  };
  for (const [name, grid] of Object.entries(speeds)) await writeGrid(at(name), grid);
  for (const spacing of [undefined, [0.8]]) {
    const pushed = (name) => run("shape.nii", { time: 3, forcing: at(name), spacing });
    const expected = await pushed("same.nii");
    expect([await pushed("mirrored.nrrd"), await pushed("swapped.mha")]).toEqual([expected, expected]);
    expect(await refusalOf(pushed("elsewhere.nii"))).toMatch(/elsewhere\.nii: it and .*shape\.nii lie differently/);
  }
});

test.each([
  ["growth.pvd", "growth.pvd"],
  ["step_%03d.vti", "step.pvd"],
])("--frames %s lists its frames with their times in %s", async (pattern, collection) => {
  await run("frame0.npy", { time: 0.5, every: 0.2 }, { frames: at(pattern), output: at("end.npy") });
  const { data, metadata } = await readGrid(at(collection), { layer: 3 });
  expect([data, metadata.times]).toEqual([(await readGrid(at("end.npy"))).data, [0, 0.2, 0.4, 0.5]]);
});

test("commands read standard input and write standard output, and say the rest elsewhere", async () => {
  const pipe = (input, line) => execFileSync(process.execPath, [main, ...line.split(" ")], { input, stdio: "pipe" });
  const png = await encodeGrid(await readGrid(at("frame0.npy")), "png");
  const evolved = pipe(png, "run - --time 4 --spacing 1mm --max-shift 1cm -o - --json");
  await run("frame0.npy", { time: 4, maxShift: 10 }, { output: at("direct.npy") });
  expect(await readGrid(evolved)).toMatchObject({
    data: (await readGrid(at("direct.npy"))).data,
    metadata: { format: "PNG" },
  });
  const stdin = process.platform === "win32" ? "-" : "/dev/stdin";
  const smoothed = pipe(evolved, `smooth ${stdin} -o - --format NII.gz`);
  expect(JSON.parse(pipe(smoothed, "info - --json"))).toMatchObject({ format: "NIfTI", size: [32, 20], unit: "mm" });
  expect(() => pipe("", "info -")).toThrow(/mcflow: cannot read standard input: it is empty/);
});
