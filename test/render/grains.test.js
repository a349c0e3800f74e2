import { readFileSync } from "node:fs";
import { PNG } from "pngjs";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { voronoi } from "../../dist/index.js";
import { openCharts, openPlot } from "../../dist/node/files/recorders.js";
import { LabelStyle } from "../../dist/render/label-style.js";
import { gridOf } from "../io/support.js";
import { record, scratch } from "../surface/geometry.js";

const pathOf = scratch();
const [RED, GREEN, BLUE] = [0xff0000, 0x00ff00, 0x0000ff];
const TILT_OF_111 = (Math.acos(Math.sqrt(1 / 3)) * 180) / Math.PI;

const colourOf = (angles, symmetry, colourBy) =>
  new LabelStyle({ orientations: { euler: new Map([[1, angles]]), symmetry }, colourBy }).colourOf(1);

describe("colours by orientation", () => {
  // Goss is {011}<100>, and copper is {112}<111>: the plane is normal to z, and the direction lies along x.
  test.each([
    ["cube", [0, 0, 0], "cubic", "z", RED],
    ["Goss", [0, 45, 0], "cubic", "z", GREEN],
    ["Goss", [0, 45, 0], "cubic", "x", RED],
    ["copper", [90, 90 - TILT_OF_111, 45], "cubic", "x", BLUE],
    ["copper", [90, 90 - TILT_OF_111, 45], "cubic", "y", GREEN],
    ["γ fibre", [17, TILT_OF_111, 45], "cubic", "z", BLUE],
    ["basal", [0, 0, 0], "hexagonal", "z", RED],
    ["basal", [0, 0, 0], "hexagonal", "x", GREEN],
    ["basal", [0, 0, 0], "hexagonal", "y", BLUE],
  ])("the %s texture %j of a %s crystal has a corner's colour along %s", (_, angles, symmetry, axis, colour) => {
    expect(colourOf(angles, symmetry, axis)).toBe(colour);
  });

  test.each([
    ["cubic", 90],
    ["hexagonal", 60],
  ])("a %s crystal has one colour under its symmetries", (symmetry, turn) => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 50; trial++) {
      const [phi1, Phi, phi2] = [360, 180, 360].map((range) => range * random());
      const colour = colourOf([phi1, Phi, phi2], symmetry, "x");
      expect(colourOf([phi1, Phi, phi2 + turn], symmetry, "x")).toBe(colour);
      expect(colourOf([phi1 + 180, 180 - Phi, -phi2], symmetry, "x")).toBe(colour);
    }
  });

  test("reach the picture, and need orientations", async () => {
    const labels = gridOf(Uint8Array, [30, 40], (x) => 1 + (x >= 30));
    const euler = new Map([
      [1, [0, 0, 0]],
      [2, [0, 45, 0]],
    ]);
    const plot = openPlot(pathOf("map.png"), labels, { orientations: { euler, symmetry: "cubic" } });
    await record(plot, [{ time: 0, labels }]);
    const { data } = PNG.sync.read(readFileSync(pathOf("map.png")));
    const pixels = Array.from({ length: data.length / 4 }, (_, pixel) => data.readUIntBE(4 * pixel, 3));
    const [red, green] = [RED, GREEN].map((colour) => pixels.filter((other) => other === colour).length);
    expect(red / green).toBeCloseTo(3, 0);
    expect(() => openPlot(pathOf("map.png"), labels, { colourBy: "x" })).toThrow("needs `orientations`");
  });
});

describe("charts", () => {
  async function chartsOf(frames, options) {
    await record(openCharts(pathOf("charts.svg"), frames[0].labels, options), frames);
    return readFileSync(pathOf("charts.svg"), "utf8");
  }
  const framesOf = (counts, box, timeOf) =>
    counts.map((grains) => ({ time: timeOf(grains), labels: voronoi({ ...box, grains }) }));

  test("give the slope of the mean area in 2D, and of the squared diameter in 3D", async () => {
    const counts = [60, 40, 30, 20, 15, 10];
    const flat = framesOf(counts, { shape: [60, 80], spacing: [0.5, 1] }, (grains) => 2400 / grains / 1.25);
    expect(await chartsOf(flat)).toMatch(/slope 1\.25<.*t = 32, 60 grains.*t = 192, 10 grains/s);
    const solid = framesOf(counts, { shape: [20, 20, 20] }, (grains) => (48000 / grains / Math.PI) ** (2 / 3) / 3);
    expect(await chartsOf(solid)).toContain("slope 3<");
  });

  test("count neither the background nor frozen labels", async () => {
    const frames = [{ time: 0, labels: gridOf(Uint8Array, [8, 40], (x) => x >> 3) }];
    expect(await chartsOf(frames)).toContain("4 grains");
    expect(await chartsOf(frames, { background: null })).toContain("5 grains");
    expect(await chartsOf(frames, { frozen: [2, 3] })).toContain("2 grains");
  });

  test("can be drawn of a map with no grain", async () => {
    const frames = [0, 1].map((time) => ({ time, labels: gridOf(Uint8Array, [8, 8], () => 0) }));
    const svg = await chartsOf(frames, { orientations: { euler: new Map(), symmetry: "cubic" } });
    expect(svg).toContain("Misorientations");
    expect(svg).not.toContain("NaN");
  });
});
