/** The memory that a net takes, from its cells to the meshes that are cut from it. */
import { positionOf, stridesOf } from "../../core/grid.js";
import type { Footprint } from "../../kernels/machine.js";
import { BACKGROUND } from "../../labels/phases.js";
import type { Runs } from "../../labels/runs.js";
import { casesFor, isTangled } from "./cases.js";

/**
 * Bytes for each face between two cells: for any, more if it has a label on both sides, which may each have a sheet and
 * each get a copy of it, and more if it leaves an open cube. In 2D it gives points to polygons, which are small arrays.
 */
const FACE_BYTES = { any: 250, shared: 100, open: 800, points: 500 };
/** The share of them that is in the workspace at once, and that in its largest block. */
const SHARES = { workspace: 0.75, block: 0.2 };
/** Likewise the triangles of a face, or in 2D its segments. */
const FACE_SIMPLICES = { 2: { any: 1, shared: 0, open: 1 }, 3: { any: 2, shared: 0, open: 11 } };
const SAMPLES = 400;

type FaceCosts = Readonly<Record<"any" | "shared" | "open", number>>;

/** What a face takes that leaves the lowest corner of a cube. Beyond the box lies background. */
function costAt(runs: Runs, cell: number, offset: number, costs: FaceCosts): number {
  const { shape } = runs.box;
  const phaseAt = (cell: number): number => runs.phases[runs.runAt(cell)];
  const [place, strides] = [positionOf(cell, shape), stridesOf(shape)];
  const corners = new Map<number, number>();
  for (let corner = 0; corner < 8; corner++) {
    const steps = shape.map((_, axis) => (corner >> axis) & 1);
    if (steps.some((step, axis) => place[axis] + step === shape[axis])) continue;
    const phase = phaseAt(steps.reduce((sum, step, axis) => sum + step * strides[axis], cell));
    if (phase !== BACKGROUND) corners.set(phase, (corners.get(phase) ?? 0) | (1 << corner));
  }
  const isOpen = [...corners.values()].some((set) => isTangled(casesFor(3)[set]));
  const isShared = phaseAt(cell) !== BACKGROUND && phaseAt(cell + offset) !== BACKGROUND;
  return costs.any + costs.shared * Number(isShared) + costs.open * Number(isOpen);
}

/** Noise takes several times as much for each face as smooth labels do, so a sample of the `faces` is looked at. */
function totalOf(runs: Runs, faces: number, costs: FaceCosts): number {
  const stride = Math.max(1, faces / SAMPLES);
  let total = costs.any * runs.countWallFaces(BACKGROUND);
  let [passed, samples, next] = [0, 0, 0];
  for (const axis of runs.box.shape.keys()) {
    runs.forEachFace(axis, (from, to, offset) => {
      passed += to - from;
      // Multiples of the golden ratio keep the samples out of step with any pattern.
      for (; next < passed; next = stride * (++samples + ((samples * 0.618034) % 1)))
        total += stride * costAt(runs, to - Math.ceil(passed - next), offset, costs);
    });
  }
  return total;
}

/** About how many triangles or segments the net will have. */
export function simplicesToExpect(runs: Runs, faces: number): number {
  return totalOf(runs, faces, FACE_SIMPLICES[runs.box.shape.length === 3 ? 3 : 2]);
}

export function netFootprint(runs: Runs, faces: number): Footprint {
  const bytes = totalOf(runs, faces, FACE_BYTES);
  const points = runs.box.shape.length === 2 ? FACE_BYTES.points * faces : 0;
  const workspace = SHARES.workspace * bytes;
  return { workspace, block: SHARES.block * bytes, host: bytes - workspace + points };
}
