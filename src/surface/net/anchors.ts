/** What probabilities say of a surface: where it passes between the cells, and what volume it holds. */
import { stridesOf } from "../../core/grid.js";
import type { Work } from "../../core/work.js";
import type { Floats, Integers } from "../../kernels/contract.js";
import { WORDS } from "../../kernels/tables/net.js";
import type { PhaseMap } from "../../labels/phases.js";

/** Places in the records of a cube and of a vertex. */
const [CORE, SPLIT, FIRST_VERTEX] = [15, 16, 17];
const [SITE, OWNER] = [0, 1];

interface Anchored {
  readonly axes: number;
  readonly size: readonly number[];
  readonly vertices: Integers;
  readonly anchors: Floats;
}

/**
 * Moves each anchor of a closed cube toward the mean of the points on its edges where the probability is ½. Cells that
 * jump from 0 to 1 say no more than a mask, for which the cube's centre is the better place, since it keeps the volume.
 * Cubes that have a phase which is `unmoved` keep their centres too.
 */
export function* placeAnchors(
  net: Anchored,
  cubesBlock: Integers,
  probabilities: ArrayLike<number>,
  unmoved: ReadonlySet<number>,
): Work<void> {
  const { axes, size } = net;
  const [cubes, vertices, anchors] = [cubesBlock.view, net.vertices.view, net.anchors.view];
  const offsets = Int32Array.from({ length: 8 }, (_, k) => (k & 1) + (((k >> 1) & 1) + (k >> 2) * size[1]) * size[0]);
  const sum = new Float64Array(3);

  function place(cube: number, vertex: number, label: number): void {
    const at = 4 * vertex;
    const cell =
      ((axes === 3 ? anchors[at + 2] - 1.5 : 0) * size[1] + anchors[at + 1] - 1.5) * size[0] + anchors[at] - 1.5;
    let crossings = 0;
    let leastJump = 1;
    sum.fill(0);
    for (let one = 0; one < 1 << axes; one++) {
      for (let axis = 0; axis < axes; axis++) {
        const other = one | (1 << axis);
        const low = cubes[cube + one];
        const high = cubes[cube + other];
        if (low === high || low < 0 || high < 0 || (label > 0 && low !== label && high !== label)) continue;
        const margin = Math.abs(probabilities[cell + offsets[one]] - 0.5);
        const jump = margin + Math.abs(probabilities[cell + offsets[other]] - 0.5);
        for (let k = 0; k < axes; k++) sum[k] += ((one >> k) & 1) - 0.5;
        sum[axis] += jump > 0 ? margin / jump : 0.5;
        leastJump = Math.min(leastJump, jump);
        crossings++;
      }
    }
    // From wherever it comes to lie, the vertex may still reach its whole cube.
    anchors[at + 3] = 1;
    const trust = Math.min(1, 4 * (1 - leastJump));
    for (let axis = 0; axis < axes && crossings > 0; axis++) {
      const isOnWall = anchors[at + axis] === 0.5 || anchors[at + axis] === size[axis] + 0.5;
      if (!isOnWall) anchors[at + axis] += Math.max(-0.47, Math.min(0.47, (trust * sum[axis]) / crossings));
    }
  }

  for (let cube = 0, count = 0; cube < cubes.length; cube += WORDS.cube) {
    const site = cubes[cube + FIRST_VERTEX];
    const moves =
      cubes[cube + CORE] === 0 &&
      !(unmoved.size > 0 && cubes.subarray(cube, cube + 8).some((phase) => unmoved.has(phase)));
    for (let vertex = site; moves && vertices[WORDS.vertex * vertex + SITE] === site; vertex++) {
      place(cube, vertex, cubes[cube + SPLIT] ? vertices[WORDS.vertex * vertex + OWNER] : 0);
    }
    if (++count % 2 ** 16 === 0) yield 0.7 + (0.3 * cube) / cubes.length;
  }
}

/** The sine of the angle with a wall at which a row of cells counts half. */
const GRAZING = 0.1;

/**
 * The volume of each phase, in cells. Along any one axis, the rows of cells measure it from wall to wall, and probabilities
 * move each wall from the middle of its line. Rows that graze a wall say nothing of where it lies, so at each face this is
 * the mean over the axes whose rows cross it.
 */
export function volumesOf({ runs, labels, probabilities }: PhaseMap): Float64Array {
  const volumes = runs.countCells(labels.length);
  if (!probabilities) return volumes;
  const { shape } = runs.box;
  const strides = stridesOf(shape);
  const phaseAt = (cell: number): number => runs.phases[runs.runAt(cell)];
  const marginAt = (cell: number): number => Math.abs(probabilities[cell] - 0.5);
  const depthAt = (cell: number, phase: number): number => (phaseAt(cell) === phase ? marginAt(cell) : -marginAt(cell));
  /** Of the depth in a phase, by central differences, and mirrored at the walls. */
  const slopeAt = (cell: number, axis: number, phase: number): number => {
    const index = Math.floor(cell / strides[axis]) % shape[axis];
    const before = index > 0 ? cell - strides[axis] : cell;
    const after = index + 1 < shape[axis] ? cell + strides[axis] : cell;
    return (depthAt(after, phase) - depthAt(before, phase)) / 2;
  };
  const slopes = new Float64Array(shape.length);
  const weightOf = (squaredSine: number): number => squaredSine / (squaredSine + GRAZING ** 2);
  for (const axis of shape.keys()) {
    runs.forEachFace(axis, (from, to, offset) => {
      const phase = phaseAt(from);
      let moved = 0;
      for (let cell = from; cell < to; cell++) {
        const margin = marginAt(cell);
        const jump = margin + marginAt(cell + offset);
        if (2 * margin === jump) continue;
        let square = 0;
        for (let k = 0; k < shape.length; k++) {
          slopes[k] = k === axis ? jump : (slopeAt(cell, k, phase) + slopeAt(cell + offset, k, phase)) / 2;
          square += slopes[k] ** 2;
        }
        let weights = 0;
        for (const slope of slopes) weights += weightOf(slope ** 2 / square);
        moved += ((margin / jump - 0.5) * weightOf(jump ** 2 / square)) / weights;
      }
      volumes[phase] += moved;
      volumes[phaseAt(from + offset)] -= moved;
    });
  }
  return volumes;
}

/** A label of fewer cells is all corners, where the mean of the points on a cube's edges lies far inside it. */
const FEW_CELLS = 27;

/**
 * The labels whose surface their cells place better than the probabilities that smoothing left: small ones, and those to
 * which the probabilities give over a tenth less or more than these volumes, since their cells were kept for a promise's sake.
 */
export function phasesAtOdds(map: PhaseMap, volumes: Float64Array): Set<number> {
  const theirs = volumesOf(map);
  const isAtOdds = (phase: number): boolean =>
    volumes[phase] < FEW_CELLS || Math.abs(theirs[phase] / volumes[phase] - 1) > 0.1;
  return new Set([...theirs.keys()].filter((phase) => phase > 0 && isAtOdds(phase)));
}
