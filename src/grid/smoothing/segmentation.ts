import type { Box } from "../box.js";
import { labelComponents } from "../components.js";
import { type Grid, positionOf, product, stridesOf, withData } from "../grid.js";
import { nonZero } from "../mask.js";
import { arrayLike, forEachRow, type Label, type Region, surveyLabels, unionOf } from "../region.js";

/**
 * A mask or a map of labels, less the planes of cells that are far from all but its background, so that the work on small
 * structures follows neither the size of the scan nor the distance between them. The background is the commonest label.
 */
export class Segmentation {
  readonly box: Box;
  /** The background first, and the others in order. */
  private readonly labels: Label[];
  /** Along each axis, the indices of the planes that are kept. */
  private readonly planes: number[][];

  /** `margins` is how many cells of background to keep along each axis. */
  constructor(
    private readonly grid: Grid,
    whole: Box,
    margins: readonly number[],
  ) {
    const survey = [...surveyLabels(grid)].sort(([one], [other]) => (one < other ? -1 : 1));
    const commonest = survey.reduce((most, entry) => (entry[1].cells > most[1].cells ? entry : most));
    const others = survey.filter((entry) => entry !== commonest);
    this.labels = [commonest, ...others].map(([label]) => label);

    const regions = others.map(([, region]): Region => region);
    const occupied = regions.length > 0 ? occupiedPlanes(grid, regions.reduce(unionOf), commonest[0]) : undefined;
    this.planes = margins.map((margin, axis) => (occupied ? planesNear(occupied[axis], margin, whole.periodic) : [0]));
    this.box = { ...whole, shape: this.planes.map((kept) => kept.length) };
  }

  get isMask(): boolean {
    return this.labels.length <= 2;
  }

  /** The cells of background that were cut away. */
  get cellsBeyond(): number {
    return this.grid.data.length - product(this.box.shape);
  }

  /**
   * Numbers the labels in the box from 0, which is the background. With `bodies`, each connected body of a mask is a
   * phase of its own. `labels` has the label of each phase.
   */
  phases({ bodies }: { bodies: boolean }): { phases: Int32Array; labels: readonly Label[] } {
    const { labels, box } = this;
    const { data } = this.grid;
    const phaseOf = new Map(labels.map((label, phase) => [label, phase]));
    const phases = new Int32Array(product(box.shape));
    let [label, phase] = [labels[0], 0];
    this.forEachRow((inGrid, inBox, columns) => {
      for (let x = 0; x < columns.length; x++) {
        if (data[inGrid + columns[x]] !== label) {
          label = data[inGrid + columns[x]];
          phase = phaseOf.get(label) ?? 0;
        }
        phases[inBox + x] = phase;
      }
    });
    return bodies && labels.length === 2 ? this.splitBodies(phases) : { phases, labels };
  }

  /** A copy of the whole grid, with these phases in the box. */
  with(phases: Int32Array, labels: readonly Label[]): Grid {
    const { grid } = this;
    const data = arrayLike(grid.data, grid.data.length);
    if (labels[0]) data.fill(labels[0] as never);
    this.forEachRow((inGrid, inBox, columns) => {
      for (let x = 0; x < columns.length; x++) data[inGrid + columns[x]] = labels[phases[inBox + x]];
    });
    return withData(grid, data);
  }

  /** Visits the rows of the box, with the index at which each starts in the grid and in the box, and the kept columns. */
  private forEachRow(visit: (inGrid: number, inBox: number, columns: readonly number[]) => void): void {
    const { planes } = this;
    const strides = stridesOf(this.grid.shape);
    let inBox = 0;
    const descend = (axis: number, inGrid: number): void => {
      if (axis < planes.length - 1) {
        for (const index of planes[axis]) descend(axis + 1, inGrid + index * strides[axis]);
        return;
      }
      visit(inGrid, inBox, planes[axis]);
      inBox += planes[axis].length;
    };
    descend(0, 0);
  }

  /** The bodies of a mask are those of its non-zero cells, even where these are the commoner ones. */
  private splitBodies(phases: Int32Array): { phases: Int32Array; labels: Label[] } {
    const [background, other] = this.labels;
    const isInverted = !other;
    const inside = isInverted ? nonZero(phases).map((set) => 1 - set) : nonZero(phases);
    const { labels: bodies, count } = labelComponents(inside, this.box.shape, this.box.periodic);
    if (!isInverted) return { phases: bodies, labels: [background, ...new Array<Label>(count).fill(other)] };
    // Phase 0 must remain a body of the background, so the outside takes the last number.
    return {
      phases: bodies.map((body) => (body === 0 ? count : body - 1)),
      labels: [...new Array<Label>(count).fill(background), other],
    };
  }
}

/** Along each axis, marks the planes that hold more than background. All such cells lie in the region. */
function occupiedPlanes({ data, shape }: Grid, region: Region, background: Label): Uint8Array[] {
  const occupied = shape.map((length) => new Uint8Array(length));
  const last = shape.length - 1;
  forEachRow(shape, region, (first, _, width) => {
    let isEmpty = true;
    for (let x = 0; x < width; x++) {
      if (data[first + x] === background) continue;
      occupied[last][region.low[last] + x] = 1;
      isEmpty = false;
    }
    if (isEmpty) return;
    for (const [axis, index] of positionOf(first, shape).slice(0, last).entries()) occupied[axis][index] = 1;
  });
  return occupied;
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
