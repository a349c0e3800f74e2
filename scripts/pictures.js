// `npm run pictures`: draws docs/images/flow.png and grains.png.
import { fileURLToPath } from "node:url";
import { frames, labelFrames, voronoi } from "../dist/index.js";
import { blend, PAPER, SHAPE_COLOUR, timeColour } from "../dist/render/colours.js";
import { Plane, stroked } from "../dist/render/plane.js";
import { captioned, moved } from "../dist/render/svg.js";
import { viewpointFor } from "../dist/render/viewpoint.js";
import { surfaceView } from "../dist/render/volume.js";
import { dumbbell, starfish } from "../examples/shapes.js";
import { savePage } from "./lib/chart.js";

const SIZE = 300;
const pathOf = (name) => fileURLToPath(new URL(`../docs/images/${name}`, import.meta.url));

async function collect(flow) {
  const all = [];
  for await (const frame of flow) all.push(frame);
  return all;
}

async function curves() {
  const flow = await collect(frames(starfish(), { time: 1500, every: 125, tolerance: 0.1 }));
  const plane = Plane.fitted(flow[0].field, SIZE);
  const paths = flow.map(({ field }, k) =>
    stroked(plane.path(field), timeColour(k / (flow.length - 1)), k ? undefined : blend(SHAPE_COLOUR, PAPER, 0.88)),
  );
  return { width: SIZE, height: SIZE, body: paths.join("") };
}

/** Three views, one below the other. They overlap where they are blank. */
async function surfaces() {
  const flow = await collect(frames(dumbbell(), { time: 30, every: 2, timeStep: 0.5 }));
  const { region } = viewpointFor(flow[0]);
  const views = [0, 13, 15].map((k) => surfaceView(flow[k], region, 0.85 * SIZE));
  const drop = (SIZE - 0.66 * views[0].height) / 2;
  const placed = views.map(({ body, height }, k) => moved(0, k * drop - 0.17 * height, body));
  const body = placed.map((view) => `<g style="mix-blend-mode:multiply">${view}</g>`).join("");
  return { width: views[0].width, height: SIZE, body };
}

async function grains() {
  const boundary = "periodic";
  const start = voronoi({ shape: [SIZE, SIZE], grains: 300, seed: 1, boundary });
  const flow = await collect(labelFrames(start, { time: 600, every: 300, timeStep: 4, boundary }));
  const plane = Plane.fitted(start, SIZE);
  return flow.map(({ time, labels }) => ({ time, ...plane.framed(plane.labels(labels)) }));
}

const [curve, surface, maps] = await Promise.all([curves(), surfaces(), grains()]);
const row = [
  captioned(curve, "Curves grow round"),
  captioned(surface, "Necks pinch"),
  captioned(maps[1], "Grains grow"),
];
await savePage(pathOf("flow.png"), [row], { zoom: 1.25 });
await savePage(pathOf("grains.png"), [maps.map((map) => captioned(map, `t = ${map.time}`))], { zoom: 1 });
console.log(`Wrote ${pathOf("flow.png")} and ${pathOf("grains.png")}`);
