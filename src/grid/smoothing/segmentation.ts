import type { Box } from "../box.js";
import { labelComponents } from "../components.js";
import { type Grid, product, withData } from "../grid.js";
import { nonZero } from "../mask.js";
import { arrayLike, forEachRow, type Label, type Region, shapeOf, surveyLabels, unionOf, widen } from "../region.js";

/**
 * A mask or a map of labels, cut down to a box around all but its background, so that the work on a small structure
 * does not follow the size of the scan. The background is the commonest label.
 */
export class Segmentation {
  readonly box: Box;
  /** The background first, and the others in order. */
  private readonly labels: Label[];
  private readonly region: Region;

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

    const { shape } = whole;
    const corner = { low: shape.map(() => 0), high: shape.map(() => 1) };
    const occupied = others.length > 0 ? others.map(([, region]): Region => region).reduce(unionOf) : corner;
    this.region = widen(occupied, margins, shape);
    const { low, high } = this.region;
    for (const [axis, length] of shape.entries()) {
      // What comes near a periodic wall may go through it.
      if (whole.periodic && (low[axis] === 0 || high[axis] === length)) [low[axis], high[axis]] = [0, length];
    }
    this.box = { ...whole, shape: shapeOf(this.region) };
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
    const { data, shape } = this.grid;
    const phaseOf = new Map(labels.map((label, phase) => [label, phase]));
    const phases = new Int32Array(product(box.shape));
    let [label, phase] = [labels[0], 0];
    forEachRow(shape, this.region, (inGrid, inBox, width) => {
      for (let x = 0; x < width; x++) {
        if (data[inGrid + x] !== label) {
          label = data[inGrid + x];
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
    forEachRow(grid.shape, this.region, (inGrid, inBox, width) => {
      for (let x = 0; x < width; x++) data[inGrid + x] = labels[phases[inBox + x]];
    });
    return withData(grid, data);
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
