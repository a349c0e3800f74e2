/**
 * The triangles of a net, of which no two cross.
 *
 * Take one vertex in each cube. A line between two cells' centres spans a tetrahedron with each of the four edges of its
 * face, and these tetrahedra tile space wherever in their cubes the vertices lie. The four of a line are its envelope. A
 * face is cut along a diagonal only if both triangles stay inside that, and else into a fan about a point on the line,
 * which always does. So faces cannot cross (Ju and Udeshi, Intersection-free contouring on an octree grid, 2006).
 *
 * That argument covers any two faces which have the same vertex in each cube that they share. What is left are the crowds,
 * the cubes of several vertices, and there the triangles are tested pair by pair. Where two come too near, the labels'
 * vertices are welded, which restores the argument, and an open cube draws back toward its anchors, where nothing crosses.
 *
 * Both tests keep a clearance, which is wider than the rounding of the world's coordinates to float32.
 */

import type { Work } from "../../core/work.js";
import type { Floats, Integers } from "../../kernels/contract.js";
import { NO_REGION, type SidedBlocks, type SidedMesh, takeMesh } from "../joint.js";
import type { World } from "../world.js";
import type { FairNet } from "./fairing.js";
import { countsOf } from "./net.js";

/** In cells. The upper bound is reached some 40,000 cells from the world's origin. */
const CLEARANCE = { least: 0.002, most: 0.01 };

/** A faired net whose faces are ready to be cut. */
export interface ClearNet extends Omit<FairNet, "crowds"> {
  readonly world: World;
  readonly clearance: number;
}

function clearanceIn({ size, spacing }: FairNet, world: World): number {
  const reach = Math.hypot(...world.origin) + Math.hypot(...size.map((cells, axis) => cells * spacing[axis]));
  const rounding = (2 ** -24 * reach) / Math.min(...spacing);
  return Math.min(CLEARANCE.most, Math.max(CLEARANCE.least, 4 * rounding));
}

/** The blocks that every kernel on faces starts with. Without a world, points stay in the net's coordinates. */
function blocksOf(net: ClearNet, world?: World) {
  const frame = net.workspace.floats(28);
  frame.view.set([...net.scale, net.clearance]);
  const origin = [0, 1, 2].map((k) => world?.coordinate(k, -1, -1, -1) ?? 0);
  const steps = world?.steps.flat() ?? [1, 0, 0, 0, 1, 0, 0, 0, 1];
  new Float64Array(frame.view.buffer, frame.view.byteOffset + 16, 12).set([...origin, ...steps]);
  return [net.layout, net.vertices, net.faces, net.corners, net.anchors, net.points, net.normals, frame] as const;
}

/** Clears the crowds of crossings, and uses up their list. */
export function* separate(faired: FairNet, world: World): Work<ClearNet> {
  const { crowds, ...rest } = faired;
  const net = { ...rest, world, clearance: clearanceIn(faired, world) };
  const { workspace } = net;
  const [blocks, changed] = [blocksOf(net), workspace.integers(countsOf(net).vertices)];
  for (let pass = 0; workspace.kernels.separateCrowds(...blocks, crowds, changed, pass) > 0; pass++)
    yield pass / (pass + 1);
  for (const block of [crowds, changed]) workspace.free(block);
  return net;
}

/**
 * The triangles that bound some phases, or in 2D the segments, with the region behind on their left. The regions are
 * numbered as `phases` lists them.
 */
export function simplicesOf(net: ClearNet, phases: readonly number[], world?: World): SidedBlocks {
  const { workspace, axes } = net;
  const before = countsOf(net);
  const regions = workspace.integers(net.phases);
  regions.view.fill(NO_REGION);
  for (let region = 0; region < phases.length; region++) regions.view[phases[region]] = region;
  const [cuts, numbers] = [workspace.integers(before.faces), workspace.integers(before.vertices + 1)];
  const tables = [regions, cuts, numbers, workspace.integers(Math.ceil(before.faces / 512) + 4)] as const;
  const blocks = blocksOf(net, world);
  workspace.kernels.cutFaces(...blocks, ...tables);
  const { points, simplices } = countsOf(net);
  const made: [Floats, Integers, Integers] = [
    workspace.floats(3 * points),
    workspace.integers(axes * simplices),
    workspace.integers(2 * simplices),
  ];
  workspace.kernels.listSimplices(...blocks, ...tables, Number(world?.mirrors ?? false), ...made);
  for (const block of tables) workspace.free(block);
  return { vertices: made[0], simplices: made[1], sides: made[2] };
}

/** All the walls in the net's coordinates, with phases for their sides. The outside counts as background. */
export function wallsOfPhases(net: ClearNet): SidedMesh {
  const labelled = Array.from({ length: net.phases - 1 }, (_, region) => region + 1);
  const walls = takeMesh(simplicesOf(net, labelled), net.workspace);
  for (let side = 0; side < walls.sides.length; side++) walls.sides[side]++;
  return walls;
}

export function freeNet({ workspace, vertices, faces, corners, anchors, points, normals }: ClearNet): void {
  for (const block of [vertices, faces, corners, anchors, points, normals]) workspace.free(block);
}
