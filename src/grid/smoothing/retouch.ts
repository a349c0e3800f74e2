import type { Box } from "../box.js";
import { distanceToEdge } from "../distance.js";
import { forEachFaceRange, stepperIn } from "../lines.js";
import { buildBridges } from "./bridges.js";
import { Neighbourhood } from "./neighbourhood.js";
import { restorePartings } from "./partings.js";
import { type Rule, restoreVolumes } from "./restore-volumes.js";

/** By how much its own phase must outweigh the other around a cell. On a flat face it does so by 0.3. */
const LEAST_LEAD = 0.05;

/** By what share of its cells a phase may differ from what it was. To insist on every cell would emboss flat faces. */
const VOLUME_SLACK = 0.005;

/** Restoring volumes may wear through a neck, which is then bridged, and so on, but seldom more than once. */
const MOST_ROUNDS = 5;

export interface RetouchOptions {
  /** The phase of label 0, which must not part the others; −1 if there is none. */
  empty: number;
  /** How many cells phase 0 has outside the box. */
  beyond: number;
  /** A hole of fewer cells may be opened to the outside. */
  smallestRoom: number;
  /** Only a cell closer than this to the initial boundary may change its phase. */
  maxShift?: number;
}

/** Mends, in place, what a flow that keeps volumes has lost to the lattice: cells, thin necks, shells and contacts. */
export function retouch(phases: Int32Array, initial: Int32Array, box: Box, options: RetouchOptions): void {
  const { empty, beyond, smallestRoom, maxShift } = options;
  const held = farCells(initial, box, maxShift);
  const findRule = (): Rule => {
    const seams = findSeams(phases, box, empty);
    return (cell, phase) => !held[cell] && !(phase === empty && seams[cell]);
  };
  const mend = (): number[] => [
    ...closeGaps(phases, initial, box, empty),
    ...restorePartings(phases, initial, box, empty, smallestRoom),
    ...buildBridges(phases, initial, box, empty),
  ];
  for (let round = 0, changed = true; changed && round < MOST_ROUNDS; round++) {
    // The second time, it is for the pimples of the first restoring, which could not see its own moves.
    if (round < 2) dropPimples(phases, initial, box);
    if (empty >= 0) for (const cell of mend()) held[cell] = 1;
    changed = restoreVolumes(phases, initial, box, { slack: VOLUME_SLACK, beyond, findRule });
  }
}

function farCells(initial: Int32Array, { shape, spacing, periodic }: Box, maxShift?: number): Uint8Array {
  const far = new Uint8Array(initial.length);
  if (maxShift === undefined) return far;
  const distances = distanceToEdge(initial, shape, spacing, { band: 2 * maxShift, periodic });
  for (let cell = 0; cell < far.length; cell++) if (distances[cell] >= maxShift * (1 - 1e-4)) far[cell] = 1;
  return far;
}

/**
 * Gives back to its initial phase each cell that a flow left standing out from its surroundings. To keep a volume, a flow
 * lifts flat faces by a fraction of a cell, and the few cells that this carries over would show as pimples.
 */
function dropPimples(phases: Int32Array, initial: Int32Array, box: Box): void {
  const neighbourhood = new Neighbourhood(box);
  const exposed: number[] = [];
  for (const axis of box.shape.keys()) {
    forEachFaceRange(box.shape, axis, box.periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        const next = cell + offset;
        if (phases[cell] === phases[next]) continue;
        if (initial[cell] === phases[next]) exposed.push(cell);
        if (initial[next] === phases[cell]) exposed.push(next);
      }
    });
  }
  const isPimple = (cell: number): boolean =>
    neighbourhood.lead(phases, cell, phases[cell], initial[cell]) < LEAST_LEAD;
  for (const cell of exposed.filter(isPimple)) phases[cell] = initial[cell];
}

/**
 * Where the phase `empty` has come between two others along a line of cells that had none of it, gives those cells back
 * to their initial phases, and returns them. A flow cuts a groove where two labels meet the background, and through thin ones a gap.
 */
export function closeGaps(phases: Int32Array, initial: Int32Array, box: Box, empty: number): number[] {
  const isVacated = (cell: number): boolean => phases[cell] === empty && initial[cell] !== empty;
  const next = stepperIn(box);
  const vacated: number[] = [];
  for (let cell = 0; cell < phases.length; cell++) if (isVacated(cell)) vacated.push(cell);

  // A cell that is given back may be the side of another gap.
  for (let gaps: number[] | undefined; gaps?.length !== 0; ) {
    gaps = [];
    for (const first of vacated) {
      for (let axis = 0; axis < box.shape.length && isVacated(first); axis++) {
        const before = next(first, axis, -1);
        if (before < 0 || phases[before] === empty) continue;
        const kept = gaps.length;
        let after = first;
        for (; after >= 0 && isVacated(after); after = next(after, axis, 1)) gaps.push(after);
        if (after < 0 || phases[after] === empty || phases[after] === phases[before]) gaps.length = kept;
      }
    }
    for (const cell of gaps) phases[cell] = initial[cell];
  }
  return vacated.filter((cell) => !isVacated(cell));
}

/** Marks the cells on either side of a face between two phases, of which neither is `empty`. */
function findSeams(phases: Int32Array, box: Box, empty: number): Uint8Array {
  const seams = new Uint8Array(phases.length);
  for (const axis of box.shape.keys()) {
    forEachFaceRange(box.shape, axis, box.periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        const [one, other] = [phases[cell], phases[cell + offset]];
        if (one !== other && one !== empty && other !== empty) seams[cell] = seams[cell + offset] = 1;
      }
    });
  }
  return seams;
}
