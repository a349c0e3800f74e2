import type { Links } from "./links.js";
import { type Net, NO_CORNER } from "./net.js";

/** The most by which a vertex moves at a time, in cells. It keeps a label with few free vertices from raising a bump. */
const LONGEST_MOVE = 0.05;

/**
 * Keeps the volume that each label's closed surface holds at that of its cells. Fairing keeps it only to the order of the
 * faces' size, which on thick slices leaves a vessel a tenth too thin. Each label has a multiplier, and a wall moves along
 * its normal by the difference of the two, in proportion to the depth of the cells in that direction.
 */
export class VolumeConstraint {
  private readonly targets: Float64Array;
  private readonly volumes: Float64Array;
  /** How fast each volume grows with its multiplier. */
  private readonly slopes: Float64Array;

  constructor(
    private readonly net: Omit<Net, "anchors">,
    private readonly links: Links,
    private readonly scale: readonly number[],
    cells: ArrayLike<number>,
  ) {
    // Entry 0 is the outside of the box, and entry 1 the background.
    this.targets = Float64Array.from([0, ...Array.from(cells)], (count) => count * scale[0] * scale[1] * scale[2]);
    this.volumes = new Float64Array(this.targets.length);
    this.slopes = new Float64Array(this.targets.length);
  }

  /** `samples` has the turning of each vertex as the second of its four numbers. */
  apply(points: Float32Array, normals: Float32Array, samples: Float32Array): void {
    const { targets, volumes, slopes, scale } = this;
    const { wallOfVertex } = this.links;
    this.measure(points, samples);
    const multipliers = targets.map((target, at) => (at < 2 ? 0 : (target - volumes[at]) / (slopes[at] || Infinity)));
    const moves = Float64Array.from(this.net.walls, ({ back, front }) => {
      // Between two labels, each asks for the move that would do alone.
      return (multipliers[back + 1] - multipliers[front + 1]) / (front > 0 ? 2 : 1);
    });
    const [sx, sy, sz] = scale;
    for (let vertex = 0, at = 0; vertex < wallOfVertex.length; vertex++, at += 4) {
      if (wallOfVertex[vertex] < 0) continue;
      const depth = Math.sqrt((sx * normals[at]) ** 2 + (sy * normals[at + 1]) ** 2 + (sz * normals[at + 2]) ** 2);
      const share = moves[wallOfVertex[vertex]] * weightOf(samples[at + 1]);
      const move = Math.max(-LONGEST_MOVE, Math.min(LONGEST_MOVE, share)) * depth;
      for (let k = at; k < at + 3; k++) points[k] += move * normals[k];
    }
  }

  /** By the divergence theorem, a volume is the flux of the position through the surface, over 3. */
  private measure(points: Float32Array, samples: Float32Array): void {
    const { wallOfFace, walls, axes } = this.net;
    const corners = this.net.corners.view;
    const [sx, sy, sz] = this.scale;
    const [fluxes, slopes] = [0, 1].map(() => new Float64Array(walls.length));
    for (let face = 0; face < wallOfFace.length; face++) {
      const a = 4 * corners[4 * face];
      const b = 4 * corners[4 * face + 1];
      if (axes === 2) {
        const nx = points[b + 1] - points[a + 1];
        const ny = points[a] - points[b];
        fluxes[wallOfFace[face]] += (nx * (points[a] + points[b])) / 2;
        slopes[wallOfFace[face]] += weightOf(samples[a + 1]) * Math.sqrt((sx * nx) ** 2 + (sy * ny) ** 2);
        continue;
      }
      const c = 4 * corners[4 * face + 2];
      const d = corners[4 * face + 3] === NO_CORNER ? c : 4 * corners[4 * face + 3];
      const ux = points[c] - points[a];
      const uy = points[c + 1] - points[a + 1];
      const uz = points[c + 2] - points[a + 2];
      const vx = points[d] - points[b];
      const vy = points[d + 1] - points[b + 1];
      const vz = points[d + 2] - points[b + 2];
      const nx = (uy * vz - uz * vy) / 2;
      const ny = (uz * vx - ux * vz) / 2;
      const nz = (ux * vy - uy * vx) / 2;
      // This is exact for the mean of a quadrilateral's two cuts.
      const x = points[a] + points[b] + points[c] + points[d];
      const y = points[a + 1] + points[b + 1] + points[c + 1] + points[d + 1];
      const z = points[a + 2] + points[b + 2] + points[c + 2] + points[d + 2];
      fluxes[wallOfFace[face]] += (nx * x + ny * y + nz * z) / 12;
      slopes[wallOfFace[face]] +=
        weightOf(samples[a + 1]) * Math.sqrt((sx * nx) ** 2 + (sy * ny) ** 2 + (sz * nz) ** 2);
    }
    this.volumes.fill(0);
    this.slopes.fill(0);
    for (const [wall, { back, front }] of walls.entries()) {
      this.volumes[back + 1] += fluxes[wall];
      this.volumes[front + 1] -= fluxes[wall];
      if (front >= 0) for (const phase of [back, front]) this.slopes[phase + 1] += slopes[wall];
    }
  }
}

/** Volume is lost where the surface turns, so flat parts take only a fifth as much of the move. */
function weightOf(turning: number): number {
  return (turning + 0.004) / (turning + 0.02);
}
