import { Growing } from "../../core/growing.js";
import { NO_REGION, type SidedMesh } from "../joint.js";
import type { World } from "../world.js";
import type { FairNet } from "./fairing.js";
import { NO_CORNER } from "./net.js";

/** Two triangles whose normals have a lower cosine than this fold their quadrilateral. */
const FOLDED = 0.5;

/** The faces of each wall of a net, as the indices of their first corners, in stretches that `starts` bounds. */
export function facesByWall({ wallOfFace, walls }: FairNet): Int32Array[] {
  const starts = new Int32Array(walls.length + 2);
  for (let face = 0; face < wallOfFace.length; face++) starts[wallOfFace[face] + 2]++;
  for (let wall = 2; wall < starts.length; wall++) starts[wall] += starts[wall - 1];
  const faces = new Int32Array(wallOfFace.length);
  for (let face = 0; face < wallOfFace.length; face++) faces[starts[wallOfFace[face] + 1]++] = 4 * face;
  return walls.map((_, wall) => faces.subarray(starts[wall], starts[wall + 1]));
}

/** The triangles of some faces. A quadrilateral is cut along its shorter diagonal, unless that would fold it. */
export function trianglesOf(net: FairNet, faces: Int32Array): Uint32Array {
  const { points } = net;
  const corners = net.corners.view;
  const triangles = new Growing(Uint32Array, 6 * faces.length);
  const xyz = points.view;
  const add = (a: number, b: number, c: number): void => {
    triangles.push(a);
    triangles.push(b);
    triangles.push(c);
  };
  for (const first of faces) {
    const a = corners[first];
    const b = corners[first + 1];
    const c = corners[first + 2];
    const d = corners[first + 3];
    if (d === NO_CORNER) add(a, b, c);
    else if (squareBetween(xyz, a, c) <= squareBetween(xyz, b, d) ? holds(xyz, a, b, c, d) : !holds(xyz, b, c, d, a)) {
      add(a, b, c);
      add(a, c, d);
    } else {
      add(b, c, d);
      add(b, d, a);
    }
  }
  return triangles.filled;
}

function squareBetween(xyz: Float32Array, a: number, b: number): number {
  return (
    (xyz[4 * a] - xyz[4 * b]) ** 2 + (xyz[4 * a + 1] - xyz[4 * b + 1]) ** 2 + (xyz[4 * a + 2] - xyz[4 * b + 2]) ** 2
  );
}

/** Whether the diagonal from a to c leaves the quadrilateral flat enough, or flatter than the other would. */
function holds(xyz: Float32Array, a: number, b: number, c: number, d: number): boolean {
  const cosine = flatness(xyz, a, b, c, d);
  return cosine >= FOLDED || cosine >= flatness(xyz, b, c, d, a);
}

/** The cosine between the normals of the triangles abc and acd, by Lagrange's identity. */
function flatness(xyz: Float32Array, a: number, b: number, c: number, d: number): number {
  let bb = 0;
  let bc = 0;
  let bd = 0;
  let cc = 0;
  let cd = 0;
  let dd = 0;
  for (let axis = 0; axis < 3; axis++) {
    const origin = xyz[4 * a + axis];
    const toB = xyz[4 * b + axis] - origin;
    const toC = xyz[4 * c + axis] - origin;
    const toD = xyz[4 * d + axis] - origin;
    bb += toB * toB;
    bc += toB * toC;
    bd += toB * toD;
    cc += toC * toC;
    cd += toC * toD;
    dd += toD * toD;
  }
  return (bc * cd - bd * cc) / Math.sqrt(Math.max(1e-30, (bb * cc - bc * bc) * (cc * dd - cd * cd)));
}

/** The x, y and z in the world of some vertices of a 3D net. */
function inWorld({ points, scale }: FairNet, world: World, vertices: Int32Array): Float32Array {
  const xyz = points.view;
  const placed = new Float32Array(3 * vertices.length);
  for (let k = 0; k < 3; k++) {
    const origin = world.coordinate(k, -1, -1, -1);
    const [a, b, c] = world.steps.map((step, axis) => step[k] / scale[axis]);
    for (let at = 0; at < vertices.length; at++) {
      const from = 4 * vertices[at];
      placed[3 * at + k] = origin + a * xyz[from] + b * xyz[from + 1] + c * xyz[from + 2];
    }
  }
  return placed;
}

/** The walls that bound some phases, in the world. The regions are numbered as `phases` lists them. */
export function jointOf(
  net: FairNet,
  phases: readonly number[],
  world: World,
  trianglesOfWall: (wall: number) => Uint32Array,
): SidedMesh {
  const regionOf = new Map(phases.map((phase, region) => [phase, region]));
  const numbers = new Int32Array(net.points.view.length / 4);
  const [used, triangles, sides] = [new Growing(Int32Array), new Growing(Uint32Array), new Growing(Int32Array)];
  for (const [wall, { back, front }] of net.walls.entries()) {
    const regions = [back, front].map((phase) => regionOf.get(phase) ?? NO_REGION);
    if (regions[0] === regions[1]) continue;
    const isSwapped = regions[0] === NO_REGION;
    const part = trianglesOfWall(wall);
    for (let at = 0; at < part.length; at++) {
      const vertex = part[isSwapped !== world.mirrors ? part.length - 1 - at : at];
      if (numbers[vertex] === 0) {
        used.push(vertex);
        numbers[vertex] = used.length;
      }
      triangles.push(numbers[vertex] - 1);
      if (at % 3 < 2) sides.push(regions[(at % 3) ^ Number(isSwapped)]);
    }
  }
  return {
    vertices: inWorld(net, world, used.filled),
    triangles: triangles.filled.slice(),
    sides: sides.filled.slice(),
  };
}
