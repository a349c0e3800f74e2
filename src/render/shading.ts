import { blend, type Colour, INK, PAPER } from "./colours.js";
import { type Mesh, triangleNormal } from "./mesh.js";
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
const LAMP = [-0.38, -0.54, -0.75];

/**
 * A lit, parallel view of a surface that lies in the box from 0 to `extents` (x, y, z), on a square of `size` pixels.
 * The box sets the scale, so that the views of a flow can be compared.
 */
export function shadedView(
  surface: Mesh,
  extents: readonly number[],
  size: number,
  colourOf: (vertex: number) => Colour,
): Drawing {
  const side = Math.ceil(size * OVERSAMPLING);
  const spans = VIEW.map((way) => way.reduce((sum, part, k) => sum + Math.abs(part) * extents[k], 0));
  const scale = side / Math.max(spans[0], spans[1]);
  const { vertices, triangles } = surface;
  const points = new Float32Array(vertices.length);
  for (let at = 0; at < vertices.length; at += 3) {
    for (let row = 0; row < 3; row++) {
      let along = 0;
      for (let k = 0; k < 3; k++) along += VIEW[row][k] * (vertices[at + k] - extents[k] / 2);
      points[at + row] = along * scale + side / 2;
    }
  }
  const pixels = paint({ vertices: points, triangles }, side, colourOf);
  return { width: size, height: size, body: image(pixels, side, size, size) };
}

/** How squarely the lamp shines on each vertex, from −1 to 1. */
function lightOf(surface: Mesh): Float32Array {
  const { vertices, triangles } = surface;
  const normals = new Float32Array(vertices.length);
  const normal = new Float64Array(3);
  for (let first = 0; first < triangles.length; first += 3) {
    triangleNormal(surface, first, normal);
    for (let corner = first; corner < first + 3; corner++) {
      for (let k = 0; k < 3; k++) normals[3 * triangles[corner] + k] += normal[k];
    }
  }
  return new Float32Array(vertices.length / 3).map((_, vertex) => {
    const [x, y, z] = [normals[3 * vertex], normals[3 * vertex + 1], normals[3 * vertex + 2]];
    return (x * LAMP[0] + y * LAMP[1] + z * LAMP[2]) / (Math.sqrt(x * x + y * y + z * z) || 1);
  });
}

/** Fills the triangles that face the viewer through a depth buffer. The vertices are in pixels. */
function paint(surface: Mesh, side: number, colourOf: (vertex: number) => Colour): Uint32Array {
  const { vertices: points, triangles } = surface;
  const light = lightOf(surface);
  const pixels = new Uint32Array(side * side).fill(PAPER);
  const depths = new Float32Array(side * side).fill(Infinity);
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [triangles[first], triangles[first + 1], triangles[first + 2]];
    const [ax, bx, cx] = [points[3 * a], points[3 * b], points[3 * c]];
    const [ay, by, cy] = [points[3 * a + 1], points[3 * b + 1], points[3 * c + 1]];
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    if (area >= 0) continue;
    const [right, bottom] = [Math.min(side - 1, Math.max(ax, bx, cx)), Math.min(side - 1, Math.max(ay, by, cy))];
    for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); y <= bottom; y++) {
      for (let x = Math.max(0, Math.ceil(Math.min(ax, bx, cx))); x <= right; x++) {
        const wb = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area;
        const wc = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area;
        const wa = 1 - wb - wc;
        const depth = wa * points[3 * a + 2] + wb * points[3 * b + 2] + wc * points[3 * c + 2];
        if (Math.min(wa, wb, wc) < -1e-9 || depth >= depths[y * side + x]) continue;
        depths[y * side + x] = depth;
        const nearest = wa > wb && wa > wc ? a : wb > wc ? b : c;
        pixels[y * side + x] = lit(colourOf(nearest), wa * light[a] + wb * light[b] + wc * light[c]);
      }
    }
  }
  return pixels;
}

function lit(colour: Colour, light: number): Colour {
  const facing = Math.max(0, Math.min(1, light));
  return blend(blend(INK, colour, 0.22 + 0.78 * facing), PAPER, 0.3 * facing ** 24);
}
