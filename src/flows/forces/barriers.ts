import { gathered, type LevelSet } from "../../band/fields.js";
import { CELLS } from "../../band/lattice.js";
import { FIRST_SLOT, type Tiles } from "../../band/tiles.js";
import { describe, FlowError } from "../../core/errors.js";
import { type FieldInput, type Grid, positionOf } from "../../core/grid.js";
import type { Floats } from "../../kernels/contract.js";
import { signedDistance } from "../../operators/distance/signed-distance.js";
import type { FlowOptions } from "../types.js";

export type Obstacles = Pick<FlowOptions, "keepInside" | "keepOutside" | "maxShift">;

export function hasObstacles({ keepInside, keepOutside, maxShift }: Obstacles): boolean {
  return keepInside !== undefined || keepOutside !== undefined || maxShift !== undefined;
}

/** Refuses a cell that is to stay on both sides, or on a side where it does not start. */
export function checkObstacles({ data, shape }: FieldInput, { keepInside, keepOutside }: Obstacles): void {
  if (!keepInside && !keepOutside) return;
  const refuse = (cell: number, problem: string): never => {
    throw new FlowError("CONFLICTING_OPTIONS", `cell ${describe(positionOf(cell, shape))} is in ${problem}`);
  };
  for (let cell = 0; keepInside && keepOutside && cell < data.length; cell++) {
    if (keepInside.data[cell] && keepOutside.data[cell]) refuse(cell, "both keepInside and keepOutside");
  }
  for (let cell = 0; cell < data.length; cell++) {
    if (keepInside?.data[cell] && data[cell] >= 0) refuse(cell, "keepInside, but starts outside the shape");
    if (keepOutside?.data[cell] && data[cell] < 0) refuse(cell, "keepOutside, but starts inside the shape");
  }
}

/**
 * Obstacles as bounds on the field, floor ≤ u ≤ ceiling. Both are distances, so clamping keeps u 1-Lipschitz, and the
 * redistancing then keeps the signs. A cell stays inside where the ceiling is negative.
 */
export class Barriers {
  private readonly dense: { floor: Float32Array; ceiling: Float32Array };
  private channels: Floats[] = [];
  private version = -1;

  /** `initial` is the distance at time 0, true as far as `widest` + maxShift. It is used up. */
  constructor(
    private readonly tiles: Tiles,
    initial: Float32Array,
    { keepInside, keepOutside, maxShift = Infinity }: Obstacles,
    widest: number,
  ) {
    const { shape, spacing, periodic } = tiles.lattice;
    const distanceTo = (mask: Grid | undefined): Float32Array | undefined =>
      mask &&
      signedDistance({ data: mask.data, shape, spacing }, { band: widest, boundary: periodic ? "periodic" : "neumann" })
        .data;
    const [inner, outer] = [distanceTo(keepInside), distanceTo(keepOutside)];
    // A cell at exactly maxShift stays.
    const shift = maxShift * (1 - 1e-4);
    const floor = new Float32Array(initial.length);
    for (let cell = 0; cell < initial.length; cell++) {
      // An obstacle that the shape only just covers must not push it.
      const start = initial[cell];
      floor[cell] = Math.max(start - shift, outer ? Math.min(start, -outer[cell]) : -Infinity);
      initial[cell] = Math.min(start + shift, inner ? Math.max(start, inner[cell]) : Infinity);
    }
    this.dense = { floor, ceiling: initial };
  }

  /** The bounds on the band's cells. */
  bounds(): { floor: Float32Array; ceiling: Float32Array } {
    const { tiles, dense } = this;
    if (this.version !== tiles.version) {
      for (const channel of this.channels) tiles.storage.giveBack(channel);
      this.channels = [dense.floor, dense.ceiling].map((bound) => tiles.storage.keep(gathered(tiles, () => bound)));
      this.version = tiles.version;
    }
    return { floor: this.channels[0].view, ceiling: this.channels[1].view };
  }

  /** Clamps the field: everywhere, or only where a cell has left a side that it must keep. */
  apply({ values }: LevelSet, where: "everywhere" | "where crossed"): void {
    const { floor, ceiling } = this.bounds();
    const u = values.view;
    const everywhere = where === "everywhere";
    for (let cell = FIRST_SLOT * CELLS, end = this.tiles.count * CELLS; cell < end; cell++) {
      const bounded = Math.max(floor[cell], Math.min(ceiling[cell], u[cell]));
      if (everywhere || bounded < 0 !== u[cell] < 0) u[cell] = bounded;
    }
  }
}
