/** On which slices the labels of a map were drawn, and what it means where one skips some. */
import { FlowError } from "../../core/errors.js";
import { stridesOf } from "../../core/grid.js";
import type { LabelMap } from "../../labels/label-map.js";
import { BACKGROUND } from "../../labels/phases.js";
import type { AxisName } from "../options.js";
import { SKIPS } from "./settings.js";

export const AXIS_NAMES: readonly AxisName[] = ["x", "y", "z"];

/** The slices of one label, ascending. */
export interface DrawnLabel {
  phase: number;
  /** Those of its cells that lie on slices with no drawn neighbour. */
  loneCells: number;
  cells: number;
  slices: number[];
  /** The usual step from one of its slices to the next, or 0 if it has one slice. */
  step: number;
}

export interface Drawing {
  axis: number;
  /** The labels that skip a slice, or have only one. */
  labels: DrawnLabel[];
  /** The slices of the sparse labels, which are those that skip slices as a rule. */
  slices: number[];
  /** The median step between those. */
  step: number;
  /** The sparse labels were drawn on the same slices. */
  isTogether: boolean;
}

/** The drawing across the named axis, or across that on which most cells belong to labels that skip slices. */
export function drawingOf(map: LabelMap, named: true | AxisName): Drawing | undefined {
  const { shape } = map.box;
  const axis = named === true ? undefined : shape.length - 1 - AXIS_NAMES.indexOf(named);
  if (shape.length > AXIS_NAMES.length || (axis ?? 0) < 0) {
    const needed = shape.length > AXIS_NAMES.length ? "at most 3 axes" : `an axis ${named}`;
    throw new FlowError(
      "INVALID_OPTION",
      `interpolate needs a grid with ${needed}, got the shape [${shape.join(", ")}]`,
    );
  }
  const across = slicesOfLabels(map);
  const scores = across.map((labels) =>
    labels.reduce((sum, { cells, slices }) => sum + (cells * skipsOf(slices)) / slices.length, 0),
  );
  const best = axis ?? scores.indexOf(Math.max(...scores));
  if (scores[best] === 0) return undefined;
  const sparse = across[best].filter(({ step }) => step > 1);
  const slices = [...new Set(sparse.flatMap((label) => label.slices))].sort((one, other) => one - other);
  const gaps = sparse.reduce((sum, label) => sum + label.slices.length - 1, 0);
  const crossed = sparse.reduce((sum, label) => sum + crossingsOf(label.slices, slices), 0);
  const isTogether = gaps > 0 && crossed <= SKIPS.crossedShare * gaps;
  return { axis: best, labels: across[best], slices, step: medianOf(stepsOf(slices)), isTogether };
}

/** How many of the gaps between some slices hold one of the others. */
export function crossingsOf(slices: readonly number[], others: readonly number[]): number {
  return slices.slice(1).filter((slice, k) => others.some((other) => other > slices[k] && other < slice)).length;
}

function stepsOf(slices: readonly number[]): number[] {
  return slices.slice(1).map((slice, k) => slice - slices[k]);
}

function skipsOf(slices: readonly number[]): number {
  return stepsOf(slices).filter((step) => step > 1).length;
}

/** Of two in the middle the greater, and of none 0. */
export function medianOf(values: readonly number[]): number {
  return values.toSorted((one, other) => one - other)[values.length >> 1] ?? 0;
}

/** For each axis, the labels that skip a slice across it or have only one. */
function slicesOfLabels({ runs, table, box: { shape } }: LabelMap): DrawnLabel[][] {
  // The runs of each phase, as a linked list.
  const [first, next] = [table.count, runs.count].map((length) => new Int32Array(length).fill(-1));
  for (let run = runs.count - 1; run >= 0; run--) {
    next[run] = first[runs.phases[run]];
    first[runs.phases[run]] = run;
  }
  const cells = runs.countCells(table.count);
  return stridesOf(shape).map((stride, axis) => {
    const labels: DrawnLabel[] = [];
    const areas = new Int32Array(shape[axis]);
    for (let phase = BACKGROUND + 1; phase < table.count; phase++) {
      let [low, high] = [shape[axis], 0];
      for (let run = first[phase]; run >= 0; run = next[run]) {
        const from = Math.floor(runs.starts[run] / stride) % shape[axis];
        const to = from + (axis === shape.length - 1 ? runs.lengthOf(run) : 1);
        for (let slice = from; slice < to; slice++) areas[slice] += axis === shape.length - 1 ? 1 : runs.lengthOf(run);
        low = Math.min(low, from);
        high = Math.max(high, to);
      }
      const slices: number[] = [];
      for (let slice = low; slice < high; slice++) if (areas[slice]) slices.push(slice);
      const lone = slices.filter((slice) => !areas[slice - 1] && !areas[slice + 1]);
      const loneCells = lone.reduce((sum, slice) => sum + areas[slice], 0);
      areas.fill(0, low, high);
      if (slices.length !== 1 && slices.length >= high - low) continue;
      const isSparse = loneCells >= SKIPS.loneShare * cells[phase];
      const step = medianOf(stepsOf(slices).filter((length) => length > 1 || !isSparse));
      labels.push({ phase, cells: cells[phase], loneCells, slices, step });
    }
    return labels;
  });
}
