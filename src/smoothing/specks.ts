import { type Box, wrapOffset } from "../core/box.js";
import { positionOf, product, stridesOf } from "../core/grid.js";
import { neighboursIn } from "../core/lines.js";
import { BACKGROUND } from "../labels/phases.js";
import { type Bodies, offsetsAround, type Runs } from "../labels/runs.js";

/** A body that fits in a ball of the radius and is not its phase's largest. One of the background is a pit. */
export interface Speck {
  readonly body: number;
  readonly phase: number;
  readonly cells: readonly number[];
}

/** The largest body of each phase, and of equal ones the first. */
export function largestBodies({ phases, cells }: { phases: Int32Array; cells: ArrayLike<number> }): Set<number> {
  const largest = new Map<number, number>();
  for (const [body, phase] of phases.entries()) {
    if (cells[body] > cells[largest.get(phase) ?? body] || !largest.has(phase)) largest.set(phase, body);
  }
  return new Set(largest.values());
}

/** How many cells a speck can span along each axis. */
export function speckSpan(spacing: readonly number[], radius: number): number[] {
  return spacing.map((step) => Math.floor((2.000001 * radius) / step) + 1);
}

/** The specks and the pits, largest first. */
export function findSpecks(runs: Runs, bodies: Bodies, radius: number, exempt = largestBodies(bodies)): Speck[] {
  const { box } = runs;
  const mostCells = product(speckSpan(box.spacing, radius));
  const small = new Map<number, number[]>();
  for (const [run, body] of bodies.ofRun.entries()) {
    if (bodies.cells[body] > mostCells || exempt.has(body)) continue;
    const cells = small.get(body) ?? [];
    for (let cell = runs.starts[run]; cell < runs.starts[run + 1]; cell++) cells.push(cell);
    small.set(body, cells);
  }
  return Array.from(small, ([body, cells]) => ({ body, phase: bodies.phases[body], cells }))
    .filter(({ cells }) => fitsInBall(cells, box, radius))
    .sort((one, other) => other.cells.length - one.cells.length);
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

/**
 * The body that takes a speck's cells: the one that shares most faces with it, if that changes no other body or contact.
 * `bodyAt` gives the body that holds a cell now.
 */
export function heirOf(speck: Speck, box: Box, bodies: Bodies, bodyAt: (cell: number) => number): number | undefined {
  const { shape, periodic } = box;
  const [strides, offsets] = [stridesOf(shape), offsetsAround(shape)];
  const faces = new Map<number, number>();
  const ring = new Map<number, number>();
  for (const cell of speck.cells) {
    const place = positionOf(cell, shape);
    for (const offset of offsets) {
      const index = place.map((at, axis) =>
        periodic ? (at + offset[axis] + shape[axis]) % shape[axis] : at + offset[axis],
      );
      if (index.some((at, axis) => at < 0 || at >= shape[axis])) continue;
      const near = index.reduce((sum, at, axis) => sum + at * strides[axis], 0);
      const body = bodyAt(near);
      ring.set(near, body);
      const isFace = offset.filter(Boolean).length === 1;
      if (body !== speck.body && (isFace || bodies.phases[body] !== BACKGROUND)) {
        faces.set(body, (faces.get(body) ?? 0) + Number(isFace));
      }
    }
  }
  const isAlone = (body: number): boolean =>
    [...faces.keys()].every((other) => other === body || bodies.phases[other] !== bodies.phases[body]);
  const isLabel = (body: number): boolean => bodies.phases[body] !== BACKGROUND;
  const touching = [...faces].filter(([, count]) => count > 0).sort((one, other) => other[1] - one[1]);
  const labels = touching.filter(([body]) => isLabel(body));
  const neighboursOf = neighboursIn(box);
  const touch = (one: number, other: number): boolean =>
    one === other ||
    [...ring].some(([cell, body]) => body === one && neighboursOf(cell).some((next) => ring.get(next) === other));
  // The background may take a speck that lies on one label, but must not come between two. A label must not gain a neighbour.
  const mayTake = (body: number): boolean =>
    isLabel(body) ? labels.every(([other]) => touch(body, other)) : labels.length < 2;
  return touching.find(([body]) => isAlone(body) && mayTake(body))?.[0];
}
