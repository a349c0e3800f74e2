import { FAR_INSIDE, FAR_OUTSIDE, FIRST_SLOT, type Tiles } from "../../band/tiles.js";
import type { Stencil } from "../../operators/diffusion/filters.js";
import { LocalKernel } from "../../operators/diffusion/local.js";
import { type LatticeDistance, Redistancer } from "../../operators/redistancing.js";
import { type Auction, INSIDE_SLOPE } from "./assignment.js";
import type { Outlines } from "./boundaries.js";
import type { Territory } from "./state.js";

export interface PartitionScheme extends LatticeDistance {
  readonly timeStep: number;
  readonly stencil: (h: number) => Stencil;
}

/** Phases are taken in batches of about this many tiles for each thread, which stay in its cache. */
export const BATCH = 512;

/**
 * The first half of the paper's step for many phases (section 8.3): u_ℓ = K * hinge(sd[v_ℓ]), where v_ℓ is negative in
 * phase ℓ. The auction is the second half, v_ℓ = u_ℓ − min(others). A phase exists only on the tiles around its
 * boundary, and only until it has made its bids.
 */
export class Bidding {
  private readonly redistancer: Redistancer;
  private local: { h: number; kernel: LocalKernel } | undefined;

  constructor(
    private readonly tiles: Tiles,
    private readonly territory: Territory,
    private readonly scheme: PartitionScheme,
    private readonly threads: number,
  ) {
    this.redistancer = new Redistancer(tiles);
  }

  run(h: number, outlines: Outlines, auction: Auction): void {
    const { tiles, territory, scheme } = this;
    if (this.local?.h !== h) {
      this.local?.kernel.dispose();
      this.local = { h, kernel: new LocalKernel(tiles, scheme.stencil(h)) };
    }
    const reach = { cells: tiles.lattice.inCells(scheme.band), round: true };
    const waiting = outlines.phases;
    for (let next = 0; next < waiting.length; ) {
      tiles.clear();
      while (next < waiting.length && tiles.count < FIRST_SLOT + BATCH * this.threads) {
        const phase = waiting[next++];
        const far = (tile: number): number => (outlines.fills(phase, tile) ? FAR_INSIDE : FAR_OUTSIDE);
        tiles.addLayer(phase, outlines.surround(phase, reach), far);
      }
      tiles.commit();
      tiles.kernels.selectPhase(tiles.block, territory.phase, territory.gap, tiles.channel("u"));
      tiles.setFar("u", scheme.band, -scheme.band);
      this.redistancer.apply(scheme);
      tiles.kernels.hinge(tiles.block, tiles.channel("u"), INSIDE_SLOPE, 1 - INSIDE_SLOPE);
      this.local.kernel.apply();
      auction.hear();
    }
  }
}
