/** TetGen and Gmsh, and the volumes of the tetrahedra that they make. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { pythonWith } from "../../scripts/lib/python.js";

// TetGen comes with the Python that has VTK.
const env = { ...process.env, PATH: [process.env.PATH, dirname(pythonWith("vtk") ?? ".")].join(delimiter) };
const run = (program, ...args) => execFileSync(program, args, { env, stdio: "pipe" });
const rowsOf = (text) => text.match(/^ *\d.*/gm).map((line) => line.trim().split(/\s+/).map(Number));
const triplesOf = (values) => Array.from({ length: values.length / 3 }, (_, k) => values.slice(3 * k, 3 * k + 3));

/** `rows` are each a tag and four points. */
function volumesByTag(rows) {
  const volumes = new Map();
  for (const [tag, origin, ...others] of rows) {
    const [a, b, c] = others.map((point) => point.map((x, k) => x - origin[k]));
    const sixfold = a.reduce(
      (sum, x, k) => sum + x * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
      0,
    );
    volumes.set(tag, (volumes.get(tag) ?? 0) + Math.abs(sixfold) / 6);
  }
  return volumes;
}

/** Fills a surface as it is. Returns what the result has of it, and the volume of each space between them. */
export function tetgen({ vertices, triangles }, stem) {
  const points = triplesOf(vertices).map((point, k) => `${k} ${point.join(" ")}`);
  const facets = triplesOf(triangles).map((corners) => `3 ${corners.join(" ")}`);
  writeFileSync(
    `${stem}.smesh`,
    [`${points.length} 3 0 0`, ...points, `${facets.length} 0`, ...facets, 0, 0, ""].join("\n"),
  );
  run("tetgen", "-pYAQ", `${stem}.smesh`);
  const [nodes, elements, faces] = ["node", "ele", "face"].map((ending) =>
    rowsOf(readFileSync(`${stem}.1.${ending}`, "utf8")).slice(1),
  );
  const rows = elements.map((row) => [row[5], ...row.slice(1, 5).map((node) => nodes[node].slice(1, 4))]);
  const walls = {
    vertices: nodes.flatMap((row) => row.slice(1, 4)),
    triangles: faces.flatMap((row) => row.slice(1, 4)),
  };
  return { walls, volumes: [...volumesByTag(rows).values()] };
}

/** Fills a .msh file. Returns the volume and the name of each physical group, and how often a point stands twice. */
export function gmsh(path) {
  run("gmsh", "-3", path, "-format", "msh2", "-v", "2", "-o", `${path}.msh`);
  const text = readFileSync(`${path}.msh`, "utf8");
  const section = (name) => text.slice(text.indexOf(`$${name}\n`), text.indexOf(`$End${name}\n`));
  const nodes = new Map(
    rowsOf(section("Nodes"))
      .map(([node, ...point]) => [node, point])
      .slice(1),
  );
  const elements = rowsOf(section("Elements")).filter(([, type]) => type === 4);
  return {
    volumes: volumesByTag(elements.map((row) => [row[3], ...row.slice(-4).map((node) => nodes.get(node))])),
    names: new Map(
      Array.from(section("PhysicalNames").matchAll(/^3 (\d+) "(.*)"$/gm), ([, tag, name]) => [+tag, name]),
    ),
    doubles: nodes.size - new Set(Array.from(nodes.values(), String)).size,
  };
}
