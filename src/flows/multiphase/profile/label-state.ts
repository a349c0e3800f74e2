/** The `state` that a flow of labels hands to its caller, and takes back. It names labels by their ids. */
import { isTypedArray } from "../../../core/check.js";
import { describe, FlowError, mustBe } from "../../../core/errors.js";
import type { Grid, TypedArray } from "../../../core/grid.js";
import { type Check, expecting, isObject } from "../../../core/options.js";
import type { Label } from "../../../core/region.js";
import type { LabelHistory, LabelOptions, LabelState, Nucleus } from "../../types.js";
import type { LabelFlow } from "../flow.js";
import { A, AB, AC, B, BC, C, DEEP, NONE, type Slabs } from "./slabs.js";

const LABELS = ["holder", "second", "third"];
const DEPTHS = ["holderOverSecond", "holderOverThird", "secondOverThird"];
/** A state that lies between two steps also has the records of the last whole one, under this prefix. */
const LAST = "last ";
/** The labels that `keepVolume` and `maxShift` refer to. */
const FIRST = "first holder";

function isHistory(value: unknown): boolean {
  const { time, stepTime, ids, weights, nuclei, temperature, nucleation } = value as LabelHistory;
  return (
    [time, stepTime, temperature?.since, nucleation?.since].every(Number.isFinite) &&
    isTypedArray(ids) &&
    weights?.length === ids.length &&
    nuclei instanceof Map
  );
}

export const stateChecks: Record<string, Check> = {
  state: expecting("the state of an earlier result", (value) => {
    const { version, shape, cells, elapsed, history } = (isObject(value) ? value : {}) as Partial<LabelState>;
    const isKnown = version === 1 || (version === 2 && (!history || isHistory(history)));
    return isKnown && Array.isArray(shape) && isObject(cells) && Number.isFinite(elapsed);
  }),
  keepState: expecting("true or false", (value) => typeof value === "boolean"),
};

/** What a call takes over from those before it. */
export interface Resumption {
  /** The records to start from. An absent challenger has the holder's id. */
  readonly labels: TypedArray[];
  readonly depths: Float32Array[];
  /** The time and the reduced time that have passed since them. */
  readonly lag: number;
  readonly elapsed: number;
  /** The labels that constraints refer to, all that get a phase, and the largest id that was ever used. */
  readonly first: TypedArray;
  readonly ids?: TypedArray;
  readonly lastId?: Label;
  readonly weights?: Float64Array;
  /** Of the calls before: their time, and their nuclei up to those records. */
  readonly time: number;
  readonly nuclei: ReadonlyMap<Label, Nucleus>;
  /** Since when each of these options has been as it is, if the call before had it so. */
  readonly since: { temperature?: number; nucleation?: number };
}

/**
 * With the same labels and options, a flow goes on from its last whole step, and so takes the steps of one long call.
 * Otherwise it starts anew from where the boundaries stood, and cells that the caller relabelled have no past. So does it
 * from a state of version 1, whose steps were of another length.
 */
export function resumptionOf({ data, shape }: Grid, options: LabelOptions): Resumption | undefined {
  const { state } = options;
  if (!state) return undefined;
  if (String(state.shape) !== String(shape)) {
    throw mustBe("INVALID_OPTION", "state.shape", `that of the labels, ${describe(shape)}`, state.shape);
  }
  const planeOf = (name: string, type: string = data[Symbol.toStringTag]): TypedArray => {
    const plane = state.cells[name];
    if (plane?.[Symbol.toStringTag] === type && plane.length === data.length) return plane;
    throw new FlowError(
      "INVALID_OPTION",
      `state.cells[${describe(name)}] must be a ${type} of ${data.length} cells, got ${describe(plane)}`,
    );
  };
  const recordsOf = (prefix: string): Pick<Resumption, "labels" | "depths"> => ({
    labels: LABELS.map((name) => planeOf(prefix + name)),
    depths: DEPTHS.map((name) => planeOf(prefix + name, "Float32Array") as Float32Array),
  });
  const present = recordsOf("");
  const [holders] = present.labels;
  let same = 0;
  while (same < data.length && holders[same] === data[same]) same++;

  const { history, elapsed } = state;
  const sinceOf = (name: "temperature" | "nucleation"): number | undefined =>
    history?.[name].digest === digestOf(options[name]) ? history[name].since : undefined;
  const past = {
    time: history?.time ?? 0,
    since: { temperature: sinceOf("temperature"), nucleation: sinceOf("nucleation") },
  };
  if (history && same === data.length && state.material === digestOfSteps(options)) {
    const lag = history.time - history.stepTime;
    const last = LAST + LABELS[0] in state.cells ? recordsOf(LAST) : present;
    // Those that came after the last whole step will come again.
    const nuclei = new Map([...history.nuclei].filter(([, { time }]) => time <= history.stepTime));
    const ids = history.ids.subarray(0, history.ids.length - (history.nuclei.size - nuclei.size));
    const first = FIRST in state.cells ? planeOf(FIRST) : last.labels[0];
    const weights = history.weights.subarray(0, ids.length);
    return { ...past, ...last, lag, elapsed, first, ids, lastId: ids.at(-1), weights, nuclei };
  }
  const labels =
    same === data.length
      ? present.labels
      : present.labels.map((plane) =>
          (plane as Int32Array).map((id, cell) => (holders[cell] === data[cell] ? id : (data[cell] as number))),
        );
  const nuclei = history?.nuclei ?? new Map();
  return {
    ...past,
    labels,
    depths: present.depths,
    lag: 0,
    elapsed: 0,
    first: data,
    lastId: history?.ids.at(-1),
    nuclei,
  };
}

export function resume(slabs: Slabs, { ids }: LabelFlow, { labels, depths }: Resumption): void {
  const phases = new Int32Array(labels[0].length);
  for (const plane of [A, B, C]) {
    slabs.write(plane, ids.phases(labels[plane], phases));
    slabs.write(AB + plane, depths[plane]);
  }
  const { columns } = slabs;
  slabs.eachRow((integers, floats, row, firstCell) => {
    for (let at = row; at < row + columns; at++) {
      const [b, c] = [at + B * columns, at + C * columns];
      const [ab, ac, bc] = [at + AB * columns, at + AC * columns, at + BC * columns];
      if (!Number.isFinite(floats[ab] + floats[ac] + floats[bc]))
        throw new FlowError("INVALID_OPTION", "state is damaged: a depth is not finite");
      if (integers[b] === integers[at]) integers[b] = NONE;
      if (integers[c] === integers[at]) integers[c] = NONE;
      const cell = firstCell + at - row;
      if (labels[B][cell] === labels[A][cell] && labels[C][cell] === labels[A][cell])
        floats[ab] = floats[ac] = floats[bc] = DEEP;
    }
  });
}

/** What a run adds to its records for a state. Its times count from its own start. */
export interface Standing extends Pick<LabelHistory, "time" | "stepTime" | "weights" | "nuclei"> {
  readonly elapsed: number;
}

/** `last` is the partition at the last whole step, which `present` may be. `weights` has one for each phase in use. */
export function stateOf(
  { ids, lattice, options }: LabelFlow,
  present: Slabs,
  last: Slabs,
  { elapsed, time, stepTime, weights, nuclei }: Standing,
  before?: Resumption,
): LabelState {
  const cells: LabelState["cells"] = {};
  const add = (slabs: Slabs, prefix: string): void => {
    const holders = slabs.read(A, new Int32Array(lattice.cells));
    for (const plane of [A, B, C]) {
      const phases = slabs.read(plane, new Int32Array(lattice.cells));
      for (let cell = 0; cell < phases.length; cell++) if (phases[cell] === NONE) phases[cell] = holders[cell];
      cells[prefix + LABELS[plane]] = ids.labels(phases);
      cells[prefix + DEPTHS[plane]] = slabs.read(AB + plane, new Float32Array(lattice.cells));
    }
  };
  add(present, "");
  if (last !== present) add(last, LAST);
  if (options.keepVolume || options.maxShift !== undefined) cells[FIRST] = ids.labels(ids.phases());
  const start = before?.time ?? 0;
  const clockOf = (name: "temperature" | "nucleation") => ({
    digest: digestOf(options[name]),
    since: before?.since[name] ?? start,
  });
  const history = {
    time: start + time,
    stepTime: start + stepTime,
    ids: ids.sorted.slice(0, weights.length),
    weights,
    nuclei,
    temperature: clockOf("temperature"),
    nucleation: clockOf("nucleation"),
  };
  return { version: 2, shape: [...lattice.shape], material: digestOfSteps(options), elapsed, cells, history };
}

/** The options that decide a step. */
const DECISIVE = [
  ...["tension", "mobility", "orientations", "twins", "frozen", "energy", "timeStep", "keepVolume", "maxShift"],
  ...["temperature", "activationEnergy", "nucleation"],
] as (keyof LabelOptions)[];

function digestOfSteps(options: LabelOptions): number {
  return digestOf([options.boundary ?? "neumann", ...DECISIVE.map((name) => options[name])]);
}

/** A 32-bit hash (FNV-1a) of plain data. */
function digestOf(value: unknown): number {
  const hashOf = (words: Iterable<number>): number => {
    let hash = 0x811c9dc5;
    for (const word of words) hash = Math.imul(hash ^ word, 0x01000193);
    return hash;
  };
  const plain = (_: string, part: unknown): unknown => {
    if (ArrayBuffer.isView(part)) return hashOf(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    return part instanceof Map ? [...part] : typeof part === "bigint" ? String(part) : part;
  };
  return hashOf(new TextEncoder().encode(JSON.stringify([value], plain)));
}
