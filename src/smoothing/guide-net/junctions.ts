import type { Fairing } from "./fairing.js";
import type { Links } from "./links.js";
import type { Net } from "./net.js";

/** How strongly a junction is drawn toward the tangents of the walls and lines that end in it, and back to its anchor. */
const ATTRACTION = 0.05;
const CORNER_SPRING = 0.02;
/** A line has fewer cells to tell where it lies than a wall has, so it takes shorter steps with a firmer spring. */
const LINE_STEP = 0.5;
const LINE_SPRING = 0.004;

/** The attraction is no gradient of an energy, and with more momentum it would swing. */
const MOMENTUM = 0.7;

const NONE = -1;

/**
 * Fairs the vertices where walls meet. A junction line moves as the walls do, by its curvature less its neighbours'. The
 * curvature is taken as t × Δx, which is the same all round a circle, so that small loops do not shrink. Every junction is
 * also drawn to where the walls and lines around it would meet if they went straight on.
 */
export class Junctions {
  /** For each junction on a line, the junctions before and after it. A corner, where lines end, has NONE. */
  private readonly before: Int32Array;
  private readonly after: Int32Array;
  /** The junction at each vertex that `links.junctions.neighbours` lists along a line. */
  private readonly along: Int32Array;
  /** Three numbers for each junction. */
  private readonly anchors: Float32Array;
  private readonly low: Float32Array;
  private readonly high: Float32Array;
  private readonly tangents: Float32Array;
  private readonly curvatures: Float32Array;
  private readonly slides: Float32Array;
  private readonly forces: Float32Array;
  private readonly speeds: Float32Array;
  /** The mean square of its two edges. */
  private readonly squares: Float32Array;

  constructor(
    net: Net,
    private readonly links: Links,
    private readonly scale: readonly number[],
    private readonly how: Fairing,
  ) {
    const { vertices, starts, neighbours } = links.junctions;
    const triples = (): Float32Array => new Float32Array(3 * vertices.length);
    [this.anchors, this.low, this.high] = [triples(), triples(), triples()];
    this.tangents = triples();
    [this.curvatures, this.slides, this.forces, this.speeds] = [triples(), triples(), triples(), triples()];
    this.squares = new Float32Array(vertices.length);
    const junctionAt = new Map(Array.from(vertices, (vertex, junction) => [vertex, junction]));
    this.along = neighbours.map((vertex) => junctionAt.get(vertex) ?? NONE);
    [this.before, this.after] = [0, 1].map(() => new Int32Array(vertices.length).fill(NONE));
    for (const [junction, vertex] of vertices.entries()) {
      let walls = 0;
      for (let axis = 0; axis < 3; axis++) {
        const [anchor, room, last] = [
          net.anchors.view[4 * vertex + axis],
          net.anchors.view[4 * vertex + 3],
          net.size[axis] + 0.5,
        ];
        const isOnWall = anchor === 0.5 || anchor === last;
        const low = Math.max(anchor - room, Math.floor(anchor) + how.inset) * scale[axis] - how.slack;
        const high = Math.min(anchor + room, Math.floor(anchor) + 1 - how.inset) * scale[axis] + how.slack;
        const at = 3 * junction + axis;
        this.anchors[at] = anchor * scale[axis];
        this.low[at] = isOnWall ? this.anchors[at] : Math.max(low, 0.5 * scale[axis]);
        this.high[at] = isOnWall ? this.anchors[at] : Math.min(high, last * scale[axis]);
        walls += Number(isOnWall);
      }
      const first = starts[2 * junction];
      if (starts[2 * junction + 1] !== first + 2 || walls > 1) continue;
      this.before[junction] = this.along[first];
      this.after[junction] = this.along[first + 1];
    }
  }

  advance(points: Float32Array, normals: Float32Array): void {
    const { before } = this;
    for (let j = 0; j < before.length; j++) if (before[j] !== NONE) this.measure(j, points);
    for (let j = 0; j < before.length; j++) {
      this.attract(j, points, normals);
      if (before[j] !== NONE) this.bend(j);
    }
    for (let j = 0; j < before.length; j++) this.move(j, points);
  }

  private measure(j: number, points: Float32Array): void {
    const { vertices } = this.links.junctions;
    const here = 4 * vertices[j];
    const back = 4 * vertices[this.before[j]];
    const on = 4 * vertices[this.after[j]];
    const ax = points[here] - points[back];
    const ay = points[here + 1] - points[back + 1];
    const az = points[here + 2] - points[back + 2];
    const bx = points[on] - points[here];
    const by = points[on + 1] - points[here + 1];
    const bz = points[on + 2] - points[here + 2];
    const perChord = 1 / Math.sqrt((ax + bx) ** 2 + (ay + by) ** 2 + (az + bz) ** 2 + 1e-12);
    const square = (ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz) / 2;
    // With t = (a + b) / |a + b| and Δx = (b − a) / 2, t × Δx is a × b / |a + b|.
    const kx = (ay * bz - az * by) * perChord;
    const ky = (az * bx - ax * bz) * perChord;
    const kz = (ax * by - ay * bx) * perChord;
    const slide = this.how.slide * (bx * bx + by * by + bz * bz - square) * perChord;
    put(this.tangents, j, (ax + bx) * perChord, (ay + by) * perChord, (az + bz) * perChord);
    put(this.curvatures, j, kx, ky, kz);
    put(this.slides, j, slide * (ax + bx) * perChord, slide * (ay + by) * perChord, slide * (az + bz) * perChord);
    this.squares[j] = square + 0.1;
  }

  /** Starts the force on a junction: toward the tangents around it, and toward its anchor. */
  private attract(j: number, points: Float32Array, normals: Float32Array): void {
    const { vertices, starts, neighbours } = this.links.junctions;
    const { tangents, along, before, anchors, scale } = this;
    const here = 4 * vertices[j];
    const isCorner = before[j] === NONE;
    let fx = 0;
    let fy = 0;
    let fz = 0;
    let count = 0;
    for (let link = starts[2 * j + (isCorner ? 0 : 1)]; link < starts[2 * j + 2]; link++) {
      const there = 4 * neighbours[link];
      const line = along[link];
      if (line !== NONE && before[line] === NONE) continue;
      const frame = line === NONE ? normals : tangents;
      const at = line === NONE ? there : 3 * line;
      const dx = points[there] - points[here];
      const dy = points[there + 1] - points[here + 1];
      const dz = points[there + 2] - points[here + 2];
      const rise = dx * frame[at] + dy * frame[at + 1] + dz * frame[at + 2];
      fx += line === NONE ? rise * frame[at] : dx - rise * frame[at];
      fy += line === NONE ? rise * frame[at + 1] : dy - rise * frame[at + 1];
      fz += line === NONE ? rise * frame[at + 2] : dz - rise * frame[at + 2];
      count++;
    }
    const weight = ATTRACTION / Math.max(2, count);
    const spring = isCorner ? CORNER_SPRING : LINE_SPRING;
    put(this.forces, j, weight * fx, weight * fy, weight * fz);
    for (let axis = 0; axis < 3; axis++) {
      this.forces[3 * j + axis] += (spring * (anchors[3 * j + axis] - points[here + axis])) / scale[axis];
    }
  }

  /** Adds the force of a line's curvature. */
  private bend(j: number): void {
    const { curvatures, squares, before, after, tangents, forces } = this;
    let kx = 0;
    let ky = 0;
    let kz = 0;
    let around = 0;
    for (let side = 0; side < 2; side++) {
      const other = (side ? after : before)[j];
      if (before[other] === NONE) continue;
      // The neighbour may count along the line the other way.
      const sign = (side ? before : after)[other] === j ? 1 : -1;
      kx += sign * curvatures[3 * other];
      ky += sign * curvatures[3 * other + 1];
      kz += sign * curvatures[3 * other + 2];
      around += squares[other];
    }
    if (around === 0) return;
    const at = 3 * j;
    const share = squares[j] / around;
    const dx = LINE_STEP * (curvatures[at] - share * kx);
    const dy = LINE_STEP * (curvatures[at + 1] - share * ky);
    const dz = LINE_STEP * (curvatures[at + 2] - share * kz);
    forces[at] += dy * tangents[at + 2] - dz * tangents[at + 1];
    forces[at + 1] += dz * tangents[at] - dx * tangents[at + 2];
    forces[at + 2] += dx * tangents[at + 1] - dy * tangents[at];
  }

  /** A line gathers speed only across itself. A corner has no tangent, and so moves freely. */
  private move(j: number, points: Float32Array): void {
    const { speeds, forces, tangents, slides, low, high } = this;
    const first = 3 * j;
    const here = 4 * this.links.junctions.vertices[j];
    let along = 0;
    for (let at = first; at < first + 3; at++) {
      speeds[at] = MOMENTUM * speeds[at] + forces[at];
      along += speeds[at] * tangents[at];
    }
    for (let at = first, to = here; at < first + 3; at++, to++) {
      speeds[at] -= along * tangents[at];
      const wanted = points[to] + speeds[at] + slides[at];
      points[to] = Math.max(low[at], Math.min(high[at], wanted));
      if (wanted < low[at] || wanted > high[at]) speeds[at] = 0;
    }
  }
}

function put(triples: Float32Array, index: number, x: number, y: number, z: number): void {
  triples[3 * index] = x;
  triples[3 * index + 1] = y;
  triples[3 * index + 2] = z;
}
