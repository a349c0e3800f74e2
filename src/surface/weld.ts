import { NO_REGION, type SidedMesh } from "./joint.js";
import type { Mesh } from "./levelset/mesh.js";
import { NONE, nextOf, previousOf, triangleOf } from "./simplify/complex.js";

/**
 * The joint surface of closed meshes, which are its regions. Labels share their walls to the bit, so equal points become
 * one vertex, and a triangle that a later mesh has the other way round gets that mesh in front of it.
 */
export function welded(meshes: readonly Mesh[]): SidedMesh {
  const total = (key: "vertices" | "triangles"): number => meshes.reduce((sum, mesh) => sum + mesh[key].length, 0);
  const points = new DistinctPoints(total("vertices") / 3);
  const triangles = new Uint32Array(total("triangles"));
  const sides = new Int32Array((2 * triangles.length) / 3).fill(NO_REGION);
  // The corners at each vertex, as linked lists.
  const [first, following] = [new Int32Array(total("vertices") / 3).fill(NONE), new Int32Array(triangles.length)];
  let length = 0;
  for (const [region, { vertices, triangles: corners }] of meshes.entries()) {
    const numbers = new Int32Array(vertices.length / 3).map((_, vertex) => points.numberOf(vertices, vertex));
    for (let at = 0; at < corners.length; at += 3) {
      const [next, previous] = [numbers[corners[at + 1]], numbers[corners[at + 2]]];
      let twin = first[numbers[corners[at]]];
      while (twin !== NONE && (triangles[nextOf(twin)] !== previous || triangles[previousOf(twin)] !== next))
        twin = following[twin];
      if (twin !== NONE && sides[2 * triangleOf(twin) + 1] === NO_REGION) {
        sides[2 * triangleOf(twin) + 1] = region;
        continue;
      }
      sides[2 * triangleOf(length)] = region;
      for (let corner = at; corner < at + 3; corner++, length++) {
        triangles[length] = numbers[corners[corner]];
        following[length] = first[triangles[length]];
        first[triangles[length]] = length;
      }
    }
  }
  return {
    vertices: points.xyz.subarray(0, 3 * points.count),
    triangles: triangles.subarray(0, length),
    sides: sides.subarray(0, (2 * length) / 3),
  };
}

/** A hash table of points, with linear probing. A Map could not hold those of a large mesh. */
class DistinctPoints {
  readonly xyz: Float32Array;
  count = 0;
  private readonly bits: Int32Array;
  private readonly slots: Int32Array;

  constructor(most: number) {
    this.xyz = new Float32Array(3 * most);
    this.bits = new Int32Array(this.xyz.buffer);
    this.slots = new Int32Array(2 * most).fill(NONE);
  }

  numberOf(vertices: Float32Array, vertex: number): number {
    const { xyz, bits, slots } = this;
    const at = 3 * this.count;
    let hash = 0;
    for (let k = 0; k < 3; k++) {
      xyz[at + k] = vertices[3 * vertex + k];
      hash = Math.imul(hash ^ bits[at + k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = (hash >>> 1) % slots.length; ; slot = (slot + 1) % slots.length) {
      if (slots[slot] === NONE) slots[slot] = this.count++;
      const other = 3 * slots[slot];
      if (bits[other] === bits[at] && bits[other + 1] === bits[at + 1] && bits[other + 2] === bits[at + 2])
        return slots[slot];
    }
  }
}
