// Grain growth in a periodic box, to its growth curve and its distributions.
// Usage: node examples/grain-growth.js [grains] [folder]
import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { labelFrames, voronoi } from "mcflow";
import { openCharts, openPlot } from "mcflow/render";

const [grains, folder] = [Number(process.argv[2] ?? 1000), process.argv[3] ?? "out"];
const CELLS_PER_GRAIN = 200;

const boundary = "periodic";
const side = Math.round(Math.sqrt(grains * CELLS_PER_GRAIN));
const start = voronoi({ shape: [side, side], grains, seed: 1, boundary });

mkdirSync(folder, { recursive: true });
const [picture, charts] = ["grains.png", "grain-growth.svg"].map((name) => resolve(folder, name));
const files = [openPlot(picture, start), openCharts(charts, start, { boundary })];

console.log("time\tgrains\tmean area");
for await (const frame of labelFrames(start, { time: 600, every: 50, boundary })) {
  const { time, volumes } = frame;
  console.log(`${time}\t${volumes.size}\t${(side ** 2 / volumes.size).toFixed(0)}`);
  for (const file of files) file.add(frame);
}
for (const file of files) await file.finish();
console.log(`\nWrote ${picture} and ${charts}`);
