import { checkField } from "../core/check.js";
import type { FieldInput } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import { cubeTriangles } from "./cube-cases.js";
import { checkAxes, crossingShare, World } from "./world.js";

export interface Mesh {
  /** x, y, z of each vertex. */
  vertices: Float32Array;
  /** Three vertices each, anticlockwise as seen from outside. */
  triangles: Uint32Array;
}

/** One layer of cells in a frame of outside ones, and the vertices on the three edges that leave each upward. */
interface Layer {
  inside: Uint8Array;
  vertices: Uint32Array;
}

const cases: (readonly number[] | undefined)[] = new Array(256);

/**
 * The surface of a 3D shape: a manifold, closed along the walls that it touches. Coordinates are physical, and those of
 * the world if the grid has an orientation.
 */
export function mesh(field: FieldInput): Mesh {
  checkField(field);
  checkAxes(field, [3], "mesh");
  return surfaceOf(field, new World(field));
}

/** The outward normal of the triangle that starts at `triangles[first]`, twice as long as its area. */
export function triangleNormal({ vertices, triangles }: Mesh, first: number, normal: Float64Array): void {
  const [a, b, c] = [3 * triangles[first], 3 * triangles[first + 1], 3 * triangles[first + 2]];
  for (let k = 0; k < 3; k++) {
    const [i, j] = [(k + 1) % 3, (k + 2) % 3];
    normal[k] =
      (vertices[b + i] - vertices[a + i]) * (vertices[c + j] - vertices[a + j]) -
      (vertices[b + j] - vertices[a + j]) * (vertices[c + i] - vertices[a + i]);
  }
}

/** The unit normal at each vertex, from the triangles around it by their areas. */
export function vertexNormals(surface: Mesh): Float32Array {
  const { vertices, triangles } = surface;
  const normals = new Float32Array(vertices.length);
  const normal = new Float64Array(3);
  for (let first = 0; first < triangles.length; first += 3) {
    triangleNormal(surface, first, normal);
    for (let corner = first; corner < first + 3; corner++) {
      for (let k = 0; k < 3; k++) normals[3 * triangles[corner] + k] += normal[k];
    }
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    for (let k = 0; k < 3; k++) normals[at + k] = length > 0 ? normals[at + k] / length : Number(k === 0);
  }
  return normals;
}

/** Marching cubes, a layer at a time. */
export function surfaceOf(field: FieldInput, world: World): Mesh {
  const [depth, height, width] = field.shape;
  const area = (height + 2) * (width + 2);
  const newLayer = (): Layer => ({ inside: new Uint8Array(area), vertices: new Uint32Array(3 * area) });
  const vertices = new Growing(Float32Array);
  const triangles = new Growing(Uint32Array);
  let [lower, upper] = [newLayer(), newLayer()];
  for (let z = 0; z <= depth; z++) {
    upper.inside.fill(0);
    for (let y = 0; y < height && z < depth; y++) {
      const [from, to] = [(z * height + y) * width, (y + 1) * (width + 2) + 1];
      for (let x = 0; x < width; x++) if (field.data[from + x] < 0) upper.inside[to + x] = 1;
    }
    placeVertices(field, world, z, lower, upper, vertices);
    joinVertices(width + 2, lower, upper, world.mirrors, triangles);
    [lower, upper] = [upper, lower];
  }
  return { vertices: vertices.finish(), triangles: triangles.finish() };
}

/** One vertex for each crossed edge within the upper layer, which is at `z`, or between the two. */
function placeVertices(
  { data, shape }: FieldInput,
  world: World,
  z: number,
  lower: Layer,
  upper: Layer,
  vertices: Growing<Float32Array>,
): void {
  const [depth, height, width] = shape;
  const valueAt = (i: number, j: number, k: number): number | undefined =>
    i >= 0 && i < width && j >= 0 && j < height && k >= 0 && k < depth ? data[(k * height + j) * width + i] : undefined;
  const place = (i: number, j: number, k: number, di: number, dj: number, dk: number): number => {
    const here = valueAt(i, j, k);
    const next = valueAt(i + di, j + dj, k + dk);
    const share = here !== undefined && here < 0 ? crossingShare(here, next) : 1 - crossingShare(next ?? 0, here);
    for (let c = 0; c < 3; c++) vertices.push(world.coordinate(c, i + share * di, j + share * dj, k + share * dk));
    return vertices.length / 3 - 1;
  };
  const { inside } = upper;
  for (let y = -1; y < height; y++) {
    for (let x = -1, at = (y + 1) * (width + 2); x < width; x++, at++) {
      if (inside[at] !== inside[at + 1]) upper.vertices[3 * at] = place(x, y, z, 1, 0, 0);
      if (inside[at] !== inside[at + width + 2]) upper.vertices[3 * at + 1] = place(x, y, z, 0, 1, 0);
      if (inside[at] !== lower.inside[at]) lower.vertices[3 * at + 2] = place(x, y, z - 1, 0, 0, 1);
    }
  }
}

function joinVertices(row: number, lower: Layer, upper: Layer, flip: boolean, triangles: Growing<Uint32Array>): void {
  const [below, above] = [lower.inside, upper.inside];
  let previous = 0;
  // The frame is outside, so the cubes that wrap from one row to the next are empty.
  for (let at = 0; at + row + 1 < below.length; at++) {
    const next = below[at + 1] | (below[at + row + 1] << 2) | (above[at + 1] << 4) | (above[at + row + 1] << 6);
    const corners = previous | (next << 1);
    previous = next;
    if (corners === 0 || corners === 255) continue;
    cases[corners] ??= cubeTriangles(corners);
    const edges = cases[corners];
    for (let k = 0; k < edges.length; k++) {
      const edge = edges[flip ? edges.length - 1 - k : k];
      const corner = Math.floor(edge / 3);
      const cell = at + (corner & 1) + (corner & 2 ? row : 0);
      triangles.push((corner & 4 ? upper : lower).vertices[3 * cell + (edge % 3)]);
    }
  }
}
