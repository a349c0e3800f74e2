import { expect, test } from "vitest";
import { chart, histogram } from "../../dist/render/chart.js";

const dotsOf = ({ body }) => Array.from(body.matchAll(/cx="(.*?)" cy="(.*?)"/g), ([, x, y]) => [Number(x), Number(y)]);

test("a power law is straight on log axes, and 0 is left out", () => {
  const points = [0, 1, 10, 100].map((x) => [x, x ** -2]);
  const axes = { x: { log: true, range: [1, 100] }, y: { log: true, range: [1e-4, 1] }, width: 200, height: 100 };
  expect(dotsOf(chart({ ...axes, series: [{ points, style: "dots" }] })).join(" ")).toBe("0,0 100,50 200,100");
});

test.each([[[]], [[[3, 3]]]])("the points %j are enough for a chart, whose names stay text", (points) => {
  const series = ["line-dots", "bars", "guide"].map((style) => ({ name: "a<b", points, style }));
  const { body } = chart({ y: { log: true }, series });
  expect(body).not.toMatch(/NaN|Infinity|undefined|a<b/);
  expect(body).toContain("a&#60;b");
});

test("a histogram is a density", () => {
  expect(histogram([0, 1, 1, 4], { bins: 2 }).flat()).toEqual([1, 0.375, 3, 0.125]);
});
