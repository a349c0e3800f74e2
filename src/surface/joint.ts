/** The surfaces of several labels as one mesh, in which each wall stands once. */
import type { Label } from "../core/region.js";
import type { Mesh } from "./levelset/mesh.js";

/** Triangles that know the regions on their two sides. Their normals point from behind to the front. */
export interface SidedMesh extends Mesh {
  /** For each triangle, the number of the region behind it and of the one in front. */
  sides: Int32Array;
}

export interface JointMesh<Id extends Label = Label> extends SidedMesh {
  labels: Id[];
  /**
   * For each triangle, the places in `labels` of the label behind it and of the one in front. −1 is the background or
   * the outside.
   */
  sides: Int32Array;
}

/** In `sides`: no region. */
export const NO_REGION = -1;

/** The closed mesh of each of `count` regions. */
export function meshesOfRegions({ vertices, triangles, sides, distance }: SidedMesh, count: number): Mesh[] {
  const starts = new Int32Array(count + 2);
  for (const region of sides) if (region !== NO_REGION) starts[region + 2]++;
  for (let region = 2; region < starts.length; region++) starts[region] += starts[region - 1];
  const sorted = new Int32Array(starts[count + 1]);
  for (let side = 0; side < sides.length; side++)
    if (sides[side] !== NO_REGION) sorted[starts[sides[side] + 1]++] = side;
  const numbers = new Int32Array(vertices.length / 3);
  return Array.from({ length: count }, (_, region) => {
    const own = sorted.subarray(starts[region], starts[region + 1]);
    const corners = new Uint32Array(3 * own.length);
    const used: number[] = [];
    for (let at = 0; at < corners.length; at++) {
      const side = own[Math.floor(at / 3)];
      const vertex = triangles[3 * (side >> 1) + (side & 1 ? 2 - (at % 3) : at % 3)];
      numbers[vertex] ||= used.push(vertex);
      corners[at] = numbers[vertex] - 1;
    }
    const points = new Float32Array(3 * used.length);
    for (let at = 0; at < points.length; at++) points[at] = vertices[3 * used[Math.floor(at / 3)] + (at % 3)];
    for (const vertex of used) numbers[vertex] = 0;
    return { vertices: points, triangles: corners, ...(distance !== undefined && { distance }) };
  });
}
