/** Meshes and outlines as the files that hold them. */
import { FlowError } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { millimetresIn, unitOf } from "../io/geometry.js";
import type { Contours } from "../surface/levelset/contours.js";
import type { Mesh } from "../surface/levelset/mesh.js";
import { checkAxes, World } from "../surface/world.js";
import { type Body, colourOf, titleOf } from "./bodies.js";
import type { Content } from "./bytes.js";
import { css, INK } from "./colours.js";
import { featureCollection, featuresOf } from "./geojson.js";
import { encodeMaterials, encodeObj, encodePly, encodeStl } from "./mesh-files.js";
import { escaped } from "./svg.js";

/** The box of a grid, and its place in the world. */
export type Geometry = Omit<Grid, "data">;

const FLAT_FORMATS = [".geojson", ".svg"];

/** In pixels, the longer side of an SVG. */
const SVG_SIZE = 800;

export function formatOf<Format extends string>(path: string, what: string, formats: readonly Format[]): Format {
  const format = formats.find((extension) => path.toLowerCase().endsWith(extension));
  if (format) return format;
  throw new FlowError(
    "UNSUPPORTED_FILE",
    `cannot write ${path}: the name of ${what} must end in ${formats.join(", ")}`,
  );
}

/** Refuses a name that cannot hold the surfaces of a grid. */
export function surfaceFormatOf(path: string, grid: Geometry): string {
  const format = formatOf(path, "a mesh", [".stl", ".ply", ".obj", ".glb", ...FLAT_FORMATS]);
  checkAxes(grid, [FLAT_FORMATS.includes(format) ? 2 : 3], `the mesh ${path}`);
  return format;
}

/** The files for some bodies, by their paths. An OBJ whose input gave colours has its materials in a file beside it. */
export async function surfaceFiles(
  path: string,
  bodies: readonly Body<Mesh | Contours>[],
  grid: Geometry,
  time?: number,
): Promise<Map<string, Content>> {
  const format = surfaceFormatOf(path, grid);
  const only = (content: Content): Map<string, Content> => new Map([[path, content]]);
  if (format === ".geojson") return only(featureCollection(featuresOf(bodies as Body<Contours>[], time)));
  if (format === ".svg") return only(encodeSvg(bodies as Body<Contours>[], grid));
  const { meshes, space } = inKnownFrame(bodies as Body<Mesh>[], grid.orientation?.space);
  if (format === ".glb") {
    // Scans that name no unit are in millimetres.
    const millimetres = millimetresIn(unitOf(grid)) ?? (space ? 1 : 1000);
    return only(await (await import("./glb.js")).encodeGlb(meshes, millimetres / 1000, space));
  }
  // 3D Slicer reads this word from a header, and takes a mesh without it for LPS.
  const note = space ? `mcflow SPACE=${space}` : "mcflow";
  if (format !== ".obj") return only((format === ".stl" ? encodeStl : encodePly)(meshes, note));
  if (meshes.every(({ colour }) => colour === undefined)) return only(encodeObj(meshes, note));
  const nameAt = 1 + Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\"));
  const library = `${path.slice(nameAt, -format.length).replace(/[\s\p{Cc}#]/gu, "_")}.mtl`;
  return new Map<string, Content>([
    [path.slice(0, nameAt) + library, encodeMaterials(meshes)],
    [path, encodeObj(meshes, note, library)],
  ]);
}

/** Other programs know only RAS and LPS, so any other anatomical frame becomes RAS. */
function inKnownFrame(meshes: readonly Body<Mesh>[], space = ""): { meshes: readonly Body<Mesh>[]; space?: string } {
  if (!/^[RL][AP][SI]$/.test(space)) return { meshes };
  if (space === "RAS" || space === "LPS") return { meshes, space };
  const signs = [..."RAS"].map((letter, axis) => (space[axis] === letter ? 1 : -1));
  const turn = ({ vertices, triangles }: Mesh): Mesh => ({
    vertices: vertices.map((x, at) => signs[at % 3] * x),
    triangles: signs[0] * signs[1] * signs[2] < 0 ? triangles.toReversed() : triangles,
  });
  return { meshes: meshes.map((body) => ({ ...body, shape: turn(body.shape) })), space: "RAS" };
}

/** The outlines as an image viewer shows their cells: in the grid's own plane, with y downward. */
function encodeSvg(bodies: readonly Body<Contours>[], grid: Geometry): string {
  const world = new World(grid);
  const [dy, dx] = grid.spacing ?? [1, 1];
  const [height, width] = [grid.shape[0] * dy, grid.shape[1] * dx];
  const short = (value: number): number => Number(value.toPrecision(7));
  const pointOf = (point: readonly number[]): string => {
    const [x, y] = world.inPlane(point);
    return `${short(x * dx)} ${short(y * dy)}`;
  };
  const paths = bodies.map((body) => {
    const rings = body.shape.coordinates.flat().map((ring) => `M${ring.slice(1).map(pointOf).join(" ")}Z`);
    return `<path fill="${css(colourOf(body))}" d="${rings.join("")}"><title>${escaped(titleOf(body))}</title></path>\n`;
  });
  const zoom = SVG_SIZE / Math.max(width, height);
  const size = `width="${Math.ceil(zoom * width)}" height="${Math.ceil(zoom * height)}"`;
  const box = [-dx / 2, -dy / 2, width, height].map(short).join(" ");
  const pen = `stroke="${css(INK)}" stroke-width="${short(1 / zoom)}" stroke-linejoin="round" fill-rule="evenodd"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="${box}" ${pen}>\n${paths.join("")}</svg>\n`;
}
