import { existsSync, readFileSync } from "node:fs";
import { PNG } from "pngjs";
import { describe, expect, test } from "vitest";
import { FlowError, voronoi } from "../../dist/index.js";
import { openMesh, openPlot, openTable } from "../../dist/node/files/recorders.js";
import { labelColour } from "../../dist/render/colours.js";
import { ball, sample } from "../support/shapes.js";
import { record, scratch } from "../surface/geometry.js";

const pathOf = scratch();

const balls = (shape, radii) => radii.map((radius, time) => ({ time, field: sample(shape, ball(radius)) }));
const grains = (shape) => [9, 4].map((count, time) => ({ time, labels: voronoi({ shape, grains: count }) }));

async function written(open, name, frames, options) {
  await record(open(pathOf(name), frames[0].field ?? frames[0].labels, options), frames);
  return readFileSync(pathOf(name));
}

function coloursOf(bytes) {
  const { data } = PNG.sync.read(bytes);
  return Uint32Array.from({ length: data.length / 4 }, (_, pixel) => data.readUIntBE(4 * pixel, 3));
}

/** Walks the blocks of a GIF, and counts its images. */
function gifFrames(bytes) {
  const table = (flags) => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);
  let [at, frames] = [13 + table(bytes[10]), 0];
  for (; bytes[at] !== 0x3b; at++) {
    if (bytes[at] === 0x2c) frames++;
    at += bytes[at] === 0x2c ? 11 + table(bytes[at + 9]) : 2;
    while (bytes[at] > 0) at += bytes[at] + 1;
    expect(at).toBeLessThan(bytes.length);
  }
  return frames;
}

describe("plots", () => {
  test("an SVG has each boundary of a 2D flow, to scale", async () => {
    const svg = String(await written(openPlot, "disks.svg", balls([40, 60], [18, 9, 4.5])));
    const widths = Array.from(svg.matchAll(/<path d="M([^"]*)Z"/g), ([, path]) => {
      const xs = path.split(" ").filter((_, k) => k % 2 === 0);
      return Math.max(...xs) - Math.min(...xs);
    });
    expect(widths.map((width) => Math.round((16 * width) / widths[0]))).toEqual([16, 8, 4]);
  });

  test("a long flow is thinned, and keeps its last frame", async () => {
    const radii = Array.from({ length: 300 }, (_, k) => 4 - k / 100);
    const flat = String(await written(openPlot, "long.svg", balls([10, 10], radii)));
    expect(flat.match(/Z"/g).length).toBeLessThanOrEqual(129);
    const labels = voronoi({ shape: [1, 30], grains: 3 });
    const frames = Array.from({ length: 22 }, (_, time) => ({ time, labels }));
    const times = String(await written(openPlot, "long.svg", frames)).match(/t = \d+/g);
    expect([times.length, times[0], times[2]]).toEqual([3, "t = 0", "t = 21"]);
  });

  test("a PNG of labels shows each in its own colour", async () => {
    const colours = new Set(coloursOf(await written(openPlot, "grains.PNG", grains([40, 50]))));
    for (let id = 1; id <= 9; id++) expect(colours).toContain(labelColour(id));
  });

  test("3D frames share one scale: a ball of half the radius covers a quarter", async () => {
    const svg = String(await written(openPlot, "balls.svg", balls([28, 28, 28], [12, 6, -1])));
    const covered = Array.from(svg.matchAll(/base64,([^"]*)/g), ([, data]) => {
      return coloursOf(Buffer.from(data, "base64")).filter((colour) => colour !== 0xffffff).length;
    });
    expect(covered[1] / covered[0]).toBeCloseTo(0.25, 1);
    expect(covered[2]).toBe(0);
  });

  test.each([
    ["a 2D shape", balls([30, 30], [12, 8, -1])],
    ["a 3D shape", balls([12, 12, 12], [5, 3])],
    ["2D labels", grains([30, 40])],
    ["3D labels", grains([8, 12, 10])],
  ])("a GIF of %s has every frame", async (_, frames) => {
    const bytes = await written(openPlot, "flow.gif", frames);
    expect([bytes.toString("ascii", 0, 6), gifFrames(bytes)]).toEqual(["GIF89a", frames.length]);
  });

  test.each([[[1, 1]], [[2, 3000]], [[1, 1, 1]], [[1, 9, 400]]])(
    "full and empty boxes of %j are drawn",
    async (shape) => {
      const frames = [-2, 2].map((value, time) => ({ time, field: sample(shape, () => value) }));
      const markup = String(await written(openPlot, "odd.svg", frames)).replace(/base64,[^"]*/g, "");
      expect(markup).not.toMatch(/NaN|Infinity|undefined/);
    },
  );

  test("a title stays text", async () => {
    const title = '</text><script>&"\u0000';
    const svg = String(await written(openPlot, "title.svg", balls([9, 9], [3]), { title }));
    expect(svg).toContain('>&#60;/text&#62;&#60;script&#62;&#38;" </text>');
    expect(coloursOf(await written(openPlot, "title.png", balls([9, 9], [3]), { title }))[0]).toBe(0xffffff);
  });
});

describe("tables", () => {
  test("of a field have its measures", async () => {
    const [header, ...rows] = String(await written(openTable, "disk.csv", balls([50, 50], [20, 10]))).split("\n");
    expect(header).toBe("time,volume,surface,components");
    const [time, volume, surface, components] = rows[1].split(",").map(Number);
    expect([time, components, rows.length]).toEqual([1, 1, 3]);
    expect(volume / (100 * Math.PI)).toBeCloseTo(1, 2);
    expect(surface / (20 * Math.PI)).toBeCloseTo(1, 2);
  });

  test("of labels have a row for each, in order", async () => {
    const labels = { data: Int16Array.of(10, 10, -3, 0, 0, 0), shape: [2, 3], spacing: [0.1, 3] };
    const frames = [{ time: 0.1 + 0.2, labels, neighbours: new Map([10, -3, 0].map((id) => [id, 2])) }];
    const rows = ["time,label,volume,neighbours", "0.3,-3,0.3,2", "0.3,0,0.9,2", "0.3,10,0.6,2", ""];
    expect(String(await written(openTable, "labels.csv", frames))).toBe(rows.join("\n"));
  });
});

test.each([
  [/must end in .svg, .png/, () => openPlot(pathOf("a.pdf"), { shape: [4, 4] })],
  [/2 or 3 axes/, () => openPlot(pathOf("a.svg"), { shape: [4] })],
  [/3 axes/, () => openMesh(pathOf("a.stl"), { shape: [4, 4] })],
  [/does not exist/, () => openTable(pathOf("none/a.csv"), { shape: [4, 4] })],
  [/grid must be/, () => openPlot(pathOf("a.svg"))],
  [/did you mean "title"/, () => openPlot(pathOf("a.svg"), { shape: [4, 4] }, { titel: "" })],
  [/frame must be/, () => openPlot(pathOf("a.svg"), { shape: [4, 4] }).add(sample([4, 4], ball(1)))],
  [/shape must be \[4, 4\]/, () => openPlot(pathOf("a.svg"), { shape: [4, 4] }).add(balls([5, 4], [1])[0])],
  [/no frame/, () => openPlot(pathOf("a.svg"), { shape: [4, 4] }).finish()],
])("a refusal says %s, and writes nothing", async (message, call) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FlowError);
  expect(error.message).toMatch(message);
  expect(existsSync(pathOf("a.svg"))).toBe(false);
});
