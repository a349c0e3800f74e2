/** What `smooth`, `surfaces` and `outlines` are given: its checks, and the memory that it will take. */

import { type Cleaned, cleaned, cleaningBytes } from "../cleaning/cleaning.js";
import { merged } from "../cleaning/merge.js";
import { type CleaningOptions, type CleaningSummary, cleaningChecks, isLabelList } from "../cleaning/options.js";
import { type Box, boxOf, cellVolumeOf } from "../core/box.js";
import { checkFinite, checkGrid, checkShape, isFloatArray } from "../core/check.js";
import { FlowError, mustBe } from "../core/errors.js";
import { product } from "../core/grid.js";
import { type Check, expecting } from "../core/options.js";
import { crop, type Label } from "../core/region.js";
import {
  closedWalls,
  hasOpenWalls,
  marginsOf,
  openAxes,
  type Padding,
  pad,
  paddingOf,
  type Walls,
  wallsCheck,
} from "../core/walls.js";
import type { Work } from "../core/work.js";
import { runChecks } from "../flows/checks.js";
import type { Workspace } from "../kernels/contract.js";
import { LabelMap } from "../labels/label-map.js";
import { BACKGROUND, type PhaseMap, phasesOf, type ScoredGrid } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import type { LabelTable } from "../labels/table.js";
import { operatorChecks } from "../operators/checks.js";
import { World } from "../surface/world.js";
import type { Background } from "./background.js";

const { signal, onProgress, maxMemory } = runChecks;
const { backend, threads } = operatorChecks;
export const machineChecks: Record<string, Check> = { backend, threads, signal, onProgress, maxMemory };

export const labelList = expecting("an array of labels, which are whole numbers", isLabelList);

/** Resampling with splines rings a little beyond 0 and 1. */
const PROBABILITIES = [-0.6, 1.7];

/** In cells of the finest spacing. Past the first a radius is refused if it is longer than the grid, and past the second always. */
const LONG_RADIUS = 32;
const LONGEST_RADIUS = 1000;

/** Beyond an open wall lie so many radii and so many cells of background. The mirror images behind them are not felt. */
const MARGIN = { radii: 3, cells: 2 };

export interface InputOptions extends CleaningOptions {
  boundary?: Walls;
  background?: Background;
  radius?: number;
}

export const inputChecks = { ...cleaningChecks, boundary: wallsCheck };

/** A surface is closed within its box, so it cannot wrap around. */
export const unwrappedWallsCheck: Check = (walls, name) => {
  const allowed = '"neumann", "open", or a list with one of them for each axis';
  if (walls === "periodic") throw mustBe("INVALID_OPTION", name, allowed, walls);
  wallsCheck(walls, name);
};

/** A mask, labels or probabilities, surveyed but not yet copied. Its labels are merged, and its open walls padded. */
export class Segmentation {
  /** With the padding, which is alike on both sides of an axis. */
  readonly box: Box;
  /** Where the grid lies in that box, if it has open walls. */
  readonly padding?: Padding;
  readonly table: LabelTable;
  readonly labels: readonly Label[];
  readonly runs: Runs;
  /** The cell faces between unequal labels. */
  readonly faces: number;
  /** It holds probabilities. */
  readonly isSoft: boolean;
  /** What padding and cleaning take. */
  readonly bytes: number;
  /** Without the padding. */
  private readonly map: LabelMap;
  private readonly merged?: CleaningSummary["merge"];

  constructor(
    readonly grid: ScoredGrid,
    private readonly options: InputOptions = {},
  ) {
    checkGrid(grid, "segmentation");
    checkFinite(grid, "segmentation");
    const { boundary, background, merge, radius = 0 } = options;
    this.isSoft = isFloatArray(grid.data) && holdsFractions(grid.data);
    const ids = this.isSoft ? likelyCells(grid.data as Float32Array) : grid.data;
    let map = LabelMap.of(ids, boxOf(grid, closedWalls(boundary)), background);
    if (merge) ({ map, tally: this.merged } = merged(map, merge, ids));
    this.map = map;
    if (hasOpenWalls(boundary)) {
      const isOpen = openAxes(boundary, grid.shape.length);
      const margins = marginsOf(grid, boundary, MARGIN.radii * reachIn(map.box, radius));
      this.padding = paddingOf(
        grid.shape,
        margins.map((cells, axis) => (isOpen[axis] ? cells + MARGIN.cells : 0)),
      );
      checkShape(this.padding.shape, "the shape with room beyond its open walls");
      map = map.within(this.padding);
    }
    [this.box, this.table, this.labels, this.runs] = [map.box, map.table, map.labels, map.runs];
    this.faces = this.runs.countFaces();
    const cleaning = cleaningBytes(this.map, options);
    const copies = this.padding || cleaning > 0 ? (this.probabilities?.BYTES_PER_ELEMENT ?? 0) : 0;
    this.bytes = cleaning + copies * product(this.box.shape);
  }

  private get probabilities(): LabelMap["probabilities"] {
    return this.isSoft ? (this.grid.data as Float32Array) : this.grid.certainty;
  }

  /** Where the cells of the box lie. */
  get world(): World {
    return new World(
      this.grid,
      this.padding?.inner.low.map((start) => -start),
    );
  }

  /** The map to smooth or to mesh. Phases that are `locked` are not cleaned. */
  *cleaned(workspace: Workspace, locked: Uint8Array = new Uint8Array(this.table.count)): Work<Cleaned> {
    const { table, padding, map: before } = this;
    // Where there is no background, no cell can go to it.
    const kept = this.options.background === null ? locked.with(BACKGROUND, 1) : locked;
    const { map, summary } = yield* cleaned(before, this.options, kept, cellVolumeOf(this.grid), workspace);
    // A cell that was given its label, by cleaning or beyond a wall, is certain of it.
    const certain = (phase: number): number => (this.isSoft && !this.labels[phase] ? 0 : 1);
    const data = map === before ? this.probabilities : this.probabilities?.slice();
    if (data && map !== before)
      map.runs.forEachChange(before.runs, (from, to, phase) => data.fill(certain(phase), from, to));
    const probabilities =
      data && padding ? pad({ data, shape: this.grid.shape }, padding, certain(BACKGROUND)).data : data;
    const { runs } = map === before ? this : padding ? map.within(padding) : map;
    return {
      map: new LabelMap(table, runs, probabilities),
      summary: { ...(this.merged && { merge: this.merged }), ...summary },
    };
  }

  /** The part of a map on the box that lies within the grid. */
  unpadded(map: PhaseMap): PhaseMap {
    if (!this.padding) return map;
    const { data, shape } = crop({ data: phasesOf(map), shape: this.box.shape }, this.padding.inner);
    return { labels: map.labels, runs: new Runs(data, { ...this.box, shape }) };
  }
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
