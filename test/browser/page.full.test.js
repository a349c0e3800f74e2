import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { voronoi } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { mcflow, project, scratchFolder } from "../node/support.js";
import { command, countPixels, describePage, downloadBy, drop, expectStatus, fillFlag, play, visit } from "./driver.js";

const grains = voronoi({ shape: [12, 24, 28], spacing: [2, 1, 1], grains: 7, seed: 2 });
const directions = [
  [-1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const organs = {
  ...grains,
  data: Int16Array.from(grains.data, (id, cell) => (cell % 97 === 0 ? 30 : 10 * (id % 4))),
  orientation: { origin: [5, -3, 40], directions, space: "RAS" },
  metadata: { unit: "mm" },
};

const picture = ([height, width], valueAt, Type = Uint8Array) => ({
  shape: [height, width],
  data: Type.from({ length: height * width }, (_, cell) => valueAt(cell % width, Math.floor(cell / width))),
});
const disk = picture([64, 64], (x, y) => (Math.hypot(x - 31.5, y - 31.5) < 20 ? 255 : 0));

async function written(name, grid) {
  const path = join(scratchFolder(), name);
  await writeGrid(path, grid);
  return path;
}

async function opened(...paths) {
  const page = await visit();
  await drop(page, ...paths);
  await expectStatus(page, /Smoothed/);
  return page;
}

const resultOn = async (page, options) => readGrid((await downloadBy(page, "Result")).bytes, options);
const beside = (path, name) => join(path, "..", name);

describePage("the page", () => {
  test("goes from a dropped scan to the command's cells, table and meshes, and keeps them when a bad file comes", async () => {
    const input = await written("organs.nii.gz", organs);
    const [output, mesh, cut] = ["out.nii.gz", "out.stl", "cut.nii.gz"].map((name) => beside(input, name));
    const page = await opened(input);
    for (const _ of [1, 2]) await page.getByRole("slider", { name: "Radius" }).press("ArrowRight");
    // A download that is asked for in mid-work waits for it.
    const result = await downloadBy(page, "Result");
    await expectStatus(page, /Saved organs-smooth-r2.5.nii.gz/);
    const { changed, worst } = JSON.parse(
      (await command("smooth", input, "-o", output, "--radius", 2.5, "--json")).words,
    );
    expect(changed).toBeGreaterThan(20);
    expect(await readGrid(result.bytes)).toEqual(await readGrid(output));
    const [label, , , , dice] = await page.locator("tbody tr:first-child > *").allTextContents();
    expect([label, dice]).toEqual([String(worst.label), worst.dice.toFixed(3)]);
    for (const labels of [
      ["10", "20", "30"],
      ["30", "20", "10"],
    ]) {
      await page.getByRole("button", { name: "Label" }).click();
      expect(await page.locator("tbody th").allTextContents()).toEqual(labels);
    }

    await command("mesh", output, "-o", mesh);
    expect((await downloadBy(page, /^Mesh/)).bytes.equals(readFileSync(mesh))).toBe(true);
    // A canvas that shows only its background makes a PNG of a few hundred bytes.
    const facing = await page.locator("#surface-after").screenshot();
    expect(facing.length).toBeGreaterThan(5000);
    await page.press("#surface-before", "ArrowLeft");
    const hasTurned = async () => !facing.equals(await page.locator("#surface-after").screenshot());
    await expect.poll(hasTurned, { timeout: 30_000 }).toBe(true);

    await page.getByRole("button", { name: "20", exact: true }).press("Enter");
    expect(await page.textContent("#before-title")).toBe("Before: label 20");
    await command("mesh", output, "-o", mesh, "--only", 20);
    const alone = await downloadBy(page, "Mesh of 20");
    expect([alone.name, alone.bytes.equals(readFileSync(mesh))]).toEqual(["organs-smooth-r2.5-20.stl", true]);

    writeFileSync(cut, readFileSync(input).subarray(0, 300));
    await drop(page, cut);
    await expectStatus(page, /did not work/);
    expect(await page.getByRole("alert").textContent()).toMatch(/^cannot read cut.nii.gz: .*(truncated|damaged)/);
    expect(await downloadBy(page, "Result")).toEqual(result);

    await fillFlag(page, "smooth-options", "--lock", "10");
    await page.press("#radius", "Enter");
    expect((await downloadBy(page, "Result")).name).toBe("organs-smooth-r2.5-2.nii.gz");

    // So a browser names a second download.
    await page.setInputFiles("#file", { name: "two.nii (1).gz", mimeType: "", buffer: readFileSync(input) });
    await expectStatus(page, /Smoothed/);
    expect((await downloadBy(page, "Result")).name).toBe("two (1)-smooth-r2.nii.gz");
  });

  test("shows and saves all layers of overlapping segments, on a narrow screen, and keeps their names as text", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const input = join(scratchFolder(), `${markup}.seg.nrrd`);
    const segments = [markup, "lesion"].map(
      (name, k) => `Segment${k}_LabelValue:=1\nSegment${k}_Layer:=${k}\nSegment${k}_Name:=${name}`,
    );
    const fields = "type: uint8\ndimension: 3\nsizes: 2 64 64\nkinds: list domain domain\nencoding: raw";
    const cells = [...disk.data].flatMap((value, cell) => [
      value & 1,
      value & Number(cell % 64 > 30 || cell % 53 === 0),
    ]);
    writeFileSync(
      input,
      Buffer.concat([Buffer.from(`NRRD0004\n${fields}\n${segments.join("\n")}\n\n`), Uint8Array.from(cells)]),
    );
    const server = mcflow("view", input, "--port", 0);
    await server.prints(/^http.*\n/);
    const page = await visit(server.stdout.trim(), { width: 340, height: 640 });
    await expectStatus(page, /Smoothed/);
    expect(await page.textContent("#name")).toBe(`${markup}.seg.nrrd`);
    expect((await page.locator("tbody th").allTextContents()).sort()).toEqual([`1 ${markup}`, "1 lesion"]);
    expect(await page.locator("img").count()).toBe(0);
    expect(await page.textContent("#command")).toContain(`smooth '${markup}.seg.nrrd' --radius 2`);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);

    await page.selectOption("#layer", "1");
    await expectStatus(page, /Smoothed/);
    expect(await page.locator("tbody th").allTextContents()).toEqual(["1 lesion"]);
    const output = beside(input, "out.seg.nrrd");
    await command("smooth", input, "-o", output);
    const { bytes } = await downloadBy(page, "Result");
    for (const layer of [0, 1]) expect(await readGrid(bytes, { layer })).toEqual(await readGrid(output, { layer }));
  });

  test("takes a header together with its data, and smooths every time point", async () => {
    const folder = scratchFolder();
    const [header, data, output] = ["cells.nhdr", "cells.raw", "out.nrrd"].map((name) => join(folder, name));
    const fields = "type: uint8\ndimension: 3\nsizes: 28 24 3\nkinds: domain domain time\nencoding: raw";
    writeFileSync(header, `NRRD0004\n${fields}\ndata file: cells.raw\n`);
    writeFileSync(data, Uint8Array.from(organs.data.subarray(0, 3 * 672)));
    const page = await visit();
    await page.setInputFiles("#file", header);
    await expectStatus(page, /did not work/);
    expect(await page.getByRole("alert").textContent()).toMatch(
      /values are in cells.raw; choose or drop them together/,
    );

    await page.setInputFiles("#file", [data, header]);
    await expectStatus(page, /Smoothed/);
    await command("smooth", header, "-o", output);
    const { bytes } = await downloadBy(page, "Result");
    for (const layer of [0, 1, 2]) expect(await readGrid(bytes, { layer })).toEqual(await readGrid(output, { layer }));
  });

  test("opens a folder of masks, and an OME-Zarr store of ids that differ in their last bit", async () => {
    const folder = join(scratchFolder(), "masks");
    mkdirSync(folder);
    writeFileSync(join(folder, "notes.txt"), "no grid");
    for (const [name, id] of Object.entries({ liver: 10, spleen: 20 }))
      await writeGrid(join(folder, `${name}.nii.gz`), { ...organs, data: organs.data.map((label) => label === id) });
    const page = await opened(folder);
    expect((await page.locator("tbody th").allTextContents()).sort()).toEqual(["1 liver", "2 spleen"]);

    const ids = [2n ** 60n, 2n ** 60n + 1n];
    const store = await written(
      "cells.zarr",
      picture(
        [40, 40],
        (x, y) => (Math.hypot(x - 20, y - 20) > 12 ? 0n : ids[Number(x > 20 + (y % 2))]),
        BigUint64Array,
      ),
    );
    await drop(page, store);
    await expectStatus(page, /Smoothed/);
    expect((await page.locator("tbody th").allTextContents()).sort()).toEqual(ids.map(String));
    await command("smooth", store, "-o", beside(store, "out.nrrd"));
    const { name, bytes } = await downloadBy(page, "Result");
    expect(name).toBe("cells-smooth-r2.nrrd");
    expect((await readGrid(bytes)).data).toEqual((await readGrid(beside(store, "out.nrrd"))).data);
    await page.getByRole("button", { name: String(ids[1]) }).click();
    await page.selectOption("#mesh-format", ".geojson");
    expect(String((await downloadBy(page, /^Mesh/)).bytes).match(/\d{19}/g)).toEqual([String(ids[1])]);
  });

  test("shows a scan under its labels by their places in the world, though it is mirrored and has finer cells", async () => {
    const labels = await written("organs.nii.gz", organs);
    // It is light on the patient's right, where x is above −8.5.
    const data = Int16Array.from({ length: 12 * 48 * 56 }, (_, cell) => (cell % 56 >= 28 ? 1000 : 0) + (cell % 7));
    const orientation = { origin: [-22.25, -3.25, 40], directions: directions.with(0, [1, 0, 0]), space: "RAS" };
    const scan = await written("ct.nii.gz", { data, shape: [12, 48, 56], spacing: [2, 0.5, 0.5], orientation });
    const page = await opened(scan, labels);
    expect(await page.textContent("#name")).toBe("organs.nii.gz");
    const darkOn = (side) => countPixels(page, "slice-before", `(r, g, b, x) => r + g + b < 240 && ${side}`);
    const [left, right] = [await darkOn("x > 0.1 && x < 0.49"), await darkOn("x > 0.51")];
    expect([left, right > 3000]).toEqual([0, true]);
    await page.getByRole("button", { name: "Hide the image" }).click();
    expect(await darkOn("x > 0.51 && x < 0.9")).toBe(0);
    await drop(page, scan);
    await expectStatus(page, /ct.nii.gz is shown under the labels/);
  });

  test("pauses grain growth by the keyboard, steps back, goes on, and saves the frame that it shows", async () => {
    const map = voronoi({ shape: [96, 96], grains: 40, seed: 1 });
    const input = await written("grains.npy", { ...map, data: map.data.map((id) => id - 1) });
    const page = await visit(undefined, { width: 375, height: 667 });
    await page.setInputFiles("#file", input);
    await expectStatus(page, /Smoothed/);
    await play(page, 107);
    await page.waitForFunction(() => document.getElementById("progress").value > 0.15);
    await page.getByRole("button", { name: "Pause" }).press("Enter");
    await page.keyboard.press("Enter");
    await expectStatus(page, /^Paused at time [\d.]+\.$/);
    expect(await page.evaluate(() => document.activeElement.id)).toBe("stop");
    for (const id of ["#slice-after", "#timeline"]) {
      const { y, height } = await page.locator(id).boundingBox();
      expect(y > 0 && y + height <= 667.5, id).toBe(true);
    }
    await page.press("#timeline", "Home");
    for (let frame = 0; frame < 11; frame++) await page.press("#timeline", "ArrowRight");
    expect(await page.textContent("#after-title")).toBe("After, time 11.77");
    const output = beside(input, "out.npy");
    await command("run", input, "--time", 11.77, "--every", 1.07, "-o", output);
    const { data } = await readGrid(output);
    expect((await resultOn(page)).data).toEqual(data);
    await expectStatus(page, /Saved grains-flow-t11.77.npy/);
    expect(await page.locator("tbody tr").count()).toBe(40);
    expect(await page.getByRole("cell", { name: "gone" }).count()).toBe(40 - new Set(data).size);

    await page.getByRole("button", { name: "Go on" }).press("Enter");
    await expectStatus(page, /^Flowed to time 107\.$/);
    await command("run", input, "--time", 107, "--every", 1.07, "-o", output);
    expect((await resultOn(page)).data).toEqual((await readGrid(output)).data);
  });

  test("works from a disk, flows at the rate of the curvature, and says when the shape has vanished", async () => {
    const page = await visit(pathToFileURL(join(project, "dist/page/index.html")).href);
    await page.setInputFiles("#file", await written("disk.png", disk));
    await expectStatus(page, /Smoothed/);
    await fillFlag(page, "run", "--every", "10");
    await play(page, 50);
    await expectStatus(page, /Flowed to time 50/);
    const area = (cells) => cells.filter((value) => value === 255).length;
    expect((area(disk.data) - area((await resultOn(page)).data)) / (2 * Math.PI * 50)).toBeCloseTo(1, 0.7);
    await play(page, 400);
    await expectStatus(page, /^The shape vanished at time (19|20)\d/);
    await page.getByRole("button", { name: /^Mesh/ }).click();
    await expectStatus(page, /did not work/);
    expect(await page.getByRole("alert").textContent()).toMatch(/Nothing is left/);
  });

  test("shows all of a bar that becomes a disk, and the next file starts with its own options", async () => {
    const bar = picture([60, 100], (x, y) => (Math.abs(x - 49.5) < 40 && Math.abs(y - 29.5) < 6 ? 255 : 0));
    const page = await opened(await written("bar.png", bar));
    await page.check("#keep-volume");
    await fillFlag(page, "run", "--every", "100");
    await play(page, 800);
    await expectStatus(page, /Flowed/);
    const [before, after] = await Promise.all(
      ["before", "after"].map((id) => countPixels(page, `slice-${id}`, () => true)),
    );
    expect(after / before).toBeCloseTo(1, 1);
    await page.getByRole("button", { name: "Crystal" }).click();
    await page.waitForFunction(() => document.getElementById("progress").value > 0.05);
    await page.keyboard.press("Escape");
    await expectStatus(page, /Paused/);
    expect([await page.isChecked("#keep-volume"), await page.inputValue("#run-every")]).toEqual([false, ""]);
    expect(await page.textContent("#command")).toContain("--anisotropy hexagon");
  });
});
