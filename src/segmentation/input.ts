/** What `smooth`, `surfaces` and `outlines` are given: its checks, and the memory that it will take. */

import { type Box, boxOf } from "../core/box.js";
import { checkFinite, checkGrid, isFloatArray } from "../core/check.js";
import { FlowError, mustBe } from "../core/errors.js";
import type { Boundary } from "../core/grid.js";
import { type Check, expecting } from "../core/options.js";
import type { Label } from "../core/region.js";
import { runChecks } from "../flows/checks.js";
import { LabelMap } from "../labels/label-map.js";
import type { ScoredGrid } from "../labels/phases.js";
import type { Runs } from "../labels/runs.js";
import { LabelTable } from "../labels/table.js";
import { operatorChecks } from "../operators/checks.js";
import type { Background } from "./background.js";

const { signal, onProgress, maxMemory } = runChecks;
const { backend, threads } = operatorChecks;
export const machineChecks: Record<string, Check> = { backend, threads, signal, onProgress, maxMemory };

export const labelList = expecting(
  "an array of labels, which are whole numbers",
  (list) => Array.isArray(list) && list.every((label) => typeof label === "bigint" || Number.isInteger(label)),
);

/** Resampling with splines rings a little beyond 0 and 1. */
const PROBABILITIES = [-0.6, 1.7];

/** In cells of the finest spacing. Past the first a radius is refused if it is longer than the grid, and past the second always. */
const LONG_RADIUS = 32;
const LONGEST_RADIUS = 1000;

/** A mask, labels or probabilities, surveyed but not yet copied. */
export class Segmentation {
  readonly box: Box;
  readonly table: LabelTable;
  readonly labels: readonly Label[];
  readonly runs: Runs;
  /** The cell faces between unequal labels. */
  readonly faces: number;
  /** It holds probabilities. */
  readonly isSoft: boolean;

  constructor(
    readonly grid: ScoredGrid,
    boundary?: Boundary,
    background?: Background,
  ) {
    checkGrid(grid, "segmentation");
    checkFinite(grid, "segmentation");
    const { data } = grid;
    this.box = boxOf(grid, boundary);
    this.isSoft = isFloatArray(data) && holdsFractions(data);
    const map = LabelMap.of(this.isSoft ? likelyCells(data as Float32Array) : data, this.box, background);
    [this.table, this.labels, this.runs] = [map.table, map.labels, map.runs];
    this.faces = this.runs.countFaces();
  }

  phaseMap(): LabelMap {
    return new LabelMap(this.table, this.runs, this.isSoft ? (this.grid.data as Float32Array) : this.grid.certainty);
  }
}

/** The phases of the labels that an option names. One that no cell has is most likely a slip. */
export function phasesNamed(labels: readonly Label[], option: string, list: readonly Label[]): number[] {
  return new LabelTable(labels).phasesNamed(option, list);
}

/** The radius to work with. One that is far beyond the grid's own scale is a mistake of units. */
export function reachIn({ shape, spacing }: Box, radius: number): number {
  const steps = spacing.filter((_, axis) => shape[axis] > 1);
  const finest = Math.min(...steps);
  const diagonal = Math.hypot(...shape.map((length, axis) => (length > 1 ? length * spacing[axis] : 0)));
  const most = Math.min(LONGEST_RADIUS * finest, Math.max(LONG_RADIUS * finest, diagonal / 2));
  if (radius <= most) return Math.min(radius, diagonal);
  const cells = `${Number((radius / finest).toPrecision(3))} cells of spacing ${Number(finest.toPrecision(6))}`;
  const allowed = `at most ${Number(most.toPrecision(3))} on this grid`;
  const remedy = "it is a length in the unit of the spacing, so check that unit";
  throw new FlowError("INVALID_OPTION", `radius must be ${allowed}, got ${radius}, which is ${cells}; ${remedy}`);
}

function likelyCells(probabilities: Float32Array | Float64Array): Uint8Array {
  const mask = new Uint8Array(probabilities.length);
  for (let cell = 0; cell < mask.length; cell++) if (probabilities[cell] >= 0.5) mask[cell] = 1;
  return mask;
}

function holdsFractions(data: Float32Array | Float64Array): boolean {
  let [low, high, fraction] = [Infinity, -Infinity, 0];
  for (let cell = 0; cell < data.length; cell++) {
    const value = data[cell];
    if (value < low) low = value;
    if (value > high) high = value;
    if (fraction === 0 && !Number.isInteger(value)) fraction = value;
  }
  if (fraction === 0 || (low > PROBABILITIES[0] && high < PROBABILITIES[1])) return fraction !== 0;
  const allowed = "whole labels, or probabilities from 0 to 1 (mesh and contours take a field)";
  throw mustBe("INVALID_GRID", "segmentation.data", allowed, [low, "…", fraction, "…", high]);
}
