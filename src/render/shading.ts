import { rewriteLines } from "../core/lines.js";
import { type Mesh, vertexNormals } from "../surface/levelset/mesh.js";
import { blend, type Colour, INK, inkEdges, PAPER } from "./colours.js";
import { OVERSAMPLING } from "./plane.js";
import { type Drawing, image } from "./svg.js";

const AZIMUTH = 0.55;
const ELEVATION = 0.42;

/** The directions of the picture's right, down and depth. The z axis points up in it. */
const VIEW = [
  [Math.cos(AZIMUTH), Math.sin(AZIMUTH), 0],
  [Math.sin(AZIMUTH) * Math.sin(ELEVATION), -Math.cos(AZIMUTH) * Math.sin(ELEVATION), -Math.cos(ELEVATION)],
  [-Math.sin(AZIMUTH) * Math.cos(ELEVATION), Math.cos(AZIMUTH) * Math.cos(ELEVATION), -Math.sin(ELEVATION)],
];

/** Towards the lamp, which stands above the viewer's left shoulder; in the same frame. */
const LAMP = [-0.34, -0.62, -0.71];

/** How far the shadow in a crease reaches, as a share of the picture's longer side. */
const CREASE_WIDTH = 0.012;

/** What each sample of the picture sees. Where it sees nothing, its depth is infinite. */
interface Samples {
  columns: number;
  rows: number;
  depths: Float32Array;
  light: Float32Array;
  /** The nearest corner of the triangle. */
  vertices: Uint32Array;
}

/**
 * A lit, parallel view of a surface that lies in the box from 0 to `extents` (x, y, z), `width` pixels wide and at most
 * as high. The box sets the scale, so that the views of a flow can be compared.
 */
export function shadedView(
  surface: Mesh,
  extents: readonly number[],
  width: number,
  colourOf: (vertex: number) => Colour,
): Drawing {
  const spans = VIEW.map((way) => way.reduce((sum, part, k) => sum + Math.abs(part) * extents[k], 0));
  const columns = Math.ceil(width * OVERSAMPLING);
  const scale = columns / Math.max(spans[0], spans[1]);
  const rows = Math.ceil(spans[1] * scale);
  const middle = [columns / 2, rows / 2, 0];
  const { vertices, triangles } = surface;
  const points = new Float32Array(vertices.length);
  for (let at = 0; at < vertices.length; at += 3) {
    for (let row = 0; row < 3; row++) {
      let along = 0;
      for (let k = 0; k < 3; k++) along += VIEW[row][k] * (vertices[at + k] - extents[k] / 2);
      points[at + row] = along * scale + middle[row];
    }
  }
  const pixels = shade(rasterise({ vertices: points, triangles }, columns, rows), colourOf);
  const height = rows / OVERSAMPLING;
  return { width, height, body: image(pixels, columns, width, height) };
}

/** How squarely the lamp shines on each vertex, from −1 to 1. */
function lightOf(surface: Mesh): Float32Array {
  const normals = vertexNormals(surface);
  return new Float32Array(normals.length / 3).map(
    (_, vertex) =>
      normals[3 * vertex] * LAMP[0] + normals[3 * vertex + 1] * LAMP[1] + normals[3 * vertex + 2] * LAMP[2],
  );
}

/** Fills the triangles that face the viewer through a depth buffer. The vertices are in samples. */
function rasterise(surface: Mesh, columns: number, rows: number): Samples {
  const { vertices: points, triangles } = surface;
  const lit = lightOf(surface);
  const away = (vertex: number, x: number, y: number, depth: number): number =>
    (points[3 * vertex] - x) ** 2 + (points[3 * vertex + 1] - y) ** 2 + (points[3 * vertex + 2] - depth) ** 2;
  const depths = new Float32Array(columns * rows).fill(Infinity);
  const [light, vertices] = [new Float32Array(depths.length), new Uint32Array(depths.length)];
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [triangles[first], triangles[first + 1], triangles[first + 2]];
    const [ax, bx, cx] = [points[3 * a], points[3 * b], points[3 * c]];
    const [ay, by, cy] = [points[3 * a + 1], points[3 * b + 1], points[3 * c + 1]];
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    if (area >= 0) continue;
    const [right, bottom] = [Math.min(columns - 1, Math.max(ax, bx, cx)), Math.min(rows - 1, Math.max(ay, by, cy))];
    for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); y <= bottom; y++) {
      for (let x = Math.max(0, Math.ceil(Math.min(ax, bx, cx))); x <= right; x++) {
        const wb = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area;
        const wc = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area;
        const wa = 1 - wb - wc;
        const depth = wa * points[3 * a + 2] + wb * points[3 * b + 2] + wc * points[3 * c + 2];
        const sample = y * columns + x;
        if (Math.min(wa, wb, wc) < -1e-9 || depth >= depths[sample]) continue;
        depths[sample] = depth;
        light[sample] = wa * lit[a] + wb * lit[b] + wc * lit[c];
        const [toA, toB, toC] = [away(a, x, y, depth), away(b, x, y, depth), away(c, x, y, depth)];
        vertices[sample] = toA < toB && toA < toC ? a : toB < toC ? b : c;
      }
    }
  }
  return { columns, rows, depths, light, vertices };
}

/** A sample that lies deeper than those around it is in a crease or behind an edge, where less light comes. */
function shade({ columns, rows, depths, light, vertices }: Samples, colourOf: (vertex: number) => Colour): Uint32Array {
  const reach = Math.ceil(CREASE_WIDTH * Math.max(columns, rows));
  const [covered, around] = [new Float32Array(depths.length), new Float32Array(depths.length)];
  const colours = new Uint32Array(depths.length).fill(PAPER);
  for (let sample = 0; sample < depths.length; sample++) {
    if (depths[sample] === Infinity) continue;
    colours[sample] = colourOf(vertices[sample]);
    covered[sample] = 1;
    around[sample] = depths[sample];
  }
  for (const values of [covered, around]) sumAround(values, [rows, columns], reach);
  const inked = inkEdges(colours, columns);
  for (let sample = 0; sample < depths.length; sample++) {
    if (depths[sample] === Infinity) continue;
    const sunk = Math.max(0, depths[sample] - around[sample] / covered[sample]) / reach;
    const facing = Math.max(0, Math.min(1, 0.2 + 0.8 * light[sample]));
    const brightness = (0.45 + 0.55 * facing) * (1 - (0.45 * sunk) / (1 + sunk));
    const gloss = 0.12 * facing ** 4 + 0.25 * facing ** 48;
    colours[sample] = blend(blend(INK, inked[sample], brightness), PAPER, gloss);
  }
  return colours;
}

/** Replaces each value by the sum over the square that reaches so far from it. */
function sumAround(values: Float32Array, shape: readonly number[], reach: number): void {
  for (const [axis, length] of shape.entries()) {
    const sums = new Float64Array(length + 1);
    rewriteLines(values, shape, axis, (line) => {
      for (let i = 0; i < length; i++) sums[i + 1] = sums[i] + line[i];
      for (let i = 0; i < length; i++) line[i] = sums[Math.min(length, i + reach + 1)] - sums[Math.max(0, i - reach)];
      return true;
    });
  }
}
