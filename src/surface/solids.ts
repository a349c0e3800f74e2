import { Growing } from "../core/growing.js";
import { complete } from "../core/work.js";
import { DisjointSets } from "../labels/disjoint-sets.js";
import type { Mesh } from "./levelset/mesh.js";
import { volumeOf } from "./simplify/collisions.js";
import { NONE } from "./simplify/complex.js";
import { TriangleTree } from "./simplify/triangle-tree.js";

/**
 * The connected solids that a closed manifold mesh bounds, each as its shells: the outer one and those of its cavities.
 *
 * A cavity is a shell of negative volume. A ray along x from its farthest vertex runs through the solid, so the first
 * shell that it meets bounds that solid too, and reaches farther. Following such rays ends at the outer shell.
 */
export function solidsOf(mesh: Mesh): Mesh[][] {
  const { vertices, triangles } = mesh;
  const sets = new DisjointSets(vertices.length / 3);
  for (let corner = 0; corner < triangles.length; corner++)
    sets.join(triangles[corner - (corner % 3)], triangles[corner]);
  const { numbers: shellOf, count } = sets.number();
  if (count === 1) return [[mesh]];

  const farthest = new Int32Array(count).fill(NONE);
  for (const [vertex, shell] of shellOf.entries()) {
    if (farthest[shell] === NONE || vertices[3 * vertex] > vertices[3 * farthest[shell]]) farthest[shell] = vertex;
  }
  const volumes = new Float64Array(count);
  for (let at = 0; at < triangles.length; at += 3) {
    const shell = shellOf[triangles[at]];
    volumes[shell] += volumeOf(vertices, farthest[shell], triangles[at], triangles[at + 1], triangles[at + 2]);
  }
  const shells = new DisjointSets(count);
  if (volumes.some((volume) => volume < 0)) {
    const hitFrom = raysIn(mesh);
    for (const [shell, volume] of volumes.entries())
      if (volume < 0) shells.join(shell, shellOf[hitFrom(farthest[shell])]);
  }
  const { numbers: solidOf, count: solids } = shells.number();
  const grouped = Array.from({ length: solids }, (): Mesh[] => []);
  for (const [shell, part] of partsOf(mesh, shellOf, count).entries()) grouped[solidOf[shell]].push(part);
  return grouped;
}

/** For a vertex, one of the first triangle that lies ahead of it along x. An edge counts for both of its triangles. */
function raysIn({ vertices, triangles }: Mesh): (vertex: number) => number {
  const tree = new TriangleTree({ points: vertices, corners: new Int32Array(triangles) });
  complete(tree.build());
  const found = new Growing(Int32Array);
  return (vertex) => {
    const [x, y, z] = vertices.subarray(3 * vertex, 3 * vertex + 3);
    const turn = (p: number, q: number): number =>
      (vertices[3 * p + 1] - y) * (vertices[3 * q + 2] - z) - (vertices[3 * p + 2] - z) * (vertices[3 * q + 1] - y);
    tree.near(Float64Array.of(x, y, z, Infinity, y, z), found);
    let [hit, least] = [vertex, Infinity];
    for (const triangle of found.filled) {
      const [a, b, c] = triangles.subarray(3 * triangle, 3 * triangle + 3);
      // Barycentric weights. They are positive where the ray leaves the solid.
      const [u, v, w] = [turn(b, c), turn(c, a), turn(a, b)];
      const ahead = (u * (vertices[3 * a] - x) + v * (vertices[3 * b] - x) + w * (vertices[3 * c] - x)) / (u + v + w);
      if (Math.min(u, v, w) >= 0 && ahead > 0 && ahead < least) [hit, least] = [a, ahead];
    }
    return hit;
  };
}

/** Takes a mesh apart by a number that each vertex has. */
function partsOf({ vertices, triangles }: Mesh, partOf: Int32Array, count: number): Mesh[] {
  const parts = Array.from({ length: count }, () => ({
    points: new Growing(Float32Array, 0),
    corners: new Growing(Uint32Array, 0),
  }));
  const numbers = partOf.map((part, vertex) => {
    for (let k = 0; k < 3; k++) parts[part].points.push(vertices[3 * vertex + k]);
    return parts[part].points.length / 3 - 1;
  });
  for (const vertex of triangles) parts[partOf[vertex]].corners.push(numbers[vertex]);
  return parts.map(({ points, corners }) => ({ vertices: points.filled, triangles: corners.filled }));
}
