import { boxOf } from "../../core/box.js";
import { checkField } from "../../core/check.js";
import type { FieldInput } from "../../core/grid.js";
import { checkOptions } from "../../core/options.js";
import { blockOf, type KernelOptions, onDense } from "../../kernels/dense.js";
import { operatorChecks } from "../../operators/checks.js";
import { checkAxes, World } from "../world.js";
import { cubeTriangles } from "./cube-cases.js";

export interface Mesh {
  /** x, y, z of each vertex. */
  vertices: Float32Array;
  /** Three vertices each, anticlockwise as seen from outside. */
  triangles: Uint32Array;
  /** After `simplify` or `triangles`: how far the surfaces, of all labels together, lie from the full ones. */
  distance?: number;
}

/** The table of marching cubes as the kernel reads it, and that for a mirrored world. */
const tables: Int32Array[] = [];

function casesFor(mirrors: boolean): Int32Array {
  if (tables.length === 0) {
    tables.push(new Int32Array(16 * 256).fill(-1), new Int32Array(16 * 256).fill(-1));
    for (let corners = 0; corners < 256; corners++) {
      const edges = cubeTriangles(corners);
      tables[0].set(edges, 16 * corners);
      tables[1].set(edges.reverse(), 16 * corners);
    }
  }
  return tables[Number(mirrors)];
}

/**
 * The surface of a 3D shape: a manifold, closed along the walls that it touches. Coordinates are physical, and those of
 * the world if the grid has an orientation.
 */
export function mesh(field: FieldInput, options: KernelOptions = {}): Mesh {
  checkField(field);
  // `fields.map(mesh)` passes an index.
  const settings = typeof options === "number" ? {} : options;
  checkOptions(settings, { backend: operatorChecks.backend, threads: operatorChecks.threads });
  checkAxes(field, [3], "mesh");
  return surfaceOf(field, new World(field), settings);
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

/** Marching cubes. The kernel runs twice: to count, and then to fill. */
export function surfaceOf(field: FieldInput, world: World, options: KernelOptions = {}): Mesh {
  return onDense(field.data, boxOf(field), { ...options, spare: 0 }, (workspace, box, values) => {
    const frame = blockOf(workspace, Float64Array.from([world.origin, ...world.steps].flat()));
    const [cases, counts] = [blockOf(workspace, casesFor(world.mirrors)), workspace.integers(2)];
    workspace.kernels.marchCubes(box, values, frame, cases, counts, workspace.floats(1), workspace.integers(1));
    const [points, corners] = counts.view;
    const [vertices, triangles] = [workspace.floats(3 * points + 1), workspace.integers(corners + 1)];
    workspace.kernels.marchCubes(box, values, frame, cases, counts, vertices, triangles);
    return {
      vertices: vertices.view.slice(0, 3 * points),
      triangles: new Uint32Array(triangles.view.subarray(0, corners)),
    };
  });
}
