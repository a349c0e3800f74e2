// `npm run pictures -- [readme] [surfaces] [flow] [tutorial] [grains] [page]`: draws the pictures of docs/images.
// That of surfaces needs `npm run python` first, and that of the page Chromium.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { evolveLabels, frames, surfaces, voronoi } from "../dist/index.js";
import { writeGrid } from "../dist/io/index.js";
import { blend, labelColour, PAPER, SHAPE_COLOUR, timeColour } from "../dist/render/colours.js";
import { Plane, stroked } from "../dist/render/plane.js";
import { shadedView } from "../dist/render/shading.js";
import { captioned, moved } from "../dist/render/svg.js";
import { viewpointFor } from "../dist/render/viewpoint.js";
import { surfaceView } from "../dist/render/volume.js";
import { anatomy, dumbbell, starfish } from "../examples/shapes.js";
import { peer } from "./bench/lib/peers.js";
import { launchChromium, serveFolder } from "./lib/browser.js";
import { savePage } from "./lib/chart.js";
import { examplesOf, install, runExample, textOf } from "./lib/pages.js";
import { inRoot } from "./lib/shell.js";

const SIZE = 300;
/** The byte of a PNG that is 0 if it holds greys. */
const PNG_COLOUR_TYPE = 25;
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
async function necks() {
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
  const { labels } = await evolveLabels(start, { time: 300, boundary });
  const plane = Plane.fitted(start, SIZE);
  return plane.framed(plane.labels(labels));
}

/** The faces of each label's cells, each with corners of its own so that it is shaded flat. */
function cellFaces({ data, shape, spacing }) {
  const [size, step] = [shape.toReversed(), spacing.toReversed()];
  const labelAt = (p) =>
    p.every((i, k) => i >= 0 && i < size[k]) ? data[(p[2] * size[1] + p[1]) * size[0] + p[0]] : 0;
  return [...data.entries()].flatMap(([cell, label]) => {
    const place = [cell % size[0], Math.floor(cell / size[0]) % size[1], Math.floor(cell / size[0] / size[1])];
    return (label ? [0, 1, 2, 3, 4, 5] : []).flatMap((side) => {
      const [axis, way] = [side >> 1, side & 1 ? 1 : -1];
      if (labelAt(place.with(axis, place[axis] + way))) return [];
      const corner = ([u, v]) => place.map((i, k) => (i + [way, way * u, v][(k - axis + 3) % 3] / 2) * step[k]);
      return {
        label,
        vertices: [
          [-1, -1],
          [1, -1],
          [1, 1],
          [-1, 1],
        ].flatMap(corner),
        triangles: [0, 1, 2, 0, 2, 3],
      };
    });
  });
}

async function meshes() {
  const grid = anatomy();
  const folder = mkdtempSync(join(tmpdir(), "mcflow-pictures-"));
  await writeGrid(join(folder, "anatomy.nii"), grid);
  const theirs = peer("VTK labels", [join(folder, "anatomy.nii"), "--meshes"]).run().meshes;
  rmSync(folder, { recursive: true });
  const ours = Array.from(await surfaces(grid), ([label, mesh]) => ({ label, ...mesh }));
  const view = (parts) => {
    const [vertices, triangles, colours] = [[], [], []];
    for (const part of parts) {
      for (const vertex of part.triangles) triangles.push(colours.length + vertex);
      for (const x of part.vertices) if (vertices.push(x) % 3 === 0) colours.push(labelColour(part.label));
    }
    const surface = {
      vertices: Float32Array.from(vertices, (x, k) => x - [9, 6, 7][k % 3]),
      triangles: Uint32Array.from(triangles),
    };
    return shadedView(surface, [70, 68, 64], 1.15 * SIZE, (vertex) => colours[vertex]);
  };
  const titles = ["Cells of 0.8 × 0.8 × 3 mm", "VTK's windowed sinc filter", "mcflow"];
  return [cellFaces(grid), theirs, ours].map((parts, k) => captioned(view(parts), titles[k]));
}

/** Runs the examples of a page, and keeps those of their files that it shows. */
async function picturesOf(page, { examples = examplesOf(page), halvesBitmaps = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "mcflow-pictures-"));
  install(folder);
  for (const example of examples) {
    const { status, stderr } = await runExample(example, folder);
    if (status !== 0) throw new Error(`an example of ${page} failed: ${stderr}`);
  }
  for (const [, name] of textOf(page).matchAll(/\]\((?:docs\/)?images\/(.+?)\)/g)) {
    if (!existsSync(join(folder, name))) continue;
    const bytes = readFileSync(join(folder, name));
    // A plot is drawn with two pixels for each of the page, and a grid with one.
    if (name.endsWith(".svg") || !halvesBitmaps || bytes[PNG_COLOUR_TYPE] === 0) writeFileSync(pathOf(name), bytes);
    else {
      const [width, height] = [16, 20].map((at) => bytes.readUInt32BE(at) / 2);
      const body = `<image width="${width}" height="${height}" xlink:href="data:image/png;base64,${bytes.toString("base64")}"/>`;
      await savePage(pathOf(name), [[{ width, height, body }]], { zoom: 1 });
    }
  }
  rmSync(folder, { recursive: true });
}

async function screenshot() {
  const [browser, site] = await Promise.all([launchChromium(), serveFolder(inRoot("dist/page"))]);
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    await page.goto(site.origin);
    await page.getByRole("button", { name: "Organs" }).press("Enter");
    await page.waitForSelector("body[data-state=idle]");
    await page.locator(":focus").blur();
    await page.screenshot({ path: pathOf("page.png"), fullPage: true });
  } finally {
    site.close();
    await browser.close();
  }
}

const parts = {
  page: screenshot,
  readme: () =>
    picturesOf("README.md", {
      examples: examplesOf("README.md").filter(({ language }) => language === "js"),
      halvesBitmaps: true,
    }),
  surfaces: async () => savePage(pathOf("surfaces.png"), [await meshes()], { zoom: 1.25 }),
  async flow() {
    const titles = ["Curves grow round", "Necks pinch", "Grains grow"];
    const row = (await Promise.all([curves(), necks(), grains()])).map((drawing, k) => captioned(drawing, titles[k]));
    await savePage(pathOf("flow.png"), [row], { zoom: 1.25 });
  },
  tutorial: () => picturesOf("docs/tutorial.md", { halvesBitmaps: true }),
  grains: () =>
    picturesOf("docs/grains.md", {
      examples: [...examplesOf("docs/grains.md"), { language: "sh", code: "node examples/grain-growth.js 3000 ." }],
    }),
};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) await parts[name]();
console.log(`Wrote the pictures in ${pathOf("")}`);
