/** From an orientation in each cell to grains. */
import { boxOf } from "../core/box.js";
import { checkShape } from "../core/check.js";
import { FlowError, mustBe } from "../core/errors.js";
import { type Grid, type NumberArray, product, withData } from "../core/grid.js";
import { forEachFaceRange } from "../core/lines.js";
import { type Check, checkOptions, numberThat, oneOf, positiveInteger } from "../core/options.js";
import { complete, part, type Work } from "../core/work.js";
import { misorientation, nearestEquivalent } from "../crystals/misorientation.js";
import type { CrystalPhase } from "../crystals/orientations.js";
import { dot, type Euler, eulerOfQuaternion, type Quaternion, quaternionOf, RADIANS } from "../crystals/rotations.js";
import type { Symmetry } from "../crystals/symmetry.js";
import { crystalPhaseCheck } from "../flows/multiphase/material-checks.js";
import { labelComponents } from "../labels/components.js";
import { DisjointSets } from "../labels/disjoint-sets.js";
import { fillingCells } from "./fill.js";

/** A map of orientations, as EBSD measures one. */
export interface Scan extends Omit<Grid, "data"> {
  /** Bunge's φ₁, Φ and φ₂ in degrees, for one cell after the other. A cell with a NaN is unindexed. */
  euler: Float32Array | Float64Array;
  phases: readonly CrystalPhase[];
  /** For each cell, 1 + its place in `phases`, or 0 if it is unindexed. All are 1 by default. */
  phaseOfCell?: NumberArray;
  /** On a hexagonal grid: the rows, counted from 0, whose points lie half a step further along x. */
  shiftedRows?: "even" | "odd";
}

export interface ScanOptions {
  /** Neighbouring cells of one phase that differ by less than this many degrees are of one grain. 5 by default. */
  threshold?: number;
  /** Smaller grains go to their neighbours, as unindexed cells do. 5 by default. */
  minCells?: number;
  /** Unindexed regions of this many cells or more are not filled, and get the label 0. */
  minPore?: number;
  /** Unindexed cells join grains as the nearest indexed cell would, so that a scratch does not cut a grain in two. */
  fillFirst?: boolean;
}

export interface FoundGrains {
  /** From 1, in the order of their first cells. */
  labels: Grid<Int32Array>;
  /** The mean orientation of each grain's own cells, and its phase. `symmetry` is that of the first grain. */
  orientations: { euler: Map<number, Euler>; symmetry: Symmetry; phases: Map<number, CrystalPhase> };
  /** How many cells were unindexed, how many of those stay as pores, and how many were of grains that were too small. */
  cells: { unindexed: number; pores: number; small: number };
}

export const scanChecks: Record<keyof ScanOptions, Check> = {
  threshold: numberThat("an angle above 0 and up to 180 degrees", (angle) => angle > 0 && angle <= 180),
  minCells: positiveInteger,
  minPore: positiveInteger,
  fillFirst: oneOf(true, false),
};

export const USUAL_THRESHOLD = 5;
const USUAL_MIN_CELLS = 5;

/** What a scan and the search for its grains hold for each cell. */
export const SCAN_BYTES_PER_CELL = 56;

/** So many cells take a few milliseconds. */
export const STRETCH = 2 ** 14;

/** Finds the grains of a scan by the misorientations of neighbouring cells. */
export function findGrains(scan: Scan, options: ScanOptions = {}): FoundGrains {
  checkScan(scan);
  checkOptions(options, scanChecks);
  return complete(findingGrains(scan, options));
}

function checkScan(scan: Scan): void {
  checkShape(scan?.shape, "scan.shape");
  const { shape, euler, phases, phaseOfCell, shiftedRows } = scan;
  const cells = product(shape);
  const demand = (holds: boolean, name: string, allowed: string, value: unknown): void => {
    if (!holds) throw mustBe("INVALID_GRID", `scan.${name}`, allowed, value);
  };
  demand(ArrayBuffer.isView(euler) && euler.length === 3 * cells, "euler", `a typed array of ${3 * cells}`, euler);
  demand(Array.isArray(phases) && phases.length > 0, "phases", "an array of { name, symmetry }", phases);
  for (const [k, phase] of phases.entries()) crystalPhaseCheck(phase, `scan.phases[${k}]`);
  demand([undefined, "even", "odd"].includes(shiftedRows), "shiftedRows", '"even" or "odd"', shiftedRows);
  if (phaseOfCell === undefined) return;
  const isPhase = (phase: number): boolean => Number.isInteger(phase) && phase >= 0 && phase <= phases.length;
  const fits = ArrayBuffer.isView(phaseOfCell) && phaseOfCell.length === cells && phaseOfCell.every(isPhase);
  demand(fits, "phaseOfCell", `a typed array of ${cells} whole numbers from 0 to ${phases.length}`, phaseOfCell);
}

export function* findingGrains(scan: Scan, options: ScanOptions): Work<FoundGrains> {
  const { threshold = USUAL_THRESHOLD, minCells = USUAL_MIN_CELLS, minPore, fillFirst } = options;
  const cells = yield* part(0, 0.3, crystalsOf(scan));
  const measured = cells.phases.slice();
  if (!measured.some(Boolean)) throw new FlowError("INVALID_GRID", "no point of the scan is indexed");
  const pores = minPore ? yield* poresOf(measured, scan.shape, minPore) : undefined;
  if (fillFirst) yield* part(0.3, 0.4, fillUnindexed(cells, scan, pores));
  const sets = yield* part(0.4, 0.6, joinAlike(cells, scan, threshold));
  const { numbers: labels, count } = sets.number(1, cells.phases);

  const sizes = new Int32Array(count + 1);
  for (let cell = 0; cell < labels.length; cell++) {
    if (!measured[cell]) labels[cell] = 0;
    sizes[labels[cell]]++;
  }
  yield 0.6;
  let [grains, small] = [0, 0];
  const renumbered = sizes.map((size, label) => (label > 0 && size >= minCells ? ++grains : 0));
  if (grains === 0) {
    const remedy = "lower `minCells` or raise `threshold`";
    throw new FlowError("INVALID_OPTION", `no grain of the scan has ${minCells} cells at ${threshold}°; ${remedy}`);
  }
  const unknown = new Uint8Array(labels.length);
  for (let cell = 0; cell < labels.length; cell++) {
    labels[cell] = renumbered[labels[cell]];
    unknown[cell] = Number(labels[cell] === 0);
    if (unknown[cell] && measured[cell]) small++;
  }
  const orientations = yield* part(0.6, 0.9, meansOf(labels, grains, cells, scan.phases));
  yield* part(0.9, 1, fillingCells(labels, unknown, boxOf(scan)));
  const counts = { unindexed: sizes[0], pores: 0, small };
  for (let cell = 0; pores && cell < labels.length; cell++) {
    if (pores[cell]) labels[cell] = 0;
    counts.pores += pores[cell];
  }
  return { labels: withData(scan, labels), orientations, cells: counts };
}

class CellCrystals {
  readonly quaternions: Float32Array;
  /** As `Scan.phaseOfCell`, but 0 wherever an angle is unknown. */
  readonly phases: Uint16Array;

  constructor(cells: number) {
    this.quaternions = new Float32Array(4 * cells);
    this.phases = new Uint16Array(cells);
  }

  /** Rounded to single precision, which leaves it a little off the unit sphere. */
  at(cell: number): Quaternion {
    const q = this.quaternions;
    return [q[4 * cell], q[4 * cell + 1], q[4 * cell + 2], q[4 * cell + 3]];
  }

  /** Two rotations at the angle θ have quaternions 2 sin(θ/4) apart. This is exact where a cosine would round to 1. */
  squaredChord(one: number, other: number): number {
    const q = this.quaternions;
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += (q[4 * one + k] - q[4 * other + k]) ** 2;
    return sum;
  }
}

function* crystalsOf({ euler, phaseOfCell }: Scan): Work<CellCrystals> {
  const count = euler.length / 3;
  const cells = new CellCrystals(count);
  for (let cell = 0; cell < count; cell++) {
    const q = quaternionOf([euler[3 * cell], euler[3 * cell + 1], euler[3 * cell + 2]]);
    for (let k = 0; k < 4; k++) cells.quaternions[4 * cell + k] = q[k];
    if (!Number.isNaN(q[0])) cells.phases[cell] = phaseOfCell?.[cell] ?? 1;
    if (cell % STRETCH === 0) yield cell / count;
  }
  return cells;
}

function* joinAlike(cells: CellCrystals, { shape, phases, shiftedRows }: Scan, threshold: number): Work<DisjointSets> {
  // Ranges of cells, each of which touches the one `offset` further on.
  const ranges: [from: number, to: number, offset: number][] = [];
  for (const axis of [...shape.keys()].reverse()) {
    forEachFaceRange(shape, axis, false, (from, to, offset) => ranges.push([from, to, offset]));
  }
  const [rows, width] = shape.slice(-2);
  for (let first = 0; shiftedRows && first < cells.phases.length; first += width) {
    const row = (first / width) % rows;
    const isShifted = row % 2 === (shiftedRows === "even" ? 0 : 1);
    if (row + 1 < rows)
      ranges.push(isShifted ? [first, first + width - 1, width + 1] : [first + 1, first + width, width - 1]);
  }

  const sets = new DisjointSets(cells.phases.length);
  const near = (2 * Math.sin((threshold * RADIANS) / 4)) ** 2;
  let seen = 0;
  for (const [done, [from, to, offset]] of ranges.entries()) {
    for (let cell = from; cell < to; cell++) {
      if (++seen % STRETCH === 0) yield done / ranges.length;
      const phase = cells.phases[cell];
      if (phase === 0 || phase !== cells.phases[cell + offset]) continue;
      const isAlike =
        cells.squaredChord(cell, cell + offset) < near ||
        misorientation(cells.at(cell), cells.at(cell + offset), phases[phase - 1].symmetry) < threshold;
      if (isAlike) sets.join(cell, cell + offset);
    }
  }
  return sets;
}

/** No symmetry turns by less than 60°, so within 30° of the mean a quaternion is the nearest of its equivalents. */
const NEAREST_FOR_SURE = Math.cos(15 * RADIANS) ** 2;

/** The mean of a grain is the direction of the sum of its quaternions, each taken as near to that sum as symmetry allows. */
function* meansOf(
  labels: Int32Array,
  grains: number,
  cells: CellCrystals,
  known: readonly CrystalPhase[],
): Work<FoundGrains["orientations"]> {
  const sums = new Float64Array(4 * (grains + 1));
  const phases = new Map<number, CrystalPhase>();
  for (let cell = 0; cell < labels.length; cell++) {
    if (cell % STRETCH === 0) yield cell / labels.length;
    const at = 4 * labels[cell];
    if (at === 0) continue;
    const phase = known[cells.phases[cell] - 1];
    const sum: Quaternion = [sums[at], sums[at + 1], sums[at + 2], sums[at + 3]];
    let q = cells.at(cell);
    const along = dot(q, sum);
    if (labels[cell] > phases.size) phases.set(labels[cell], phase);
    else if (along * Math.abs(along) < NEAREST_FOR_SURE * dot(sum, sum)) q = nearestEquivalent(q, sum, phase.symmetry);
    for (let k = 0; k < 4; k++) sums[at + k] += q[k];
  }
  const euler = new Map<number, Euler>();
  for (let label = 1; label <= grains; label++) {
    euler.set(label, eulerOfQuaternion([...sums.subarray(4 * label, 4 * label + 4)]));
    if (label % STRETCH === 0) yield 1;
  }
  return { euler, symmetry: (phases.get(1) as CrystalPhase).symmetry, phases };
}

/** 1 in the large unindexed regions. */
function* poresOf(phases: Uint16Array, shape: readonly number[], minPore: number): Work<Uint8Array> {
  const isUnindexed = new Uint8Array(phases.length).map((_, cell) => Number(phases[cell] === 0));
  yield 0.3;
  const { labels: regions, count } = labelComponents(isUnindexed, shape);
  yield 0.3;
  const sizes = new Int32Array(count + 1);
  for (const region of regions) if (region > 0) sizes[region]++;
  return isUnindexed.map((_, cell) => Number(sizes[regions[cell]] >= minPore));
}

/** Gives each unindexed cell that is no pore the crystal of the nearest indexed one. */
function* fillUnindexed({ quaternions, phases }: CellCrystals, scan: Scan, pores?: Uint8Array): Work<void> {
  yield 0;
  const nearest = new Int32Array(phases.length).map((_, cell) => cell);
  const isUnindexed = new Uint8Array(phases.length).map((_, cell) => Number(phases[cell] === 0));
  yield 0;
  yield* fillingCells(nearest, isUnindexed, boxOf(scan));
  for (let cell = 0; cell < phases.length; cell++) {
    if (!isUnindexed[cell] || pores?.[cell]) continue;
    phases[cell] = phases[nearest[cell]];
    quaternions.copyWithin(4 * cell, 4 * nearest[cell], 4 * nearest[cell] + 4);
  }
}
