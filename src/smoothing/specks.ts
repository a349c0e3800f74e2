/** A speck is a body that fits in a ball of the radius and is not its phase's largest. One of the background is a pit. */
import { type Box, wrapOffset } from "../core/box.js";
import { positionOf } from "../core/grid.js";
import type { Work } from "../core/work.js";
import { Neighbourhood, offsetsThroughFaces } from "../labels/neighbourhood.js";
import { BACKGROUND } from "../labels/phases.js";
import type { Bodies, Runs } from "../labels/runs.js";
import type { Relabelling } from "./relabelling.js";

/** The largest body of each phase, and of equal ones the first. */
export function largestBodies(phases: Int32Array, sizes: ArrayLike<number>): Set<number> {
  const largest = new Map<number, number>();
  for (const [body, phase] of phases.entries()) {
    if (sizes[body] > sizes[largest.get(phase) ?? body] || !largest.has(phase)) largest.set(phase, body);
  }
  return new Set(largest.values());
}

/** How many cells a speck can span along each axis. */
export function speckSpan(spacing: readonly number[], radius: number): number[] {
  return spacing.map((step) => Math.floor((2.000001 * radius) / step) + 1);
}

/**
 * Dissolves those of some small bodies that are specks or pits, in their order. Each is named by its first cell, and `runs` and
 * `bodies` are those of the map. Returns the account that took each, or −1. A body that the map cuts is too long to be a speck.
 */
export function* dissolveSpecks(map: Relabelling, firsts: Int32Array, runs: Runs, bodies: Bodies): Work<Int32Array> {
  const { box, rules } = map;
  const [around, faces] = [new Neighbourhood(box), new Neighbourhood(box, offsetsThroughFaces(box.shape))];
  const isFace = around.offsets.map((offset) => offset.filter(Boolean).length === 1);
  const owners = Int32Array.from(bodies.phases.keys());
  const bodyAt = (cell: number): number => owners[bodies.ofRun[runs.runAt(cell)]];
  const isLabel = (cell: number): boolean => map.phaseAt(cell) !== BACKGROUND;

  /** A cell of each body that can take a speck and change no other body or contact. Those that share most faces with it come first. */
  function takersOf(cells: ReadonlySet<number>): number[] {
    const ring = new Map<number, number>();
    const shared = new Map<number, { cell: number; faces: number }>();
    for (const own of cells) {
      for (const [k, cell] of around.around(own).entries()) {
        if (cell < 0 || cells.has(cell)) continue;
        const body = ring.get(cell) ?? bodyAt(cell);
        ring.set(cell, body);
        if (isFace[k] || isLabel(cell))
          shared.set(body, { cell, faces: (shared.get(body)?.faces ?? 0) + Number(isFace[k]) });
      }
    }
    const isAlone = (body: number, cell: number): boolean =>
      [...shared].every(([other, near]) => other === body || map.phaseAt(near.cell) !== map.phaseAt(cell));
    const touching = [...shared]
      .filter(([, near]) => near.faces > 0)
      .sort(([, one], [, other]) => other.faces - one.faces);
    const labels = touching.filter(([, { cell }]) => isLabel(cell));
    const touch = (one: number, other: number): boolean =>
      one === other ||
      [...ring].some(([cell, body]) => body === one && faces.around(cell).some((next) => ring.get(next) === other));
    // The background may take a speck that lies on one label, but must not come between two. A label must not gain a neighbour.
    const mayTake = (body: number, cell: number): boolean =>
      isLabel(cell) ? labels.every(([other]) => touch(body, other)) : labels.length < 2;
    return touching
      .filter(([body, { cell }]) => isAlone(body, cell) && mayTake(body, cell))
      .map(([, { cell }]) => cell);
  }

  const takers = new Int32Array(firsts.length).fill(-1);
  const hasGrown = new Uint8Array(owners.length);
  for (const [k, first] of firsts.entries()) {
    if (k % 1024 === 0) yield k / firsts.length;
    const body = bodyAt(first);
    // One that has taken the cells of another stays.
    if (hasGrown[body]) continue;
    const cells = new Set([first]);
    for (const cell of cells) {
      for (const next of (isLabel(first) ? around : faces).around(cell))
        if (next >= 0 && map.accounts[next] === map.accounts[first]) cells.add(next);
    }
    const list = [...cells];
    const takes = (taker: number): boolean => {
      const isTaker = (cell: number): boolean => bodyAt(cell) === bodyAt(taker);
      // Unless the bound is tighter than the radius, the background takes a speck however far it is from its edge.
      const isFree = rules.maxShift >= rules.radius && !isLabel(taker);
      return map.dissolve(list, map.accounts[taker], isFree ? undefined : isTaker);
    };
    const taker = fitsInBall(list, box, rules.radius) ? takersOf(cells).find(takes) : undefined;
    if (taker === undefined) continue;
    owners[body] = bodyAt(taker);
    hasGrown[owners[body]] = 1;
    takers[k] = map.accounts[taker];
  }
  return takers;
}

/**
 * Whether the centres of some cells lie in one ball. The middle of their box decides for a symmetric body. Otherwise the
 * centre walks toward the farthest point in ever shorter steps, which converges on that of the smallest ball (Bădoiu and
 * Clarkson, 2003).
 */
function fitsInBall(cells: readonly number[], { shape, spacing, periodic }: Box, radius: number): boolean {
  if (cells.length === 1) return true;
  const first = positionOf(cells[0], shape);
  const points = cells.map((cell) =>
    positionOf(cell, shape).map((index, axis) => {
      const offset = index - first[axis];
      return (periodic ? wrapOffset(offset, shape[axis]) : offset) * spacing[axis];
    }),
  );
  const extreme = (axis: number, pick: typeof Math.min): number => points.reduce((most, p) => pick(most, p[axis]), 0);
  const halves = shape.map((_, axis) => (extreme(axis, Math.max) - extreme(axis, Math.min)) / 2);
  const most = radius * (1 + 1e-6);
  if (halves.some((half) => half > most)) return false;
  let centre = halves.map((half, axis) => extreme(axis, Math.min) + half);
  for (let step = 4; step < 400; step++) {
    let [farthest, square] = [points[0], 0];
    for (const point of points) {
      const found = point.reduce((sum, x, axis) => sum + (x - centre[axis]) ** 2, 0);
      if (found > square) [farthest, square] = [point, found];
    }
    if (square <= most ** 2) return true;
    // After k steps the farthest point is within 1 + 1/√k of the smallest radius.
    if (Math.sqrt(square) > most * (1 + 1 / Math.sqrt(step - 3))) return false;
    centre = centre.map((x, axis) => x + (farthest[axis] - x) / step);
  }
  return false;
}
