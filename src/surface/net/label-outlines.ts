import type { Work } from "../../core/work.js";
import { rootOf } from "../../labels/components.js";
import { BACKGROUND } from "../../labels/phases.js";
import type { Contours, Ring } from "../levelset/contours.js";
import { simplifiedLoops } from "../simplify/outlines.js";
import type { World } from "../world.js";
import type { FairNet } from "./fairing.js";

/** The polygons of each phase of a 2D net. Where `tolerance` is given, in the net's unit, points within it are left out. */
export function* outlinesOf(net: FairNet, world: World, tolerance?: number): Work<Map<number, Contours>> {
  const loops = traceLoops(net);
  const polygonOf = groupLoops(net, loops);
  const [xyz, [sx, sy]] = [net.points.view, net.scale];
  const full = { points: xyz.filter((_, at) => at % 4 < 2), loops: loops.vertices };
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
