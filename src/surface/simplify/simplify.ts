/**
 * Fewer triangles for each wall, by meshoptimizer's edge collapses. The junction lines are locked, so walls still fit
 * together. Its error is a mean over planes and it does not mind topology, so each result is measured, and the wall is
 * simplified again with the vertices around any fault locked too.
 */
import { MeshoptSimplifier } from "meshoptimizer/simplifier";
import { rootOf } from "../../labels/components.js";
import { TriangleDistance } from "./triangle-distance.js";

export const { ready } = MeshoptSimplifier;

/** The share of the tolerance that is asked of the simplifier at first, and what each further round keeps of it. */
const FIRST_SHARE = 0.45;
const NEXT_SHARE = 0.85;
/** The share of the tolerance that the probes may reach. The rest is for the points between them. */
const PROBED_SHARE = 0.9;
const MOST_ROUNDS = 24;

/** One wall, with its vertices numbered from 0. */
interface Patch {
  readonly positions: Float32Array;
  readonly triangles: Uint32Array;
  /** The number of each vertex in the net. */
  readonly vertices: Uint32Array;
}

export class Simplifier {
  /** The edges that the walls have between two junctions. No wall may draw one of them anew. */
  private readonly chords = new Set<number>();

  /** `points` has four numbers for each vertex. */
  constructor(
    private readonly points: Float32Array,
    private readonly isJunction: (vertex: number) => boolean,
    private readonly tolerance: number,
  ) {}

  /** Must see every wall before any is simplified. */
  survey(wall: Uint32Array): void {
    for (let at = 0; at < wall.length; at++) {
      const next = wall[at % 3 === 2 ? at - 2 : at + 1];
      if (this.isJunction(wall[at]) && this.isJunction(next)) this.chords.add(this.chordOf(wall[at], next));
    }
  }

  private chordOf(one: number, other: number): number {
    return Math.min(one, other) * (this.points.length / 4) + Math.max(one, other);
  }

  simplify(wall: Uint32Array): Uint32Array {
    const patch = this.patchOf(wall);
    const { positions, triangles, vertices } = patch;
    const full = new TriangleDistance(positions, triangles);
    const locks = Uint8Array.from(vertices, (vertex) => Number(this.isJunction(vertex)));
    const edges = edgesOf(triangles, vertices.length);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const error = this.tolerance * FIRST_SHARE * NEXT_SHARE ** round;
      const none = new Float32Array(0);
      const [fewer] = MeshoptSimplifier.simplifyWithAttributes(triangles, positions, 3, none, 0, [], locks, 0, error, [
        "LockBorder",
        "ErrorAbsolute",
      ]);
      const chords: number[] = [];
      const faults = [...this.tornAt(patch, fewer, edges, chords), ...this.strayAt(patch, fewer, full)];
      if (faults.length === 0) {
        for (const chord of chords) this.chords.add(chord);
        return fewer.map((vertex) => vertices[vertex]);
      }
      lockAround(faults, triangles, locks);
    }
    return wall;
  }

  private patchOf(wall: Uint32Array): Patch {
    const numbers = new Map<number, number>();
    const triangles = wall.map((vertex) => numbers.get(vertex) ?? numbers.set(vertex, numbers.size).size - 1);
    const vertices = Uint32Array.from(numbers.keys());
    const positions = new Float32Array(3 * vertices.length).map(
      (_, at) => this.points[4 * vertices[Math.floor(at / 3)] + (at % 3)],
    );
    return { positions, triangles, vertices };
  }

  /** The vertices at which the simplified wall is no manifold with the same rim, or has lost a whole part. */
  private tornAt(
    { triangles, vertices }: Patch,
    fewer: Uint32Array,
    before: Map<number, number>,
    chords: number[],
  ): number[] {
    const count = vertices.length;
    const after = edgesOf(fewer, count);
    const reverse = (edge: number): number => (edge % count) * count + Math.floor(edge / count);
    const isRim = (edges: Map<number, number>, edge: number): boolean => edges.has(edge) && !edges.has(reverse(edge));
    const faults: number[] = [];
    // Around a vertex, the triangles must form one ring, or the same sectors from rim to rim as before.
    const unpassed = new Int32Array(count);
    for (const vertex of fewer) unpassed[vertex]++;
    const needsRing = new Uint8Array(count).fill(1);
    for (const edge of after.keys()) if (isRim(after, edge)) needsRing[Math.floor(edge / count)] = 0;
    for (const [edge, apex] of after) {
      const [from, to] = [Math.floor(edge / count), edge % count];
      let isTorn = apex < 0 || after.get(reverse(edge)) === apex || isRim(after, edge) !== isRim(before, edge);
      if (this.isJunction(vertices[from]) && this.isJunction(vertices[to]) && !before.has(edge)) {
        const chord = this.chordOf(vertices[from], vertices[to]);
        isTorn ||= this.chords.has(chord);
        chords.push(chord);
      }
      if (needsRing[from] || isRim(after, edge)) {
        const { last, passed } = turnAround(after, count, from, to);
        isTorn ||= last !== (needsRing[from] ? to : turnAround(before, count, from, to).last);
        // A whole wall of one triangle could lie on another wall with the same rim.
        isTorn ||= passed === 1 && isRim(after, to * count + apex) && before.get(edge) !== apex;
        unpassed[from] -= passed;
        needsRing[from] = 0;
      }
      if (isTorn) faults.push(from, to);
    }
    for (let vertex = 0; vertex < count; vertex++) if (unpassed[vertex] !== 0) faults.push(vertex);
    for (const edge of before.keys()) if (isRim(before, edge) && !after.has(edge)) faults.push(edge % count);
    const forest = new Int32Array(count).map((_, vertex) => vertex + 1);
    for (let at = 0; at < triangles.length; at++) {
      forest[rootOf(forest, triangles[at])] = rootOf(forest, triangles[at - (at % 3)]) + 1;
    }
    const left = new Set(Array.from(fewer, (vertex) => rootOf(forest, vertex)));
    for (let vertex = 0; vertex < count; vertex++) if (!left.has(rootOf(forest, vertex))) faults.push(vertex);
    return faults;
  }

  /** The vertices near which the two surfaces are too far apart, measured both ways. */
  private strayAt({ positions, triangles }: Patch, fewer: Uint32Array, full: TriangleDistance): number[] {
    const enough = (PROBED_SHARE * this.tolerance) ** 2;
    const simple = new TriangleDistance(positions, fewer);
    const faults: number[] = [];
    for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
      if (simple.square(positions.subarray(3 * vertex, 3 * vertex + 3), enough) > enough) faults.push(vertex);
    }
    // A simplified triangle is probed about once for each triangle that it stands for.
    const probe = new Float64Array(3);
    for (let first = 0; first < fewer.length; first += 3) {
      const [a, b, c] = [3 * fewer[first], 3 * fewer[first + 1], 3 * fewer[first + 2]];
      const lengthOf = (p: number, q: number): number =>
        Math.hypot(...[0, 1, 2].map((k) => positions[p + k] - positions[q + k]));
      const steps = 2 * Math.ceil(Math.min(12, Math.max(lengthOf(a, b), lengthOf(b, c), lengthOf(c, a)) / 2));
      for (let i = 0; i < steps; i++) {
        for (let j = i === 0 ? 1 : 0; i + j <= steps && j < steps; j++) {
          for (let k = 0; k < 3; k++) {
            probe[k] = (i * positions[a + k] + j * positions[b + k] + (steps - i - j) * positions[c + k]) / steps;
          }
          if (full.square(probe, enough) > enough) faults.push(triangles[3 * full.nearest]);
        }
      }
    }
    return faults;
  }
}

/** For each directed edge, as from × count + to, the third corner of its triangle, or −1 if it has several. */
function edgesOf(triangles: Uint32Array, count: number): Map<number, number> {
  const edges = new Map<number, number>();
  for (let at = 0; at < triangles.length; at++) {
    const first = at - (at % 3);
    const edge = triangles[at] * count + triangles[first + ((at + 1) % 3)];
    edges.set(edge, edges.has(edge) ? -1 : triangles[first + ((at + 2) % 3)]);
  }
  return edges;
}

/** Turns around `from` from triangle to triangle, starting at its edge to `to`, until the ring closes or a rim ends it. */
function turnAround(
  edges: Map<number, number>,
  count: number,
  from: number,
  to: number,
): { last: number; passed: number } {
  let [last, passed] = [to, 0];
  do {
    const apex = edges.get(from * count + last) ?? -1;
    if (apex < 0) break;
    last = apex;
  } while (++passed < count && last !== to);
  return { last, passed };
}

/** Locks each fault, or where it is locked already, the vertices around it. */
function lockAround(faults: readonly number[], triangles: Uint32Array, locks: Uint8Array): void {
  const again = new Set(faults.filter((vertex) => locks[vertex]));
  for (const vertex of faults) locks[vertex] = 1;
  for (let at = 0; at < triangles.length && again.size > 0; at++) {
    if (again.has(triangles[at])) for (let k = 0; k < 3; k++) locks[triangles[at - (at % 3) + k]] = 1;
  }
}
