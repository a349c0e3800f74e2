import { Growing } from "../core/growing.js";
import type { FairNet } from "./fairing.js";
import type { Mesh } from "./mesh.js";
import { NO_CORNER } from "./net.js";
import type { World } from "./world.js";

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
export function trianglesOf({ corners, points }: FairNet, faces: Int32Array): Uint32Array {
  const triangles = new Growing(Uint32Array, 6 * faces.length);
  const xyz = points.view;
  const add = (a: number, b: number, c: number): void => {
    triangles.push(a);
    triangles.push(b);
    triangles.push(c);
  };
  for (const first of faces) {
    const [a, b, c, d] = [corners[first], corners[first + 1], corners[first + 2], corners[first + 3]];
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
  let [bb, bc, bd, cc, cd, dd] = [0, 0, 0, 0, 0, 0];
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

/** A coordinate of a net's vertex in the world. */
export function worldOf({ points, scale, axes }: FairNet, world: World): (vertex: number, k: number) => number {
  const xyz = points.view;
  return (vertex, k) => {
    const at = 4 * vertex;
    const z = axes === 3 ? xyz[at + 2] / scale[2] - 1 : undefined;
    return world.coordinate(k, xyz[at] / scale[0] - 1, xyz[at + 1] / scale[1] - 1, z);
  };
}

/** For each phase, the walls that bound it. */
export function wallsByPhase({ walls }: FairNet): Map<number, number[]> {
  const found = new Map<number, number[]>();
  for (const [wall, { back, front }] of walls.entries()) {
    for (const phase of [back, front]) found.get(phase)?.push(wall) ?? found.set(phase, [wall]);
  }
  return found;
}

/** Makes the closed mesh of one phase after another, each from the triangles of its walls. */
export class LabelMeshes {
  private readonly walls: Map<number, number[]>;
  /** For each vertex of the net, 1 + its number in the mesh that is being made. */
  private readonly numbers: Int32Array;

  constructor(
    private readonly net: FairNet,
    private readonly trianglesOfWall: (wall: number) => Uint32Array,
    private readonly world: World,
  ) {
    this.walls = wallsByPhase(net);
    this.numbers = new Int32Array(net.points.view.length / 4);
  }

  of(phase: number): Mesh {
    const { net, numbers, world } = this;
    const walls = this.walls.get(phase) ?? [];
    const parts = walls.map(this.trianglesOfWall);
    const triangles = new Uint32Array(parts.reduce((length, part) => length + part.length, 0));
    const used = new Growing(Int32Array, triangles.length / 5);
    let end = 0;
    for (const [index, part] of parts.entries()) {
      const isReversed = (net.walls[walls[index]].front === phase) !== world.mirrors;
      for (let at = 0; at < part.length; at++) {
        const vertex = part[isReversed ? part.length - 1 - at : at];
        if (numbers[vertex] === 0) {
          used.push(vertex);
          numbers[vertex] = used.length;
        }
        triangles[end++] = numbers[vertex] - 1;
      }
    }
    const coordinate = worldOf(net, world);
    const vertices = new Float32Array(3 * used.length);
    for (let at = 0; at < used.length; at++) {
      const vertex = used.values[at];
      numbers[vertex] = 0;
      for (let k = 0; k < 3; k++) vertices[3 * at + k] = coordinate(vertex, k);
    }
    return { vertices, triangles };
  }
}
