/** The flow for the time radius² / 2 as a guide: where shapes may shrink, and on grids that have no surface net. */
import { type PhaseArray, type PhaseMap, phaseArray } from "../core/phases.js";
import type { Work } from "../core/work.js";
import type { Box } from "../grid/box.js";
import { signedDistance } from "../grid/distance.js";
import { positionOf, product, stridesOf } from "../grid/grid.js";
import { negativeCells } from "../grid/mask.js";
import { explicitLimit } from "../scheme/diffusion/filters.js";
import { planFlow } from "../scheme/flow.js";
import { planPartition } from "../scheme/partition.js";
import type { Plan } from "../scheme/run.js";
import type { OperatorOptions } from "../scheme/types.js";
import { type Guide, UNKNOWN } from "./recut.js";

/** The explicit kernel spares thin parts best. A radius that would take more of its steps takes longer ones. */
const MOST_STEPS = 100;

export function* flowGuide(map: PhaseMap, radius: number, keepVolume: boolean, machine: OperatorOptions): Work<Guide> {
  const planes = planesToKeep(map.phases, map.box, radius);
  const { spacing, periodic } = map.box;
  const shape = planes.map((kept) => kept.length);
  const cut = phaseArray(map.labels.length, product(shape));
  eachKeptCell(planes, map.box, (inBox, inCut) => {
    cut[inCut] = map.phases[inBox];
  });
  // Nothing is left to happen once heat has had the time to cross the box.
  const time = Math.min(radius, Math.hypot(...shape.map((length, axis) => length * spacing[axis]))) ** 2 / 2;
  const timeStep = Math.max(explicitLimit(spacing), time / MOST_STEPS);
  const boundary = periodic ? "periodic" : "neumann";
  const options = { ...machine, time, timeStep, boundary } as const;
  const present = [...new Set(cut)].sort((one, other) => one - other);
  let flowed: ArrayLike<number> = cut;
  if (present.length > 2) {
    const plan = planPartition(
      { data: cut, shape, spacing },
      { ...options, keepVolume: keepVolume ? "each" : undefined },
    );
    flowed = (yield* workOf(plan, time)).labels.data as PhaseArray;
  } else if (present.length === 2) {
    const field = signedDistance({ data: cut.map((phase) => phase - present[0]), shape, spacing }, { boundary });
    const result = yield* workOf(planFlow(field, { ...options, keepVolume: keepVolume ? "total" : undefined }), time);
    flowed = Int32Array.from(negativeCells(result.field.data), (side) => present[side]);
  }
  const target = map.phases.slice();
  eachKeptCell(planes, map.box, (inBox, inCut) => {
    target[inBox] = flowed[inCut];
  });
  return { hint: -1, hintAt: () => -1, gain: (cell, _from, to) => (target[cell] === to ? 1 : UNKNOWN) };
}

function* workOf<R>(plan: Plan<R>, time: number): Work<R> {
  const run = plan.start();
  try {
    for (; !run.finished; run.step()) yield run.time / time;
    return run.result();
  } finally {
    run.dispose();
  }
}

/**
 * Along each axis, the planes of cells that are near a boundary. The flow leaves out the others, so that its work on small
 * structures follows neither the size of the scan nor the distance between them.
 */
export function planesToKeep(data: ArrayLike<unknown>, { shape, spacing, periodic }: Box, radius: number): number[][] {
  const occupied = shape.map((length) => new Uint8Array(length));
  const last = shape.length - 1;
  for (let first = 0; first < data.length; first += shape[last]) {
    let isEmpty = true;
    for (let x = 0; x < shape[last]; x++) {
      if (data[first + x] === data[0]) continue;
      occupied[last][x] = 1;
      isEmpty = false;
    }
    if (!isEmpty)
      for (const [axis, index] of positionOf(first, shape).slice(0, last).entries()) occupied[axis][index] = 1;
  }
  // Room for a flat shape to swell, and to keep clear of its mirror image in the new walls.
  return occupied.map((marked, axis) => {
    const near = planesNear(marked, Math.ceil((3 * radius) / spacing[axis]) + 3, periodic);
    return near.length > 0 ? near : [0];
  });
}

/** The indices within a margin of a marked one. */
function planesNear(marked: Uint8Array, margin: number, periodic: boolean): number[] {
  const { length } = marked;
  const near = new Uint8Array(length);
  for (const backward of [false, true]) {
    // Around a ring, the second lap carries the margin through the wall.
    for (let step = 0, since = Infinity; step < (periodic ? 2 : 1) * length; step++) {
      const index = backward ? length - 1 - (step % length) : step % length;
      since = marked[index] ? 0 : since + 1;
      if (since <= Math.min(margin, length)) near[index] = 1;
    }
  }
  return [...near.keys()].filter((index) => near[index]);
}

function eachKeptCell(
  planes: readonly number[][],
  { shape }: Box,
  visit: (inBox: number, inCut: number) => void,
): void {
  const strides = stridesOf(shape);
  let inCut = 0;
  const descend = (axis: number, inBox: number): void => {
    for (const index of planes[axis]) {
      if (axis < planes.length - 1) descend(axis + 1, inBox + index * strides[axis]);
      else visit(inBox + index, inCut++);
    }
  };
  descend(0, 0);
}
