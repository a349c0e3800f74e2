// Makes a scan like one that is measured: nickel with annealing twins and carbides, noisy angles and unindexed points.
// Usage: node examples/scan.js [columns] [rows]. It writes scan.ctf.
import { writeFileSync } from "node:fs";
import { describeLabels, evolveLabels, voronoi } from "mcflow";

const [columns = 400, rows = 300] = process.argv.slice(2).map(Number);
const STEP = 0.2;
const [NICKEL, CARBIDE] = [1, 2];

let seed = 7;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

// Orientations are quaternions here: a turn of the crystal's axes into the specimen.
const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
const unit = (q) => q.map((part) => part / Math.hypot(...q));
const anyOrientation = () => unit([normal(), normal(), normal(), normal()]);
const times = ([a, b, c, d], [w, x, y, z]) => [
  a * w - b * x - c * y - d * z,
  a * x + b * w + c * z - d * y,
  a * y + c * w + d * x - b * z,
  a * z + d * w + b * y - c * x,
];

function bunge([w, x, y, z]) {
  const [sum, difference] = [Math.atan2(z, w), Math.atan2(y, x)];
  const angles = [sum + difference, 2 * Math.atan2(Math.hypot(x, y), Math.hypot(w, z)), sum - difference];
  return angles.map((angle) => (((angle * 180) / Math.PI + 360) % 360).toFixed(3));
}

// A short flow rounds the straight edges of Voronoi's cells.
const start = voronoi({ shape: [rows, columns], grains: Math.ceil((rows * columns) / 480), seed: 3 });
const { labels } = await evolveLabels(start, { time: 60 });

// A twin is its parent, turned by half a turn about [111], and lies between two (111) planes.
const HALF_TURN = unit([0, 1, 1, 1]);
const grains = new Map();
for (const [id, { centroid, volume }] of await describeLabels(labels)) {
  const parent = anyOrientation();
  const twin = times(parent, HALF_TURN);
  const [, nx, ny] = times(twin, [parent[0], -parent[1], -parent[2], -parent[3]]);
  const width = volume > 500 && random() < 0.7 ? 5 + 4 * random() : 0;
  const across = (x, y) => (nx * (x - centroid[0]) + ny * (y - centroid[1])) / Math.hypot(nx, ny);
  grains.set(id, (x, y) => (Math.abs(across(x, y) - 2) < width / 2 ? twin : parent));
}

const points = Array.from(labels.data, (id, cell) => [
  NICKEL,
  grains.get(id)(cell % columns, Math.floor(cell / columns)),
]);
for (let count = (rows * columns) / 8000; count > 0; count--) {
  const [x0, y0, radius, carbide] = [columns * random(), rows * random(), 3 + 1.5 * random(), anyOrientation()];
  for (let y = Math.max(0, Math.ceil(y0 - radius)); y < Math.min(rows, y0 + radius); y++) {
    for (let x = Math.max(0, Math.ceil(x0 - radius)); x < Math.min(columns, x0 + radius); x++) {
      if (Math.hypot(x - x0, y - y0) < radius) points[y * columns + x] = [CARBIDE, carbide];
    }
  }
}

// Oxford's instruments give angles in axes that are turned by half a turn about the map's y.
const INSTRUMENT = [0, 0, 1, 0];
const lines = points.map(([phase, crystal], cell) => {
  const place = [cell % columns, Math.floor(cell / columns)].map((index) => (STEP * index).toFixed(4)).join("\t");
  // Patterns overlap at a boundary, where they often fail to be indexed. Now and then one is indexed wrongly.
  const isAtBoundary = crystal !== points[cell + 1]?.[1] || crystal !== points[cell + columns]?.[1];
  if (random() < (isAtBoundary ? 0.3 : 0.01)) return `0\t${place}\t0\t3\t0\t0\t0\t0\t60\t80`;
  const noise = unit([1, 0.003 * normal(), 0.003 * normal(), 0.003 * normal()]);
  const angles = bunge(random() < 0.002 ? anyOrientation() : times(INSTRUMENT, times(crystal, noise)));
  return `${phase}\t${place}\t8\t0\t${angles.join("\t")}\t0.4\t160\t210`;
});

const header = `Channel Text File
Prj\tscan
Author\t[Unknown]
JobMode\tGrid
XCells\t${columns}
YCells\t${rows}
XStep\t${STEP}
YStep\t${STEP}
AcqE1\t0
AcqE2\t0
AcqE3\t0
Euler angles refer to Sample Coordinate system (CS0)!
Phases\t2
3.524;3.524;3.524\t90;90;90\tNickel\t11\t225
4.328;4.328;4.328\t90;90;90\tTiC\t11\t225
Phase\tX\tY\tBands\tError\tEuler1\tEuler2\tEuler3\tMAD\tBC\tBS`;
writeFileSync("scan.ctf", `${header}\n${lines.join("\n")}\n`);
