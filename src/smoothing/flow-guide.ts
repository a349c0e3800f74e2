/** The flow for the time radius² / 2 as a guide: where shapes may shrink, and on grids that have no surface net. */

import type { Box } from "../core/box.js";
import { positionOf, product, stridesOf } from "../core/grid.js";
import { negativeCells } from "../core/mask.js";
import type { Plan } from "../core/plan.js";
import type { Work } from "../core/work.js";
import { planPartition } from "../flows/multiphase/plan.js";
import { planFlow } from "../flows/shape/plan.js";
import { BACKGROUND, type PhaseArray, type PhaseMap, phaseArray, phasesOf } from "../labels/phases.js";
import type { Runs } from "../labels/runs.js";
import { explicitLimit } from "../operators/diffusion/filters.js";
import { signedDistance } from "../operators/distance/signed-distance.js";
import type { OperatorOptions } from "../operators/types.js";
import { type Guide, UNKNOWN } from "./recut.js";
import { Relabelling } from "./relabelling.js";

/** The explicit kernel spares thin parts best. A radius that would take more of its steps takes longer ones. */
const MOST_STEPS = 100;

/** With `isPartition`, the map is a part of one that has more than two phases, and takes the same scheme as that. */
export function* flowGuide(
  map: PhaseMap,
  radius: number,
  keepVolume: boolean,
  machine: OperatorOptions,
  isPartition = false,
): Work<Guide> {
  const { box } = map.runs;
  const target = phasesOf(map);
  const planes = planesToKeep(map.runs, radius);
  const { spacing, periodic } = box;
  const shape = planes.map((kept) => kept.length);
  const cut = phaseArray(map.labels.length, product(shape));
  eachKeptCell(planes, box, (inBox, inCut) => {
    cut[inCut] = target[inBox];
  });
  // Nothing is left to happen once heat has had the time to cross the box.
  const time = Math.min(radius, Math.hypot(...shape.map((length, axis) => length * spacing[axis]))) ** 2 / 2;
  const timeStep = Math.max(explicitLimit(spacing), time / MOST_STEPS);
  const boundary = periodic ? "periodic" : "neumann";
  const options = { ...machine, time, timeStep, boundary } as const;
  const present = [...new Set(cut)].sort((one, other) => one - other);
  let flowed: ArrayLike<number> = cut;
  if (present.length > (isPartition ? 1 : 2)) {
    const plan = planPartition(
      { data: cut, shape, spacing },
      { ...options, redistancing: "average", keepVolume: keepVolume ? "each" : undefined },
    );
    flowed = (yield* workOf(plan, time)).labels.data as PhaseArray;
  } else if (present.length === 2) {
    const field = signedDistance({ data: cut.map((phase) => phase - present[0]), shape, spacing }, { boundary });
    const result = yield* workOf(planFlow(field, { ...options, keepVolume: keepVolume ? "total" : undefined }), time);
    flowed = Int32Array.from(negativeCells(result.field.data), (side) => present[side]);
  }
  const flow = new Relabelling(target, box, {
    locked: new Uint8Array(),
    radius,
    maxShift: Infinity,
    keepsTopology: false,
  });
  const vacated: number[] = [];
  eachKeptCell(planes, box, (inBox, inCut) => {
    if (flowed[inCut] === cut[inCut]) return;
    flow.set(inBox, flowed[inCut]);
    if (flowed[inCut] === BACKGROUND) vacated.push(inBox);
  });
  // The flow cuts a groove where two labels meet the background. No cell of it is to go, and not just the last one.
  for (const cell of vacated.filter((cell) => flow.opensGap(cell, BACKGROUND)))
    target[cell] = map.runs.phases[map.runs.runAt(cell)];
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
export function planesToKeep({ box, starts, phases, width }: Runs, radius: number): number[][] {
  const { shape, spacing, periodic } = box;
  const occupied = shape.map((length) => new Uint8Array(length));
  for (const [run, phase] of phases.entries()) {
    if (phase === phases[0]) continue;
    const place = positionOf(starts[run], shape);
    for (const [axis, index] of place.entries()) occupied[axis][index] = 1;
    occupied[shape.length - 1].fill(1, starts[run] % width, ((starts[run + 1] - 1) % width) + 1);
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
