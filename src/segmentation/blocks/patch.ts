/** A block with its halo, as smoothing works on it. */
import type { TypedArray } from "../../core/grid.js";
import { type Region, shapeOf } from "../../core/region.js";
import { shifted } from "../../core/tiling.js";
import { Scales } from "../../smoothing/guide.js";
import type { AccountTable } from "../../smoothing/relabelling.js";
import type { Rules } from "../../smoothing/settings.js";
import { searchedShift } from "../../smoothing/shift-bound.js";
import { ISLAND } from "../../smoothing/slices.js";
import { speckSpan } from "../../smoothing/specks.js";

/** Some accounts of the whole volume, by ascending id, with the label of each. A block knows them by their rows. */
export interface LocalAccounts extends AccountTable {
  ids: Int32Array;
  values: TypedArray;
}

/** Cells of the whole volume, and the row of a table that each went to. A dissolved cell has −1 − row. */
export interface Journal {
  cells: Float64Array;
  rows: Int32Array;
}

/** So many cells beyond a block are moved with it, since its own may need them to make way. */
export const OVERHANG = 3;

/** How far beyond its block a stage may change cells: to make way, or by a speck that lies across the seam. */
export function overhangOf(spacing: readonly number[], radius: number): number[] {
  return speckSpan(spacing, radius).map((span) => Math.max(span - 1, OVERHANG));
}

/** The cells around a block that decide its own: those that the guide feels, and those that the promises ask about. */
export function haloOf(spacing: readonly number[], rules: Rules): number[] {
  const [felt, overhang] = [new Scales(spacing, rules).halo, overhangOf(spacing, rules.radius)];
  const shift = rules.maxShift < Infinity ? searchedShift(spacing, rules.maxShift) : 0;
  return spacing.map((step, axis) =>
    Math.max(OVERHANG + Math.max(felt[axis], ISLAND), overhang[axis] + Math.max(2, Math.floor(shift / step))),
  );
}

/** The cells of a region, numbered in it and in the whole volume. */
export class Frame {
  readonly shape: number[];

  constructor(
    readonly region: Region,
    readonly whole: readonly number[],
  ) {
    this.shape = shapeOf(region);
  }

  toWhole(cell: number): number {
    const { shape, whole, region } = this;
    let found = 0;
    for (let axis = shape.length - 1, rest = cell, stride = 1; axis >= 0; stride *= whole[axis--]) {
      found += (region.low[axis] + (rest % shape[axis])) * stride;
      rest = (rest / shape[axis]) | 0;
    }
    return found;
  }

  /** −1 for a cell that lies outside the region. */
  fromWhole(cell: number): number {
    const { shape, whole, region } = this;
    let found = 0;
    for (let axis = shape.length - 1, rest = cell, stride = 1; axis >= 0; stride *= shape[axis--]) {
      const next = Math.floor(rest / whole[axis]);
      const index = rest - next * whole[axis] - region.low[axis];
      if (index < 0 || index >= shape[axis]) return -1;
      found += index * stride;
      rest = next;
    }
    return found;
  }

  /** Tells whether a cell lies in a part of the volume. */
  within(part: Region): (cell: number) => boolean {
    const { shape } = this;
    const { low, high } = shifted(part, this.region.low);
    return (cell) => {
      for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = (rest / shape[axis--]) | 0) {
        const index = rest % shape[axis];
        if (index < low[axis] || index >= high[axis]) return false;
      }
      return true;
    };
  }
}
