/**
 * The table of marching cubes, derived rather than listed. Corner c of a cube lies at x = bit 0 of c, y = bit 1 and
 * z = bit 2. The edge that leaves corner c along axis a (0 for x) is numbered 3c + a.
 */

/** The corners of each face, anticlockwise as seen from outside the cube. */
const FACES = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];

function edgeBetween(one: number, other: number): number {
  return 3 * Math.min(one, other) + Math.log2(one ^ other);
}

const FACE_EDGES = FACES.map((corners) => corners.map((corner, k) => edgeBetween(corner, corners[(k + 1) % 4])));

/**
 * The triangles, as triples of edges, for the corners whose bits are set in `inside`. On each face, a segment cuts off
 * each run of inside corners. Neighbouring cubes agree on that, so the surface is closed.
 */
export function cubeTriangles(inside: number): number[] {
  const successors = new Map<number, number>();
  for (const [face, corners] of FACES.entries()) {
    const isInside = (k: number): boolean => ((inside >> corners[k % 4]) & 1) === 1;
    for (let entry = 0; entry < 4; entry++) {
      if (isInside(entry) || !isInside(entry + 1)) continue;
      let exit = entry + 1;
      while (isInside(exit + 1)) exit++;
      successors.set(FACE_EDGES[face][entry], FACE_EDGES[face][exit % 4]);
    }
  }
  const triangles: number[] = [];
  for (const start of successors.keys()) {
    const loop: number[] = [];
    for (let edge: number | undefined = start; edge !== undefined; ) {
      const next = successors.get(edge);
      if (successors.delete(edge)) loop.push(edge);
      edge = next;
    }
    triangles.push(...fan(loop));
  }
  return triangles;
}

/** The apex is one whose diagonals lie in no face, where the next cube might draw the same ones. */
function fan(loop: readonly number[]): number[] {
  const shareFace = (one: number, other: number): boolean =>
    FACE_EDGES.some((edges) => edges.includes(one) && edges.includes(other));
  const turns = loop.map((_, first) => [...loop.slice(first), ...loop.slice(0, first)]);
  const [[apex, ...rim]] = turns.filter((turn) => !turn.slice(2, -1).some((edge) => shareFace(turn[0], edge)));
  return rim.slice(1).flatMap((edge, k) => [apex, rim[k], edge]);
}
