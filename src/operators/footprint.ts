import { CELLS, type Lattice } from "../band/lattice.js";
import type { Footprint } from "../kernels/machine.js";
import { AdmissibleOffsets } from "./offsets/admissible.js";

/** What is stored for each cell of a band and for each cell of the box, in floats. */
export interface Needs {
  readonly slots: number;
  /** Beside the five that the paper's scheme needs: u, K * u, sd⁺, sd⁻ and a kernel's copy of its sources. */
  readonly channels: number;
  /** Copies of the box inside the backend, and outside it. */
  readonly backendCopies: number;
  readonly hostCopies: number;
  /** The band of the redistancing, if there is one. */
  readonly band?: number;
}

export function footprintOf(lattice: Lattice, { slots, channels, backendCopies, hostCopies, band }: Needs): Footprint {
  const channel = 1.125 * slots * CELLS * 4;
  const box = lattice.tiles * CELLS * 4;
  // Records, masks and the source tree come to about one more channel. The distance table is at most 32 MB.
  const offsets = band ? AdmissibleOffsets.bytes(lattice, 2 * band) : 0;
  const table = Math.min(32e6, 4 * 4096 * slots) + Math.min(64e6, offsets);
  // The sets of offsets are built outside the backend. Where they would be too many, a tree serves instead.
  const building = offsets < Infinity ? 2 * offsets : 0;
  return {
    workspace: (6 + channels) * channel + backendCopies * box + table,
    block: Math.max(channel, backendCopies > 0 ? box : 0),
    host: hostCopies * lattice.cells * 4 + 16 * lattice.tiles + building,
  };
}
