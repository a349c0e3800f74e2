/** The stages that `smooth`, `surfaces` and `outlines` share. */

import type { Box } from "../core/box.js";
import { product } from "../core/grid.js";
import { part, type Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import type { KernelOptions } from "../kernels/dense.js";
import type { Footprint } from "../kernels/machine.js";
import { type PhaseMap, phaseArray, phasesOf } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { flowGuide, planesToKeep } from "../smoothing/flow-guide.js";
import type { Guide } from "../smoothing/recut.js";
import { type Smoothed, type Smoothing, smoothPhases } from "../smoothing/smoothing.js";
import { marginsOf, WallGuide } from "../smoothing/wall-guide.js";
import { fair } from "../surface/net/fairing.js";
import { netOf } from "../surface/net/net.js";
import { FAIRING } from "../surface/net/settings.js";
import { type ClearNet, separate } from "../surface/net/triangles.js";
import type { World } from "../surface/world.js";
import type { Segmentation } from "./input.js";

/** Bytes for each face between two labels: in the backend and outside it while a net is faired, and while cells move. */
export const FACE_BYTES = { workspace: 130, net: 110, recut: 130 };
const RUN_BYTES = 32;
/** Bytes for each cell that the flow works on. */
export const FLOW_BYTES = 100;
/** The tables of cases and of offsets. */
const FIXED_BYTES = 2 ** 20;

/** Axes of one cell have no part in smoothing. */
function squeezed({ shape, spacing, periodic }: Box): Box {
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const kept = axes.length > 0 ? axes : [0];
  return { shape: kept.map((axis) => shape[axis]), spacing: kept.map((axis) => spacing[axis]), periodic };
}

function followsFlow(box: Box, { keeps }: Smoothing): boolean {
  return keeps === "nothing" || box.shape.length < 2 || box.shape.length > 3;
}

export function* smoothed(
  map: PhaseMap,
  how: Smoothing,
  workspace: Workspace,
  { backend, threads }: KernelOptions,
): Work<Smoothed<Guide | undefined>> {
  if (how.radius === 0 || map.runs.phases.every((phase) => phase === map.runs.phases[0]))
    return { map, changed: 0, specksRemoved: 0, pitsRemoved: 0, guide: undefined, hints: new Map() };
  const box = squeezed(map.runs.box);
  const within = (other: Box, from: PhaseMap): PhaseMap =>
    other.shape.length === from.runs.box.shape.length ? from : { ...from, runs: new Runs(phasesOf(from), other) };
  const result = yield* smoothPhases<Guide>(within(box, map), how, !followsFlow(box, how), (present, discarded) => {
    if (discarded instanceof WallGuide) discarded.dispose(workspace);
    return followsFlow(box, how)
      ? flowGuide(present, how.radius, how.keeps !== "nothing", { backend, threads })
      : WallGuide.of(present, how.radius, workspace);
  });
  return { ...result, map: within(map.runs.box, result.map) };
}

/** The closed and faired net of a map. Probabilities that were given say more of a volume than its count of cells does. */
export function* closedNet(map: PhaseMap, keepsCounts: boolean, world: World, workspace: Workspace): Work<ClearNet> {
  const net = yield* part(0, 0.2, netOf(map, workspace));
  const cells = keepsCounts ? map.runs.countCells(map.labels.length) : undefined;
  return yield* part(0.9, 1, separate(yield* part(0.2, 0.9, fair(net, FAIRING, cells)), world));
}

/** What smoothing, if any, and a closed net, if wanted, will take beside the input. */
export function footprintOf(input: Segmentation, how: Smoothing, withNet: boolean): Footprint {
  const { shape } = input.box;
  const cells = product(shape);
  const box = squeezed(input.box);
  const smooths = how.radius > 0;
  const flows = smooths && followsFlow(box, how);
  const wrapping = product(marginsOf(box, how.radius).map((margin, axis) => 1 + (2 * margin) / box.shape[axis]));
  const onWalls = withNet ? shape.reduce((sum, length) => sum + (2 * cells) / length, 0) : 0;
  const vertices = (smooths && !flows ? wrapping * input.faces : 0) + (withNet ? input.faces + onWalls : 0);
  const flowCells = flows ? product(planesToKeep(input.runs, how.radius).map(({ length }) => length)) : 0;
  const maps = smooths ? 2 + (flows ? 1 : wrapping - 1) : 0;
  return {
    workspace: FACE_BYTES.workspace * vertices + (FLOW_BYTES / 2) * flowCells,
    block: 16 * vertices,
    host:
      FIXED_BYTES +
      maps * cells * phaseArray(input.labels.length, 0).BYTES_PER_ELEMENT +
      RUN_BYTES * input.runs.count +
      FACE_BYTES.net * vertices +
      (smooths ? FACE_BYTES.recut * input.faces : 0) +
      (FLOW_BYTES / 2) * flowCells,
  };
}
