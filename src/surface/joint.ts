/** The surfaces of several labels as one mesh, in which each wall stands once. */
import type { Label } from "../core/region.js";
import type { Work } from "../core/work.js";
import type { Floats, Integers, Workspace } from "../kernels/contract.js";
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

/** A `SidedMesh` in a workspace. In 2D its simplices are segments. */
export interface SidedBlocks {
  readonly vertices: Floats;
  readonly simplices: Integers;
  readonly sides: Integers;
}

/** Copies a mesh out of its workspace, and frees its blocks. */
export function takeMesh(blocks: SidedBlocks, workspace: Workspace): SidedMesh {
  const take = <T extends Floats | Integers>(block: T): T["view"] => {
    const values = block.view.slice();
    workspace.free(block);
    return values;
  };
  return {
    vertices: take(blocks.vertices),
    triangles: new Uint32Array(take(blocks.simplices).buffer),
    sides: take(blocks.sides),
  };
}

export function putMesh({ vertices, triangles, sides }: SidedMesh, workspace: Workspace): SidedBlocks {
  const blocks = {
    vertices: workspace.floats(vertices.length),
    simplices: workspace.integers(triangles.length),
    sides: workspace.integers(sides.length),
  };
  blocks.vertices.view.set(vertices);
  blocks.simplices.view.set(triangles);
  blocks.sides.view.set(sides);
  return blocks;
}

/** The closed mesh of each region that has one, under its key. The joint surface is used up. */
export function* meshesOfRegions(
  joint: SidedBlocks,
  keys: readonly number[],
  workspace: Workspace,
): Work<Map<number, Mesh>> {
  const { vertices, simplices, sides } = joint;
  const count = keys.length;
  const [vertexCount, triangleCount] = [vertices.view.length / 3, sides.view.length / 2];
  const starts = workspace.integers(2 * count + 2);
  const total = workspace.kernels.countRegions(triangleCount, sides, count, starts);
  const [points, corners] = [workspace.floats(3 * total), workspace.integers(3 * total)];
  workspace.kernels.splitRegions(
    vertexCount,
    vertices,
    triangleCount,
    simplices,
    sides,
    count,
    starts,
    points,
    corners,
  );
  for (const block of [vertices, simplices, sides]) workspace.free(block);
  const meshes = new Map<number, Mesh>();
  for (let region = 0; region < count; region++) {
    const [first, used, end] = starts.view.subarray(2 * region, 2 * region + 3);
    if (first === end) continue;
    meshes.set(keys[region], {
      vertices: points.view.slice(3 * first, 3 * (first + used)),
      triangles: new Uint32Array(corners.view.slice(3 * first, 3 * end).buffer),
    });
    if (region % 1024 === 0) yield region / count;
  }
  for (const block of [starts, points, corners]) workspace.free(block);
  return meshes;
}
