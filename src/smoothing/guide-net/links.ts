import { Growing } from "../../core/growing.js";
import type { Integers, Workspace } from "../../kernels/contract.js";
import { type Net, NO_CORNER, OUTSIDE } from "./net.js";

/** In the place of a vertex's wall: it lies on several, or on the rim of one; or it has no face to be faired by. */
export const JUNCTION = -1;
const UNUSED = -2;

/** The vertices where walls meet each other or the box, with their neighbours in stretches that `starts` bounds. */
export interface JunctionLinks {
  readonly vertices: Int32Array;
  /** For junction j: those along its junction lines from starts[2j] on, and those inside the walls from starts[2j + 1]. */
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

/** Which vertices of a net are joined by an edge. The faces that lie in the walls of the box do not count. */
export interface Links {
  readonly wallOfVertex: Int32Array;
  /**
   * The neighbours of vertex v are rings[starts[v]] up to rings[starts[v + 1]], anticlockwise, or in 2D the one before
   * and the one after it. Only a vertex inside a wall has any.
   */
  readonly starts: Integers;
  readonly rings: Integers;
  readonly junctions: JunctionLinks;
}

export function linksOf(net: Net, workspace: Workspace): Links {
  const count = net.vertices;
  const wallOfVertex = new Int32Array(count).fill(UNUSED);
  const startsBlock = workspace.integers(count + 2);
  countCorners(net, wallOfVertex, startsBlock.view);
  const ringsBlock = workspace.integers(startsBlock.view[count + 1] + 1);
  const earlierBlock = workspace.integers(ringsBlock.view.length);
  const [starts, rings, earlier] = [startsBlock.view, ringsBlock.view, earlierBlock.view];
  listCorners(net, starts, rings, earlier);

  // The rings are sorted and moved up in place, over the corners of the junctions.
  const junctions = { vertices: new Growing(Int32Array), starts: new Growing(Int32Array) };
  const neighbours = new Growing(Int32Array);
  let end = 0;
  for (let vertex = 0, from = 0; vertex < count; vertex++) {
    const to = starts[vertex + 1];
    if (wallOfVertex[vertex] === JUNCTION) {
      junctions.vertices.push(vertex);
      // An edge inside a wall has two faces. Any other lies on a junction line.
      const ends = [...rings.subarray(from, to), ...(net.axes === 3 ? earlier.subarray(from, to) : [])];
      const isOnLine = (other: number): boolean => net.axes === 3 && ends.filter((one) => one === other).length !== 2;
      for (const belongs of [isOnLine, (other: number): boolean => wallOfVertex[other] >= 0]) {
        junctions.starts.push(neighbours.length);
        for (const other of new Set(ends)) if (belongs(other)) neighbours.push(other);
      }
    } else {
      sortRing(rings, earlier, from, to, net.axes);
      for (let at = from; at < to; at++) rings[end++] = rings[at];
    }
    starts[vertex + 1] = end;
    from = to;
  }
  junctions.starts.push(neighbours.length);
  workspace.free(earlierBlock);
  return {
    wallOfVertex,
    starts: startsBlock,
    rings: ringsBlock,
    junctions: { vertices: junctions.vertices.filled, starts: junctions.starts.filled, neighbours: neighbours.filled },
  };
}

/** Leaves in starts[v + 1] where the corners at v will start, and finds the wall of each vertex. */
function countCorners(net: Net, wallOf: Int32Array, starts: Int32Array): void {
  const { wallOfFace, walls, size, axes } = net;
  const [corners, anchors] = [net.corners.view, net.anchors.view];
  for (let face = 0; face < wallOfFace.length; face++) {
    const wall = wallOfFace[face];
    if (walls[wall].front === OUTSIDE) continue;
    for (let at = 4 * face; at < 4 * face + 4 && corners[at] !== NO_CORNER; at++) {
      const vertex = corners[at];
      starts[vertex + 2]++;
      wallOf[vertex] = wallOf[vertex] === UNUSED || wallOf[vertex] === wall ? wall : JUNCTION;
    }
  }
  for (let vertex = 0; vertex < wallOf.length; vertex++) {
    starts[vertex + 2] += starts[vertex + 1];
    for (let axis = 0; axis < axes && wallOf[vertex] >= 0; axis++) {
      const place = anchors[4 * vertex + axis];
      if (place === 0.5 || place === size[axis] + 0.5) wallOf[vertex] = JUNCTION;
    }
  }
}

/** For each corner of a face at a vertex, the next corner and the one before. In 2D `earlier` says which end it is. */
function listCorners(net: Net, starts: Int32Array, next: Int32Array, earlier: Int32Array): void {
  const { wallOfFace, walls } = net;
  const corners = net.corners.view;
  for (let face = 0; face < wallOfFace.length; face++) {
    if (walls[wallOfFace[face]].front === OUTSIDE) continue;
    const first = 4 * face;
    const sides = corners[first + 3] !== NO_CORNER ? 4 : corners[first + 2] !== NO_CORNER ? 3 : 2;
    for (let k = 0; k < sides; k++) {
      const at = starts[corners[first + k] + 1]++;
      next[at] = corners[first + (k + 1 < sides ? k + 1 : 0)];
      earlier[at] = sides === 2 ? k : corners[first + (k > 0 ? k : sides) - 1];
    }
  }
}

/** Around a vertex, each face ends with the edge with which the next begins. */
function sortRing(next: Int32Array, earlier: Int32Array, from: number, to: number, axes: number): void {
  for (let at = axes === 2 ? from : from + 1; at + 1 < to; at++) {
    let found = at;
    while (found + 1 < to && (axes === 2 ? earlier[found] !== 1 : next[found] !== earlier[at - 1])) found++;
    const [after, before] = [next[found], earlier[found]];
    next[found] = next[at];
    earlier[found] = earlier[at];
    next[at] = after;
    earlier[at] = before;
  }
}
