import { Growing } from "../../core/growing.js";
import type { Work } from "../../core/work.js";
import { BACKGROUND, type PhaseArray } from "../../labels/phases.js";
import { type ClearNet, wallsOfPhases } from "./triangles.js";

/**
 * Cuts cells from a closed net. `samples` has the coordinates of their centres along x, y and z, in ascending order and
 * as the net's points have them. Each row of cells is a ray, which counts how often it has entered each phase.
 */
export function* rasterise(net: ClearNet, samples: readonly Float64Array[], phases: PhaseArray): Work<void> {
  const [xs, ys, zs] = samples;
  const crossings = new Crossings(ys.length * zs.length);
  const { vertices: xyz, triangles: corners, sides } = wallsOfPhases(net);
  for (let wall = 0, at = 0; at < corners.length; wall++, at += net.axes) {
    if (net.axes === 2) crossSegment(xyz, corners[at], corners[at + 1], wall);
    else crossTriangle(corners[at], corners[at + 1], corners[at + 2], wall);
    if (wall % 2 ** 14 === 0) yield at / corners.length / 2;
  }
  for (let row = 0; row < ys.length * zs.length; row++) {
    const windings = new Map<number, number>();
    let [x, inside] = [0, BACKGROUND];
    for (const { place, wall, leavesBack } of crossings.along(row)) {
      for (; x < xs.length && xs[x] < place; x++) phases[row * xs.length + x] = inside;
      const [back, front] = [sides[2 * wall], sides[2 * wall + 1]];
      windings.set(back, (windings.get(back) ?? 0) + (leavesBack ? -1 : 1));
      windings.set(front, (windings.get(front) ?? 0) + (leavesBack ? 1 : -1));
      inside = BACKGROUND;
      for (const [phase, winding] of windings) {
        if (winding === 0) windings.delete(phase);
        else if (winding > 0 && phase > inside) inside = phase;
      }
    }
    if (row % ys.length === 0) yield 0.5 + row / (ys.length * zs.length) / 2;
  }

  function crossSegment(points: Float32Array, a: number, b: number, wall: number): void {
    const [ay, by] = [points[3 * a + 1], points[3 * b + 1]];
    for (let j = firstFrom(ys, Math.min(ay, by)); ys[j] < Math.max(ay, by); j++) {
      crossings.add(j, points[3 * a] + ((ys[j] - ay) / (by - ay)) * (points[3 * b] - points[3 * a]), wall, by > ay);
    }
  }

  function crossTriangle(a: number, b: number, c: number, wall: number): void {
    const range = (axis: number, pick: typeof Math.min): number =>
      pick(xyz[3 * a + axis], xyz[3 * b + axis], xyz[3 * c + axis]);
    for (let k = firstFrom(zs, range(2, Math.min)); zs[k] <= range(2, Math.max); k++) {
      for (let j = firstFrom(ys, range(1, Math.min)); ys[j] <= range(1, Math.max); j++) {
        const [wa, wb, wc] = [turn(b, c, ys[j], zs[k]), turn(c, a, ys[j], zs[k]), turn(a, b, ys[j], zs[k])];
        if (Math.sign(wa) !== Math.sign(wb) || Math.sign(wa) !== Math.sign(wc) || wa === 0) continue;
        crossings.add(
          k * ys.length + j,
          (wa * xyz[3 * a] + wb * xyz[3 * b] + wc * xyz[3 * c]) / (wa + wb + wc),
          wall,
          wa > 0,
        );
      }
    }
  }

  /**
   * Twice the area that an edge spans with a ray, seen along x. It only changes its sign with the edge's direction, and a
   * ray on the edge counts as a hair beside it, so no ray slips between two triangles.
   */
  function turn(from: number, to: number, y: number, z: number): number {
    const [ay, az, by, bz] = [xyz[3 * from + 1] - y, xyz[3 * from + 2] - z, xyz[3 * to + 1] - y, xyz[3 * to + 2] - z];
    return ay * bz - az * by || 1e-30 * (az - bz || by - ay);
  }
}

/** The index of the first sample that is at least a value. They are evenly spaced but for the two ends. */
function firstFrom(samples: Float64Array, value: number): number {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  let index = Math.max(
    0,
    Math.min(samples.length, Math.floor(((value - first) / (last - first || 1)) * samples.length)),
  );
  while (index > 0 && samples[index - 1] >= value) index--;
  while (samples[index] < value) index++;
  return index;
}

/** Where each ray passes through walls, as linked lists. */
class Crossings {
  private readonly latest: Int32Array;
  private readonly places = new Growing(Float32Array);
  /** For each crossing, the one added before it and 2 × its wall + whether the ray leaves that wall's back. */
  private readonly entries = new Growing(Int32Array);

  constructor(rays: number) {
    this.latest = new Int32Array(rays).fill(-1);
  }

  add(ray: number, place: number, wall: number, leavesBack: boolean): void {
    this.entries.push(this.latest[ray]);
    this.entries.push(2 * wall + Number(leavesBack));
    this.latest[ray] = this.places.length;
    this.places.push(place);
  }

  along(ray: number): { place: number; wall: number; leavesBack: boolean }[] {
    const found = [];
    for (let at = this.latest[ray]; at >= 0; at = this.entries.values[2 * at]) {
      const entry = this.entries.values[2 * at + 1];
      found.push({ place: this.places.values[at], wall: entry >> 1, leavesBack: (entry & 1) === 1 });
    }
    return found.sort((one, other) => one.place - other.place);
  }
}
