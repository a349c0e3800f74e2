import { rootOf } from "../../labels/components.js";
import { BACKGROUND } from "../../labels/phases.js";
import type { Contours, Ring } from "../levelset/contours.js";
import { squareToEdge } from "../simplify/triangle-distance.js";
import type { World } from "../world.js";
import type { FairNet } from "./fairing.js";
import { JUNCTION } from "./links.js";

/** The polygons of each phase of a 2D net. Where `tolerance` is given, in the net's unit, points within it are left out. */
export function outlinesOf(net: FairNet, world: World, tolerance?: number): Map<number, Contours> {
  const loops = traceLoops(net);
  const polygonOf = groupLoops(net, loops);
  const [xyz, [sx, sy]] = [net.points.view, net.scale];
  const coordinate = (vertex: number, k: number): number =>
    world.coordinate(k, xyz[4 * vertex] / sx - 1, xyz[4 * vertex + 1] / sy - 1);
  const kept = tolerance ? thin(net, loops.vertices, tolerance) : undefined;
  const polygons = new Map<number, Ring[]>();
  const outlines = new Map<number, Contours>();
  // The first loop of a polygon has its first row of cells, so it is the outer one.
  for (const [loop, vertices] of loops.vertices.entries()) {
    const points = kept ? vertices.filter((vertex) => kept[vertex]) : vertices;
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

/** Closed paths with their phase on the left. Side 2s of segment s belongs to its wall's back, and 2s + 1 to its front. */
interface Loops {
  readonly vertices: number[][];
  readonly phases: number[];
  readonly ofSide: Int32Array;
}

function traceLoops({ corners, wallOfFace, walls, points }: FairNet): Loops {
  const sides = 2 * wallOfFace.length;
  const phaseOf = (side: number): number => walls[wallOfFace[side >> 1]][side & 1 ? "front" : "back"];
  const startOf = (side: number): number => corners.view[4 * (side >> 1) + (side & 1)];
  // The sides that leave each vertex, as linked lists.
  const [first, next] = [new Int32Array(points.view.length / 4).fill(-1), new Int32Array(sides)];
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
function groupLoops({ corners, wallOfFace, points, scale }: FairNet, { ofSide, phases }: Loops): number[] {
  const xyz = points.view;
  const rowOf = (face: number, end: number): number => Math.floor(xyz[4 * corners.view[4 * face + end] + 1] / scale[1]);
  const forest = new Int32Array(phases.length).map((_, loop) => loop + 1);
  // The segments across a row come in order. One that runs toward y has its back toward lower x.
  for (let face = 0, opening = -1; face < wallOfFace.length; face++) {
    if (rowOf(face, 0) === rowOf(face, 1)) continue;
    const left = 2 * face + Number(rowOf(face, 0) > rowOf(face, 1));
    if (ofSide[left] >= 0) {
      const roots = [rootOf(forest, opening), rootOf(forest, ofSide[left])];
      forest[Math.max(...roots)] = Math.min(...roots) + 1;
    }
    opening = ofSide[left ^ 1];
  }
  return phases.map((_, loop) => rootOf(forest, loop));
}

/** Marks the vertices that Douglas and Peucker's method keeps. Each stretch between junctions is thinned once for both sides. */
function thin({ points, links }: FairNet, loops: readonly number[][], tolerance: number): Uint8Array {
  const xyz = points.view;
  const [kept, settled] = [0, 1].map(() => new Uint8Array(xyz.length / 4));
  for (const loop of loops) {
    const fixed = [...loop.keys()].filter((at) => kept[loop[at]] || links.wallOfVertex[loop[at]] === JUNCTION);
    const ends = fixed.length > 0 ? fixed : [0];
    const vertexAt = (at: number): number => loop[at % loop.length];
    // The last number is how many splits are due whatever the distance, so that no polygon collapses to a line.
    const due = Math.max(0, 3 - ends.length);
    const stretches = ends.map((from, k) => [from, ends[k + 1] ?? ends[0] + loop.length, due]);
    for (const at of ends) kept[loop[at]] = 1;
    for (let stretch = stretches.pop(); stretch; stretch = stretches.pop()) {
      const [from, to, splits] = stretch;
      if (to - from < 2 || (settled[vertexAt(from + 1)] && splits === 0)) continue;
      let [farthest, square] = [from + 1, -1];
      for (let at = from + 1; at < to; at++) {
        const found = squareToSegment(xyz, vertexAt(at), vertexAt(from), vertexAt(to));
        if (found > square) [farthest, square] = [at, found];
      }
      if (splits === 0 && square <= tolerance ** 2) continue;
      kept[vertexAt(farthest)] = 1;
      stretches.push([from, farthest, Math.max(0, splits - 1)], [farthest, to, Math.max(0, splits - 1)]);
    }
    for (const vertex of loop) settled[vertex] = 1;
  }
  return kept;
}

function squareToSegment(xyz: Float32Array, vertex: number, start: number, end: number): number {
  const [px, py] = [xyz[4 * vertex] - xyz[4 * start], xyz[4 * vertex + 1] - xyz[4 * start + 1]];
  const [ex, ey] = [xyz[4 * end] - xyz[4 * start], xyz[4 * end + 1] - xyz[4 * start + 1]];
  return squareToEdge(px * px + py * py, px * ex + py * ey, ex * ex + ey * ey);
}
