import { Growing } from "../../core/growing.js";
import type { Mesh } from "../levelset/mesh.js";
import { type Complex, NONE, nextOf, previousOf, triangleOf } from "./complex.js";
import { FullSurface } from "./full-surface.js";
import { marginOf } from "./separation.js";
import { MOST, type Star } from "./star.js";
import { TriangleDistance } from "./triangle-distance.js";
import type { TriangleTree } from "./triangle-tree.js";

/** The share of the tolerance that vertices and edges may reach. The rest is for the points between them. */
const HELD_SHARE = 0.9;

/**
 * Keeps each wall near what it was, both ways. Two polyhedral sheets are farthest apart at a vertex of one, or where
 * their edges cross. So each vertex of the full surface must stay near a triangle that carries it, as in Klein, Liebich
 * and Straßer (1996), and each new edge near the full surface. An edge that bridges a crease is near its sides however
 * deep it is, so points along the creases are carried too.
 */
export class Deviation {
  private readonly full: FullSurface;
  private readonly gauge = new TriangleDistance();
  /**
   * The points to carry: 4c + k lies k quarters along the edge from the corner c of the full surface. A vertex stands
   * once for each of its walls. Each triangle has a linked list of them.
   */
  private readonly samples: Int32Array;
  private readonly first: Int32Array;
  private readonly following: Int32Array;
  /** For each corner, a triangle of the full surface that is near it, in its wall. */
  private readonly feet: Int32Array;
  /** What a collapse would change: pairs of a sample and its new triangle, and the feet of the new vertex. */
  private readonly moves = new Growing(Int32Array);
  private readonly newFeet = new Int32Array(MOST);
  private readonly box = new Float64Array(6);
  private readonly found = new Growing(Int32Array);

  constructor(
    private readonly mesh: Mesh,
    private readonly complex: Complex,
    private readonly star: Star,
  ) {
    const { corners } = complex;
    this.full = new FullSurface(mesh, complex);
    this.feet = new Int32Array(corners.length);
    this.first = new Int32Array(corners.length / 3).fill(NONE);
    const [samples, following] = [0, 1].map(() => new Growing(Int32Array, corners.length));
    for (let corner = 0; corner < corners.length; corner++) {
      const triangle = triangleOf(corner);
      this.feet[corner] = triangle;
      let earliest = complex.first[corners[corner]];
      while (!complex.isSameWall(triangleOf(earliest), triangle)) earliest = complex.following[earliest];
      const end = this.full.isCrease(corner) ? 4 : 1;
      for (let quarter = earliest === corner ? 0 : 1; quarter < end; quarter++) {
        following.push(this.first[triangle]);
        this.first[triangle] = samples.length;
        samples.push(4 * corner + quarter);
      }
    }
    this.samples = samples.filled;
    this.following = following.filled;
  }

  limit(tolerance: number): void {
    this.full.limit = HELD_SHARE * tolerance;
  }

  allow(): boolean {
    return this.carriesSamples() && this.staysNear();
  }

  /** To be called when the collapse that was allowed last is made. */
  commit(): void {
    const { star, first, following, moves } = this;
    for (let i = 0; i < star.count; i++) first[star.triangles[i]] = NONE;
    for (let i = 0; i < star.kept; i++) this.feet[star.corners[i]] = this.newFeet[i];
    for (let at = 0; at < moves.length; at += 2) {
      following[moves.values[at]] = first[moves.values[at + 1]];
      first[moves.values[at + 1]] = moves.values[at];
    }
  }

  /**
   * About the least tolerance, up to the present one, that the complex keeps. A carrier or a foot need only be within the
   * limit, so nearer ones are sought first.
   */
  measure(tree: TriangleTree): number {
    const { full, feet, first, following, gauge } = this;
    const { corners, points } = this.complex;
    const { limit } = full;
    let square = marginOf(points) ** 2;
    for (let at = 0; at < corners.length; at += 3) {
      for (let sample = first[at / 3]; sample !== NONE; sample = following[sample]) {
        this.aimAt(sample);
        const toCarrier = gauge.squareTo(points, corners[at], corners[at + 1], corners[at + 2]);
        if (toCarrier > square) square = Math.max(square, this.squareToWall(tree, at / 3, toCarrier));
      }
    }
    full.limit = Math.sqrt(square);
    for (let corner = 0; corner < corners.length; corner++)
      if (corners[corner] !== NONE) feet[corner] = full.footOf(corners[corner], feet[corner]);
    for (let from = 0; from < corners.length; from++) {
      const to = nextOf(from);
      if (corners[from] === NONE) continue;
      while (full.limit < limit && !full.holdsEdge(corners[from], feet[from], corners[to], feet[to]))
        full.limit *= 1.02;
    }
    return Math.min(limit, full.limit) / HELD_SHARE;
  }

  /** From the sample that is aimed at to the wall of its carrier, which lies at the root of `square`. */
  private squareToWall(tree: TriangleTree, carrier: number, square: number): number {
    const { complex, gauge, box, found } = this;
    for (let k = 0; k < 6; k++) box[k] = gauge.point[k % 3] + (k < 3 ? -1 : 1) * Math.sqrt(square);
    tree.near(box, found);
    let least = square;
    for (const triangle of found.filled) {
      if (!complex.isSameWall(triangle, carrier)) continue;
      const { points, corners } = complex;
      least = Math.min(
        least,
        gauge.squareTo(points, corners[3 * triangle], corners[3 * triangle + 1], corners[3 * triangle + 2]),
      );
    }
    return least;
  }

  private aimAt(sample: number): void {
    const { vertices, triangles } = this.mesh;
    const corner = this.samples[sample] >>> 2;
    const share = (this.samples[sample] & 3) / 4;
    const from = 3 * triangles[corner];
    const to = share === 0 ? from : 3 * triangles[nextOf(corner)];
    for (let k = 0; k < 3; k++)
      this.gauge.point[k] = vertices[from + k] + share * (vertices[to + k] - vertices[from + k]);
  }

  /** Finds a triangle of the fan for each sample of the star: the one that it lies over, or else the nearest. */
  private carriesSamples(): boolean {
    const { star, complex, gauge, moves } = this;
    const { triangles, from, to, kept } = star;
    const { within } = gauge;
    const most = this.full.limit * this.full.limit;
    moves.length = 0;
    // The triangles that go are the likeliest to leave a sample behind, so they come first.
    for (let i = star.count - 1; i >= 0; i--) {
      for (let sample = this.first[triangles[i]]; sample !== NONE; sample = this.following[sample]) {
        this.aimAt(sample);
        let least = Infinity;
        let carrier = NONE;
        for (let step = 0, j = i % kept; step < kept; step++, j = j + 1 === kept ? 0 : j + 1) {
          if (!complex.isSameWall(triangles[i], triangles[j])) continue;
          const square = gauge.squareTo(complex.points, complex.trial, from[j], to[j]);
          if (square >= least) continue;
          least = square;
          carrier = triangles[j];
          if (square <= (within[0] > 0 && within[1] > 0 && within[2] > 0 ? most : most / 16)) break;
        }
        if (least > most) return false;
        moves.push(sample);
        moves.push(carrier);
      }
    }
    return true;
  }

  /** Whether the new edges are near the full surface. A spoke inside a wall leads into one triangle and out of another. */
  private staysNear(): boolean {
    const { star, complex, full, feet, newFeet } = this;
    const { triangles, corners, from, to } = star;
    for (let i = 0; i < star.kept; i++) {
      if (i > 0 && complex.isSameWall(triangles[i], triangles[i - 1])) newFeet[i] = newFeet[i - 1];
      else newFeet[i] = full.footOf(complex.trial, feet[corners[i]]);
      if (!full.holdsEdge(complex.trial, newFeet[i], from[i], feet[nextOf(corners[i])])) return false;
      if (star.leadsAlongLine(to[i]) && !full.holdsEdge(complex.trial, newFeet[i], to[i], feet[previousOf(corners[i])]))
        return false;
    }
    return true;
  }
}
