import { locate } from "../core/box.js";
import { stridesOf } from "../core/grid.js";
import { offsetsAround } from "../labels/runs.js";
import { type Guide, UNKNOWN } from "./recut.js";
import type { Relabelling } from "./relabelling.js";

/** The lead that it takes. Only a cell with most of its faces open is asked, so sheets, bars and corners stay. */
const LEAD = 0.04;
/** In a sponge, this share of the faces among the cells around one lie between unequal phases. On a smooth shape fewer do,
 * and no vote starts there. One that has started spreads. */
const SPONGE = 0.35;

/**
 * Guides each cell toward the phase that outweighs its own among the cells around it. Where noise has made a boundary a
 * sponge, its net cannot be faired, and this closes it first.
 */
export class VoteGuide implements Guide {
  readonly hint = -1;
  readonly isLive = true;
  private readonly offsets: number[][];
  private readonly jumps: Int32Array;
  private readonly weights: Float64Array;
  private readonly faces: Int32Array;
  /** The phases around a cell, and the pairs of them that share a face. */
  private readonly around: Int32Array;
  private readonly pairs: Int32Array;
  private readonly margins: readonly number[];
  private readonly place: Int32Array;

  constructor(private readonly cells: Relabelling) {
    const { box } = cells;
    const strides = stridesOf(box.shape);
    // The binomial filter along the finest axis, and one of the same variance in space along the others.
    const sides = box.spacing.map((step) => (Math.min(...box.spacing) / step) ** 2 / 4);
    this.offsets = offsetsAround(box.shape);
    this.jumps = Int32Array.from(this.offsets, (offset) =>
      offset.reduce((sum, at, axis) => sum + at * strides[axis], 0),
    );
    this.weights = Float64Array.from(this.offsets, (offset) =>
      offset.reduce((weight, at, axis) => weight * (at ? sides[axis] : 1 - 2 * sides[axis]), 1),
    );
    this.faces = Int32Array.from(strides.flatMap((stride) => [stride, -stride]));
    const inner = stridesOf(box.shape.map(() => 3));
    this.around = new Int32Array(this.offsets.length);
    this.pairs = Int32Array.from(
      this.offsets.flatMap((offset, k) => offset.flatMap((at, axis) => (at < 1 ? [k, k + inner[axis]] : []))),
    );
    this.margins = box.shape.map(() => 1);
    this.place = new Int32Array(box.shape.length);
  }

  hintAt(): number {
    return -1;
  }

  gain(cell: number, from: number, to: number): number {
    const { phases, box } = this.cells;
    const { jumps, weights, faces, around, pairs } = this;
    const isClear = locate(cell, box.shape, this.margins, this.place);
    let open = 0;
    for (let k = 0; k < faces.length; k++) open += Number(!isClear || phases[cell + faces[k]] !== from);
    if (2 * open <= faces.length) return UNKNOWN;
    let lead = 0;
    let isStirred = false;
    for (let k = 0; k < jumps.length; k++) {
      const other = isClear ? cell + jumps[k] : this.mirrored(cell, this.offsets[k]);
      const phase = phases[other];
      isStirred ||= this.cells.hasChanged(other);
      around[k] = phase;
      lead += phase === to ? weights[k] : phase === from ? -weights[k] : 0;
    }
    let broken = 0;
    for (let k = 0; k < pairs.length; k += 2) broken += Number(around[pairs[k]] !== around[pairs[k + 1]]);
    return isStirred || 2 * broken > SPONGE * pairs.length ? lead - LEAD : UNKNOWN;
  }

  private mirrored(cell: number, offset: readonly number[]): number {
    return offset.reduce((at, way, axis) => {
      const next = way === 0 ? at : this.cells.step(at, axis, way);
      return next < 0 ? at : next;
    }, cell);
  }
}
