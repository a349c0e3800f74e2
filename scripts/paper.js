// `npm run paper`: the experiments of Chambolle, De Gennaro and Morini (arXiv:2506.05946), drawn into out/paper.
import { resolve } from "node:path";
import { frames, measure, signedDistance, toMask } from "../dist/index.js";
import { Plot } from "../dist/render/plot.js";
import { fieldOf } from "../examples/shapes.js";
import { chart, savePage } from "./lib/chart.js";

const RADIUS = 50;
const EXTINCTION = RADIUS ** 2 / 2;
/** The radius is judged about half-way to extinction. */
const HALF_WAY = 620;
const IMPLICIT_STEPS = [5, 10, 20];

const disk = fieldOf([192, 192], (x, y) => Math.hypot(x, y) - RADIUS);
const exactRadius = (time) => Math.sqrt(Math.max(0, RADIUS ** 2 - 2 * time));
const radiusOf = ({ field }) => Math.sqrt(measure(field).volume / Math.PI);

/** The paper does not give its mask pattern. This one also has corners, holes, and parts of many sizes. */
function pattern() {
  const oval = (x, y, width, height) => Math.hypot(x / width, y / height) < 1;
  const isInside = (x, y) => {
    const [radius, angle] = [Math.hypot(x, y), Math.atan2(Math.abs(x), -y)];
    const rays = y < 0 && radius < 66 + 76 * Math.abs((((6 * angle) / Math.PI) % 1) - 0.5) && angle < 1.3;
    const eyes = oval(Math.abs(x) - 29, y + 18, 19, 11);
    const nose = y > -2 && y < 20 && Math.abs(x) < 0.5 * (y + 2);
    const teeth = Math.abs(x) < 26 && Math.abs(y - 45) < 11 && (Math.abs(y - 45) < 4 || Math.abs(x) % 17 < 9);
    return (rays || oval(x, y, 68, 88)) && !eyes && !nose && !teeth;
  };
  const { data, shape } = fieldOf([224, 224], (x, y) => Number(isInside(x, y)));
  return signedDistance({ data: Uint8Array.from(data), shape });
}

/** The frames of a flow. The band of 30 is the paper's. */
async function run(field, options) {
  const all = [];
  for await (const frame of frames(field, { band: 30, ...options })) all.push(frame);
  return all;
}

const explicit = (band) => ({ kernel: "explicit", timeStep: 0.25, band });
const implicit = (timeStep) => ({ kernel: "implicit", timeStep });
const shrinkDisk = (scheme) => run(disk, { ...scheme, time: 1400, every: 20 });

/** The boundaries at the times that pass the test. */
function boundaries(title, flow, isShown) {
  const plot = new Plot(flow[0].field, false, title);
  for (const frame of flow) if (isShown(frame.time)) plot.add(frame);
  const [{ width, height, body }] = plot.pictures();
  return { width: 0.7 * width, height: 0.7 * height, body: `<g transform="scale(0.7)">${body}</g>` };
}

function radii(title, flows) {
  const exact = Array.from({ length: EXTINCTION / 2 + 1 }, (_, k) => [2 * k, exactRadius(2 * k)]);
  const series = flows.map(([name, flow]) => ({ name, points: flow.map((frame) => [frame.time, radiusOf(frame)]) }));
  series.push({ name: "exact", style: "guide", points: exact });
  return chart({ title, x: { label: "time" }, y: { label: "radius" }, series, width: 560, height: 430 });
}

/** How far the radius is off, as a share of how far it should have moved. Plus means too fast. */
function errorOf(flow) {
  const lag = exactRadius(HALF_WAY) - radiusOf(flow.find(({ time }) => time === HALF_WAY));
  return `${lag > 0 ? "+" : ""}${((100 * lag) / (RADIUS - exactRadius(HALF_WAY))).toFixed(1)}%`;
}

/** The share of the first shape's cells on which two flows disagree at a time. */
function disagreement(flows, time) {
  const [one, other] = flows.map((flow) => toMask(flow.find((frame) => frame.time === time).field).data);
  const differing = one.filter((side, cell) => side !== other[cell]).length;
  return `${((100 * differing) / one.filter(Boolean).length).toFixed(1)}% of the cells at t = ${time}`;
}

const row = (...cells) => console.log(cells[0].padEnd(56) + cells[1].padEnd(30) + cells[2]);
const every = (period, until) => (time) => time % period === 0 && time <= until;
const written = [];
async function save(name, ...rows) {
  written.push(resolve("out/paper", name));
  await savePage(written.at(-1), rows);
}

row("", "the paper", "mcflow");

const [narrow, wide] = await Promise.all([10, 30].map((band) => shrinkDisk(explicit(band))));
const gaps = narrow.slice(0, -1).map((frame, k) => Math.abs(radiusOf(frame) - radiusOf(wide[k] ?? wide.at(-1))));
row("Disk of radius 50, explicit: steps to extinction", "4898 (exact: 5000)", String(narrow.at(-1).steps));
row("  time of extinction", `1224.5 (exact: ${EXTINCTION})`, String(narrow.at(-1).time));
row(`  error of the radius at t = ${HALF_WAY}`, "plot only", errorOf(narrow));
row("  radii with bands 10 and 30", "said to coincide", `within ${Math.max(...gaps).toFixed(2)} cell`);
const explicitDisks = boundaries("Explicit, h = 0.25", wide, every(100, EXTINCTION));
const bands = [
  ["band 10", narrow],
  ["band 30", wide],
];
await save("disk-explicit.png", [explicitDisks, radii("The explicit scheme", bands)]);

const long = await Promise.all(IMPLICIT_STEPS.map(async (h) => [`h = ${h}`, await shrinkDisk(implicit(h))]));
for (const [name, flow] of long) {
  row(`Disk, implicit, ${name}`, "plot only", `${errorOf(flow)}, extinct at t = ${flow.at(-1).time}`);
}
const implicitDisks = long.map(([name, flow]) => boundaries(`Implicit, ${name}`, flow, every(100, EXTINCTION)));
await save("disk-implicit.png", implicitDisks.slice(0, 2), [implicitDisks[2], radii("The implicit scheme", long)]);

const mask = pattern();
const masks = await Promise.all([explicit(10), implicit(5)].map((s) => run(mask, { ...s, time: 1250, every: 5 })));
row("Mask pattern (ours): explicit against implicit, h = 5", "differ at small scales only", disagreement(masks, 100));
row("", "", disagreement(masks, 1000));
await save("mask-explicit.png", [
  boundaries("t = 0, 20, …, 200", masks[0], every(20, 200)),
  boundaries("t = 0, 25, …, 250, then 375, 500, …, 1250", masks[0], (t) => t % (t < 250 ? 25 : 125) === 0),
]);
const pair = (isShown) =>
  ["Explicit, h = 0.25", "Implicit, h = 5"].map((name, k) => boundaries(name, masks[k], isShown));
await save("mask-implicit.png", pair(every(5, 100)), pair(every(100, 1250)));

console.log(`\nRan on the ${narrow[0].backend} backend, and wrote\n${written.join("\n")}`);
