/** The `state` that a flow of labels hands to its caller, and takes back. It names labels by their ids. */
import { describe, FlowError, mustBe } from "../../../core/errors.js";
import type { Grid, TypedArray } from "../../../core/grid.js";
import { type Check, expecting, isObject } from "../../../core/options.js";
import type { LabelOptions, LabelState } from "../../types.js";
import type { LabelFlow } from "../flow.js";
import { A, AB, AC, B, BC, C, DEEP, NONE, type Slabs } from "./slabs.js";

const LABELS = ["holder", "second", "third"];
const DEPTHS = ["holderOverSecond", "holderOverThird", "secondOverThird"];
/** A state that lies between two steps also has the records of the last whole one, under this prefix. */
const LAST = "last ";

export const stateChecks: Record<string, Check> = {
  state: expecting("the state of an earlier result", (value) => {
    const { version, shape, cells, elapsed } = (isObject(value) ? value : {}) as Partial<LabelState>;
    return version === 1 && Array.isArray(shape) && isObject(cells) && Number.isFinite(elapsed);
  }),
  keepState: expecting("true or false", (value) => typeof value === "boolean"),
};

/** The records to start from, and how much of a step has passed since them. */
export interface Resumption {
  /** An absent challenger has the holder's id. */
  readonly labels: TypedArray[];
  readonly depths: Float32Array[];
  readonly elapsed: number;
}

/**
 * With the same labels and options, a flow goes on from its last whole step, and so takes the steps of one long call.
 * Otherwise it starts anew from where the boundaries stood, and cells that the caller relabelled have no past.
 */
export function resumptionOf({ data, shape }: Grid, options: LabelOptions): Resumption | undefined {
  const { state } = options;
  if (!state) return undefined;
  if (String(state.shape) !== String(shape)) {
    throw mustBe("INVALID_OPTION", "state.shape", `that of the labels, ${describe(shape)}`, state.shape);
  }
  const planeOf = (name: string, type: string): TypedArray => {
    const plane = state.cells[name];
    if (plane?.[Symbol.toStringTag] === type && plane.length === data.length) return plane;
    throw new FlowError(
      "INVALID_OPTION",
      `state.cells[${describe(name)}] must be a ${type} of ${data.length} cells, got ${describe(plane)}`,
    );
  };
  const recordsOf = (prefix: string): Omit<Resumption, "elapsed"> => ({
    labels: LABELS.map((name) => planeOf(prefix + name, data[Symbol.toStringTag])),
    depths: DEPTHS.map((name) => planeOf(prefix + name, "Float32Array") as Float32Array),
  });
  const present = recordsOf("");
  const [holders] = present.labels;
  let same = 0;
  while (same < data.length && holders[same] === data[same]) same++;
  const isFree = !options.keepVolume && options.maxShift === undefined;
  const goesOn = state.elapsed > 0 && same === data.length && isFree && state.material === digestOf(options);
  if (goesOn) return { ...recordsOf(LAST), elapsed: state.elapsed };
  if (same === data.length) return { ...present, elapsed: 0 };
  const labels = present.labels.map((plane) =>
    (plane as Int32Array).map((id, cell) => (holders[cell] === data[cell] ? id : (data[cell] as number))),
  );
  return { labels, depths: present.depths, elapsed: 0 };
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

/** `last` is the partition at the last whole step, if `present` lies `elapsed` after it. */
export function stateOf(
  { ids, lattice, options }: LabelFlow,
  present: Slabs,
  last: Slabs,
  elapsed: number,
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
  if (elapsed > 0) add(last, LAST);
  return { version: 1, shape: [...lattice.shape], material: digestOf(options), elapsed, cells };
}

/** A 32-bit hash (FNV-1a) of the options that decide a step. */
function digestOf(options: LabelOptions): number {
  const { tension, mobility, orientations, twins, frozen, energy, timeStep, boundary } = options;
  const plain = (_: string, value: unknown): unknown =>
    value instanceof Map ? [...value] : typeof value === "bigint" ? String(value) : value;
  const text = JSON.stringify(
    [tension, mobility, orientations, frozen, energy, timeStep, boundary ?? "neumann", ...(twins ? [twins] : [])],
    plain,
  );
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}
