import { positionOf, stridesOf } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import type { Bodies, Runs } from "../labels/runs.js";

/** The bodies of a map, in the order of their first cells, and which of them share faces. Blocks can make one too. */
export interface BodyGraph {
  readonly phases: Int32Array;
  readonly cells: ArrayLike<number>;
  /** Triples: two bodies, and a count of faces that they share. A pair may stand several times. */
  readonly contacts: Int32Array;
  /** For each body, whether it reaches out of the box, so that nothing encloses it. */
  readonly isOutermost: Uint8Array;
}

export function bodyGraphOf(runs: Runs, bodies: Bodies): BodyGraph {
  const { phases, cells, ofRun } = bodies;
  const isOutermost = runs.box.periodic ? bodiesAround(runs, bodies) : bodiesAtWalls(runs, ofRun, phases.length);
  return { phases, cells, contacts: contactsOf(runs, ofRun, phases.length), isOutermost };
}

/** The contacts between runs that have different numbers, of which there are `count`, across some axes. */
export function contactsOf(
  runs: Runs,
  numbers: Int32Array,
  count: number,
  axes = [...runs.box.shape.keys()],
): Int32Array {
  const contacts = new Growing(Int32Array);
  // Most bodies touch one other, so each remembers its last contact, as the index after it.
  const latest = new Int32Array(count);
  for (const axis of axes) {
    runs.forEachFace(axis, (from, to, offset) => {
      const [one, other] = [numbers[runs.runAt(from)], numbers[runs.runAt(from + offset)]];
      const [low, high] = one < other ? [one, other] : [other, one];
      if (latest[high] === 0 || contacts.values[latest[high] - 3] !== low) {
        contacts.push(low);
        contacts.push(high);
        contacts.push(0);
        latest[high] = contacts.length;
      }
      contacts.values[latest[high] - 1] += to - from;
    });
  }
  return contacts.filled;
}

/** `isWall` says which sides of the box are walls: by default all, but for those of an axis of one cell. */
export function bodiesAtWalls(
  { box: { shape }, rows }: Runs,
  ofRun: Int32Array,
  count: number,
  isWall: (axis: number, side: 0 | 1) => boolean = (axis) => shape[axis] > 1,
): Uint8Array {
  const atWall = new Uint8Array(count);
  const last = shape.length - 1;
  const strides = stridesOf(shape.slice(0, last));
  for (let row = 0; row + 1 < rows.length; row++) {
    if (isWall(last, 0)) atWall[ofRun[rows[row]]] = 1;
    if (isWall(last, 1)) atWall[ofRun[rows[row + 1] - 1]] = 1;
    const liesOnWall = strides.some((stride, axis) => {
      const index = Math.floor(row / stride) % shape[axis];
      return (index === 0 && isWall(axis, 0)) || (index === shape[axis] - 1 && isWall(axis, 1));
    });
    for (let run = rows[row]; liesOnWall && run < rows[row + 1]; run++) atWall[ofRun[run]] = 1;
  }
  return atWall;
}

/** Between periodic walls: the bodies that have cells at every index of some axis, or failing these the largest. */
function bodiesAround(runs: Runs, bodies: Bodies): Uint8Array {
  const { shape } = runs.box;
  const atWall = bodiesAtWalls(runs, bodies.ofRun, bodies.phases.length);
  const shadows = new Map<number, Uint8Array[]>();
  for (const [run, body] of bodies.ofRun.entries()) {
    if (!atWall[body]) continue;
    const shadow = shadows.get(body) ?? shape.map((length) => new Uint8Array(length));
    shadows.set(body, shadow);
    for (const [axis, index] of positionOf(runs.starts[run], shape).entries()) {
      shadow[axis].fill(1, index, index + (axis === shape.length - 1 ? runs.lengthOf(run) : 1));
    }
  }
  const isAround = new Uint8Array(atWall.length);
  for (const [body, shadow] of shadows) isAround[body] = Number(shadow.some((on) => on.length > 1 && !on.includes(0)));
  if (!isAround.includes(1)) isAround[bodies.cells.indexOf(bodies.cells.reduce((a, b) => Math.max(a, b)))] = 1;
  return isAround;
}

/** The contacts of body b are `contactAt[starts[b]]` up to `starts[b + 1]`, each as the place of the other body in `contacts`. */
export class Adjacency {
  readonly starts: Int32Array;
  private readonly contactAt: Int32Array;
  private readonly contacts: Int32Array;

  constructor({ phases, contacts }: BodyGraph) {
    this.contacts = contacts;
    const starts = new Int32Array(phases.length + 2);
    for (let at = 0; at < contacts.length; at++) if (at % 3 < 2) starts[contacts[at] + 2]++;
    for (let body = 2; body < starts.length; body++) starts[body] += starts[body - 1];
    this.contactAt = new Int32Array((2 * contacts.length) / 3);
    for (let at = 0; at < contacts.length; at += 3) {
      this.contactAt[starts[contacts[at] + 1]++] = at + 1;
      this.contactAt[starts[contacts[at + 1] + 1]++] = at;
    }
    this.starts = starts;
  }

  bodyAt(k: number): number {
    return this.contacts[this.contactAt[k]];
  }

  facesAt(k: number): number {
    return this.contacts[this.contactAt[k] - (this.contactAt[k] % 3) + 2];
  }
}
