/** The steps that give whole bodies another phase. They see only the graph of the bodies, so blocks share them. */
import { BACKGROUND } from "../labels/phases.js";
import { Adjacency, type BodyGraph } from "./body-graph.js";
import type { CleaningOptions } from "./options.js";

export interface BodyStep {
  name: "minVolume" | "keepLargest" | "fillHoles";
  /** The phase of each body afterwards. A phase that is `locked` neither loses a cell nor gains one. */
  phasesOf(graph: BodyGraph, locked: Uint8Array): Int32Array;
}

/** A spacing that was stored in single precision must not make a body smaller than its nominal volume. */
const ROUNDING = 1e-6;

/** The steps that some options ask for, in their order. */
export function bodyStepsOf({ minVolume, keepLargest, fillHoles }: CleaningOptions, cellVolume: number): BodyStep[] {
  const steps: BodyStep[] = [];
  if (minVolume) {
    const least = (minVolume / cellVolume) * (1 - ROUNDING);
    const phasesOf: BodyStep["phasesOf"] = (graph, locked) =>
      without(graph, locked, (body) => graph.cells[body] < least);
    steps.push({ name: "minVolume", phasesOf });
  }
  if (keepLargest) steps.push({ name: "keepLargest", phasesOf: withLargestOnly });
  if (fillHoles) steps.push({ name: "fillHoles", phasesOf: withoutHoles });
  return steps;
}

/** How many bodies a step changes, and how many cells they have. */
export function tallyOf({ phases, cells }: BodyGraph, after: Int32Array): { bodies: number; cells: number } {
  const tally = { bodies: 0, cells: 0 };
  for (let body = 0; body < phases.length; body++) {
    if (after[body] === phases[body]) continue;
    tally.bodies++;
    tally.cells += cells[body];
  }
  return tally;
}

/** Of equal bodies the first stays. */
function withLargestOnly(graph: BodyGraph, locked: Uint8Array): Int32Array {
  const { phases, cells } = graph;
  const largest = new Int32Array(locked.length).fill(-1);
  for (const [body, phase] of phases.entries()) {
    if (largest[phase] < 0 || cells[body] > cells[largest[phase]]) largest[phase] = body;
  }
  return without(graph, locked, (body) => largest[phases[body]] !== body);
}

const UNDECIDED = -1;

/**
 * Takes bodies of labels away. One that touches the background becomes background. One that lies among labels goes to the
 * label with which it shares most faces, so that it leaves no hole. Clusters of such bodies are decided from the outside in.
 */
function without(graph: BodyGraph, locked: Uint8Array, goes: (body: number) => boolean): Int32Array {
  const adjacency = new Adjacency(graph);
  const { starts } = adjacency;
  const after = graph.phases.map((phase, body) =>
    phase !== BACKGROUND && !locked[phase] && goes(body) ? UNDECIDED : phase,
  );
  const faces = new Float64Array(locked.length);
  const takerOf = (body: number): number => {
    let best = UNDECIDED;
    for (let k = starts[body]; k < starts[body + 1]; k++) {
      const phase = after[adjacency.bodyAt(k)];
      if (phase === UNDECIDED || locked[phase]) continue;
      faces[phase] += phase === BACKGROUND ? Infinity : adjacency.facesAt(k);
      if (best === UNDECIDED || faces[phase] > faces[best] || (faces[phase] === faces[best] && phase < best))
        best = phase;
    }
    for (let k = starts[body]; k < starts[body + 1]; k++) faces[Math.max(0, after[adjacency.bodyAt(k)])] = 0;
    return best;
  };

  let front = after.map((_, body) => body).filter((body) => after[body] === UNDECIDED);
  const queuedIn = new Int32Array(after.length);
  for (let round = 1; front.length > 0; round++) {
    const takers = front.map(takerOf);
    for (const [k, body] of front.entries()) after[body] = takers[k];
    const next: number[] = [];
    for (const body of front) {
      for (let k = starts[body]; after[body] !== UNDECIDED && k < starts[body + 1]; k++) {
        const other = adjacency.bodyAt(k);
        if (after[other] !== UNDECIDED || queuedIn[other] === round) continue;
        queuedIn[other] = round;
        next.push(other);
      }
    }
    front = Int32Array.from(next);
  }
  const lastResort = (body: number): number => (locked[BACKGROUND] ? graph.phases[body] : BACKGROUND);
  return after.map((phase, body) => (phase === UNDECIDED ? lastResort(body) : phase));
}

/**
 * A label encloses a body of the background that it touches if every way out leads through it, whatever else lies
 * within. So it is a cut vertex of the graph, and one depth-first search from the outside finds them all (Hopcroft and
 * Tarjan, 1973).
 */
function withoutHoles(graph: BodyGraph, locked: Uint8Array): Int32Array {
  const { phases, isOutermost } = graph;
  const after = phases.slice();
  if (locked[BACKGROUND]) return after;
  const adjacency = new Adjacency(graph);
  const { starts } = adjacency;
  // Bodies are numbered from 1 as the search enters them; the outside is 0. `lowest` is the least number that a subtree touches.
  const [entered, lowest, parents, order] = [0, 1, 2, 3].map(() => new Int32Array(phases.length));
  const cursors = starts.slice();
  let count = 0;
  const enter = (body: number, parent: number): number => {
    order[count++] = body;
    entered[body] = count;
    lowest[body] = isOutermost[body] ? 0 : count;
    parents[body] = parent;
    return body;
  };
  for (let root = 0; root < phases.length; root++) {
    if (!isOutermost[root] || entered[root]) continue;
    for (let body = enter(root, -1); body >= 0; ) {
      if (cursors[body] < starts[body + 1]) {
        const other = adjacency.bodyAt(cursors[body]++);
        if (entered[other]) lowest[body] = Math.min(lowest[body], entered[other]);
        else body = enter(other, body);
      } else {
        const parent = parents[body];
        if (parent >= 0) lowest[parent] = Math.min(lowest[parent], lowest[body]);
        body = parent;
      }
    }
  }

  // The innermost body around each is its parent, if its subtree reaches no higher, and else its parent's.
  const around = new Int32Array(phases.length).fill(-1);
  for (const body of order.subarray(0, count)) {
    const parent = parents[body];
    if (parent >= 0) around[body] = lowest[body] >= entered[parent] ? parent : around[parent];
    if (phases[body] !== BACKGROUND || isOutermost[body]) continue;
    const touched = Array.from({ length: starts[body + 1] - starts[body] }, (_, k) =>
      adjacency.bodyAt(starts[body] + k),
    );
    // On a line it takes two bodies to enclose a third.
    const isAmongOne = touched.every((other) => phases[other] === phases[touched[0]]);
    const encloser = isAmongOne ? touched[0] : around[body];
    if (touched.includes(encloser) && !locked[phases[encloser]]) after[body] = phases[encloser];
  }
  return after;
}
