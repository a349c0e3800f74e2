import type { Floats, Integers } from "./contract.js";

/**
 * The kernels that every backend offers. They work on tiles of 64 cells, which a block of `tiles` describes
 * (see scheme/tiles/tiles.ts). A channel holds 64 values for each slot of that block, and a mask 64 bits.
 * Flags are passed as 0 or 1.
 */
export interface Kernels {
  /** to(i) = Σ taps[reach + t] · from(i + t) along one axis for t = −reach … reach, added to `to` if `accumulate`. */
  convolve(
    tiles: Integers,
    from: Floats,
    to: Floats,
    taps: Floats,
    reach: number,
    axis: number,
    accumulate: number,
  ): void;

  /**
   * Multiplies each mode of a dense block by a function of one entry of `tables` for each axis:
   * scale / (1 + their sum) if `resolvent`, and scale × their product otherwise.
   */
  scaleModes(tiles: Integers, modes: Floats, tables: Floats, scale: number, resolvent: number): void;

  /** Sorts the cells by the sign of `u`, and returns how many tiles hold a zero. */
  split(tiles: Integers, u: Floats, inside: Integers, outside: Integers, zeroIsInside: number): number;

  /** The cells of `side` within `radius` of a cell of `other`; with radius 0, those that share a face with one. */
  strip(tiles: Integers, side: Integers, other: Integers, to: Integers, radius: number): void;

  /**
   * The min-plus convolution with a cone. At each target i, with sign = ±1 and values clamped to ±band,
   * sign · to(i) = min over the sources j of its layer of sign · from(j) + |i − j|.
   * If `track`, winners(i) is that j, or −1 where the band is reached.
   */
  cone(
    tiles: Integers,
    from: Floats,
    sources: Integers,
    to: Floats,
    targets: Integers,
    winners: Integers,
    sign: number,
    band: number,
    track: number,
  ): void;

  /**
   * The same convolution, with the sources clamped to −depth, by the table of `beams` and the `places` of the tiles in
   * its windows (see scheme/beams).
   */
  castBeams(
    tiles: Integers,
    beams: Integers,
    places: Integers,
    from: Floats,
    sources: Integers,
    to: Floats,
    targets: Integers,
    sign: number,
    depth: number,
    band: number,
  ): void;

  /** u = (plus + minus) / 2, except where rounding alone would change its sign. `live` marks where |u| < band. */
  average(tiles: Integers, plus: Floats, minus: Floats, u: Floats, live: Integers, band: number): void;

  /**
   * For each cell of `boundary`, the closest point of the zero set of the cubic interpolant of `u`, with the normal and
   * the curvatures there. `ranks` says where each slot's records start in `feet`. Returns how many cannot be trusted.
   */
  findFeet(tiles: Integers, u: Floats, boundary: Integers, ranks: Integers, feet: Floats): number;

  /**
   * Off the boundary, u = the distance to the quadric at the foot of the cell's winner. Where that foot is not trusted,
   * u stays if |u| < keep, and becomes `cones` otherwise. Every cell ends on the side that `inside` gives it.
   */
  measureToFeet(
    tiles: Integers,
    u: Floats,
    cones: Floats,
    winners: Integers,
    inside: Integers,
    boundary: Integers,
    ranks: Integers,
    feet: Floats,
    keep: number,
    band: number,
  ): void;

  /** u = −gap where a cell's phase is the slot's layer, and gap elsewhere. `phase` and `gap` cover the box. */
  selectPhase(tiles: Integers, phase: Integers, gap: Floats, u: Floats): void;

  /** Multiplies u by `inside` where it is negative, and by `outside` elsewhere, far tiles included. */
  hinge(tiles: Integers, u: Floats, inside: number, outside: number): void;

  /**
   * Each layer bids u − bias[layer] for its cells, and the lowest bid is the best. For each tile of the box, `bids`
   * holds three rows of 64: the bid of the cell's own phase, that of its best `rival`, and the next best rival's.
   */
  bid(tiles: Integers, u: Floats, bias: Floats, phase: Integers, bids: Floats, rival: Integers): void;

  /** The normals of a net's walls, and the terms of their fairing: see surface/fairing.ts. */
  weighWalls(
    starts: Integers,
    rings: Integers,
    settings: Floats,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    spare: Floats,
    terms: Floats,
    count: number,
  ): void;

  /** One iteration of that fairing. */
  fairWalls(
    starts: Integers,
    rings: Integers,
    settings: Floats,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    spare: Floats,
    terms: Floats,
    count: number,
  ): void;
}

export const kernelNames = [
  "convolve",
  "scaleModes",
  "split",
  "strip",
  "cone",
  "castBeams",
  "average",
  "findFeet",
  "measureToFeet",
  "selectPhase",
  "hinge",
  "bid",
  "weighWalls",
  "fairWalls",
] as const satisfies readonly (keyof Kernels)[];
