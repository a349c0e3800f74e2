import type { Distance, LevelSet } from "../../band/fields.js";
import { CELLS, type Lattice } from "../../band/lattice.js";
import { Multilinear } from "../../band/multilinear.js";
import { Neighbours } from "../../band/neighbours.js";
import { FIRST_SLOT } from "../../band/tiles.js";
import type { Grid } from "../../core/grid.js";
import type { Floats } from "../../kernels/contract.js";

/** An outward speed: one for all cells, or one for each cell of the band. */
export type Speed = number | Floats;

export function fastestOf(forcing: number | Grid | undefined): number {
  if (typeof forcing !== "object") return Math.abs(forcing ?? 0);
  const { data } = forcing;
  let fastest = 0;
  for (let cell = 0; cell < data.length; cell++) fastest = Math.max(fastest, Math.abs(Number(data[cell])));
  return fastest;
}

/**
 * An outward speed f: a step lowers the field by h f.
 *
 * Where f varies, each cell takes it at its own closest point of the boundary. Taken at the cell, it would make the
 * field steeper than a distance, and the redistancing would then move the boundary at the speed of cells far from it.
 */
export class Forcing {
  /** The speed if it is the same everywhere, and else 0. */
  private readonly uniform: number;
  private readonly fastest: number;
  private readonly speeds: Multilinear | undefined;

  constructor(lattice: Lattice, forcing: number | Grid) {
    this.uniform = typeof forcing === "number" ? forcing : 0;
    this.fastest = fastestOf(forcing);
    if (typeof forcing === "object")
      this.speeds = new Multilinear(lattice, Float32Array.from(forcing.data as ArrayLike<number | bigint>, Number));
  }

  /** The speed that the boundary will have after the time `ahead`, on any lattice over the box. */
  speedOf({ tiles, values, width }: Distance, ahead = 0): Speed {
    const { speeds, fastest } = this;
    if (!speeds) return this.uniform;
    const { lattice } = tiles;
    const { axes } = lattice;
    const perLength = Float64Array.from(lattice.spacing, (step) => 1 / step);
    const point = new Float64Array(axes);
    const gradient = new Float64Array(axes);
    const neighbours = new Neighbours(tiles);
    const speed = tiles.storage.channel();
    const [extended, u] = [speed.view, values.view];
    const trusted = width - lattice.coarsest;
    for (let cell = FIRST_SLOT * CELLS, end = tiles.count * CELLS; cell < end; cell++) {
      if ((cell & 63) === 0) neighbours.enter(cell >> 6);
      const here = u[cell];
      let squared = 0;
      for (let axis = Math.abs(here) < trusted && tiles.isInBox(cell) ? 0 : axes; axis < axes; axis++) {
        const before = u[neighbours.before(cell, axis)];
        const after = u[neighbours.after(cell, axis)];
        // On a ridge the centred difference vanishes; the steeper way down still leads to a closest point.
        const ridge = (before - here) * here < 0 && (after - here) * here < 0;
        const rise = !ridge ? (after - before) / 2 : (before - after) * here < 0 ? here - before : after - here;
        gradient[axis] = rise * perLength[axis];
        squared += gradient[axis] * gradient[axis];
      }
      if (squared === 0) {
        // No closest point is known, so the cell moves toward zero as fast as any: as a source it is then never the argmin.
        extended[cell] = Math.sign(here) * fastest;
        continue;
      }
      for (let round = 0, depth = here; round < (ahead > 0 ? 2 : 1); round++, depth -= ahead * extended[cell]) {
        const toBoundary = depth / Math.sqrt(squared);
        for (let axis = 0; axis < axes; axis++) {
          point[axis] = tiles.position(cell, axis) - toBoundary * gradient[axis] * perLength[axis];
        }
        extended[cell] = speeds.at(point, lattice);
      }
    }
    return speed;
  }
}

/** u ← u − h f, in place. */
export function lower(field: LevelSet, h: number, speed: Speed): LevelSet {
  const u = field.values.view;
  const [first, end] = [FIRST_SLOT * CELLS, field.tiles.count * CELLS];
  if (typeof speed !== "number") {
    const speeds = speed.view;
    for (let cell = first; cell < end; cell++) u[cell] -= h * speeds[cell];
  } else if (speed !== 0) {
    for (let cell = first, fall = h * speed; cell < end; cell++) u[cell] -= fall;
  }
  return field;
}
