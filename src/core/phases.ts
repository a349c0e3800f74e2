import type { Box } from "../grid/box.js";
import type { TypedArray } from "../grid/grid.js";
import { forEachFaceRange } from "../grid/lines.js";
import { arrayLike, type Label } from "../grid/region.js";

export type PhaseArray = Uint8Array | Uint16Array | Int32Array;

/** The phase of the background, whether or not a cell has it. */
export const BACKGROUND = 0;

/** A map of labels in which each is known by a small number, its phase: 0 for the background, then in order. */
export interface PhaseMap {
  readonly box: Box;
  readonly phases: PhaseArray;
  /** The label of each phase. */
  readonly labels: readonly Label[];
  /**
   * How far each cell's probability lies from ½, where the map was cut from probabilities. A wall crosses the line between
   * two cells in the ratio of their margins.
   */
  readonly margins?: Float32Array;
}

/** The labels of the phases, for all the labels that some arrays hold. */
export function labelsIn(...arrays: TypedArray[]): Label[] {
  const found = new Set<Label>();
  for (const data of arrays) {
    let last = data[0];
    found.add(idOf(last));
    for (let cell = 1; cell < data.length; cell++) {
      if (data[cell] === last) continue;
      last = data[cell];
      found.add(idOf(last));
    }
  }
  found.delete(0);
  return [0, ...[...found].sort((one, other) => (one < other ? -1 : 1))];
}

/** A label as results name it: a number, unless it is a 64-bit id that no number equals. */
export function idOf(label: Label): Label {
  return typeof label === "bigint" && Number.isSafeInteger(Number(label)) ? Number(label) : label;
}

export function phaseArray(phases: number, cells: number): PhaseArray {
  return new (phases <= 2 ** 8 ? Uint8Array : phases <= 2 ** 16 ? Uint16Array : Int32Array)(cells);
}

export function phasesOf(data: TypedArray, labels: readonly Label[]): PhaseArray {
  const phaseOf = new Map(labels.map((label, phase) => [label, phase]));
  const phases = phaseArray(labels.length, data.length);
  for (let from = 0, to = 1; from < data.length; from = to++) {
    const label = data[from];
    while (to < data.length && data[to] === label) to++;
    const phase = phaseOf.get(idOf(label)) ?? BACKGROUND;
    if (phase !== BACKGROUND) for (let cell = from; cell < to; cell++) phases[cell] = phase;
  }
  return phases;
}

/** The label of each cell, in an array of the type of `like`. */
export function labelsOf<T extends TypedArray>({ phases, labels }: Omit<PhaseMap, "box">, like: T): T {
  const table = arrayLike(like, labels.length);
  for (const [phase, label] of labels.entries()) table[phase] = typeof table[0] === "bigint" ? BigInt(label) : label;
  const data = arrayLike(like, phases.length);
  for (let cell = 0; cell < phases.length; cell++) if (phases[cell] !== BACKGROUND) data[cell] = table[phases[cell]];
  return data;
}

/** How many cell faces lie between unequal values. Time and memory follow this number. */
export function countFaces(data: TypedArray, { shape, periodic }: Box): number {
  let faces = 0;
  for (const axis of shape.keys()) {
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      let found = 0;
      for (let cell = from; cell < to; cell++) if (data[cell] !== data[cell + offset]) found++;
      faces += found;
    });
  }
  return faces;
}

export function countCells({ phases, labels }: Omit<PhaseMap, "box">): Float64Array {
  const counts = new Float64Array(labels.length);
  for (let from = 0, to = 1; from < phases.length; from = to++) {
    const phase = phases[from];
    while (to < phases.length && phases[to] === phase) to++;
    counts[phase] += to - from;
  }
  return counts;
}
