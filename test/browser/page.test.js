// The page, driven in Chromium as a user would.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { voronoi } from "mcflow";
import { encodeGrid, readGrid, writeGrid } from "mcflow/io";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { findChromium, launchChromium, serveFolder } from "../../scripts/lib/browser.js";
import { mcflow, project, scratchFolder } from "../node/support.js";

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

if (!findChromium())
  console.warn("The tests of the page are skipped: there is no chromium on PATH, and no MCFLOW_CHROMIUM.");

describe.skipIf(!findChromium())("the page", () => {
  let browser;
  let site;
  beforeAll(async () => {
    [browser, site] = await Promise.all([launchChromium(), serveFolder(join(project, "dist/page"))]);
  });
  afterAll(async () => {
    site?.close();
    await browser?.close();
  });

  /** Opens the page. Any error of its script, and any request to another origin, fails the test. */
  async function visit(address = site.origin, viewport = { width: 900, height: 600 }) {
    const page = await browser.newPage({ viewport });
    const faults = [];
    page.setDefaultTimeout(90_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on(
      "request",
      (request) => new URL(request.url()).origin === new URL(address).origin || faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(address);
    return page;
  }

  async function drop(page, name, bytes) {
    const dataTransfer = await page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await page.dispatchEvent("main", "drop", { dataTransfer });
  }

  async function expectStatus(page, pattern) {
    await page.waitForSelector("body[data-state=idle]");
    expect(await page.textContent("#status"), await page.textContent("#error")).toMatch(pattern);
  }

  async function downloadBy(page, button) {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: button }).press("Enter"),
    ]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  async function command(...args) {
    const { code, stdout, stderr } = await mcflow(...args, "--json", "--quiet").ended;
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  test("goes from a dropped NIfTI to the command's cells, table and mesh, and through a bad file to its message", async () => {
    const folder = scratchFolder();
    const [input, output, mesh] = ["in.nii.gz", "out.nii.gz", "out.stl"].map((name) => join(folder, name));
    await writeGrid(input, organs);
    const page = await visit();
    await drop(page, "organs.nii.gz", readFileSync(input));
    await expectStatus(page, /Smoothed with radius 2 mm/);
    for (const _ of [1, 2]) await page.getByRole("slider", { name: "Radius" }).press("ArrowRight");
    await expectStatus(page, /Smoothed with radius 2.5 mm/);

    const { changed, worst } = await command("smooth", input, "-o", output, "--radius", 2.5);
    expect(changed).toBeGreaterThan(20);
    const result = await downloadBy(page, "Download the result");
    expect(result.name).toBe("organs-smooth.nii.gz");
    expect(await readGrid(result.bytes)).toEqual(await readGrid(output));
    expect(await page.locator("tbody tr").count()).toBe(3);
    const [label, , , , dice] = await page.locator("tbody tr:first-child > *").allTextContents();
    expect([label, dice]).toEqual([String(worst.label), worst.dice.toFixed(3)]);

    await command("mesh", output, "-o", mesh);
    expect((await downloadBy(page, "Download the mesh")).bytes.equals(readFileSync(mesh))).toBe(true);

    // A canvas that shows only its background makes a PNG of a few hundred bytes.
    for (const id of ["#surface-before", "#surface-after"])
      expect((await page.locator(id).screenshot()).length).toBeGreaterThan(5000);
    const facing = await page.locator("#surface-after").screenshot();
    await page.press("#surface-before", "ArrowLeft");
    await expect
      .poll(async () => facing.equals(await page.locator("#surface-after").screenshot()), { timeout: 30_000 })
      .toBe(false);

    const everyLabel = await page.locator("#slice-after").screenshot();
    await page.getByRole("button", { name: "20", exact: true }).press("Enter");
    expect(await page.getByRole("button", { pressed: true }).textContent()).toBe("20");
    expect(everyLabel.equals(await page.locator("#slice-after").screenshot())).toBe(false);
    await page.getByRole("button", { name: "Show all labels" }).press("Enter");
    expect(await page.getByRole("button", { pressed: true }).count()).toBe(0);

    await drop(page, "cut.nii.gz", readFileSync(input).subarray(0, 300));
    await expectStatus(page, /did not work/);
    expect(await page.getByRole("alert").textContent()).toMatch(/^cannot read cut.nii.gz: .*(truncated|damaged)/);
    expect(await page.getByRole("button", { name: "Download the result" }).count()).toBe(0);
  });

  test("opens the file of mcflow view on a narrow screen, and keeps names as text", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const folder = scratchFolder();
    const [input, output] = [`${markup}.seg.nrrd`, "out.nrrd"].map((name) => join(folder, name));
    const header = `NRRD0004\ntype: uint8\ndimension: 2\nsizes: 28 24\nencoding: raw\nSegment0_LabelValue:=7\nSegment0_Name:=${markup}\n\n`;
    writeFileSync(
      input,
      Buffer.concat([Buffer.from(header), Uint8Array.from(organs.data.subarray(0, 672), (id) => (id === 30 ? 7 : 0))]),
    );
    const server = mcflow("view", input, "--port", 0);
    await server.prints(/^http.*\n/);
    const page = await visit(server.stdout.trim(), { width: 340, height: 640 });
    await expectStatus(page, /Smoothed/);
    expect(await page.textContent("#name")).toBe(`${markup}.seg.nrrd`);
    expect(await page.textContent("tbody th")).toBe(`7 ${markup}`);
    expect(await page.locator("img").count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    await command("smooth", input, "-o", output);
    expect((await readGrid((await downloadBy(page, "Download the result")).bytes)).data).toEqual(
      (await readGrid(output)).data,
    );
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
    const { layers } = await command("smooth", header, "-o", output);
    const { bytes } = await downloadBy(page, "Download the result");
    for (const layer of [0, 1, 2]) {
      expect(layers[layer].changed).toBeGreaterThan(0);
      expect(await readGrid(bytes, { layer })).toEqual(await readGrid(output, { layer }));
    }
  });

  test("plays grain growth from the keyboard, and keeps the frame at which it is stopped", async () => {
    const page = await visit();
    for (const key of ["Tab", "Tab", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    await page.waitForFunction(() => document.getElementById("progress").value > 0.2);
    await page.keyboard.press("Escape");
    await expectStatus(page, /Stopped at time \d+/);
    const time = Number(/\d+/.exec(await page.textContent("#status")));
    expect(time).toBeLessThan(Number(await page.inputValue("#time")));
    const left = new Set((await readGrid((await downloadBy(page, "Download the result")).bytes)).data).size;
    expect(left).toBeLessThan(250);
    expect(await page.getByRole("cell", { name: "gone" }).count()).toBe(250 - left);
  });

  test("works from a disk, and flows a picture at the rate of its curvature", async () => {
    const page = await visit(pathToFileURL(join(project, "dist/page/index.html")).href);
    const data = Uint8Array.from({ length: 64 * 64 }, (_, cell) =>
      Math.hypot((cell % 64) - 31.5, (cell >> 6) - 31.5) < 20 ? 255 : 0,
    );
    await page.setInputFiles("#file", {
      name: "disk.png",
      mimeType: "image/png",
      buffer: Buffer.from(await encodeGrid({ data, shape: [64, 64] }, "png")),
    });
    await expectStatus(page, /Smoothed/);
    await page.fill("#time", "50");
    await page.press("#time", "Enter");
    await expectStatus(page, /Flowed to time 50/);
    const area = (cells) => cells.filter((value) => value === 255).length;
    const lost = area(data) - area((await readGrid((await downloadBy(page, "Download the result")).bytes)).data);
    expect(lost / (2 * Math.PI * 50)).toBeCloseTo(1, 0.7);
  });
});
