/**
 * What a surface net holds in one cube of eight cell centres, derived from their labels rather than listed.
 *
 * The walls between the labels draw a graph on the cube's surface. Each connected part of it gets one vertex, as in dual
 * marching cubes (Nielson, 2004), here for any number of labels. Where that would pinch a label's surface, or part cells
 * of one label that touch only at a corner, the vertex is opened into a small octahedron that belongs to one label.
 *
 * Corner c lies at x = bit 0 of c, y = bit 1 and z = bit 2. The edge that leaves it along axis a is numbered 3c + a.
 */
import { rootOf } from "../../labels/components.js";

/** A case knows labels by their ranks: these two, and then the others in order. */
export const [OUTSIDE_RANK, BACKGROUND_RANK] = [0, 1];

export interface NetCase {
  /** For each vertex: x, y and z from the cube's centre, and how far it may move along each axis, all in cells. */
  readonly vertices: readonly number[];
  /** For edge e along axis a, the vertices of its face toward the axes a + 1 and a + 2, at 2e and 2e + 1. */
  readonly ofEdge: Int8Array;
  /** The faces of an octahedron, anticlockwise from outside it. Each parts the label of `centre` from that of a corner. */
  readonly caps: readonly { readonly corner: number; readonly vertices: readonly number[] }[];
  /** A corner that has the octahedron's label. */
  readonly centre: number;
}

/** Where the walls cross one side of the cube: a segment, or a star of three or four. */
interface Trace {
  /** The axis across that side. */
  readonly axis: number;
  /** The edges of the side that it lies along, crossed or not. */
  readonly edges: readonly number[];
  /** From the cube's centre toward it. */
  readonly direction: readonly number[];
}

const AXES = [0, 1, 2];
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];
const EDGES = CORNERS.flatMap((corner) => AXES.filter((axis) => !(corner & (1 << axis))).map((a) => 3 * corner + a));

/** The vertices that share a cube have boxes of their own within it, so that no two can come to the same point. */
const SEPARATE = { offset: 0.25, room: 0.24 };
const OCTAHEDRON = { offset: 0.15, room: 0.3 };

export const endsOf = (edge: number): number[] => [Math.floor(edge / 3), Math.floor(edge / 3) | (1 << (edge % 3))];
const edgeAlong = (corner: number, axis: number): number => 3 * (corner & ~(1 << axis)) + axis;
const signsOf = (corner: number): number[] => AXES.map((axis) => (corner & (1 << axis) ? 1 : -1));

/** The traces on one side, and the two corners that it joins across its diagonal, if any. The higher rank has that right. */
function tracesOn(ranks: readonly number[], axis: number, side: number): { traces: Trace[]; joined?: number[] } {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const corners = [0, 1 << u, (1 << u) | (1 << v), 1 << v].map((corner) => corner | (side << axis));
  const rankAt = (k: number): number => ranks[corners[k % 4]];
  const [diagonal] = [0, 1]
    .filter((k) => rankAt(k) === rankAt(k + 2) && rankAt(k) !== rankAt(k + 1) && rankAt(k) !== rankAt(k + 3))
    .sort((one, other) => rankAt(other) - rankAt(one));
  const edgesAt = (corner: number): number[] => [edgeAlong(corner, u), edgeAlong(corner, v)];
  if (diagonal === undefined) {
    const direction = AXES.map((other) => (other === axis ? 2 * side - 1 : 0));
    return { traces: [{ axis, edges: [corners[0], corners[2]].flatMap(edgesAt), direction }] };
  }
  const cutOff = [corners[diagonal + 1], corners[(diagonal + 3) % 4]];
  return {
    traces: cutOff.map((corner) => ({
      axis,
      edges: edgesAt(corner),
      direction: signsOf(corner).map((sign, k) => (k === axis ? sign : 0.7 * sign)),
    })),
    joined: [corners[diagonal], corners[diagonal + 2]],
  };
}

/** For each of `count` things, the first one that `pairs` connect it with. */
function connect(count: number, pairs: readonly (readonly number[])[]): number[] {
  const forest = new Int32Array(count).map((_, item) => item + 1);
  for (const pair of pairs) {
    const roots = pair.map((item) => rootOf(forest, item));
    forest[Math.max(...roots)] = Math.min(...roots) + 1;
  }
  return Array.from(forest, (_, item) => rootOf(forest, item));
}

export function cubeCase(ranks: readonly number[]): NetCase {
  const sides = AXES.flatMap((axis) => [0, 1].map((side) => tracesOn(ranks, axis, side)));
  const traces = sides.flatMap((side) => side.traces);
  const traceAt = (edge: number, axis: number): number =>
    traces.findIndex((trace) => trace.axis === axis % 3 && trace.edges.includes(edge));
  const tracesAt = (edge: number): number[] => [traceAt(edge, edge + 1), traceAt(edge, edge + 2)];
  const isCrossed = (edge: number): boolean => ranks[endsOf(edge)[0]] !== ranks[endsOf(edge)[1]];
  const crossed = EDGES.filter(isCrossed);

  // The graph's parts, and the regions of one label that it cuts the cube's surface into.
  const parts = connect(traces.length, crossed.map(tracesAt));
  const partOf = (edge: number): number => parts[tracesAt(edge)[0]];
  const diagonals = sides.flatMap(({ joined }) => (joined ? [joined] : []));
  const regions = connect(8, [...EDGES.filter((edge) => !isCrossed(edge)).map(endsOf), ...diagonals]);
  const parted = (corners: readonly number[]): number[] =>
    corners.filter((one) => corners.some((other) => ranks[one] === ranks[other] && regions[one] !== regions[other]));
  const groups = [...new Set(crossed.map(partOf))].map((part) => crossed.filter((edge) => partOf(edge) === part));

  const toJoin = parted(CORNERS).filter((corner) => ranks[corner] > BACKGROUND_RANK);
  const isPinched = groups.some((edges) => parted(edges.flatMap(endsOf)).length > 0);
  // One vertex with two edges through the same side could share both with one vertex of the next cube.
  const isDoubled = sides.some(
    ({ traces: [one, other] }) => other && parts[traces.indexOf(one)] === parts[traces.indexOf(other)],
  );
  if (toJoin.length === 0 && !isPinched && !isDoubled) return plainCase(groups);

  const centre = (toJoin.length > 0 ? toJoin : CORNERS).reduce((best, c) => (ranks[c] > ranks[best] ? c : best));
  const ofEdge = new Int8Array(48);
  for (const edge of crossed) ofEdge.set(tracesAt(edge), 2 * edge);
  const caps = CORNERS.filter((corner) => ranks[corner] !== ranks[centre]).map((corner) => {
    const around = AXES.flatMap((axis) => [1, 2].map((turn) => traceAt(edgeAlong(corner, (axis + turn) % 3), axis)));
    const vertices = [...new Set(around)];
    return { corner, vertices: signsOf(corner).reduce((a, b) => a * b) > 0 ? vertices : vertices.reverse() };
  });
  const { offset, room } = OCTAHEDRON;
  const vertices = traces.flatMap(({ direction }) => [...direction.map((step) => offset * step), room]);
  return { vertices, ofEdge, caps, centre };
}

/** In 2D the cube is its side z = 0. */
export function squareCase(ranks: readonly number[]): NetCase {
  const isCrossed = (edge: number): boolean => ranks[endsOf(edge)[0]] !== ranks[endsOf(edge)[1]];
  return plainCase(
    tracesOn(ranks, 2, 0).traces.map(({ edges }) => edges.filter(isCrossed)),
    2,
  );
}

/** One vertex for each group of crossed edges. */
function plainCase(groups: readonly (readonly number[])[], axes = 3): NetCase {
  const ofEdge = new Int8Array(48);
  const vertices = groups.flatMap((edges, vertex) => {
    for (const edge of edges) ofEdge.fill(vertex, 2 * edge, 2 * edge + 2);
    if (groups.length === 1) return [0, 0, 0, 0.5];
    const ends = edges.flatMap(endsOf).map(signsOf);
    const lean = AXES.map((axis) =>
      axis < axes ? ends.reduce((sum, signs) => sum + signs[axis], 0) / ends.length : 0,
    );
    return [...lean.map((mean) => (Math.abs(mean) > 0.2 ? Math.sign(mean) * SEPARATE.offset : 0)), SEPARATE.room];
  });
  return { vertices, ofEdge, caps: [], centre: 0 };
}
