/** What is wrong with a segmentation that smoothing alone does not mend. Each test is to stay silent on ordinary files. */
import { product, stridesOf } from "../core/grid.js";
import type { LabelMap } from "../labels/label-map.js";
import { BACKGROUND } from "../labels/phases.js";
import type { Bodies, Runs } from "../labels/runs.js";
import type { BodyGraph } from "./body-graph.js";
import { AXIS_NAMES, drawingOf, medianOf } from "./interpolation/drawing.js";
import type { AxisName } from "./options.js";

export interface Flaws {
  /** The specks of the labels that have many, their share of those labels' cells, and a `minVolume` that takes them away. */
  specks?: { bodies: number; share: number; minVolume: number };
  /** So many labels were drawn on about every `step`-th slice. */
  skips?: { axis: AxisName; labels: number; step: number };
  /** Contours jump by this length from slice to slice, as a standard deviation, and this radius evens them out. */
  jitter?: { axis: AxisName; by: number; radius: number };
}

/** A speck has fewer `cells`, and is `smaller` times so than its label's largest body. A label has many from this `count` and `share` on. */
const SPECKS = { cells: 20, smaller: 20, count: 20, share: 0.03 };
/** A label skips slices if it has so many, with this mean area in cells, and this share of it lies on slices without neighbours. */
const SKIPS = { slices: 3, area: 16, share: 0.5 };
/**
 * The largest `bodies` are looked at, on their slices of at least this `area` in cells. One with more `runs` to a row in the
 * mean is ragged or branched: the moments of its slices jump as its parts come and go.
 */
const JITTER = { bodies: 32, slices: 10, area: 80, runs: 2, cells: 0.4, whiteness: 0.7, share: 0.5 };

export function flawsOf(map: LabelMap): Flaws {
  const { shape, spacing } = map.box;
  const bodies = map.bodies();
  const specks = specksOf(bodies, map.table.count, product(spacing));
  if (shape.length !== 3 || shape.includes(1)) return { specks };
  return { specks, skips: skipsOf(map), jitter: jitterOf(map.runs, bodies) };
}

export function specksOf(
  { phases, cells }: Pick<BodyGraph, "phases" | "cells">,
  count: number,
  cellVolume: number,
): Flaws["specks"] {
  const [largest, all, specks, inSpecks] = [0, 1, 2, 3].map(() => new Float64Array(count));
  for (const [body, phase] of phases.entries()) {
    largest[phase] = Math.max(largest[phase], cells[body]);
    all[phase] += cells[body];
  }
  for (const [body, phase] of phases.entries()) {
    if (phase === BACKGROUND || cells[body] >= SPECKS.cells || SPECKS.smaller * cells[body] > largest[phase]) continue;
    specks[phase]++;
    inSpecks[phase] += cells[body];
  }
  const hasMany = (phase: number): boolean =>
    specks[phase] >= SPECKS.count && inSpecks[phase] >= SPECKS.share * all[phase];
  const total = (values: Float64Array): number =>
    values.reduce((sum, one, phase) => sum + (hasMany(phase) ? one : 0), 0);
  if (total(specks) === 0) return undefined;
  return { bodies: total(specks), share: total(inSpecks) / total(all), minVolume: SPECKS.cells * cellVolume };
}

function skipsOf(map: LabelMap): Flaws["skips"] {
  const drawing = drawingOf(map, true);
  const sparse = drawing?.labels.filter(
    ({ slices, cells, loneCells }) =>
      slices.length >= SKIPS.slices && cells >= SKIPS.area * slices.length && loneCells >= SKIPS.share * cells,
  );
  if (!drawing || !sparse?.length) return undefined;
  return { axis: AXIS_NAMES[2 - drawing.axis], labels: sparse.length, step: medianOf(sparse.map(({ step }) => step)) };
}

/** The cells of a body on one slice, and the sums of their indices along the three axes. */
type Moments = [cells: number, z: number, y: number, x: number];

/**
 * The centre and the radius of a smooth body's sections are smooth functions of the slice. Those of one that was drawn slice
 * by slice carry white noise, whose n-th differences have (2n choose n) times its variance.
 */
function jitterOf(runs: Runs, bodies: Bodies): Flaws["jitter"] {
  const { spacing } = runs.box;
  const profiles = profilesOf(runs, bodies);
  const all = profiles.reduce((sum, { cells }) => sum + cells, 0);
  for (const axis of [0, 1, 2].sort((one, other) => spacing[other] - spacing[one])) {
    const [u, v] = [0, 1, 2].filter((other) => other !== axis);
    const found = profiles.flatMap(({ cells, across }) => {
      const slices = across[axis].filter(([area]) => area >= JITTER.area);
      if (slices.length < JITTER.slices) return [];
      const centres = [u, v].map((side) => slices.map((sums) => (sums[1 + side] / sums[0]) * spacing[side]));
      const radii = slices.map(([area]) => Math.sqrt((area * spacing[u] * spacing[v]) / Math.PI));
      const by = Math.max(...[...centres, radii].map(whiteNoiseIn));
      return by >= JITTER.cells * Math.max(spacing[u], spacing[v]) ? [{ cells, by }] : [];
    });
    if (found.length === 0 || found.reduce((sum, { cells }) => sum + cells, 0) < JITTER.share * all) continue;
    const by = medianOf(found.map((body) => body.by));
    return { axis: AXIS_NAMES[2 - axis], by, radius: Math.max(1.6 * spacing[axis], 3 * by) };
  }
  return undefined;
}

/** Its standard deviation, or 0 if second differences say that the values vary more slowly than white noise does. */
function whiteNoiseIn(values: number[]): number {
  const twice = (list: number[]): number[] => list.slice(2).map((value, k) => value - 2 * list[k + 1] + list[k]);
  // The median of the absolute value of a normal variable, over its standard deviation.
  const deviationOf = (list: number[]): number => medianOf(list.map(Math.abs)) / 0.6745;
  const [second, fourth] = [
    deviationOf(twice(values)) / Math.sqrt(6),
    deviationOf(twice(twice(values))) / Math.sqrt(70),
  ];
  return fourth >= JITTER.whiteness * second ? Math.min(second, fourth) : 0;
}

/** For each of the largest solid bodies, its moments on each slice across each axis. */
function profilesOf(runs: Runs, { ofRun, phases, cells }: Bodies): { cells: number; across: Moments[][] }[] {
  const { shape } = runs.box;
  const strides = stridesOf(shape);
  const [counts, rows, lastRow] = [0, 0, -1].map((start) => new Int32Array(phases.length).fill(start));
  for (let row = 0, run = 0; run < runs.count; run++) {
    if (run === runs.rows[row + 1]) row++;
    counts[ofRun[run]]++;
    if (lastRow[ofRun[run]] < row) rows[ofRun[run]]++;
    lastRow[ofRun[run]] = row;
  }
  const isLarge = (body: number): boolean =>
    cells[body] >= JITTER.slices * JITTER.area && counts[body] <= JITTER.runs * rows[body];
  const chosen = phases
    .map((_, body) => body)
    .filter((body) => phases[body] !== BACKGROUND && isLarge(body))
    .sort((one, other) => cells[other] - cells[one])
    .subarray(0, JITTER.bodies);
  const empty = (): Moments[][] => shape.map((length) => Array.from({ length }, (): Moments => [0, 0, 0, 0]));
  const profiles = new Map(Array.from(chosen, (body) => [body, { cells: cells[body], across: empty() }]));
  const add = (sums: Moments, count: number, z: number, y: number, x: number): void => {
    sums[0] += count;
    sums[1] += count * z;
    sums[2] += count * y;
    sums[3] += count * x;
  };
  for (let run = 0; run < runs.count; run++) {
    const across = profiles.get(ofRun[run])?.across;
    if (!across) continue;
    const [z, y, x] = strides.map((stride, axis) => Math.floor(runs.starts[run] / stride) % shape[axis]);
    const length = runs.lengthOf(run);
    add(across[0][z], length, z, y, x + (length - 1) / 2);
    add(across[1][y], length, z, y, x + (length - 1) / 2);
    for (let at = x; at < x + length; at++) add(across[2][at], 1, z, y, at);
  }
  return [...profiles.values()];
}
