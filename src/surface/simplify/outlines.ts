/** Fewer points for the outlines of labels, by collapses that keep areas (Kronenfeld and others, 2020). */
import { Growing } from "../../core/growing.js";
import { part, type Work } from "../../core/work.js";
import { NONE } from "./complex.js";
import { marginOf } from "./separation.js";
import { squareToEdge } from "./triangle-distance.js";
import { TriangleTree } from "./triangle-tree.js";

/** Closed paths that do not cross. Where two run together, they have the same vertices. */
export interface Loops {
  /** x and y of each vertex. */
  readonly points: Float32Array;
  readonly loops: readonly (readonly number[])[];
}

/** The shares of the tolerance that are allowed in turn, so that the collapses which change least come first. */
const STAGES = [0.125, 0.25, 0.5, 0.75, 1];

/**
 * Each loop keeps its area, its junctions and its place among the others, and stays within `tolerance` of what it was.
 * The loops stay in their order.
 */
export function* simplifiedLoops(given: Loops, tolerance: number): Work<Loops> {
  const chains = new Chains(given);
  yield* part(0, 0.1, chains.tree.build());
  for (const [stage, share] of STAGES.entries()) {
    chains.limit(share * tolerance);
    while (chains.sweep()) yield 0.1 + (0.9 * stage) / STAGES.length;
  }
  return chains.finish();
}

/** Marks the vertices that must stay: junctions, where a loop leaves a side of the box around them all, and one of each loop. */
function fixedVertices({ points, loops }: Loops): Uint8Array {
  const isFixed = new Uint8Array(points.length / 2);
  const neighbours = new Int32Array(points.length).fill(NONE);
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < points.length; at++) {
    box[at & 1] = Math.min(box[at & 1], points[at]);
    box[2 + (at & 1)] = Math.max(box[2 + (at & 1)], points[at]);
  }
  for (const loop of loops) {
    for (const [at, vertex] of loop.entries()) {
      const [before, after] = [loop.at(at - 1) as number, loop[(at + 1) % loop.length]];
      const [low, high] = [Math.min(before, after), Math.max(before, after)];
      const known = 2 * vertex;
      if (neighbours[known] !== NONE && (neighbours[known] !== low || neighbours[known + 1] !== high))
        isFixed[vertex] = 1;
      [neighbours[known], neighbours[known + 1]] = [low, high];
      for (let side = 0; side < 4; side++) {
        const isOnSide = (other: number): boolean => points[2 * other + (side & 1)] === box[side];
        if (isOnSide(vertex) && isOnSide(before) !== isOnSide(after)) isFixed[vertex] = 1;
      }
    }
  }
  for (const loop of loops) if (!loop.some((vertex) => isFixed[vertex])) isFixed[loop[0]] = 1;
  return isFixed;
}

/**
 * The chains between fixed vertices, each once, end to end in `path`. A place is an index of that, and also stands for the
 * segment from there to the next place that lives.
 */
class Chains {
  readonly tree: TriangleTree;
  private readonly isFixed: Uint8Array;
  private readonly path: Int32Array;
  private readonly next: Int32Array;
  /** For each place, the point of the full chain that it stands for, as a place with a fraction. */
  private readonly feet: Float64Array;
  private readonly isRefused: Uint8Array;
  private readonly isGone: Uint8Array;
  /** As the tree wants them: three numbers for each vertex, then the trial vertex; a flat triangle for each segment. */
  private readonly points: Float32Array;
  private readonly corners: Int32Array;
  private readonly trial: number;
  private readonly margin: number;
  private readonly found = new Growing(Int32Array);
  private readonly box = new Float64Array(6);
  private most = 0;

  constructor(private readonly given: Loops) {
    this.isFixed = fixedVertices(given);
    this.trial = this.isFixed.length;
    this.isGone = new Uint8Array(this.trial);
    const [path, next] = [0, 1].map(() => new Growing(Int32Array, 2 * this.trial));
    const isListed = new Uint8Array(this.trial);
    for (const loop of given.loops) {
      const start = loop.findIndex((vertex) => this.isFixed[vertex]);
      for (let at = start; at < start + loop.length; at++) {
        const [from, to] = [loop[at % loop.length], loop[(at + 1) % loop.length]];
        if (isListed[from] || isListed[to]) continue;
        isListed[from] = 1 - this.isFixed[from];
        path.push(from);
        next.push(path.length);
        if (!this.isFixed[to]) continue;
        path.push(to);
        next.push(NONE);
      }
    }
    [this.path, this.next] = [path.filled, next.filled];
    this.feet = new Float64Array(path.length).map((_, place) => place);
    this.isRefused = new Uint8Array(path.length);
    this.points = new Float32Array(3 * this.trial + 3);
    for (let at = 0; at < given.points.length; at++) this.points[at + (at >> 1)] = given.points[at];
    this.corners = new Int32Array(3 * path.length);
    for (let place = 0; place < path.length; place++) this.drawSegment(place);
    this.margin = marginOf(given.points);
    this.tree = new TriangleTree({ points: this.points, corners: this.corners });
  }

  limit(tolerance: number): void {
    this.most = Math.max(0, tolerance - this.margin) ** 2;
    this.isRefused.fill(0);
  }

  /** Tries once after each place, but never twice in a row with success. Says whether anything has changed. */
  sweep(): boolean {
    const { next, isRefused } = this;
    let hasChanged = false;
    for (let p = 0, last = 0, beforeLast = 0; p < next.length; p = next[p] === NONE ? p + 1 : next[p]) {
      const a = next[p];
      const b = a === NONE ? NONE : next[a];
      if (b !== NONE && next[b] !== NONE && !isRefused[p]) {
        isRefused[p] = 1;
        if (this.collapse(p, a, b, next[b])) {
          isRefused[beforeLast] = isRefused[last] = isRefused[p] = isRefused[a] = isRefused[next[a]] = 0;
          hasChanged = true;
          last = p;
          p = a;
        }
      }
      beforeLast = last;
      last = p;
    }
    return hasChanged;
  }

  finish(): Loops {
    const { path, next, isGone } = this;
    for (let p = 0; p < path.length; p = next[p] === NONE ? p + 1 : next[p]) {
      const a = next[p];
      // A collapse always leaves a vertex, which a straight chain does not need.
      if (a === NONE || next[a] === NONE || this.area(path[p], path[a], path[next[a]]) !== 0) continue;
      isGone[path[a]] = 1;
    }
    return {
      points: this.given.points.map((_, at) => this.points[at + (at >> 1)]),
      loops: this.given.loops.map((loop) => loop.filter((vertex) => !isGone[vertex])),
    };
  }

  private drawSegment(place: number): void {
    const { path, next, corners } = this;
    corners[3 * place] = path[place];
    corners[3 * place + 1] = corners[3 * place + 2] = path[next[place] === NONE ? place : next[place]];
  }

  /** Replaces the places a and b, which lie between p and q, by one. */
  private collapse(p: number, a: number, b: number, q: number): boolean {
    const { path, points, trial } = this;
    const ends = [path[p], path[a], path[b], path[q]];
    if (path[p] === path[q]) return false;
    this.place(ends);
    const foot = this.footOfTrial(p, q);
    if (foot === NONE || !this.carries(path[p], trial, this.feet[p], foot)) return false;
    if (!this.carries(trial, path[q], foot, this.feet[q]) || !this.isClear(ends, p, a, b)) return false;
    points.copyWithin(3 * path[a], 3 * trial);
    this.feet[a] = foot;
    this.next[a] = q;
    this.isGone[path[b]] = 1;
    this.drawSegment(a);
    this.corners.fill(NONE, 3 * b, 3 * b + 3);
    for (const place of [p, a, b]) this.tree.update(place);
    return true;
  }

  /**
   * The points that keep the area form a line beside pq. The trial vertex is the one of them that is nearest to the lines
   * of the three segments, and among equals to the middle of ab.
   */
  private place(ends: readonly number[]): void {
    const { points, trial } = this;
    const [p, a, b, q] = ends;
    const [x, y] = [points[3 * p], points[3 * p + 1]];
    const [ex, ey] = [points[3 * q] - x, points[3 * q + 1] - y];
    const ee = ex * ex + ey * ey;
    const height = (this.area(p, a, b) + this.area(p, b, q)) / ee;
    const [ox, oy] = [x + height * ey, y - height * ex];
    const middle =
      ((points[3 * a] + points[3 * b] - 2 * x) * ex + (points[3 * a + 1] + points[3 * b + 1] - 2 * y) * ey) / 2;
    // The normal equation for s, where the vertex is o + s e.
    let weight = 1e-6 * ee * Math.sqrt(ee);
    let sum = (weight * middle) / ee;
    for (let k = 0; k < 3; k++) {
      const [from, to] = [3 * ends[k], 3 * ends[k + 1]];
      const [nx, ny] = [points[to + 1] - points[from + 1], points[from] - points[to]];
      const [slope, length] = [nx * ex + ny * ey, Math.sqrt(nx * nx + ny * ny)];
      weight += (slope * slope) / length;
      sum += (slope * (nx * (points[from] - ox) + ny * (points[from + 1] - oy))) / length;
    }
    points[3 * trial] = ox + (sum / weight) * ex;
    points[3 * trial + 1] = oy + (sum / weight) * ey;
  }

  /** The nearest point of the full chain between the feet of two places, or NONE if that is too far. */
  private footOfTrial(p: number, q: number): number {
    const { path, feet, points, trial } = this;
    const full = this.given.points;
    let [foot, least] = [NONE, this.most];
    for (let place = Math.floor(feet[p]); place < feet[q]; place++) {
      const [from, to] = [2 * path[place], 2 * path[place + 1]];
      const [ex, ey] = [full[to] - full[from], full[to + 1] - full[from + 1]];
      const [x, y] = [points[3 * trial] - full[from], points[3 * trial + 1] - full[from + 1]];
      const share = Math.max(0, feet[p] - place, Math.min(1, feet[q] - place, (x * ex + y * ey) / (ex * ex + ey * ey)));
      const square = (x - share * ex) ** 2 + (y - share * ey) ** 2;
      if (square <= least) [foot, least] = [place + share, square];
    }
    return foot;
  }

  /**
   * Whether the full chain's vertices between two feet are near a segment. As the feet are near its ends, that part of
   * the chain and the segment are then near each other at every point.
   */
  private carries(from: number, to: number, fromFoot: number, toFoot: number): boolean {
    const full = this.given.points;
    for (let place = Math.ceil(fromFoot); place <= toFoot; place++) {
      const at = 2 * this.path[place];
      if (this.squareTo(full[at], full[at + 1], from, to) > this.most) return false;
    }
    return true;
  }

  /** Whether the two new segments stay clear of each other and of the rest, and leap over no vertex. */
  private isClear(ends: readonly number[], ...own: number[]): boolean {
    const { points, corners, trial, box, found, margin } = this;
    const [p, , , q] = ends;
    for (let k = 0; k < 2; k++) {
      const along = [trial, ...ends].map((vertex) => points[3 * vertex + k]);
      [box[k], box[k + 3]] = [Math.min(...along) - margin, Math.max(...along) + margin];
    }
    if (!this.areApart(trial, p, trial, q)) return false;
    this.tree.near(box, found);
    for (let n = 0; n < found.length; n++) {
      if (own.includes(found.values[n])) continue;
      const [from, to] = [corners[3 * found.values[n]], corners[3 * found.values[n] + 1]];
      if (!this.areApart(trial, p, from, to) || !this.areApart(trial, q, from, to)) return false;
      for (let k = 0; k < 3 && from !== p && from !== q; k++) {
        const turn = this.area(from, ends[k], ends[k + 1]);
        if (
          turn * this.area(from, ends[k + 1], trial) >= 0 &&
          turn * this.area(from, trial, ends[k]) >= 0 &&
          turn !== 0
        )
          return false;
      }
    }
    return true;
  }

  /** Of the segments ab and cd, but for an end that they share. */
  private areApart(a: number, b: number, c: number, d: number): boolean {
    if (this.area(a, b, c) * this.area(a, b, d) < 0 && this.area(c, d, a) * this.area(c, d, b) < 0) return false;
    return this.isOff(a, c, d) && this.isOff(b, c, d) && this.isOff(c, a, b) && this.isOff(d, a, b);
  }

  private isOff(vertex: number, from: number, to: number): boolean {
    const { points, margin } = this;
    return (
      vertex === from ||
      vertex === to ||
      this.squareTo(points[3 * vertex], points[3 * vertex + 1], from, to) > margin * margin
    );
  }

  private squareTo(x: number, y: number, from: number, to: number): number {
    const { points } = this;
    const px = x - points[3 * from];
    const py = y - points[3 * from + 1];
    const ex = points[3 * to] - points[3 * from];
    const ey = points[3 * to + 1] - points[3 * from + 1];
    return squareToEdge(px * px + py * py, px * ex + py * ey, ex * ex + ey * ey);
  }

  /** Twice the signed area of a triangle. */
  private area(a: number, b: number, c: number): number {
    const { points } = this;
    return (
      (points[3 * b] - points[3 * a]) * (points[3 * c + 1] - points[3 * a + 1]) -
      (points[3 * b + 1] - points[3 * a + 1]) * (points[3 * c] - points[3 * a])
    );
  }
}
