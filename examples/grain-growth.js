// Grain growth in a periodic box, to its growth curve and its distribution of sizes.
// Usage: node examples/grain-growth.js [grains] [folder]
import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { labelFrames, voronoi } from "mcflow";
import { openPlot } from "mcflow/render";
import { chart, histogram, savePage } from "../scripts/lib/chart.js";

const [grains, folder] = [Number(process.argv[2] ?? 1000), process.argv[3] ?? "out"];
const CELLS_PER_GRAIN = 200;
/** By then the pattern has forgotten its straight Voronoi edges, and only changes its scale. */
const SETTLED = 200;

const boundary = "periodic";
const side = Math.round(Math.sqrt(grains * CELLS_PER_GRAIN));
const start = voronoi({ shape: [side, side], grains, seed: 1, boundary });

mkdirSync(folder, { recursive: true });
const [picture, charts] = ["grains.png", "grain-growth.svg"].map((name) => resolve(folder, name));
const plot = openPlot(picture, start);
const growth = [];
const radii = [];

console.log("time\tgrains\tmean area");
for await (const frame of labelFrames(start, { time: 600, every: 50, boundary })) {
  const { time, volumes } = frame;
  const meanArea = side ** 2 / volumes.size;
  console.log(`${time}\t${volumes.size}\t${meanArea.toFixed(0)}`);
  plot.add(frame);
  growth.push([time, meanArea]);
  if (time >= SETTLED) radii.push(...overMean(Array.from(volumes.values(), Math.sqrt)));
}
await plot.finish();

const late = growth.filter(([time]) => time >= SETTLED);
const { slope, at } = fitLine(late);
const rate = `dA/dt = ${slope.toFixed(2)}`;
await savePage(charts, [
  [
    chart({
      title: "The mean area grows linearly",
      x: { label: "time" },
      y: { label: "mean area" },
      series: [
        { name: `${grains} grains at first`, points: growth, style: "dots" },
        { name: rate, points: late.map(([time]) => [time, at(time)]), style: "guide" },
      ],
    }),
    chart({
      title: "The distribution of sizes",
      x: { label: "radius / mean radius" },
      y: { label: "density" },
      series: [{ name: `from t = ${SETTLED}`, points: histogram(radii, { bins: 15, range: [0, 3] }), style: "bars" }],
    }),
  ],
]);
console.log(`\nFrom t = ${SETTLED}, ${rate}.\nWrote ${picture} and ${charts}`);

function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function overMean(values) {
  const unit = mean(values);
  return values.map((value) => value / unit);
}

/** By least squares. */
function fitLine(points) {
  const [x0, y0] = [0, 1].map((k) => mean(points.map((point) => point[k])));
  const slope = mean(points.map(([x, y]) => (x - x0) * (y - y0))) / mean(points.map(([x]) => (x - x0) ** 2));
  return { slope, at: (x) => y0 + slope * (x - x0) };
}
