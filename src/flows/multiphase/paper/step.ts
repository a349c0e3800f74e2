import { type Distance, type LevelSet, levelSet } from "../../../band/fields.js";
import { FAR_INSIDE, FAR_OUTSIDE, FIRST_SLOT, type Tiles } from "../../../band/tiles.js";
import { calibration } from "../../../calibration/flows.js";
import type { Stencil } from "../../../operators/diffusion/filters.js";
import { LocalKernel } from "../../../operators/diffusion/local.js";
import { type LatticeDistance, Redistancer } from "../../../operators/redistancing.js";
import type { Assignment } from "./assignment.js";
import type { Boundaries } from "./boundaries.js";
import type { PartitionState } from "./state.js";

export interface PartitionScheme extends LatticeDistance {
  readonly timeStep: number;
  readonly stencil: (h: number) => Stencil;
}

/** Phases are taken in batches of about this many tiles for each thread, which stay in its cache. */
export const BATCH = 512;

/**
 * The first half of the paper's step for many phases (section 8.3): u_ℓ = K * leakyRamp(sd[v_ℓ]), where v_ℓ is negative in
 * phase ℓ. The assignment is the second half, v_ℓ = u_ℓ − min(others). A phase exists only on the tiles around its
 * boundary, and only until its scores are entered.
 */
export class PaperPartitionStep {
  private readonly redistancer: Redistancer;
  private local: { h: number; kernel: LocalKernel } | undefined;

  constructor(
    private readonly tiles: Tiles,
    private readonly partition: PartitionState,
    private readonly scheme: PartitionScheme,
    private readonly threads: number,
  ) {
    this.redistancer = new Redistancer(tiles);
  }

  run(h: number, boundaries: Boundaries, assignment: Assignment): void {
    const { tiles, scheme } = this;
    if (this.local?.h !== h) {
      this.local?.kernel.dispose();
      this.local = { h, kernel: new LocalKernel(tiles, scheme.stencil(h)) };
    }
    const { kernel } = this.local;
    const reach = { cells: tiles.lattice.inCells(scheme.band), round: true };
    const waiting = boundaries.phases;
    for (let next = 0; next < waiting.length; ) {
      tiles.clear();
      while (next < waiting.length && tiles.count < FIRST_SLOT + BATCH * this.threads) {
        const phase = waiting[next++];
        const far = (tile: number): number => (boundaries.fills(phase, tile) ? FAR_INSIDE : FAR_OUTSIDE);
        tiles.addLayer(phase, boundaries.surround(phase, reach), far);
      }
      tiles.commit();
      tiles.storage.scope(() =>
        assignment.score(kernel.apply(leakyRamp(this.redistancer.apply(this.phases(), scheme)))),
      );
    }
  }

  /** v_ℓ, for the phases that are the layers of the tiles. */
  private phases(): LevelSet {
    const { tiles, partition } = this;
    const values = tiles.storage.channel();
    tiles.kernels.selectPhase(tiles.block, partition.phase, partition.margin, values);
    return levelSet(tiles, values, this.scheme.band);
  }
}

/** The paper takes the positive part of a distance. This keeps a small slope inside too. */
function leakyRamp({ tiles, values, width }: Distance): LevelSet {
  const ramp = tiles.storage.channel();
  tiles.kernels.leakyRamp(tiles.block, values, ramp, calibration.insideSlope, 1 - calibration.insideSlope);
  return { tiles, values: ramp, width };
}
