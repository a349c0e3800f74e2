import type { Box } from "../box.js";
import { forEachFaceRange, neighboursIn } from "../lines.js";
import { Neighbourhood } from "./neighbourhood.js";

/** What the initial phases around a cell count for, beside the present ones. They recall where within it the edge lay. */
const MEMORY = 0.5;
/** How much a move is favoured that undoes a change: a corner that was there offends less than a new pimple. */
const HOMEWARD = 0.2;
/** The cost of a move that would leave a speck, away from the rest of its phase. */
const STRAY = 1;
/** Added to the cost of every move, so that of two chains of harmless moves the shorter wins. */
const LEAST_COST = 0.05;

export interface RestoreOptions {
  /** The share of its cells by which a phase may differ from what it was. */
  slack: number;
  /** How many cells phase 0 has outside the box. They count towards its slack. */
  beyond: number;
  /** Called only if there is something to restore. */
  findRule(): Rule;
}

/** Whether a cell may take a phase. It may always go back to its initial one. */
export type Rule = (cell: number, phase: number) => boolean;

/** The cells that could go from one phase to another. Once they are priced, the cheapest is last. */
interface Route {
  from: number;
  to: number;
  cells: number[];
  costs?: number[];
}

/**
 * Gives every phase back the number of cells that it had in `initial`, within the slack, by changing `phases` where
 * that shows least. A flow keeps volumes to sub-cell accuracy, but the count of whole cells is off where a shape is small,
 * thin or on thick slices, and a phase of a few cells may be lost altogether.
 *
 * A phase that lacks a cell takes one from a neighbour, which takes one from its own, up to a phase that can spare it:
 * the cheapest such chain, by Dijkstra's method. There always is one, since any cell may go back to its initial phase.
 * Returns whether anything was changed.
 */
export function restoreVolumes(phases: Int32Array, initial: Int32Array, box: Box, options: RestoreOptions): boolean {
  let count = 0;
  for (let cell = 0; cell < initial.length; cell++) count = Math.max(count, initial[cell] + 1);
  const [sizes, excess] = [new Int32Array(count), new Int32Array(count)];
  for (let cell = 0; cell < phases.length; cell++) {
    sizes[initial[cell]]++;
    if (phases[cell] === initial[cell]) continue;
    excess[phases[cell]]++;
    excess[initial[cell]]--;
  }
  sizes[0] += options.beyond;
  const slack = sizes.map((size) => Math.floor(options.slack * size));
  // The large phases go last: most of what they lack or have to spare is settled by then.
  const wrong = [...sizes.keys()].filter((phase) => Math.abs(excess[phase]) > slack[phase]);
  wrong.sort((one, other) => sizes[one] - sizes[other]);
  if (wrong.length === 0) return false;

  const market = new Market(phases, initial, box, count, options.findRule());
  for (const phase of wrong) {
    while (Math.abs(excess[phase]) > slack[phase]) {
      const sign = Math.sign(excess[phase]);
      const partner = market.trade(phase, sign > 0, (other) => sign * excess[other] < slack[other]);
      excess[phase] -= sign;
      excess[partner] += sign;
    }
  }
  return true;
}

class Market {
  /** For each phase, its routes by the phase at their other end. */
  private readonly exports: Map<number, Route>[];
  private readonly imports: Map<number, Route>[];
  private readonly neighbourhood: Neighbourhood;
  private readonly neighboursOf: (cell: number) => number[];
  /** The phases as the flow left them. Costs are read from here, so that they do not depend on when they are asked for. */
  private readonly flowed: Int32Array;

  constructor(
    private readonly phases: Int32Array,
    private readonly initial: Int32Array,
    box: Box,
    count: number,
    mayTake: Rule,
  ) {
    this.exports = Array.from({ length: count }, () => new Map());
    this.imports = Array.from({ length: count }, () => new Map());
    this.neighbourhood = new Neighbourhood(box);
    this.neighboursOf = neighboursIn(box);
    this.flowed = phases.slice();
    const offer = (cell: number, to: number): void => {
      if (to !== initial[cell] && mayTake(cell, to)) this.route(phases[cell], to).cells.push(cell);
    };
    for (const axis of box.shape.keys()) {
      forEachFaceRange(box.shape, axis, box.periodic, (from, to, offset) => {
        for (let cell = from; cell < to; cell++) {
          if (phases[cell] === phases[cell + offset]) continue;
          offer(cell, phases[cell + offset]);
          offer(cell + offset, phases[cell]);
        }
      });
    }
    for (let cell = 0; cell < phases.length; cell++) {
      if (phases[cell] !== initial[cell]) this.route(phases[cell], initial[cell]).cells.push(cell);
    }
  }

  /** Makes a phase give or take one cell, along the cheapest chain to a phase that is willing. Returns that phase. */
  trade(start: number, gives: boolean, isWilling: (phase: number) => boolean): number {
    const open = new Map<number, { cost: number; chain: Route[] }>([[start, { cost: 0, chain: [] }]]);
    const closed = new Set<number>();
    for (;;) {
      const [phase, { cost, chain }] = [...open].reduce((best, entry) => (entry[1].cost < best[1].cost ? entry : best));
      if (phase !== start && isWilling(phase)) {
        // The cells are picked first, since one move may put its cell on offer for the next.
        const cells = chain.map((route) => route.cells[route.cells.length - 1]);
        for (const [k, cell] of cells.entries()) this.move(cell, chain[k].to);
        return phase;
      }
      open.delete(phase);
      closed.add(phase);
      for (const [other, route] of (gives ? this.exports : this.imports)[phase]) {
        const total = closed.has(other) ? Infinity : cost + this.cheapest(route);
        if (total < (open.get(other)?.cost ?? Infinity)) open.set(other, { cost: total, chain: [...chain, route] });
      }
    }
  }

  private move(cell: number, to: number): void {
    this.phases[cell] = to;
    if (to === this.initial[cell]) return;
    const back = this.route(to, this.initial[cell]);
    // The way back stays open, as the last resort.
    back.cells.unshift(cell);
    back.costs?.unshift(2 * (1 + MEMORY) + STRAY);
  }

  private cheapest(route: Route): number {
    const costs = route.costs ?? this.price(route);
    while (costs.length > 0 && this.phases[route.cells[costs.length - 1]] !== route.from) {
      costs.pop();
      route.cells.pop();
    }
    return costs.at(-1) ?? Infinity;
  }

  /** A move costs the more, the more the old phase outweighs the new one around the cell. */
  private price(route: Route): number[] {
    const { from, to } = route;
    const priced = Array.from(new Set(route.cells), (cell) => {
      const lead = (phases: Int32Array): number => this.neighbourhood.lead(phases, cell, from, to);
      const against = lead(this.flowed) + MEMORY * lead(this.initial) + this.surcharge(cell, to);
      // Softplus: positive, as Dijkstra's method needs, and still in order where the new phase is ahead.
      return { cell, cost: LEAST_COST + Math.log1p(Math.exp(8 * against)) / 8 };
    });
    priced.sort((one, other) => other.cost - one.cost);
    route.cells = priced.map(({ cell }) => cell);
    route.costs = priced.map(({ cost }) => cost);
    return route.costs;
  }

  private surcharge(cell: number, to: number): number {
    if (to !== this.initial[cell]) return 0;
    return this.neighboursOf(cell).some((next) => this.flowed[next] === to) ? -HOMEWARD : STRAY;
  }

  private route(from: number, to: number): Route {
    let route = this.exports[from].get(to);
    if (!route) {
      route = { from, to, cells: [] };
      this.exports[from].set(to, route);
      this.imports[to].set(from, route);
    }
    return route;
  }
}
