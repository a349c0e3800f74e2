import { wrapOffset } from "../../core/box.js";
import type { FairNet } from "./fairing.js";

/**
 * The signed distance to one wall of a faired net, positive in front of it. The nearest vertex is found by walking over
 * the wall from one that is known to be close, so a thin part's other side, or another wall, is never taken for it.
 */
export class WallDistance {
  /** After `at`: the nearest vertex, and the normal there. */
  nearest = 0;
  readonly normal = new Float64Array(3);
  /** And how far it can be trusted, from 0 to 1: not where the wall is crumpled, nor beyond its rim. */
  trust = 0;

  /** Along an axis with a period, a point stands for its image nearest the wall. */
  constructor(
    private readonly net: FairNet,
    private readonly periods?: readonly number[],
  ) {}

  at(x: number, y: number, z: number, start: number): number {
    const { net, periods } = this;
    const points = net.points.view;
    const starts = net.links.starts.view;
    const rings = net.links.rings.view;
    if (periods) {
      x = points[4 * start] + wrapOffset(x - points[4 * start], periods[0]);
      y = points[4 * start + 1] + wrapOffset(y - points[4 * start + 1], periods[1]);
      z = points[4 * start + 2] + wrapOffset(z - points[4 * start + 2], periods[2]);
    }
    let nearest = start;
    let least = (x - points[4 * start]) ** 2 + (y - points[4 * start + 1]) ** 2 + (z - points[4 * start + 2]) ** 2;
    for (let from = -1; from !== nearest; ) {
      from = nearest;
      for (let link = starts[from]; link < starts[from + 1]; link++) {
        const other = rings[link];
        const square =
          (x - points[4 * other]) ** 2 + (y - points[4 * other + 1]) ** 2 + (z - points[4 * other + 2]) ** 2;
        if (square >= least || starts[other] === starts[other + 1]) continue;
        nearest = other;
        least = square;
      }
    }
    this.nearest = nearest;
    return this.blend(x, y, z);
  }

  /**
   * Weighs the nearest vertex and its ring by their distances. A chord of a sphere is perpendicular to the sum of the
   * normals at its ends, so each is measured along the mean of its own normal and the blended one.
   */
  private blend(x: number, y: number, z: number): number {
    const { net, nearest, normal } = this;
    const points = net.points.view;
    const normals = net.normals.view;
    const starts = net.links.starts.view;
    const rings = net.links.rings.view;
    let spread = 0;
    let links = 0;
    let total = 0;
    let along = 0;
    let nx = 0;
    let ny = 0;
    let nz = 0;
    let ox = 0;
    let oy = 0;
    let oz = 0;
    for (let link = starts[nearest] - 1; link < starts[nearest + 1]; link++) {
      const vertex = link < starts[nearest] ? nearest : rings[link];
      if (starts[vertex] === starts[vertex + 1]) continue;
      const at = 4 * vertex;
      const dx = x - points[at];
      const dy = y - points[at + 1];
      const dz = z - points[at + 2];
      const weight = 1 / (dx * dx + dy * dy + dz * dz + 0.1) ** 2;
      spread +=
        (points[at] - points[4 * nearest]) ** 2 +
        (points[at + 1] - points[4 * nearest + 1]) ** 2 +
        (points[at + 2] - points[4 * nearest + 2]) ** 2;
      links++;
      total += weight;
      along += weight * (dx * normals[at] + dy * normals[at + 1] + dz * normals[at + 2]);
      nx += weight * normals[at];
      ny += weight * normals[at + 1];
      nz += weight * normals[at + 2];
      ox += weight * dx;
      oy += weight * dy;
      oz += weight * dz;
    }
    const length = Math.sqrt(nx * nx + ny * ny + nz * nz) + 1e-30;
    normal[0] = nx / length;
    normal[1] = ny / length;
    normal[2] = nz / length;
    const across = (ox * nx + oy * ny + oz * nz) / length / total;
    const beside = (ox * ox + oy * oy + oz * oz) / total ** 2 - across ** 2;
    this.trust = beside > spread / links / 2 + 0.3 ? 0 : length / total;
    return (along / total + across) / 2;
  }
}
