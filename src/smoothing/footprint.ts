/** The memory that smoothing takes. */
import { product } from "../core/grid.js";
import { shapeOf } from "../core/region.js";
import type { Footprint } from "../kernels/machine.js";
import { BACKGROUND, phaseArray } from "../labels/phases.js";
import type { Runs } from "../labels/runs.js";
import { Scales } from "./guide.js";
import { tilingFor } from "./moves.js";
import type { Rules } from "./settings.js";

/** Bytes for each cell of the guide's tile, in the backend and outside it, and for each face between two labels. */
export const BYTES = { workspace: 16, tile: 8, face: 150 };

export function smoothingFootprint(
  { runs, faces, labels }: { runs: Runs; faces: number; labels: readonly unknown[] },
  rules: Rules,
  placesWalls: boolean,
): Footprint {
  if (rules.radius === 0) return { workspace: 0, block: 0, host: 0 };
  const { shape, spacing, periodic } = runs.box;
  const scales = new Scales(spacing, rules);
  const { block } = tilingFor(shape, scales);
  const tile = product(block.map((side, k) => Math.min(side + 2 * scales.halo[k], (periodic ? 3 : 1) * shape[k] + 2)));
  const sides = shapeOf(runs.extentOf((run) => runs.phases[run] !== BACKGROUND));
  const guided = periodic ? tile : Math.min(tile, product(sides.map((side, k) => side + 2 * scales.margin[k] + 2)));
  const cell = 2 * phaseArray(labels.length, 0).BYTES_PER_ELEMENT + 0.7 + (placesWalls ? 4 : 0);
  return {
    workspace: BYTES.workspace * guided,
    block: 12 * guided,
    host: BYTES.tile * tile + cell * product(shape) + BYTES.face * faces,
  };
}
