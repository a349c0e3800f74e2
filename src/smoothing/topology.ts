import { type Box, locate } from "../core/box.js";
import { stridesOf } from "../core/grid.js";
import { BACKGROUND, type PhaseArray } from "../labels/phases.js";
import { offsetsAround } from "../labels/runs.js";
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
  private readonly offsets: number[][];
  private readonly jumps: Int32Array;
  private readonly strides: readonly number[];
  /** Each neighbour's distance in steps along the axes, and the neighbours that it touches in any way and by a face. */
  private readonly steps: number[];
  private readonly touching: number[][];
  private readonly facing: number[][];
  private readonly margins: readonly number[];
  private readonly place: Int32Array;
  private readonly window?: Window;
  private readonly around: Int32Array;
  private readonly waiting: Uint8Array;
  private readonly stack: Int32Array;
  /** The same few patterns come again and again, so the parts of the latest are kept by a hash. */
  private readonly keys = new Int32Array(2 ** 16);
  private readonly counts = new Uint8Array(2 ** 16);

  constructor(
    private readonly phases: PhaseArray,
    private readonly box: Box,
    radius: number,
  ) {
    if (box.shape.length <= 3) this.window = new Window(phases, box, radius);
    this.strides = stridesOf(box.shape);
    const all = offsetsAround(box.shape);
    this.offsets = all.filter((offset) => offset.some(Boolean));
    const { offsets } = this;
    const indexOf = new Map(offsets.map((offset, index) => [String(offset), index]));
    const reachedBy = (moves: readonly number[][]): number[][] =>
      offsets.map((offset) => moves.flatMap((move) => indexOf.get(String(offset.map((at, k) => at + move[k]))) ?? []));
    this.jumps = Int32Array.from(offsets, (offset) =>
      offset.reduce((sum, at, axis) => sum + at * this.strides[axis], 0),
    );
    this.steps = offsets.map((offset) => offset.filter(Boolean).length);
    this.facing = reachedBy(offsets.filter((_, index) => this.steps[index] === 1));
    // Beyond three axes there are too many ways to touch. To count fewer can only forbid a change.
    this.touching = box.shape.length <= 3 ? reachedBy(offsets) : this.facing;
    this.margins = box.shape.map(() => 1);
    this.place = new Int32Array(box.shape.length);
    this.around = new Int32Array(offsets.length);
    this.waiting = new Uint8Array(offsets.length);
    this.stack = new Int32Array(offsets.length);
  }

  allows(cell: number, from: number, to: number): boolean {
    this.look(cell);
    // A label's cell that hangs on by an edge or a corner may go, or be joined more firmly. The background's may not.
    const hasFace = (phase: number): boolean => this.parts(phase, true, true) > 0;
    if (!hasFace(to) || this.parts(from, true, false) === 0 || (from === BACKGROUND && !hasFace(from))) return false;
    const holds = (phase: number, has: boolean, byFaces: boolean): boolean =>
      this.parts(phase, has, byFaces) <= 1 || this.window?.connects(cell, phase, has, byFaces) === true;
    const isSimple = (phase: number): boolean => holds(phase, true, false) && holds(phase, false, true);
    if (!holds(from, true, true) || (to === BACKGROUND && !holds(to, true, true))) return false;
    if (!isSimple(from) || !isSimple(to)) return false;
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

  private look(cell: number): void {
    const { phases, around, jumps, strides, offsets, place } = this;
    const { shape, periodic } = this.box;
    if (locate(cell, shape, this.margins, place)) {
      for (let at = 0; at < around.length; at++) around[at] = phases[cell + jumps[at]];
      return;
    }
    for (const [at, offset] of offsets.entries()) {
      let other = 0;
      for (const [axis, length] of shape.entries()) {
        const index = place[axis] + offset[axis];
        other += periodic || (index >= 0 && index < length) ? ((index + length) % length) * strides[axis] : Infinity;
      }
      around[at] = other < Infinity ? phases[other] : ABSENT;
    }
  }
}
