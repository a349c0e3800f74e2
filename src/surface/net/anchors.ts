/** What probabilities say of a surface: where it passes between the cells, and what volume it holds. */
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
 */
export function* placeAnchors(net: Anchored, cubesBlock: Integers, probabilities: ArrayLike<number>): Work<void> {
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
    const trust = Math.min(1, 4 * (1 - leastJump));
    for (let axis = 0; axis < axes && crossings > 0; axis++) {
      const isOnWall = anchors[at + axis] === 0.5 || anchors[at + axis] === size[axis] + 0.5;
      if (!isOnWall) anchors[at + axis] += Math.max(-0.47, Math.min(0.47, (trust * sum[axis]) / crossings));
    }
  }

  for (let cube = 0, count = 0; cube < cubes.length; cube += WORDS.cube) {
    const site = cubes[cube + FIRST_VERTEX];
    for (let vertex = site; cubes[cube + CORE] === 0 && vertices[WORDS.vertex * vertex + SITE] === site; vertex++) {
      place(cube, vertex, cubes[cube + SPLIT] ? vertices[WORDS.vertex * vertex + OWNER] : 0);
    }
    if (++count % 2 ** 16 === 0) yield 0.7 + (0.3 * cube) / cubes.length;
  }
}

/**
 * The volume of each phase, in cells. Along any one axis, the rows of cells measure it from wall to wall, and probabilities
 * move each wall from the middle of its line. This is the mean over the axes.
 */
export function volumesOf({ runs, labels, probabilities }: PhaseMap): Float64Array {
  const volumes = runs.countCells(labels.length);
  const axes = runs.box.shape.length;
  for (let axis = 0; probabilities && axis < axes; axis++) {
    runs.forEachFace(axis, (from, to, offset) => {
      let moved = 0;
      for (let cell = from; cell < to; cell++) {
        const [margin, other] = [Math.abs(probabilities[cell] - 0.5), Math.abs(probabilities[cell + offset] - 0.5)];
        if (margin !== other) moved += margin / (margin + other) - 0.5;
      }
      volumes[runs.phases[runs.runAt(from)]] += moved / axes;
      volumes[runs.phases[runs.runAt(from + offset)]] -= moved / axes;
    });
  }
  return volumes;
}
