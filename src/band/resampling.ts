import type { Band } from "./band.js";
import { type LevelSet, levelSet, liveCellsOf } from "./fields.js";
import { CELLS, type Lattice } from "./lattice.js";
import { FAR_INSIDE, FAR_OUTSIDE, FIRST_SLOT } from "./tiles.js";

/** In cells: second and third differences below this count as smooth. At a kink they are near 1. */
const SMOOTH = 0.02;

/** The value at 0 ≤ t < 1 between the third and the fourth of six values that lie `stride` apart. */
type Rule = (values: Float64Array, at: number, stride: number, t: number, smooth: number) => number;

/** The three cubics through four of the six values, blended into the quintic, but for those that cross a kink (WENO). */
const weno: Rule = (values, at, stride, t, smooth) => {
  const [c, d] = [values[at + 2 * stride], values[at + 3 * stride]];
  const bendB = values[at] - 2 * values[at + stride] + c;
  const bendC = values[at + stride] - 2 * c + d;
  const bendD = c - 2 * d + values[at + 4 * stride];
  const bendE = d - 2 * values[at + 4 * stride] + values[at + 5 * stride];
  const [left, middle, right] = [bendC - bendB, bendD - bendC, bendE - bendD];
  const a = ((t - 2) * (t - 3)) / (smooth + left * left + bendC * bendC) ** 2;
  const b = (2 * (t + 2) * (3 - t)) / (smooth + middle * middle + (bendC * bendC + bendD * bendD) / 2) ** 2;
  const e = ((t + 2) * (t + 1)) / (smooth + right * right + bendD * bendD) ** 2;
  const bends =
    a * (3 * bendC + (t + 1) * left) + b * (3 * bendC + (t + 1) * middle) + e * (3 * bendD + (t - 2) * right);
  return c + t * (d - c) + (t * (t - 1) * bends) / (6 * (a + b + e));
};

/**
 * Another reading of the same values, which differs from WENO's as far as they leave open what lies between them. The plain
 * cubic is as good where they are smooth, and the parabola with the lesser bend where a kink lies to one side. So it takes
 * the nearer of the two. The parabola shares much of WENO's error at a corner, and its difference counts threefold.
 */
export const dissenting: Rule = (values, at, stride, t, smooth) => {
  const [c, d] = [values[at + 2 * stride], values[at + 3 * stride]];
  const [bendC, bendD] = [values[at + stride] - 2 * c + d, c - 2 * d + values[at + 4 * stride]];
  const lesser = bendC * bendD <= 0 ? 0 : Math.abs(bendC) < Math.abs(bendD) ? bendC : bendD;
  const own = weno(values, at, stride, t, smooth);
  const line = c + t * (d - c) - own;
  const cubic = line + (t * (t - 1) * ((2 - t) * bendC + (t + 1) * bendD)) / 6;
  const parabola = 3 * (line + (t * (t - 1) * lesser) / 2);
  return own + (Math.abs(cubic) < Math.abs(parabola) ? cubic : parabola);
};

/**
 * A reading that keeps a corner: where a lone kink lies between the two middle values, the lines from both sides go on until
 * they meet (Harten's subcell resolution). Every polynomial cuts such a corner off, so their differences do not show it.
 */
export const cornered: Rule = (values, at, stride, t, smooth) => {
  const [c, d] = [values[at + 2 * stride], values[at + 3 * stride]];
  const [bendC, bendD] = [values[at + stride] - 2 * c + d, c - 2 * d + values[at + 4 * stride]];
  const own = weno(values, at, stride, t, smooth);
  if (bendC * bendD <= 0) return own;
  const beside =
    (values[at] - 2 * values[at + stride] + c) ** 2 + (d - 2 * values[at + 4 * stride] + values[at + 5 * stride]) ** 2;
  const lone = Math.max(0, 1 - (8 * beside + smooth) / (bendC + bendD) ** 2);
  const meeting = c + t * (d - c) - Math.sign(bendC) * Math.min(t * Math.abs(bendC), (1 - t) * Math.abs(bendD));
  return own + lone * (meeting - own);
};

/** Reads a band's field at the cells of another lattice over the same box, in at most three axes. */
export class Resampler {
  private readonly source: Lattice;
  private readonly ratios: number[];

  constructor(
    private readonly from: Band,
    private readonly field: LevelSet,
    private readonly target: Lattice,
  ) {
    this.source = from.lattice;
    this.ratios = target.shape.map((cells, axis) => this.source.shape[axis] / cells);
  }

  /** For each tile of the target, the side on which its first cell lies. */
  sides(): Uint8Array {
    const { source, target, ratios, from } = this;
    const u = this.field.values.view;
    return new Uint8Array(target.tiles).map((_, tile) => {
      let [home, lane] = [0, 0];
      for (let axis = 0; axis < target.axes; axis++) {
        const at = Math.floor((target.place(tile, axis) * target.extent[axis] + 0.5) * ratios[axis]);
        home += Math.floor(at / source.extent[axis]) * source.tileStride[axis];
        lane += (at % source.extent[axis]) * source.laneStride[axis];
      }
      return u[from.slotFor(home) * CELLS + lane] < 0 ? FAR_INSIDE : FAR_OUTSIDE;
    });
  }

  /** The tiles of the target that overlap a cell of the source within `width` of the boundary. */
  tilesWithin(width: number): Int32Array {
    const { source, target, ratios, field } = this;
    const { tiles } = field;
    const isWanted = new Uint8Array(target.tiles);
    const wanted: number[] = [];
    const mark = (cell: number, axis: number, tile: number): void => {
      if (axis === target.axes) {
        if (!isWanted[tile]) wanted.push(tile);
        isWanted[tile] = 1;
        return;
      }
      const [at, length] = [tiles.position(cell, axis), ratios[axis] * target.extent[axis]];
      const last = Math.min(Math.floor((at + 0.999) / length), target.across[axis] - 1);
      for (let place = Math.floor(at / length); place <= last; place++)
        mark(cell, axis + 1, tile + place * target.tileStride[axis]);
    };
    const reach = Math.min(field.width, width + source.coarsest / 2);
    tiles.storage.scope(() => tiles.eachCell(liveCellsOf({ ...field, width: reach }), (cell) => mark(cell, 0, 0)));
    return Int32Array.from(wanted);
  }

  /** The field on the slots of a band of the target, clamped to ±width. */
  onto({ tiles }: Band, width: number, rule = weno): LevelSet {
    const values = tiles.storage.channel();
    const to = values.view;
    const room = this.ratios.reduce(
      (cells, ratio, axis) =>
        cells * Math.max(this.target.extent[axis], Math.ceil(ratio * this.target.extent[axis]) + 6),
      1,
    );
    const buffers: [Float64Array, Float64Array] = [new Float64Array(room), new Float64Array(room)];
    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
      const tile = this.tileOf(tiles.tileIn(slot), buffers, rule);
      for (let lane = 0; lane < CELLS; lane++) to[slot * CELLS + lane] = Math.max(-width, Math.min(width, tile[lane]));
    }
    return levelSet(tiles, values, width);
  }

  /** Gathers the cells around a tile, and interpolates them along one axis after another. */
  private tileOf(tile: number, [from, to]: [Float64Array, Float64Array], rule: Rule): Float64Array {
    const { source, target, ratios } = this;
    const starts = ratios.map((ratio, axis) => (target.place(tile, axis) * target.extent[axis] + 0.5) * ratio - 0.5);
    const margins = ratios.map((ratio) => (ratio === 1 ? 0 : 2));
    const firsts = starts.map((start, axis) => Math.floor(start) - margins[axis]);
    const lengths = starts.map(
      (start, axis) =>
        Math.floor(start + (target.extent[axis] - 1) * ratios[axis]) + 1.5 * margins[axis] + 1 - firsts[axis],
    );
    this.gather(firsts, lengths, from);
    for (let axis = 0, outer = 1; axis < target.axes; outer *= target.extent[axis++]) {
      if (ratios[axis] === 1) continue;
      const inner = lengths.slice(axis + 1).reduce((cells, length) => cells * length, 1);
      const smooth = (SMOOTH * source.spacing[axis]) ** 2;
      for (let row = 0, out = 0; row < outer; row++) {
        for (let k = 0; k < target.extent[axis]; k++) {
          const x = starts[axis] + k * ratios[axis];
          const at = (row * lengths[axis] + Math.floor(x) - 2 - firsts[axis]) * inner;
          for (let i = 0, t = x - Math.floor(x); i < inner; i++) to[out++] = rule(from, at + i, inner, t, smooth);
        }
      }
      [from, to] = [to, from];
    }
    return from;
  }

  private gather(firsts: number[], lengths: number[], to: Float64Array): void {
    const { source, from } = this;
    const u = this.field.values.view;
    const [planes, rows, columns] = [-3, -2, -1].map((back) => {
      const axis = source.axes + back;
      if (axis < 0) return { tiles: [0], lanes: [0] };
      const cells = source.shape[axis];
      const period = source.periodic ? cells : 2 * cells;
      const folded = Array.from({ length: lengths[axis] }, (_, k) => {
        const at = (((firsts[axis] + k) % period) + period) % period;
        return at < cells ? at : period - 1 - at;
      });
      return {
        tiles: folded.map((at) => Math.floor(at / source.extent[axis]) * source.tileStride[axis]),
        lanes: folded.map((at) => (at % source.extent[axis]) * source.laneStride[axis]),
      };
    });
    for (let z = 0, out = 0; z < planes.tiles.length; z++) {
      for (let y = 0; y < rows.tiles.length; y++) {
        const [tile, lane] = [planes.tiles[z] + rows.tiles[y], planes.lanes[z] + rows.lanes[y]];
        for (let x = 0; x < columns.tiles.length; x++) {
          to[out++] = u[from.slotFor(tile + columns.tiles[x]) * CELLS + lane + columns.lanes[x]];
        }
      }
    }
  }
}
