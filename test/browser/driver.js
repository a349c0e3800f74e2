// The page, driven in Chromium as a user would.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { findChromium, launchChromium, serveFolder } from "../../scripts/lib/browser.js";
import { mcflow, project } from "../node/support.js";

let browser;
let site;

export function describePage(title, tests) {
  if (!findChromium())
    console.warn("The tests of the page are skipped: there is no chromium on PATH, and no MCFLOW_CHROMIUM.");
  describe.skipIf(!findChromium())(title, () => {
    beforeAll(async () => {
      [browser, site] = await Promise.all([launchChromium(), serveFolder(join(project, "dist/page"))]);
    });
    afterAll(async () => {
      site?.close();
      await browser?.close();
    });
    tests();
  });
}

/** Opens the page. Any error of its script, and any request to another origin, fails the test. */
export async function visit(address = site.origin, viewport = { width: 900, height: 600 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.setDefaultTimeout(60_000);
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

/** Drops files and folders of the disk, as a file manager does. */
export async function drop(page, ...files) {
  const protocol = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  await page.evaluate(() => document.addEventListener("drop", () => (window.hasDropped = true), { once: true }));
  for (const type of ["dragEnter", "dragOver", "drop"])
    await protocol.send("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
  await page.waitForFunction(() => window.hasDropped && delete window.hasDropped);
}

export async function expectStatus(page, pattern) {
  await page.waitForSelector("body[data-state=idle]");
  expect(await page.textContent("#status"), await page.textContent("#error")).toMatch(pattern);
}

export async function downloadBy(page, button) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button }).press("Enter"),
  ]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/** Types the value of a flag into its field. */
export async function fillFlag(page, group, flag, value) {
  await page.evaluate((id) => (document.getElementById(id).open = true), group);
  await page.locator(`#${group}`).getByLabel(flag, { exact: true }).fill(value);
}

export async function play(page, time) {
  await page.fill("#time", String(time));
  await page.press("#time", "Enter");
}

/** How many pixels of a slice pass a test of their red, green, blue and place. */
export function countPixels(page, id, passes) {
  return page.evaluate(
    ([id, source]) => {
      const canvas = document.getElementById(id);
      const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const passes = new Function(`return ${source}`)();
      let count = 0;
      for (let k = 0; k < width * height; k++)
        count +=
          data[4 * k + 3] > 0 && passes(...data.subarray(4 * k, 4 * k + 3), (k % width) / width, k / width / height);
      return count;
    },
    [id, String(passes)],
  );
}

/** What the command line says, with its notes apart. */
export async function command(...args) {
  const { code, stdout, stderr } = await mcflow(...args).ended;
  expect(code, stderr).toBe(0);
  return { words: stdout.trim(), notes: stderr.split("\n").filter(Boolean) };
}
