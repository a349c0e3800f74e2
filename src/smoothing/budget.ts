/** The volume budget: each account's count of cells stays within bounds, and the cheapest boundary moves bring it back. */
import type { Rules } from "./settings.js";

/** By what share of its cells a count may differ from what it was. To insist on every cell would emboss flat faces. */
const VOLUME_SLACK = 0.005;

/** So many cells are to go from one account to another. */
export interface Quota {
  from: number;
  to: number;
  cells: number;
}

/**
 * The histograms of the gains of the moves that are open in a block. Each bin has four numbers: the accounts that its moves
 * go from and to, its level of gain, and its count.
 */
export type Offers = Int32Array;

/** The bins of all blocks from one account to another, the best last. */
interface Route {
  readonly from: number;
  readonly to: number;
  readonly bins: { block: number; level: number; cells: number }[];
}

const bestOf = ({ bins }: Route) => bins[bins.length - 1];

export class VolumeBudget {
  /** By how many cells each account differs from what it had, and by how many it may. */
  readonly growth: Float64Array;
  private readonly slack: Float64Array;

  constructor(sizes: Float64Array, { keeps }: Rules) {
    this.slack = sizes.map((cells) => (keeps === "nothing" ? Infinity : Math.floor(VOLUME_SLACK * cells)));
    this.growth = new Float64Array(sizes.length);
  }

  /** By how many cells an account lies outside its bounds. */
  overrun(account: number, growth = this.growth): number {
    return Math.max(0, Math.abs(growth[account]) - this.slack[account]);
  }

  /** The accounts that lie outside their bounds. */
  get exceeded(): number[] {
    return [...this.slack.keys()].filter((account) => this.overrun(account) > 0);
  }

  /**
   * The quotas of each block that would bring the counts within their bounds, as far as the offers go. An account passes cells
   * along the shortest chain of walls to one that has room for them, or gets them from it, and of such chains along the best.
   */
  quotas(offers: ReadonlyMap<number, Offers>, isOpen: (block: number, from: number, to: number) => boolean) {
    const [planned, { slack }] = [this.growth.slice(), this];
    const routesOf = routesIn(offers, slack.length, isOpen);
    const quotas = new Map<number, Map<Route, Quota>>();
    // A search that fails has shown that none of the accounts that it met leads to room. No later one enters them.
    const deadEnds = { giving: new Set<number>(), taking: new Set<number>() };
    const chainFrom = (start: number, sign: number): { chain: Route[]; room: number } | undefined => {
      const dead = sign > 0 ? deadEnds.giving : deadEnds.taking;
      const chains = new Map<number, Route[]>([[start, []]]);
      for (const [account, chain] of chains) {
        const ways = routesOf(account).filter((way) => way.bins.length > 0 && (way.from === account) === sign > 0);
        ways.sort((one, other) => bestOf(other).level - bestOf(one).level || one.from + one.to - other.from - other.to);
        for (const way of ways) {
          const next = way.from + way.to - account;
          const room = slack[next] - sign * planned[next];
          if (room > 0) return { chain: [...chain, way], room };
          if (!chains.has(next) && !dead.has(next)) chains.set(next, [...chain, way]);
        }
      }
      for (const account of chains.keys()) dead.add(account);
      return undefined;
    };
    for (const account of this.exceeded) {
      while (this.overrun(account, planned) > 0) {
        const { chain, room } = chainFrom(account, Math.sign(planned[account])) ?? {};
        if (!chain || !room) break;
        const cells = Math.min(room, this.overrun(account, planned), ...chain.map((route) => bestOf(route).cells));
        for (const route of chain) {
          const [{ from, to }, bin] = [route, bestOf(route)];
          const own = quotas.get(bin.block) ?? new Map<Route, Quota>();
          quotas.set(bin.block, own.set(route, { from, to, cells: cells + (own.get(route)?.cells ?? 0) }));
          planned[from] -= cells;
          planned[to] += cells;
          bin.cells -= cells;
          if (bin.cells === 0) route.bins.pop();
        }
      }
    }
    return new Map(Array.from(quotas, ([block, own]) => [block, [...own.values()]]));
  }
}

/** Finds the routes from and to an account. Few are ever asked for, so each is put together only then. */
function routesIn(
  offers: ReadonlyMap<number, Offers>,
  accounts: number,
  isOpen: (block: number, from: number, to: number) => boolean,
): (account: number) => Route[] {
  // For each account, the block and the first bin of each of its histograms.
  const places = new Array<number[] | undefined>(accounts);
  for (const [block, bins] of offers) {
    for (let at = 0; at < bins.length; at += 4) {
      if (bins[at] === bins[at - 4] && bins[at + 1] === bins[at - 3]) continue;
      for (const account of [bins[at], bins[at + 1]]) {
        places[account] ??= [];
        places[account].push(block, at);
      }
    }
  }
  const found = new Map<number, Route[]>();
  return (account) => {
    const known = found.get(account);
    if (known) return known;
    const routes = new Map<number, Route>();
    for (let k = 0, own = places[account] ?? []; k < own.length; k += 2) {
      const [block, first, bins] = [own[k], own[k + 1], offers.get(own[k]) as Offers];
      const [from, to] = [bins[first], bins[first + 1]];
      if (!isOpen(block, from, to)) continue;
      const shared = found.get(from + to - account)?.find((route) => route.from === from && route.to === to);
      const route = shared ?? routes.get(from * accounts + to) ?? { from, to, bins: [] };
      routes.set(from * accounts + to, route);
      for (let at = first; !shared && bins[at] === from && bins[at + 1] === to; at += 4)
        route.bins.push({ block, level: bins[at + 2], cells: bins[at + 3] });
    }
    for (const { bins } of routes.values()) bins.sort((a, b) => a.level - b.level || b.block - a.block);
    found.set(account, [...routes.values()]);
    return [...routes.values()];
  };
}
