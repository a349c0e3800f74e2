import { part, type Work } from "../../core/work.js";
import { NO_REGION, type SidedMesh } from "../joint.js";
import { triangleNormal } from "../levelset/mesh.js";
import { Angles, type LeastAngles } from "./angles.js";
import { Collisions } from "./collisions.js";
import { Complex, NONE, nextOf, type Plane, previousOf } from "./complex.js";
import { Deviation } from "./deviation.js";
import { Placement } from "./placement.js";
import { Star } from "./star.js";

/** The pulls toward the middle of the rim with which a collapse is tried: for even triangles, and then for a close fit. */
const PULLS = [0.03, 0.0003];
/** The square of the slope that even a flat wall is taken to have, so that there the short edges go first. */
const FLAT_SLOPE = 0.03;
/** A sweep takes on this share of the vertices that still have an edge to try, as about so many of them show it. */
const SWEPT_SHARE = 0.7;
const SAMPLES = 2048;
const VERTICES_AT_ONCE = 4096;

/**
 * Collapses the edges of a joint surface, the cheapest first, as far as every guard allows.
 *
 * There is no heap. Sweeps run over the vertices in their order, and take the edges under a threshold that rises. An edge
 * that was refused is tried again only when a triangle at it has changed, so the tries are linear in the triangles.
 */
export class Collapses {
  /** The triangles that are left. */
  count = 0;
  private readonly complex: Complex;
  private readonly star: Star;
  private readonly placement: Placement;
  private readonly angles: Angles;
  private readonly deviation: Deviation;
  private readonly collisions: Collisions;
  /** For each vertex, xx, xy, xz, yy, yz and zz of ∫ n nᵀ over the part of the full surface that it stands for. */
  private readonly tensors: Float32Array;
  private readonly isRefused: Uint8Array;
  /** After `cheapestAt`: the cost of that edge. */
  private cost = 0;
  private passedOver = 0;

  /** Triangles stay `margin` apart. With `countsSides`, a triangle counts once for each region that it bounds. */
  constructor(
    mesh: SidedMesh,
    planes: readonly Plane[],
    margin: number,
    private readonly countsSides: boolean,
  ) {
    const complex = new Complex(mesh, planes, margin);
    this.complex = complex;
    this.star = new Star(complex);
    this.placement = new Placement(complex, this.star);
    this.angles = new Angles(complex, this.star);
    this.deviation = new Deviation(mesh, complex, this.star);
    this.collisions = new Collisions(complex, this.star, margin);
    this.isRefused = new Uint8Array(mesh.triangles.length);
    this.tensors = tensorsOf(mesh);
    for (let triangle = 0; triangle < complex.caps.length; triangle++) this.count += this.weightOf(triangle);
  }

  prepare(): Work<void> {
    return this.collisions.tree.build();
  }

  /** Goes on until no edge can collapse within the limits, or `target` triangles are left. */
  *run(tolerance: number, angles: LeastAngles, target: number): Work<void> {
    this.deviation.limit(tolerance);
    this.angles.limit(angles);
    this.isRefused.fill(0);
    for (let threshold = 0, done = 0; this.count > target; done += (1 - done) / 5) {
      const before = this.count;
      const costs = yield* part(done, done + (1 - done) / 5, this.sweep(threshold, target));
      if (costs.length === 0 && this.count === before) return;
      threshold = Math.max(1.25 * threshold, costs[Math.floor(SWEPT_SHARE * costs.length)] ?? 0);
    }
  }

  finish(): SidedMesh {
    return { ...this.complex.finish(), distance: this.deviation.measure(this.collisions.tree) };
  }

  /** Collapses an edge at each vertex that has one under the threshold. Returns a sorted sample of the others' costs. */
  private *sweep(threshold: number, target: number): Work<Float64Array> {
    const { trial } = this.complex;
    const costs: number[] = [];
    for (let from = 0; from < trial; from += VERTICES_AT_ONCE) {
      this.sweepOver(from, Math.min(trial, from + VERTICES_AT_ONCE), threshold, target, costs);
      yield from / trial;
    }
    return Float64Array.from(costs).sort();
  }

  private sweepOver(from: number, to: number, threshold: number, target: number, costs: number[]): void {
    const stride = Math.ceil(this.count / (2 * SAMPLES));
    for (let vertex = from; vertex < to && this.count > target; vertex++) {
      let other = this.cheapestAt(vertex);
      while (other !== NONE && this.cost <= threshold)
        other = this.collapse(vertex, other) ? NONE : this.cheapestAt(vertex);
      if (other !== NONE && (this.passedOver++ % stride === 0 || costs.length === 0)) costs.push(this.cost);
    }
  }

  /** The other end of a vertex's cheapest open edge e. Its cost is the mean of (n · e)², the height that it climbs. */
  private cheapestAt(vertex: number): number {
    const { corners, first, following, points } = this.complex;
    const m = this.tensors;
    const at = 6 * vertex;
    let cheapest = NONE;
    let least = Infinity;
    for (let corner = first[vertex]; corner !== NONE; corner = following[corner]) {
      if (this.isRefused[corner]) continue;
      const other = corners[nextOf(corner)];
      const x = points[3 * other] - points[3 * vertex];
      const y = points[3 * other + 1] - points[3 * vertex + 1];
      const z = points[3 * other + 2] - points[3 * vertex + 2];
      const square = x * x * m[at] + y * y * m[at + 3] + z * z * m[at + 5];
      const mixed = x * y * m[at + 1] + x * z * m[at + 2] + y * z * m[at + 4];
      const cost = (square + 2 * mixed) / (m[at] + m[at + 3] + m[at + 5]) + FLAT_SLOPE * (x * x + y * y + z * z);
      if (!(cost < least)) continue;
      least = cost;
      cheapest = other;
    }
    this.cost = least;
    return cheapest;
  }

  private collapse(kept: number, gone: number): boolean {
    const { complex, star, isRefused, tensors } = this;
    if (!star.gather(kept, gone) || !this.findPlace()) {
      const { corners, first, following } = complex;
      for (let corner = first[kept]; corner !== NONE; corner = following[corner]) {
        if (corners[nextOf(corner)] === gone) isRefused[corner] = 1;
        if (corners[previousOf(corner)] === gone) isRefused[previousOf(corner)] = 1;
      }
      return false;
    }
    complex.collapse(kept, gone);
    this.deviation.commit();
    for (let k = 0; k < 6; k++) tensors[6 * kept + k] += tensors[6 * gone + k];
    for (let i = 0; i < star.count; i++) {
      const triangle = star.triangles[i];
      this.collisions.tree.update(triangle);
      isRefused[3 * triangle] = isRefused[3 * triangle + 1] = isRefused[3 * triangle + 2] = 0;
      if (i >= star.kept) this.count -= this.weightOf(triangle);
    }
    return true;
  }

  /** The guards that refuse the most for their cost come first. */
  private findPlace(): boolean {
    const { placement, angles, deviation, collisions } = this;
    for (const pull of PULLS) {
      if (!placement.place(pull) || !angles.allowCorners() || !deviation.allow()) continue;
      if (angles.allowFolds() && collisions.allow()) return true;
    }
    return false;
  }

  private weightOf(triangle: number): number {
    return this.countsSides && this.complex.sides[2 * triangle + 1] !== NO_REGION ? 2 : 1;
  }
}

function tensorsOf(mesh: SidedMesh): Float32Array {
  const { vertices, triangles } = mesh;
  const tensors = new Float32Array(2 * vertices.length);
  const n = new Float64Array(3);
  for (let first = 0; first < triangles.length; first += 3) {
    triangleNormal(mesh, first, n);
    const size = Math.sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    for (let corner = first; corner < first + 3 && size > 0; corner++) {
      for (let i = 0, at = 6 * triangles[corner]; i < 3; i++) {
        for (let j = i; j < 3; j++) tensors[at++] += (n[i] * n[j]) / size;
      }
    }
  }
  return tensors;
}
