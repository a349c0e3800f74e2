import { isBigIntArray } from "../core/check.js";
import { describe, FlowError } from "../core/errors.js";
import type { TypedArray } from "../core/grid.js";
import { arrayLike, type Label } from "../core/region.js";

/** A label as results name it: a number, unless it is a 64-bit id that no number equals. */
export function idOf(label: Label): Label {
  return typeof label === "bigint" && Number.isSafeInteger(Number(label)) ? Number(label) : label;
}

/** A label from its digits. */
export function labelIn(text: string): Label {
  return /^[+-]?\d+$/.test(text) ? idOf(BigInt(text)) : Number(text);
}

/** A label as JSON can hold it: a 64-bit id that no number equals is a string of digits. */
export function inJson(label: Label): number | string {
  const id = idOf(label);
  return typeof id === "bigint" ? String(id) : id;
}

/** A label as an array of that type holds it. */
export function storedAs(label: Label, like: TypedArray): never {
  return (isBigIntArray(like) ? BigInt(label) : Number(label)) as never;
}

/** The user's labels, each known by a small number: its phase. */
export class LabelTable {
  private readonly phaseOfLabel = new Map<Label, number>();

  /** `labels` has the label of each phase, as `idOf` names it. */
  constructor(readonly labels: readonly Label[]) {
    for (const [phase, label] of labels.entries()) this.phaseOfLabel.set(label, phase);
  }

  /** The distinct labels of some lists or arrays of cells, ascending. `first` is phase 0, whether or not they hold it. */
  static of(lists: readonly ArrayLike<Label>[], first?: Label): LabelTable {
    const found = new Set<Label>();
    for (const list of lists) {
      for (let at = 0; at < list.length; at++) if (at === 0 || list[at] !== list[at - 1]) found.add(idOf(list[at]));
    }
    if (first !== undefined) found.delete(idOf(first));
    const sorted = [...found].sort((one, other) => (one < other ? -1 : 1));
    return new LabelTable(first === undefined ? sorted : [idOf(first), ...sorted]);
  }

  get count(): number {
    return this.labels.length;
  }

  /** The phase of a label, or −1 if the table lacks it. */
  phaseOf(label: Label): number {
    return this.phaseOfLabel.get(idOf(label)) ?? -1;
  }

  /** The phases of the labels that an option names. One that no cell has is most likely a slip. */
  phasesNamed(option: string, list: readonly Label[]): number[] {
    return list.map((label) => {
      if (this.phaseOf(label) >= 0) return this.phaseOf(label);
      const found = `the labels are ${describe(this.labels.slice(1))}`;
      throw new FlowError("INVALID_OPTION", `${option} names the label ${label}, which no cell has; ${found}`);
    });
  }

  /** Writes the phase of each id into `phases`. */
  toPhases<P extends Uint8Array | Uint16Array | Int32Array>(ids: TypedArray, phases: P): P {
    for (let at = 0; at < ids.length; at++) {
      phases[at] = at > 0 && ids[at] === ids[at - 1] ? phases[at - 1] : this.phaseOf(ids[at]);
    }
    return phases;
  }

  /** The label of each phase, in an array of the type of `like`. */
  idsLike<T extends TypedArray>(like: T): T {
    const ids = arrayLike(like, this.count);
    const isWide = typeof ids[0] === "bigint";
    for (const [phase, label] of this.labels.entries()) {
      if (!Number.isNaN(label)) ids[phase] = isWide ? BigInt(label) : label;
    }
    return ids;
  }

  /** What is known of some phases, by their labels. */
  byLabel<V>(byPhase: Iterable<readonly [number, V]>): Map<Label, V> {
    return new Map(Array.from(byPhase, ([phase, value]) => [this.labels[phase], value]));
  }
}
