import type { Grid } from "../../grid/grid.js";
import type { Band } from "../band.js";
import { CELLS } from "../tiles/lattice.js";
import { FIRST_SLOT } from "../tiles/tiles.js";

export function fastestOf(forcing: number | Grid | undefined): number {
  if (typeof forcing !== "object") return Math.abs(forcing ?? 0);
  let fastest = 0;
  for (const speed of forcing.data) fastest = Math.max(fastest, Math.abs(Number(speed)));
  return fastest;
}

/**
 * An outward speed f: a step lowers the field by h f.
 *
 * Where f varies, each cell takes it at its own closest point of the boundary. Taken at the cell, it would make the
 * field steeper than a distance, and the redistancing would then move the boundary at the speed of cells far from it.
 */
export class Forcing {
  private readonly fastest: number;
  private readonly speeds: Float32Array | undefined;
  private readonly point: Float64Array;

  constructor(
    private readonly band: Band,
    private readonly forcing: number | Grid,
  ) {
    this.fastest = fastestOf(forcing);
    if (typeof forcing === "object") this.speeds = Float32Array.from(forcing.data as ArrayLike<number>, Number);
    this.point = new Float64Array(band.lattice.axes);
  }

  /** The speed if it is the same everywhere, and else 0. */
  get uniform(): number {
    return typeof this.forcing === "number" ? this.forcing : 0;
  }

  /** Reads the speeds off the boundary, while the field is still a distance. */
  sample(): void {
    const { band, speeds, point } = this;
    if (!speeds) return;
    const { tiles, lattice } = band;
    const extended = tiles.channel("speed").view;
    const u = band.u.view;
    const trusted = band.width - lattice.coarsest;
    for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
      const here = u[cell];
      let squared = 0;
      for (let axis = 0; axis < lattice.axes && Math.abs(here) < trusted && tiles.isInBox(cell); axis++) {
        const before = u[tiles.neighbour(cell, axis, -1)];
        const after = u[tiles.neighbour(cell, axis, 1)];
        // On a ridge the centred difference vanishes; the steeper way down still leads to a closest point.
        const ridge = (before - here) * here < 0 && (after - here) * here < 0;
        const rise = !ridge ? (after - before) / 2 : (before - after) * here < 0 ? here - before : after - here;
        point[axis] = rise / lattice.spacing[axis];
        squared += point[axis] ** 2;
      }
      if (squared === 0) {
        // No closest point is known, so the cell moves toward zero as fast as any: as a source it then never wins.
        extended[cell] = Math.sign(here) * this.fastest;
        continue;
      }
      const toBoundary = here / Math.sqrt(squared);
      for (let axis = 0; axis < lattice.axes; axis++) {
        point[axis] = tiles.position(cell, axis) - (toBoundary * point[axis]) / lattice.spacing[axis];
      }
      extended[cell] = this.interpolate(speeds, 0, 0);
    }
  }

  apply(h: number): void {
    const { tiles } = this.band;
    const speeds = this.speeds && tiles.channel("speed").view;
    const u = this.band.u.view;
    const { uniform } = this;
    for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
      u[cell] -= h * (speeds ? speeds[cell] : uniform);
    }
  }

  /** Multilinear, at `point`, over the axes from `axis` on. */
  private interpolate(speeds: Float32Array, axis: number, cell: number): number {
    const { axes, shape, cellStride, periodic } = this.band.lattice;
    if (axis === axes) return speeds[cell];
    const length = shape[axis];
    const at = periodic ? this.point[axis] : Math.min(Math.max(this.point[axis], 0), length - 1);
    const below = Math.floor(at);
    const first = ((below % length) + length) % length;
    const near = this.interpolate(speeds, axis + 1, cell + first * cellStride[axis]);
    const far = this.interpolate(speeds, axis + 1, cell + ((first + 1) % length) * cellStride[axis]);
    return near + (at - below) * (far - near);
  }
}
