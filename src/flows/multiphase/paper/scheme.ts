import { CELLS, type Lattice } from "../../../band/lattice.js";
import { calibration } from "../../../calibration/flows.js";
import { type Footprint, threadsOf } from "../../../kernels/machine.js";
import { checkRedistancing } from "../../../operators/checks.js";
import { FLOW_TAIL, heatStencil, resolventStencil } from "../../../operators/diffusion/filters.js";
import { chooseKernel } from "../../../operators/diffusion/kernel.js";
import { footprintOf } from "../../../operators/footprint.js";
import { chooseBand, type Economy } from "../../band-width.js";
import { Clock } from "../../clock.js";
import type { LabelFlow } from "../flow.js";
import { BATCH, type PartitionScheme } from "./step.js";

/**
 * Every phase pays for its own band, so that is narrower than for one shape. It slows a boundary by 0.4%. With long steps
 * the sources can be shallower too: what that adds to the distances on one side, it adds on the other.
 */
const economyOf = (squaredCells: number): Economy => ({ deviations: 2.5, depth: squaredCells > 3 ? 2 : 4 });

export function paperSchemeOf(lattice: Lattice, options: LabelFlow["options"]): PartitionScheme {
  checkRedistancing(lattice, options);
  // Short steps pin triple junctions, so the explicit kernel must be asked for, by name or by its step.
  const named = options.kernel ?? (options.timeStep === undefined ? "heat" : undefined);
  const { name, timeStep, stencil } = chooseKernel(lattice, named, options.timeStep, calibration.labelDiffusion);
  new Clock(options.time, options.every).check(timeStep);
  const { spacing } = lattice;
  const step = Math.min(timeStep, options.time) || timeStep;
  return {
    timeStep,
    stencil:
      name === "heat" ? (h) => heatStencil(spacing, h, FLOW_TAIL) : (stencil ?? ((h) => resolventStencil(spacing, h))),
    // Each boundary is redistanced from both sides, which cancels the bias of sd⁺ unless the steps are short.
    variant:
      (options.redistancing as PartitionScheme["variant"] | undefined) ??
      (step >= lattice.cell ** 2 ? "plus" : "average"),
    ...chooseBand(lattice, name, step, 0, options, economyOf(step / lattice.cell ** 2)),
  };
}

export function paperFootprint({ labels, options, lattice, ids }: LabelFlow, scheme: PartitionScheme): Footprint {
  // One phase may lie around all the others, and so have a slot for every tile.
  const slots = lattice.tiles + BATCH * threadsOf(options);
  const extra = (options.maxShift === undefined ? 0 : 2) + (options.keepVolume ? 9 : 0) + (options.checkpoint ? 2 : 0);
  const hostCopies = 2 + labels.data.BYTES_PER_ELEMENT / 4 + extra;
  const { workspace, host } = footprintOf(lattice, {
    slots,
    channels: 0,
    backendCopies: 6,
    hostCopies,
    band: scheme.band,
  });
  return { workspace, block: 12 * lattice.tiles * CELLS, host: host + 400 * ids.count };
}
