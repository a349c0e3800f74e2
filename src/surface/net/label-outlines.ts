import type { Work } from "../../core/work.js";
import { DisjointSets } from "../../labels/disjoint-sets.js";
import { BACKGROUND } from "../../labels/phases.js";
import type { SidedMesh } from "../joint.js";
import type { Contours, Ring } from "../levelset/contours.js";
import { simplifiedLoops } from "../simplify/outlines.js";
import { type ClearNet, freeNet, wallsOfPhases } from "./triangles.js";

/** The polygons of each phase of a 2D net. Where `tolerance` is given, in the net's unit, points within it are left out. */
export function* outlinesOf(net: ClearNet, tolerance?: number): Work<Map<number, Contours>> {
  const { world, scale } = net;
  const segments = wallsOfPhases(net);
  freeNet(net);
  const loops = traceLoops(segments);
  const polygonOf = groupLoops(segments, loops);
  yield 0;
  // Lengths are only needed to simplify, and would cost the cells' coordinates some of their digits.
  const [sx, sy] = tolerance ? scale : [1, 1];
  const points = new Float32Array((2 * segments.vertices.length) / 3);
  for (let at = 0; at < points.length; at++) points[at] = segments.vertices[at + (at >> 1)] * (at & 1 ? sy : sx);
  const full = { points, loops: loops.vertices };
  const { points: xy, loops: kept } = tolerance ? yield* simplifiedLoops(full, tolerance) : full;
  const coordinate = (vertex: number, k: number): number =>
    world.coordinate(k, xy[2 * vertex] / sx - 1, xy[2 * vertex + 1] / sy - 1);
  const polygons = new Map<number, Ring[]>();
  const outlines = new Map<number, Contours>();
  // The first loop of a polygon has its first row of cells, so it is the outer one.
  for (const [loop, points] of kept.entries()) {
    const ring = [...points, points[0]].map((vertex) =>
      Array.from({ length: world.dimensions }, (_, k) => coordinate(vertex, k)),
    );
    let polygon = polygons.get(polygonOf[loop]);
    if (!polygon) {
      polygon = [];
      polygons.set(polygonOf[loop], polygon);
      const phase = loops.phases[loop];
      outlines.get(phase)?.coordinates.push(polygon) ??
        outlines.set(phase, { type: "MultiPolygon", coordinates: [polygon] });
    }
    polygon.push(world.mirrors ? ring.reverse() : ring);
  }
  return outlines;
}

/** Closed paths with their phase on the left. Side 2s of segment s belongs to the phase behind it, and 2s + 1 to the other. */
interface Loops {
  readonly vertices: number[][];
  readonly phases: number[];
  readonly ofSide: Int32Array;
}

function traceLoops(segments: SidedMesh): Loops {
  const sides = segments.sides.length;
  const phaseOf = (side: number): number => segments.sides[side];
  const startOf = (side: number): number => segments.triangles[side];
  // The sides that leave each vertex, as linked lists.
  const [first, next] = [new Int32Array(segments.vertices.length / 3).fill(-1), new Int32Array(sides)];
  for (let side = 0; side < sides; side++) {
    next[side] = first[startOf(side)];
    first[startOf(side)] = side;
  }
  const loops: Loops = { vertices: [], phases: [], ofSide: new Int32Array(sides).fill(-1) };
  for (let start = 0; start < sides; start++) {
    const phase = phaseOf(start);
    if (phase <= BACKGROUND || loops.ofSide[start] >= 0) continue;
    const vertices: number[] = [];
    for (let side = start; loops.ofSide[side] < 0; ) {
      loops.ofSide[side] = loops.phases.length;
      vertices.push(startOf(side));
      for (side = first[startOf(side ^ 1)]; phaseOf(side) !== phase; ) side = next[side];
    }
    loops.vertices.push(vertices);
    loops.phases.push(phase);
  }
  return loops;
}

/** The two ends of a row's run of cells lie on loops of one polygon. Returns the first such loop for each loop. */
function groupLoops({ vertices, triangles: ends }: SidedMesh, { ofSide, phases }: Loops): number[] {
  const rowOf = (face: number, end: number): number => Math.floor(vertices[3 * ends[2 * face + end] + 1]);
  const polygons = new DisjointSets(phases.length);
  // The segments across a row come in order. One that runs toward y has its back toward lower x.
  for (let face = 0, opening = -1; 2 * face < ends.length; face++) {
    if (rowOf(face, 0) === rowOf(face, 1)) continue;
    const left = 2 * face + Number(rowOf(face, 0) > rowOf(face, 1));
    if (ofSide[left] >= 0) polygons.join(opening, ofSide[left]);
    opening = ofSide[left ^ 1];
  }
  return phases.map((_, loop) => polygons.find(loop));
}
