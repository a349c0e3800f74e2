import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { contours, measure, voronoi } from "../../dist/index.js";
import { openMesh, openPlot } from "../../dist/node/files/recorders.js";
import { ball, sample, seeded, smallGrids } from "../support/shapes.js";
import { polygonsArea, record, ringArea, scratch } from "./geometry.js";

const pathOf = scratch();

/** By the crossings of a ray. */
function contains(polygons, x, y) {
  const crosses = ([ax, ay], [bx, by]) => ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
  return polygons.flat().flatMap((ring) => ring.slice(1).filter((end, k) => crosses(ring[k], end))).length % 2 === 1;
}

test("an annulus is one polygon with a hole, in physical x and y", () => {
  const annulus = sample([41, 101], (point) => Math.abs(Math.hypot(...point) - 12) - 5, [1, 0.5]);
  const { type, coordinates } = contours(annulus);
  expect([type, coordinates.length]).toEqual(["MultiPolygon", 1]);
  const [outline, hole] = coordinates[0];
  for (const [x, y] of outline) expect(Math.hypot(x - 25, y - 20)).toBeCloseTo(17, 1);
  expect(ringArea(outline) / (Math.PI * 17 ** 2)).toBeCloseTo(1, 2);
  expect(ringArea(hole) / (Math.PI * 7 ** 2)).toBeCloseTo(-1, 2);
});

test("on any noise, the polygons are the bodies and hold just their cells", () => {
  const noise = smallGrids(fc.constantFrom(-2, -0.3, 0, 0.4, 3), { minAxes: 2, maxAxes: 2 });
  const property = fc.property(noise, (field) => {
    const { coordinates } = contours(field);
    const [[, width], [dy, dx]] = [field.shape, field.spacing];
    expect(coordinates.length).toBe(measure(field).components);
    for (const rings of coordinates) {
      for (const [k, ring] of rings.entries()) expect([ringArea(ring) > 0, ring.at(-1)]).toEqual([k === 0, ring[0]]);
    }
    const isHeld = (cell) => contains(coordinates, (cell % width) * dx, Math.floor(cell / width) * dy);
    return field.data.every((value, cell) => isHeld(cell) === value < 0);
  });
  fc.assert(property, seeded);
});

test("a mirrored world keeps outlines anticlockwise", () => {
  const directions = [
    [1, 0],
    [0, -1],
  ];
  const [[ring]] = contours({
    ...sample([21, 21], ball(8)),
    orientation: { origin: [5, 100], directions },
  }).coordinates;
  expect(ringArea(ring)).toBeGreaterThan(0);
  for (const [x, y] of ring) expect(Math.hypot(x - 15.26, y - 89.87)).toBeCloseTo(8, 1);
});

test("a GeoJSON plot has a feature for each frame", async () => {
  const frames = [9, 6].map((radius, time) => ({ time, field: sample([24, 24], ball(radius)) }));
  await record(openPlot(pathOf("disk.geojson"), frames[0].field), frames);
  const features = frames.map(({ time, field }) => ({
    type: "Feature",
    properties: { time },
    geometry: contours(field),
  }));
  expect(JSON.parse(readFileSync(pathOf("disk.geojson")))).toEqual({ type: "FeatureCollection", features });
});

test("the polygons of labels keep their areas and never overlap", async () => {
  const labels = voronoi({ shape: [50, 60], grains: 9, seed: 2 });
  await record(openMesh(pathOf("grains.geojson"), labels), [{ time: 0, labels }]);
  const { features } = JSON.parse(readFileSync(pathOf("grains.geojson")));
  expect(features.map(({ properties }) => properties.label)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  for (const { properties, geometry } of features) {
    const cells = labels.data.filter((id) => id === properties.label).length;
    expect(Math.abs(polygonsArea(geometry.coordinates) / cells - 1)).toBeLessThan(0.03);
  }
  const points = Array.from({ length: 3000 }, (_, k) => [(k * 7.317) % 59, (k * 3.731) % 49]);
  const owners = points.map(([x, y]) => features.filter(({ geometry }) => contains(geometry.coordinates, x, y)).length);
  expect(Math.max(...owners)).toBe(1);
  expect(owners.filter((count) => count === 0).length).toBeLessThan(0.005 * points.length);
});
