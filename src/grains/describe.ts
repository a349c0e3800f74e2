import { boundaryCheck, boxOf, cellVolumeOf, locate, wrapOffset } from "../core/box.js";
import { checkLabels, checkOrientation } from "../core/check.js";
import { type Grid, product, spacingOf, type TypedArray } from "../core/grid.js";
import { checkOptions } from "../core/options.js";
import type { LabelId } from "../flows/types.js";
import { forEachBoundary } from "../labels/areas.js";
import { LabelMap } from "../labels/label-map.js";
import type { Runs } from "../labels/runs.js";
import { checkAxes } from "../surface/world.js";
import type { WallOptions } from "./bodies.js";

export interface LabelDescription<Id = number> {
  /** Its cells times the volume of one; an area in 2D. */
  volume: number;
  /** In the order x, y, z, and in the world's coordinates if the grid has an orientation, as meshes are. */
  centroid: number[];
  /** The sum of the areas that it shares; a length in 2D. Walls do not count. */
  surface: number;
  /** The area that it shares with each label that it touches through a cell face. */
  neighbours: Map<Id, number>;
}

/** The size, place and boundaries of each label, 0 among them, in the order of their ids. */
export function describeLabels<T extends TypedArray>(
  labels: Grid<T>,
  options: WallOptions = {},
): Map<LabelId<T>, LabelDescription<LabelId<T>>> {
  checkLabels(labels);
  checkAxes(labels, [1, 2, 3], "describeLabels");
  checkOrientation(labels, "labels");
  checkOptions(options, { boundary: boundaryCheck });
  const box = boxOf(labels, options.boundary);
  const numbered = LabelMap.of(labels.data, box);
  const [ids, runs] = [numbered.labels as LabelId<T>[], numbered.runs];
  const cells = runs.countCells(ids.length);
  const centres = centresOf(runs, cells);
  const axes = box.shape.length;
  const descriptions = ids.map((_, phase) => ({
    volume: cells[phase] * cellVolumeOf(box),
    centroid: inWorld(centres.subarray(phase * axes, (phase + 1) * axes), labels),
    surface: 0,
    neighbours: new Map<LabelId<T>, number>(),
  }));
  const share = (phase: number, other: number, area: number): void => {
    descriptions[phase].surface += area;
    descriptions[phase].neighbours.set(ids[other], area);
  };
  forEachBoundary({ runs, labels: ids }, (phase, other, area) => {
    share(phase, other, area);
    share(other, phase, area);
  });
  const present = [...ids.keys()].filter((phase) => cells[phase] > 0).sort((a, b) => (ids[a] < ids[b] ? -1 : 1));
  return new Map(present.map((phase) => [ids[phase], descriptions[phase]]));
}

/** The diameter of the disk or the ball of that volume. A single slice of a volume is a plane. */
export function diameterOf(volume: number, grid: Pick<Grid, "shape" | "spacing">): number {
  const depths = spacingOf(grid).filter((_, axis) => grid.shape[axis] === 1);
  const axes = Math.max(1, grid.shape.length - depths.length);
  return (volume / product(depths) / [1, Math.PI / 4, Math.PI / 6][axes - 1]) ** (1 / axes);
}

/** The mean position of each phase's cells, in cells. Between periodic walls each counts where it is nearest the rest. */
function centresOf(runs: Runs, cells: Float64Array): Float64Array {
  const { shape, periodic } = runs.box;
  const [axes, place] = [shape.length, new Int32Array(shape.length)];
  const forEachRun = (visit: (at: number, middle: number, count: number, axis: number) => void): void => {
    for (let run = 0; run < runs.count; run++) {
      locate(runs.starts[run], shape, shape, place);
      const count = runs.lengthOf(run);
      for (let axis = 0; axis < axes; axis++) {
        visit(runs.phases[run] * axes + axis, place[axis] + (axis === axes - 1 ? (count - 1) / 2 : 0), count, axis);
      }
    }
  };
  const [cosines, sines, sums] = [0, 1, 2].map(() => new Float64Array(cells.length * axes));
  if (periodic) {
    forEachRun((at, middle, count, axis) => {
      const half = Math.PI / shape[axis];
      const weight = axis === axes - 1 && count > 1 ? Math.sin(count * half) / Math.sin(half) : count;
      cosines[at] += weight * Math.cos(2 * half * middle);
      sines[at] += weight * Math.sin(2 * half * middle);
    });
  }
  // The circular mean. A label that goes all the way round has none, and is taken as it lies in the box.
  const anchors = sums.map((_, at) => {
    const hasMean = Math.hypot(cosines[at], sines[at]) > 1e-9 * cells[Math.floor(at / axes)];
    return (
      shape[at % axes] * (hasMean ? Math.atan2(sines[at], cosines[at]) / (2 * Math.PI) : 0.5) - (hasMean ? 0 : 0.5)
    );
  });
  forEachRun((at, middle, count, axis) => {
    sums[at] += count * (periodic ? anchors[at] + wrapOffset(middle - anchors[at], shape[axis]) : middle);
  });
  return sums.map((sum, at) => {
    const centre = sum / cells[Math.floor(at / axes)];
    return centre - shape[at % axes] * Math.floor((centre + 0.5) / shape[at % axes]);
  });
}

function inWorld(centre: Float64Array, { spacing, orientation }: Grid): number[] {
  const lengths = Array.from(centre, (index, axis) => index * (spacing?.[axis] ?? 1)).reverse();
  if (!orientation) return lengths;
  const { origin, directions } = orientation;
  return origin.map((start, k) => lengths.reduce((sum, length, axis) => sum + length * directions[axis][k], start));
}
