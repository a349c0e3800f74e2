/** The stages that `smooth`, `surfaces` and `outlines` share. */

import { product } from "../core/grid.js";
import { part, type Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import type { Footprint } from "../kernels/machine.js";
import type { PhaseMap } from "../labels/phases.js";
import { smoothingFootprint } from "../smoothing/footprint.js";
import type { Smoothing } from "../smoothing/settings.js";
import { volumesOf } from "../surface/net/anchors.js";
import { fair } from "../surface/net/fairing.js";
import { netOf } from "../surface/net/net.js";
import { FAIRING } from "../surface/net/settings.js";
import { type ClearNet, separate } from "../surface/net/triangles.js";
import type { World } from "../surface/world.js";
import type { Segmentation } from "./input.js";

/** Bytes for each face between two labels while a net is faired: in the backend, and outside it. */
const FACE_BYTES = { workspace: 130, net: 110 };
const RUN_BYTES = 32;
/** The tables of cases and of offsets. */
const FIXED_BYTES = 2 ** 20;

/** The closed and faired net of a map. Probabilities that were given say more of a volume than its count of cells does. */
export function* closedNet(map: PhaseMap, keepsCounts: boolean, world: World, workspace: Workspace): Work<ClearNet> {
  const net = yield* part(0, 0.2, netOf(map, workspace));
  const volumes = keepsCounts ? map.runs.countCells(map.labels.length) : volumesOf(map);
  return yield* part(0.9, 1, separate(yield* part(0.2, 0.9, fair(net, FAIRING, volumes)), world));
}

/** What smoothing, if any, and a closed net, if wanted, will take beside the input. */
export function footprintOf(input: Segmentation, how: Smoothing, withNet: boolean): Footprint {
  const { shape } = input.box;
  const onWalls = shape.reduce((sum, length) => sum + (2 * product(shape)) / length, 0);
  const vertices = withNet ? input.faces + onWalls : 0;
  const smoothing = smoothingFootprint(input, how, withNet);
  return {
    workspace: FACE_BYTES.workspace * vertices + smoothing.workspace,
    block: Math.max(16 * vertices, smoothing.block),
    host: FIXED_BYTES + RUN_BYTES * input.runs.count + FACE_BYTES.net * vertices + smoothing.host,
  };
}
