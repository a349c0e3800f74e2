// Simplifying: how its time and memory grow, and what it keeps, against VTK's decimation.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { surfaces, voronoi } from "mcflow";
import { readGrid } from "mcflow/io";
import { positionOf } from "../../dist/core/grid.js";
import { seededRandom } from "../../dist/core/random.js";
import { planSurfaces } from "../../dist/segmentation/plan-surfaces.js";
import { isolated } from "./lib/isolated.js";
import { peer } from "./lib/peers.js";
import { atMost, count, heading, line, percent, show } from "./lib/report.js";
import { organs } from "./surfaces.js";

function maskOf(shape, isInside) {
  const length = shape.reduce((cells, size) => cells * size);
  return { shape, data: new Uint8Array(length).map((_, cell) => isInside(positionOf(cell, shape))) };
}

/** Pores about four cells wide, as the sum of some plane waves. */
function sponge(size) {
  const random = seededRandom(1);
  const waves = Array.from({ length: 12 }, () => [7 * random(), ...[0, 1, 2].map(() => 2.2 * (random() - 0.5))]);
  const heightAt = ([z, y, x]) =>
    waves.reduce((sum, [phase, a, b, c]) => sum + Math.cos(phase + a * x + b * y + c * z), 0);
  return maskOf([size, size, size], (place) => heightAt(place) > 0);
}

/** For each kind of input: how it is made, the distance, and two sizes. */
const KINDS = {
  sponge: [sponge, 0.2, 36, 72],
  cube: [(size) => maskOf([size, size, size], (place) => place.every((x) => x > 1 && x < size - 2)), 0.1, 64, 180],
  "thin map of grains": [(size) => voronoi({ shape: [4, size, size], grains: (size / 16) ** 2 }), 0.5, 96, 272],
};

const trianglesIn = (meshes) => [...meshes.values()].reduce((sum, { triangles }) => sum + triangles.length / 3, 0);

/** In seconds of the processor, which has the compiler's and the collector's threads too. */
async function timed(grid, options) {
  const start = process.cpuUsage();
  const meshes = await surfaces(grid, { threads: 1, ...options });
  const { user, system } = process.cpuUsage(start);
  return { meshes, seconds: (user + system) / 1e6 };
}

export async function costOf(kind, size) {
  const [make, simplify] = KINDS[kind];
  await surfaces(make(16), { simplify });
  const [grid, idle] = [make(size), process.memoryUsage.rss()];
  const { meshes, seconds } = await timed(grid, { simplify });
  return { seconds, idle, left: trianglesIn(meshes), admitted: planSurfaces(grid, { simplify }).bytes };
}

async function showGrowth(kind, brief) {
  const [make, simplify, ...sizes] = KINDS[kind];
  heading(`a ${kind}, with simplify: ${simplify}`);
  const rates = [];
  for (const size of brief ? [16, 32] : sizes) {
    const full = trianglesIn(await surfaces(make(size)));
    const { seconds, left, idle, peak, admitted } = isolated(import.meta.url, "costOf", kind, size);
    line(
      `${size} cells wide`,
      `${count(full)} to ${count(left)}`,
      `${((1e6 * seconds) / full).toFixed(1)} µs a triangle`,
    );
    show("  peak memory, over the estimate", (peak - idle) / admitted, atMost(1.2));
    rates.push(seconds / full);
  }
  show("time a triangle, large over small", rates[1] / rates[0], atMost(1.3));
}

async function showAgainstVtk(title, grid, simplify, path) {
  heading(`${title}, with simplify: ${simplify}`);
  const [full, fewer] = [await timed(grid, {}), await timed(grid, { simplify })];
  const plain = ({ vertices, triangles }) => ({ vertices: [...vertices], triangles: [...triangles] });
  const pairs = Array.from(full.meshes, ([label, mesh]) => [mesh, fewer.meshes.get(label)].map(plain));
  writeFileSync(path, JSON.stringify(pairs));
  line("triangles", `${count(trianglesIn(full.meshes))} to ${count(trianglesIn(fewer.meshes))}`);
  const vtk = peer("VTK decimation", [path])?.run();
  if (!vtk) return;
  show("time, over VTK's", (fewer.seconds - full.seconds) / vtk.seconds);
  show("largest distance", vtk.ours.distance, atMost(simplify));
  show("  VTK's", vtk.theirs.distance);
  show("largest change of a volume", vtk.ours.volume, atMost(0.001), { format: percent });
  show("  VTK's", vtk.theirs.volume, undefined, { format: percent });
}

export async function benchSimplify({ brief }) {
  for (const kind of Object.keys(KINDS)) await showGrowth(kind, brief);
  const folder = mkdtempSync(join(tmpdir(), "mcflow-bench-"));
  const [path, corpus] = [join(folder, "meshes.json"), process.env.MCFLOW_CORPUS];
  try {
    await showAgainstVtk("40 ellipsoids", organs(brief ? [12, 64, 64] : [40, 200, 200]), 0.3, path);
    if (corpus && !brief)
      await showAgainstVtk("example_seg.nii.gz", await readGrid(join(corpus, "volumes/example_seg.nii.gz")), 1, path);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
