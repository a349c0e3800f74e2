/** A block with its halo, as smoothing works on it. */
import type { TypedArray } from "../../core/grid.js";
import type { AccountTable } from "../../smoothing/relabelling.js";
import { Scales } from "../../smoothing/scales.js";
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
