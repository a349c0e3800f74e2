import { CELLS } from "../../band/lattice.js";
import type { Tiles } from "../../band/tiles.js";
import type { Floats, Integers } from "../../kernels/contract.js";
import type { Tether } from "./displacement-bound.js";
import { NOBODY, type Territory } from "./state.js";

/**
 * A phase diffuses its signed distance, scaled by this inside and by the rest of 1 outside. Any such share gives two
 * phases the flow of one shape, and holds a junction at 120°. But a moving junction lags by O(√h) with the paper's 0,
 * and runs ahead with ½. This value is measured: it is where the two cancel.
 */
export const INSIDE_SLOPE = 0.16;

/** The three rows of a tile's bids: see the kernel `bid`. */
const [OWN, BEST, NEXT] = [0, CELLS, 2 * CELLS];

/**
 * Each phase bids its diffused distance for the cells near it, less its bias, and a cell goes to the lowest bid.
 * Its holder wins a tie, and of two rivals the lower id, so no order of visits matters.
 */
export class Auction {
  /** The Lagrange multipliers of the volumes, or zeros. */
  readonly bias: Floats;
  private readonly bids: Floats;
  private readonly rival: Integers;

  constructor(
    private readonly territory: Territory,
    private readonly tiles: Tiles,
    private readonly band: number,
    private readonly tether: Tether | undefined,
  ) {
    const { workspace, lattice } = tiles;
    this.bias = workspace.floats(territory.counts.length);
    this.bids = workspace.floats(3 * lattice.tiles * CELLS);
    this.rival = workspace.integers(lattice.tiles * CELLS);
    this.bids.view.fill(Infinity);
  }

  /** Takes the bids of the layers of the tiles, from the channel "u". */
  hear(): void {
    const { tiles } = this;
    tiles.kernels.bid(tiles.block, tiles.channel("u"), this.bias, this.territory.phase, this.bids, this.rival);
  }

  /** Visits each cell that can change hands, if its holder leads its rival by less than `window`. */
  eachContest(window: number, visit: (cell: number, holder: number, rival: number, lead: number) => void): void {
    const { tether } = this;
    const deep = -INSIDE_SLOPE * this.band;
    const { active, lattice } = this.territory;
    const [phase, rival, bids, bias] = [this.territory.phase.view, this.rival.view, this.bids.view, this.bias.view];
    for (let tile = 0; tile < lattice.tiles; tile++) {
      if (!active[tile]) continue;
      for (let cell = tile * CELLS, at = 3 * cell, end = cell + CELLS; cell < end; cell++, at++) {
        const holder = phase[cell];
        if (holder === NOBODY) continue;
        const lead = bids[at + BEST] - (bids[at + OWN] < Infinity ? bids[at + OWN] : deep - bias[holder]);
        if (lead < window && !tether?.holds(cell)) visit(cell, holder, rival[cell], lead);
      }
    }
  }

  /**
   * Gives each cell of the active tiles its phase and its gap. `raise` is added to the bias of bids already made.
   * A phase with an entry in `refuge` keeps that cell.
   */
  settle(raise?: Float64Array, refuge?: Int32Array): void {
    const { tether } = this;
    const deep = -INSIDE_SLOPE * this.band;
    const { active, lattice, counts } = this.territory;
    const [phase, gap] = [this.territory.phase.view, this.territory.gap.view];
    const [rival, bids, bias] = [this.rival.view, this.bids.view, this.bias.view];
    for (let at = 0; raise && at < raise.length; at++) bias[at] += raise[at];
    // A phase that made no bid is a band away, or else holds the cell and all around it.
    const absent = this.band + deep - (raise ? bias.reduce((most, value) => Math.max(most, value)) : 0);
    const plain = !raise && !tether;
    const hair = 1e-6 * lattice.finest;
    for (let tile = 0; tile < lattice.tiles; tile++) {
      if (!active[tile]) continue;
      for (let cell = tile * CELLS, at = 3 * cell, end = cell + CELLS; cell < end; cell++, at++) {
        // Most cells are plain: both sides bid, and the holder leads.
        const margin = bids[at + BEST] - bids[at + OWN];
        if (plain && margin > hair && margin < Infinity) {
          gap[cell] = margin;
          continue;
        }
        const holder = phase[cell];
        if (holder === NOBODY) continue;
        const own = bids[at + OWN] < Infinity ? bids[at + OWN] - (raise ? raise[holder] : 0) : deep - bias[holder];
        const contested = bids[at + BEST] < Infinity;
        const best = contested ? bids[at + BEST] - (raise ? raise[rival[cell]] : 0) : absent;
        const lead = tether ? tether.bound(cell, holder, best - own) : best - own;
        if (lead >= 0 || !contested || refuge?.[holder] === cell) {
          gap[cell] = Math.max(hair, lead);
        } else {
          gap[cell] = Math.max(hair, Math.min(-lead, bids[at + NEXT] - best));
          phase[cell] = rival[cell];
          counts[holder]--;
          counts[rival[cell]]++;
        }
      }
      bids.fill(Infinity, 3 * tile * CELLS, 3 * (tile + 1) * CELLS);
    }
  }
}
