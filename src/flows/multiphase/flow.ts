import type { Lattice } from "../../band/lattice.js";
import { type Grid, withData } from "../../core/grid.js";
import type { BackendName } from "../../kernels/contract.js";
import type { FrameOptions, LabelOptions, LabelResult } from "../types.js";
import { countNeighbours, type Ids } from "./ids.js";

/** A checked call of a flow of labels. */
export interface LabelFlow {
  readonly labels: Grid;
  readonly options: LabelOptions & Partial<FrameOptions>;
  readonly lattice: Lattice;
  readonly ids: Ids;
  readonly backend: BackendName;
  /** Where the flow is on finer cells than the caller's: the way back, which may go by each holder's lead at its cell. */
  readonly merge?: (labels: Grid, leads?: Float32Array) => Grid;
}

/** A result, from the phase of each cell and the cells of each phase. It uses `phases` up. */
export function describePartition(
  { ids, lattice, labels, backend, merge = (grid) => grid }: LabelFlow,
  phases: Int32Array,
  counts: Int32Array,
  vanished: readonly number[],
  leads?: Float32Array,
): Omit<LabelResult, "time" | "steps"> {
  const sides = countNeighbours(phases, ids.count, lattice);
  const [volumes, neighbours] = [new Map<number, number>(), new Map<number, number>()];
  for (const [phase, cells] of counts.entries()) {
    if (cells === 0) continue;
    volumes.set(ids.nameOf(phase), cells * lattice.cellVolume);
    neighbours.set(ids.nameOf(phase), sides[phase]);
  }
  return {
    labels: merge(withData(labels, ids.labels(phases)), leads),
    volumes,
    neighbours,
    vanished: vanished.map((phase) => ids.nameOf(phase)),
    extinct: volumes.size < 2,
    backend,
  };
}
