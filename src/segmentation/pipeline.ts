/** The stages that `smooth`, `surfaces` and `outlines` share. */

import { FAIRING, FAIRING_OF_GREYS } from "../calibration/fairing.js";
import { part, type Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import type { Footprint } from "../kernels/machine.js";
import type { PhaseMap } from "../labels/phases.js";
import { smoothingFootprint } from "../smoothing/footprint.js";
import type { Smoothing } from "../smoothing/settings.js";
import { phasesAtOdds, volumesOf } from "../surface/net/anchors.js";
import { fair } from "../surface/net/fairing.js";
import { netFootprint } from "../surface/net/footprint.js";
import { netOf } from "../surface/net/net.js";
import { type ClearNet, separate } from "../surface/net/triangles.js";
import type { World } from "../surface/world.js";
import type { Segmentation } from "./input.js";

const RUN_BYTES = 32;
/** The tables of cases and of offsets. */
const FIXED_BYTES = 2 ** 20;

/** The closed and faired net of a map. It `keepsCounts` of cells, unless probabilities were given, which say more. */
export function* closedNet(map: PhaseMap, keepsCounts: boolean, world: World, workspace: Workspace): Work<ClearNet> {
  const volumes = keepsCounts ? map.runs.countCells(map.labels.length) : volumesOf(map);
  const unmoved = keepsCounts && map.probabilities ? phasesAtOdds(map, volumes) : undefined;
  const net = yield* part(0, 0.2, netOf(map, workspace, unmoved));
  return yield* part(
    0.9,
    1,
    separate(yield* part(0.2, 0.9, fair(net, keepsCounts ? FAIRING : FAIRING_OF_GREYS, volumes)), world),
  );
}

/** What smoothing, if any, and a closed net, if wanted, will take beside the input. */
export function footprintOf(input: Segmentation, how: Smoothing, withNet: boolean): Footprint {
  const net = withNet ? netFootprint(input.runs, input.faces) : { workspace: 0, block: 0, host: 0 };
  const smoothing = smoothingFootprint(input, how, withNet);
  return {
    workspace: net.workspace + smoothing.workspace,
    block: Math.max(net.block, smoothing.block),
    host: FIXED_BYTES + RUN_BYTES * input.runs.count + net.host + smoothing.host,
  };
}
