// Makes a map like one that is measured: a round specimen with pores, unindexed cells, and an orientation for each grain.
// Usage: node examples/specimen.js [grains]. It writes specimen.npy and orientations.csv.
import { writeFileSync } from "node:fs";
import { voronoi } from "mcflow";
import { writeGrid } from "mcflow/io";

const [AIR, UNINDEXED, PORE] = [0, -1, 9999];
const grains = Number(process.argv[2] ?? 500);
const side = Math.round(Math.sqrt(350 * grains));

let seed = 1;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

const map = voronoi({ shape: [side, side], grains, seed: 1 });
const pores = Array.from({ length: grains / 12 }, () => [side * random(), side * random(), 2 + 2 * random()]);
const data = map.data.map((grain, cell) => {
  const [x, y] = [cell % side, Math.floor(cell / side)];
  if (Math.hypot(x - side / 2 + 0.5, y - side / 2 + 0.5) > side / 2 - 2) return AIR;
  if (pores.some(([px, py, radius]) => Math.hypot(x - px, y - py) < radius)) return PORE;
  // Diffraction patterns overlap at a boundary, and often fail to be indexed there.
  const isAtBoundary = grain !== map.data[cell + 1] || grain !== map.data[cell + side];
  return random() < (isAtBoundary ? 0.5 : 0.04) ? UNINDEXED : grain;
});
await writeGrid("specimen.npy", { ...map, data });

// A third of the grains lie within a few degrees of the cube orientation, and the rest at random.
const rows = Array.from({ length: grains }, (_, k) => {
  const [turn, tilt] = [360 * random(), (Math.acos(2 * random() - 1) * 180) / Math.PI];
  const angles = k % 3 ? [turn, tilt, 360 * random()] : [turn, 8 * random(), 360 - turn + 8 * random()];
  return [k + 1, ...angles.map((angle) => angle.toFixed(2))].join(",");
});
writeFileSync("orientations.csv", `label,phi1,Phi,phi2\n${rows.join("\n")}\n`);
