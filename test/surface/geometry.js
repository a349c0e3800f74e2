import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** Gives paths in a folder that is removed after the tests of a file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "mcflow-render-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}

export async function record(recorder, frames) {
  for (const frame of frames) recorder.add(frame);
  await recorder.finish();
}

/** Positive for a ring that runs anticlockwise when y points up. */
export function ringArea(ring) {
  return ring.slice(1).reduce((sum, [x, y], k) => sum + ring[k][0] * y - x * ring[k][1], 0) / 2;
}

export function polygonsArea(polygons) {
  return polygons.flat().reduce((sum, ring) => sum + ringArea(ring), 0);
}

/** The measures of a mesh. Its volume is positive if it faces outward. It is closed if each edge is run once each way. */
export function examine({ vertices, triangles }) {
  const point = (vertex) => Array.from(vertices.slice(3 * vertex, 3 * vertex + 3));
  const cross = (u, v) => u.map((_, k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
  const edges = new Set();
  const moment = [0, 0, 0];
  let [area, volume] = [0, 0];
  for (let first = 0; first < triangles.length; first += 3) {
    const corners = Array.from(triangles.slice(first, first + 3));
    for (const [k, corner] of corners.entries()) edges.add(`${corner} ${corners[(k + 1) % 3]}`);
    const [a, b, c] = corners.map(point);
    const normal = cross(...[b, c].map((end) => end.map((x, k) => x - a[k])));
    const cone = normal.reduce((sum, part, k) => sum + part * a[k], 0) / 6;
    area += Math.hypot(...normal) / 2;
    volume += cone;
    for (let k = 0; k < 3; k++) moment[k] += (cone * (a[k] + b[k] + c[k])) / 4;
  }
  const closed =
    edges.size === triangles.length && [...edges].every((e) => edges.has(e.split(" ").reverse().join(" ")));
  const euler = vertices.length / 3 - edges.size / 2 + triangles.length / 3;
  return { area, volume, closed, euler, centre: moment.map((part) => part / volume) };
}
