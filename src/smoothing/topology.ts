import { Neighbourhood, offsetsAround } from "../labels/neighbourhood.js";
import { BACKGROUND } from "../labels/phases.js";
import type { ChangingMap } from "./shift-bound.js";
import { Window } from "./window.js";

/** The phase of a neighbour beyond a wall. */
const ABSENT = -1;
/** So many neighbours fit in the key of a pattern. */
const KEY_BITS = 26;

/**
 * Tells from the 3ᴺ cells around a cell whether it can change its phase without changing the topology: whether it is a
 * simple point (Bertrand and Malandain, 1994) of the phase that it leaves and of the one that it joins. That is asked under
 * both kinds of connection, since programs differ on whether cells that touch at an edge or a corner are joined.
 *
 * Noise leaves handles and tunnels of a cell or two, which must not stay. So parts that are joined a little further off, within
 * the radius, count as one.
 */
export class Topology {
  private readonly neighbours: Neighbourhood;
  /** Each neighbour's distance in steps along the axes, and the neighbours that it touches in any way and by a face. */
  private readonly steps: number[];
  private readonly touching: number[][];
  private readonly facing: number[][];
  private readonly window?: Window;
  private readonly around: Int32Array;
  private readonly waiting: Uint8Array;
  private readonly stack: Int32Array;
  /** The same few patterns come again and again, so the parts of the latest are kept by a hash. */
  private readonly keys = new Int32Array(2 ** 16);
  private readonly counts = new Uint8Array(2 ** 16);

  constructor(
    private readonly map: ChangingMap,
    radius: number,
  ) {
    const { box } = map;
    if (box.shape.length <= 3) this.window = new Window(map, radius);
    const offsets = offsetsAround(box.shape).filter((offset) => offset.some(Boolean));
    this.neighbours = new Neighbourhood(box, offsets);
    const indexOf = new Map(offsets.map((offset, index) => [String(offset), index]));
    const reachedBy = (moves: readonly number[][]): number[][] =>
      offsets.map((offset) => moves.flatMap((move) => indexOf.get(String(offset.map((at, k) => at + move[k]))) ?? []));
    this.steps = offsets.map((offset) => offset.filter(Boolean).length);
    this.facing = reachedBy(offsets.filter((_, index) => this.steps[index] === 1));
    // Beyond three axes there are too many ways to touch. To count fewer can only forbid a change.
    this.touching = box.shape.length <= 3 ? reachedBy(offsets) : this.facing;
    this.around = new Int32Array(offsets.length);
    this.waiting = new Uint8Array(offsets.length);
    this.stack = new Int32Array(offsets.length);
  }

  allows(cell: number, from: number, to: number): boolean {
    const cells = this.neighbours.around(cell);
    for (let at = 0; at < cells.length; at++) this.around[at] = cells[at] < 0 ? ABSENT : this.map.phaseAt(cells[at]);
    // A body keeps one of its own cells, or a small one could wander off.
    let stays = this.map.hasChanged(cell);
    for (let at = 0; at < cells.length && !stays; at++)
      stays =
        this.around[at] === from && (from !== BACKGROUND || this.steps[at] === 1) && !this.map.hasChanged(cells[at]);
    if (!stays) return false;
    // A label's cell that hangs on by an edge or a corner may go, or be joined more firmly. The background's may not.
    const hasFace = (phase: number): boolean => this.parts(phase, true, true) > 0;
    if (!hasFace(to) || this.parts(from, true, false) === 0 || (from === BACKGROUND && !hasFace(from))) return false;
    // Parts that the move separates may be joined further off. Parts that it joins must be one, or it would make a handle.
    const staysOne = (phase: number, has: boolean, byFaces: boolean): boolean =>
      this.parts(phase, has, byFaces) <= 1 || this.window?.connects(cell, phase, has, byFaces) === true;
    if (this.parts(to, true, false) > 1 || this.parts(from, false, true) > 1) return false;
    if (to === BACKGROUND && this.parts(to, true, true) > 1) return false;
    if (!staysOne(from, true, true) || !staysOne(from, true, false) || !staysOne(to, false, true)) return false;
    return (
      this.around.every((phase) => phase === from || phase === to || phase === ABSENT) || this.keepsContacts(from, to)
    );
  }

  /** No two labels come to touch that did not, and none that did are parted. */
  private keepsContacts(from: number, to: number): boolean {
    const { around, steps, facing } = this;
    if (Math.min(from, to) === BACKGROUND && this.parts(BACKGROUND, false, false) !== 1) return false;
    const touch = (one: number, other: number): boolean =>
      one === BACKGROUND ||
      around.some((phase, at) => phase === one && facing[at].some((near) => around[near] === other));
    return around.every(
      (phase, at) =>
        steps[at] > 1 ||
        phase <= BACKGROUND ||
        phase === from ||
        phase === to ||
        (touch(from, phase) && touch(to, phase)),
    );
  }

  /**
   * Into how many parts the neighbours fall that have a phase, or that lack it. By faces, only those count that reach a
   * face of the cell without passing a corner.
   */
  private parts(phase: number, has: boolean, byFaces: boolean): number {
    const { around } = this;
    if (around.length > KEY_BITS) return this.countParts(phase, has, byFaces);
    let key = Number(byFaces);
    for (let at = 0; at < around.length; at++)
      key = 2 * key + Number(around[at] !== ABSENT && (around[at] === phase) === has);
    const slot = Math.imul(key, 0x9e3779b1) >>> 16;
    if (this.keys[slot] !== key) {
      this.keys[slot] = key;
      this.counts[slot] = this.countParts(phase, has, byFaces);
    }
    return this.counts[slot];
  }

  private countParts(phase: number, has: boolean, byFaces: boolean): number {
    const { around, waiting, stack, steps } = this;
    const links = byFaces ? this.facing : this.touching;
    for (let at = 0; at < around.length; at++) {
      waiting[at] = around[at] !== ABSENT && (around[at] === phase) === has && (!byFaces || steps[at] <= 2) ? 1 : 0;
    }
    let parts = 0;
    for (let seed = 0; seed < around.length; seed++) {
      if (!waiting[seed] || (byFaces && steps[seed] > 1)) continue;
      parts++;
      waiting[seed] = 0;
      stack[0] = seed;
      for (let height = 1; height > 0; ) {
        const near = links[stack[--height]];
        for (let k = 0; k < near.length; k++) {
          if (!waiting[near[k]]) continue;
          waiting[near[k]] = 0;
          stack[height++] = near[k];
        }
      }
    }
    return parts;
  }
}
