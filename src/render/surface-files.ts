/** Meshes and outlines as the files that hold them. */
import { FlowError } from "../core/errors.js";
import { unitOf } from "../io/geometry.js";
import type { Contours } from "../surface/levelset/contours.js";
import type { Mesh } from "../surface/levelset/mesh.js";
import { checkAxes, World } from "../surface/world.js";
import { type Body, colourOf, titleOf } from "./bodies.js";
import type { Content } from "./bytes.js";
import { css, INK } from "./colours.js";
import { featureCollection, featuresOf } from "./geojson.js";
import { encodeMaterials, encodeObj, encodePly, encodeStl } from "./meshes/mesh-files.js";
import { type Geometry, inWorld, type Placement, roundingOf, scaledMesh, scaledOutlines } from "./meshes/placement.js";
import { escaped } from "./svg.js";

export type { Geometry };

type Encoder = (bodies: readonly Body<Mesh>[], placement: Placement) => Content | Promise<Content>;

const ENCODERS: Record<string, Encoder> = {
  ".stl": encodeStl,
  ".ply": encodePly,
  ".obj": encodeObj,
  ".glb": async (...given) => (await import("./meshes/glb.js")).encodeGlb(...given),
  ".3mf": async (...given) => (await import("./meshes/3mf.js")).encode3mf(...given),
  ".vtp": async (...given) => (await import("./meshes/vtp.js")).encodeVtp(...given),
  ".msh": async (...given) => (await import("./meshes/msh.js")).encodeMsh(...given),
};

/** Those in which each wall stands once. */
export const JOINT_FORMATS = [".vtp", ".msh"];
const FLAT_FORMATS = [".geojson", ".svg"];

/** For the help of an option. */
export const SURFACE_FORMATS = `${Object.keys(ENCODERS).join(" ")} in 3D, ${FLAT_FORMATS.join(" ")} in 2D`;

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
  const format = formatOf(path, "a mesh", [...Object.keys(ENCODERS), ...FLAT_FORMATS]);
  checkAxes(grid, [FLAT_FORMATS.includes(format) ? 2 : 3], `the mesh ${path}`);
  return format;
}

/** The files for some bodies, by their paths. An OBJ whose input gave colours has its materials in a file beside it. */
export async function surfaceFiles(
  path: string,
  bodies: readonly Body<Mesh | Contours>[],
  grid: Geometry,
  time?: number,
  placement = inWorld(grid),
): Promise<Map<string, Content>> {
  const format = surfaceFormatOf(path, grid);
  const only = (content: Content): Map<string, Content> => new Map([[path, content]]);
  if (format === ".svg") return only(encodeSvg(bodies as Body<Contours>[], placement.grid));
  if (format === ".geojson") {
    const outlines = bodies.map((body) => ({ ...body, shape: scaledOutlines(body.shape as Contours, placement) }));
    return only(featureCollection(featuresOf(outlines, time)));
  }
  const meshes = bodies
    .map((body) => ({ ...body, shape: scaledMesh(body.shape as Mesh, placement) }))
    .filter(({ shape }) => shape.triangles.length > 0);
  if (format !== ".obj" || meshes.every(({ colour }) => colour === undefined))
    return only(await ENCODERS[format](meshes, placement));
  const nameAt = 1 + Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\"));
  const library = `${path.slice(nameAt, -format.length).replace(/[\s\p{Cc}#]/gu, "_")}.mtl`;
  return new Map<string, Content>([
    [path.slice(0, nameAt) + library, encodeMaterials(meshes)],
    [path, encodeObj(meshes, placement, library)],
  ]);
}

/** What a user should be told of the coordinates in a file. */
export function notesOnPlacement(path: string, placement: Placement): string[] {
  const { grid, scale, space } = placement;
  const isStl = surfaceFormatOf(path, grid) === ".stl";
  const cells = grid.shape.length === 3 ? roundingOf(placement, isStl) : 0;
  const notes: string[] = [];
  if (space && Math.abs(scale[0]) !== 1)
    notes.push(`${path} is in millimetres, not in ${unitOf(grid)}, as programs expect of a mesh in ${space}`);
  if (cells > 0.01) {
    notes.push(
      `${path} lies so far from the origin that it is rounded to steps of ${Number(cells.toPrecision(2))} cells; ` +
        "the command mesh keeps it whole in any format but STL, or with coordinates in pixels",
    );
  }
  return notes;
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
