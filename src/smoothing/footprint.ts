/** The memory that smoothing takes. */
import { product } from "../core/grid.js";
import { shapeOf } from "../core/region.js";
import type { Footprint } from "../kernels/machine.js";
import { BACKGROUND, phaseArray } from "../labels/phases.js";
import { bodiesOf, type Runs } from "../labels/runs.js";
import { Scales } from "./scales.js";
import type { Rules } from "./settings.js";

/** Bytes for each cell of the guide's tile, in the backend and outside it, and for each face between two labels. */
export const BYTES = { workspace: 20, tile: 3, face: 150 };

export function smoothingFootprint(
  { runs, faces, labels }: { runs: Runs; faces: number; labels: readonly unknown[] },
  rules: Rules,
  placesWalls: boolean,
): Footprint {
  if (rules.radius === 0) return { workspace: 0, block: 0, host: 0 };
  const { shape, spacing, periodic } = runs.box;
  const scales = new Scales(spacing, rules);
  const cells = product(
    shape.map((length, axis) => length + (periodic ? 2 * Math.min(scales.halo[axis], 2 * length) : 0)),
  );
  const sides = shapeOf(runs.extentOf(runs.where((run) => runs.phases[run] !== BACKGROUND)));
  const room = periodic ? cells : product(sides.map((side, k) => Math.min(side + 2 * scales.margin[k], shape[k]) + 2));
  const tile = Math.min(scales.tileCells, room);
  const account = phaseArray(labels.length, 0).BYTES_PER_ELEMENT;
  const copies = scales.isFlow ? account + 4 : periodic ? account : 0;
  return {
    workspace: BYTES.workspace * tile,
    block: 12 * tile,
    host:
      BYTES.tile * tile +
      (2 * account + 0.7 + (placesWalls ? 4 : 0)) * product(shape) +
      copies * cells +
      BYTES.face * faces +
      heapBytes(runs, faces, labels.length, rules),
  };
}

/**
 * Moves leave short-lived objects, up to what fills Node's young heap. An account that must meet its budget by quotas leaves
 * routes and histograms as well, which follow its contacts, and so its faces if it is small.
 */
const HEAP = { young: 50e6, move: 1200, account: 22e3, faceOfAccount: 650 };

function heapBytes(runs: Runs, faces: number, phases: number, { keeps }: Rules): number {
  const accounts =
    keeps === "nothing"
      ? 0
      : keeps === "phases"
        ? phases
        : bodiesOf(runs, (phase) => phase !== BACKGROUND).cells.length;
  return Math.min(HEAP.young, HEAP.move * faces) + Math.min(HEAP.account * accounts, HEAP.faceOfAccount * faces);
}
