import { type Box, boundaryCheck, boxOf } from "../core/box.js";
import { checkLabels } from "../core/check.js";
import { FlowError } from "../core/errors.js";
import { type Boundary, type Grid, type TypedArray, withData } from "../core/grid.js";
import { nonZero } from "../core/mask.js";
import { checkOptions } from "../core/options.js";
import type { Label } from "../core/region.js";
import { inheritedCrystals } from "../crystals/crystal-map.js";
import type { Orientations } from "../crystals/orientations.js";
import { labelComponents } from "../labels/components.js";
import { LabelMap } from "../labels/label-map.js";
import { type Bodies, bodiesOf, type Runs } from "../labels/runs.js";
import { fillCells } from "./fill.js";

export interface WallOptions {
  boundary?: Boundary;
}

/** A map of labels as its bodies, whose cells are connected through faces, as in a flow. */
export interface BodyMap {
  runs: Runs;
  bodies: Bodies;
  /** The label of each phase. */
  labels: readonly Label[];
}

export function bodyMapOf(data: TypedArray, box: Box): BodyMap {
  const { labels, runs } = LabelMap.of(data, box);
  return { labels, runs, bodies: bodiesOf(runs, () => false) };
}

/** The map in which each body has the given id. Each keeps its crystal, but not the name or the colour of its old id. */
export function paintBodies(
  grid: Grid,
  { runs, bodies, labels }: BodyMap,
  idOf: (body: number) => number,
): Grid<Int32Array> {
  const ids = new Int32Array(grid.data.length);
  for (let run = 0; run < runs.count; run++) ids.fill(idOf(bodies.ofRun[run]), runs.starts[run], runs.starts[run + 1]);
  const old = grid.metadata?.orientations as Orientations | undefined;
  const parents = Array.from(bodies.phases, (phase, body) => [idOf(body), labels[phase]] as const);
  return renumbered(grid, ids, old && inheritedCrystals(old, parents));
}

/** Gives each body of each label, 0 among them, an id of its own: from 1, in the order of their first cells. */
export function splitLabels(labels: Grid, options: WallOptions = {}): Grid<Int32Array> {
  checkLabels(labels);
  checkOptions(options, { boundary: boundaryCheck });
  return paintBodies(labels, bodyMapOf(labels.data, boxOf(labels, options.boundary)), (body) => body + 1);
}

/** Gives an id from 1 to each region between the lines of a mask, and each cell of a line to the nearest region. */
export function grainsOf(boundaryMask: Grid, options: WallOptions = {}): Grid<Int32Array> {
  checkLabels(boundaryMask, "boundaryMask");
  checkOptions(options, { boundary: boundaryCheck });
  const box = boxOf(boundaryMask, options.boundary);
  const lines = nonZero(boundaryMask.data);
  const between = lines.map((isLine) => 1 - isLine);
  const { labels, count } = labelComponents(between, box.shape, box.periodic);
  if (count === 0) throw new FlowError("INVALID_GRID", "boundaryMask must be 0 between its lines, but no cell is 0");
  fillCells(labels, lines, box);
  return renumbered(boundaryMask, labels);
}

/** New ids in the same place and unit, without what was said of the old ones. */
function renumbered(grid: Grid, ids: Int32Array, orientations?: Orientations): Grid<Int32Array> {
  const unit = grid.metadata?.unit;
  const metadata = { ...(unit !== undefined && { unit }), ...(orientations && { orientations }) };
  return withData({ ...grid, metadata: Object.keys(metadata).length > 0 ? metadata : undefined }, ids);
}
