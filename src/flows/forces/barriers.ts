import { gathered, type LevelSet } from "../../band/fields.js";
import { CELLS, type Lattice } from "../../band/lattice.js";
import { Multilinear } from "../../band/multilinear.js";
import { FIRST_SLOT, type Tiles } from "../../band/tiles.js";
import { describe, FlowError } from "../../core/errors.js";
import { type FieldInput, type Grid, positionOf } from "../../core/grid.js";
import type { Floats } from "../../kernels/contract.js";
import { signedDistance } from "../../operators/distance/signed-distance.js";
import type { FlowOptions } from "../types.js";

type ObstacleOptions = Pick<FlowOptions, "keepInside" | "keepOutside" | "maxShift">;

export function hasObstacles({ keepInside, keepOutside, maxShift }: ObstacleOptions): boolean {
  return keepInside !== undefined || keepOutside !== undefined || maxShift !== undefined;
}

/** Refuses a cell that is to stay on both sides, or on a side where it does not start. */
export function checkObstacles({ data, shape }: FieldInput, { keepInside, keepOutside }: ObstacleOptions): void {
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
export class Obstacles {
  readonly floor: Float32Array;
  readonly ceiling: Float32Array;

  /** `initial` is the distance at time 0, true as far as `widest` + maxShift. It is used up. */
  constructor(
    readonly lattice: Lattice,
    initial: Float32Array,
    { keepInside, keepOutside, maxShift = Infinity }: ObstacleOptions,
    widest: number,
  ) {
    const { shape, spacing, periodic } = lattice;
    const distanceTo = (mask: Grid | undefined): Float32Array | undefined =>
      mask &&
      signedDistance({ data: mask.data, shape, spacing }, { band: widest, boundary: periodic ? "periodic" : "neumann" })
        .data;
    const [inner, outer] = [distanceTo(keepInside), distanceTo(keepOutside)];
    // A cell at exactly maxShift stays.
    const shift = Math.min(maxShift * (1 - 1e-4), 1e30);
    const floor = new Float32Array(initial.length);
    for (let cell = 0; cell < initial.length; cell++) {
      // An obstacle that the shape only just covers must not push it.
      const start = initial[cell];
      floor[cell] = Math.max(start - shift, outer ? Math.min(start, -outer[cell]) : -Infinity);
      initial[cell] = Math.min(start + shift, inner ? Math.max(start, inner[cell]) : Infinity);
    }
    [this.floor, this.ceiling] = [floor, initial];
  }

  /** Puts back the cells of row-major data that have left a side which they must keep. */
  enforce(u: Float32Array): Float32Array {
    clampBetween(u, this, 0, u.length, false);
    return u;
  }
}

interface Bounds {
  readonly floor: Float32Array;
  readonly ceiling: Float32Array;
}

function clampBetween(
  u: Float32Array,
  { floor, ceiling }: Bounds,
  first: number,
  end: number,
  everywhere: boolean,
): void {
  for (let cell = first; cell < end; cell++) {
    const bounded = Math.max(floor[cell], Math.min(ceiling[cell], u[cell]));
    if (everywhere || bounded < 0 !== u[cell] < 0) u[cell] = bounded;
  }
}

/** The obstacles on the tiles of a band, whose lattice may be finer than theirs. */
export class Barriers {
  private channels: Floats[] = [];
  private version = -1;

  constructor(
    private readonly tiles: Tiles,
    private readonly obstacles: Obstacles,
  ) {}

  /** The bounds on the band's cells. */
  bounds(): Bounds {
    const { tiles, obstacles } = this;
    if (this.version !== tiles.version) {
      for (const channel of this.channels) tiles.storage.giveBack(channel);
      this.channels = [obstacles.floor, obstacles.ceiling].map((bound) => tiles.storage.keep(this.sampled(bound)));
      this.version = tiles.version;
    }
    return { floor: this.channels[0].view, ceiling: this.channels[1].view };
  }

  /** Clamps the field: everywhere, or only where a cell has left a side that it must keep. */
  apply({ values }: LevelSet, where: "everywhere" | "where crossed"): void {
    const bounds = this.bounds();
    clampBetween(values.view, bounds, FIRST_SLOT * CELLS, this.tiles.count * CELLS, where === "everywhere");
  }

  private sampled(bound: Float32Array): Floats {
    const { tiles, obstacles } = this;
    if (tiles.lattice === obstacles.lattice) return gathered(tiles, () => bound);
    const channel = tiles.storage.channel();
    const [to, point] = [channel.view, new Float64Array(tiles.lattice.axes)];
    const between = new Multilinear(obstacles.lattice, bound);
    for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
      for (let axis = 0; axis < point.length; axis++) point[axis] = tiles.position(cell, axis);
      to[cell] = between.at(point, tiles.lattice);
    }
    return channel;
  }
}
