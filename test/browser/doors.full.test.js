// Each command gives the same files, summary and notes on the command line, as a function and on the page.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { voronoi } from "mcflow";
import * as commands from "mcflow/commands";
import { writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { scratchFolder } from "../node/support.js";
import { command, describePage, downloadBy, expectStatus, fillFlag, play, visit } from "./driver.js";

// Grains that count from 0, of which two share an id, with unindexed cells: each command has something to note.
const map = voronoi({ shape: [60, 70], grains: 25, seed: 3 });
map.data = Int16Array.from(map.data, (id, cell) => (cell % 211 === 0 ? -1 : id % 22));

const flagsOf = (options) => Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]);
const CASES = [
  ["smooth", { radius: "3", lock: "4,5" }, "npy"],
  ["run", { time: "12", every: "4", fill: "-1", refine: "2" }, "npy"],
  ["mesh", { simplify: "0.5", background: "none" }, "geojson"],
];

describePage("three doors", () => {
  test.each(CASES)("%s", async (name, options, ending) => {
    const folder = scratchFolder();
    const [input, output] = [join(folder, "map.npy"), join(folder, `out.${ending}`)];
    await writeGrid(input, map);
    // The page meshes what it has smoothed, which at a radius of 0 is the input.
    const line = [name, input, ...flagsOf(options), "-o", output, "--backend", "wasm"];
    const [{ words, notes }, json] = [await command(...line), await command(...line, "--json")];
    const bytes = readFileSync(output);

    const heard = [];
    const { outputs, ...summary } = await commands[name](input, {
      ...options,
      output,
      backend: "wasm",
      inMemory: true,
      onNote: (note) => heard.push(note),
    });
    expect(summary).toEqual(JSON.parse(json.words));
    expect([...heard, ...(summary.warning ? [`warning: ${summary.warning}`] : [])]).toEqual(notes);
    expect(bytes.equals(outputs.get(output))).toBe(true);

    const page = await visit();
    await page.setInputFiles("#file", input);
    await expectStatus(page, /Smoothed/);
    const { radius = "0", time, ...others } = options;
    for (const [flag, value] of Object.entries(others))
      await fillFlag(page, name === "smooth" ? "smooth-options" : name, `--${flag}`, value);
    if (name === "run") await play(page, time);
    else {
      await page.fill("#radius", radius);
      await page.press("#radius", "Enter");
    }
    if (name === "mesh") await page.selectOption("#mesh-format", `.${ending}`);
    expect(bytes.equals((await downloadBy(page, name === "mesh" ? /^Mesh/ : "Result")).bytes)).toBe(true);
    if (name === "mesh") return;
    expect(await page.textContent("#summary")).toBe(words);
    expect(await page.locator("#notes li").allTextContents()).toEqual(
      notes.map((note) => note.replace(`${input}: `, "")),
    );
  });

  test.each(["info", "compare"])("%s, which the page has as its notes and its table", async (name) => {
    const folder = scratchFolder();
    const [input, other] = ["map.npy", "other.npy"].map((file) => join(folder, file));
    await writeGrid(input, map);
    await commands.smooth(input, { output: other });
    const inputs = name === "info" ? [input] : [input, other];
    const summary = await commands[name](...inputs);
    expect(summary).toEqual(JSON.parse((await command(name, ...inputs, "--json")).words));

    const page = await visit();
    await page.setInputFiles("#file", input);
    await expectStatus(page, /Smoothed/);
    if (name === "info") return expect(await page.textContent("#notes li")).toContain(summary.description);
    const { labels } = await commands.compare(input, other, { background: "none" });
    const rows = await page
      .locator("tbody tr")
      .evaluateAll((all) => all.map(({ cells }) => [cells[0].textContent, cells[4].textContent]));
    expect(Object.fromEntries(rows)).toEqual(
      Object.fromEntries(Object.entries(labels).map(([id, { dice }]) => [id, dice.toFixed(3)])),
    );
  });
});
