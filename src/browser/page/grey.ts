/** The grey image of a scan, which is shown under its labels. */
import { arraysOf, nameOf } from "../../commands/memory.js";
import { FlowError } from "../../core/errors.js";
import { type Grid, type NumberArray, positionOf, stridesOf } from "../../core/grid.js";
import { chooseLayer } from "../../io/axes.js";
import { about } from "../../io/format.js";
import { lightnessOf } from "../../io/interpret/lightness.js";
import { indicesIn } from "../../io/onto.js";

/** How many cells are looked at to judge an image. */
const SAMPLES = 50_000;

/** The share of the greys under the labels that are darker than black, and that are lighter than white. */
const CLIPPED = 0.01;

export interface Picture {
  name: string;
  grid: Grid<NumberArray>;
}

export async function readPicture(files: readonly File[]): Promise<Picture> {
  const name = nameOf(files);
  return about(`cannot read ${name}`, async () => ({
    name,
    grid: lightnessOf(await chooseLayer(await arraysOf(files, {}), 0)),
  }));
}

/** Evenly spread, and in step with no axis. */
function* someCells(count: number): Generator<number> {
  for (let k = 0; k < SAMPLES; k++) yield Math.floor(((k * 0.618033988749895) % 1) * count);
}

/** Labels are constant in pieces. In a measured image most cells differ from the next, apart from its padding. */
export function looksGrey({ grid: { data } }: Picture): boolean {
  let [pairs, unequal] = [0, 0];
  for (const cell of someCells(data.length - 1)) {
    if (data[cell] !== data[cell + 1]) unequal++;
    else if (data[cell] === data[0]) continue;
    pairs++;
  }
  return unequal > pairs / 2 && pairs > SAMPLES / 20;
}

export class Grey {
  /** The values that are shown black and white. */
  window: [number, number];
  /** The image's indices at the labels' first cell, and their steps along each of the labels' axes. All have z first. */
  private readonly origin: number[];
  private readonly steps: number[][];
  private readonly strides: number[];

  /** The two are matched by their places in the world, and else by their cells. */
  constructor(
    readonly picture: Picture,
    labels: Grid,
  ) {
    const { grid, name } = picture;
    const isPlaced = grid.orientation && labels.orientation && grid.shape.length === labels.shape.length;
    const refuse = (why: string) => new FlowError("INVALID_GRID", `${name} cannot be shown under the labels: ${why}`);
    if (!isPlaced && String(grid.shape) !== String(labels.shape))
      throw refuse("they differ in their cells, and do not both say where they lie");
    const inImage = indicesIn(grid, labels);
    const at = (place: number[]): number[] => (isPlaced ? inImage(place.toReversed()).reverse() : place);
    this.origin = at(labels.shape.map(() => 0));
    this.steps = labels.shape.map((_, axis) =>
      at(labels.shape.map((_, k) => Number(k === axis))).map((index, k) => index - this.origin[k]),
    );
    this.strides = stridesOf(grid.shape);

    const seen = Array.from(someCells(labels.data.length), (cell) => ({
      isLabelled: Boolean(labels.data[cell]),
      value: this.valueAt(positionOf(cell, labels.shape)),
    })).filter(({ value }) => !Number.isNaN(value));
    if (seen.length === 0) throw refuse("they lie apart in the world");
    const under = seen.filter(({ isLabelled }) => isLabelled);
    const values = Float64Array.from(under.length > 100 ? under : seen, ({ value }) => value).sort();
    const [low, high] = [CLIPPED, 1 - CLIPPED].map((share) => values[Math.floor(share * values.length)]);
    // What lies around the labels needs greys too.
    const margin = (high - low || 1) / 4;
    this.window = [Number((low - margin).toPrecision(3)), Number((high + margin).toPrecision(3))];
  }

  /** By linear interpolation at a place among the labels' cells. Outside the image it is NaN. */
  valueAt(place: readonly number[]): number {
    const { origin, steps, strides } = this;
    const { data, shape } = this.picture.grid;
    const blend = (axis: number, cell: number): number => {
      if (axis === shape.length) return data[cell];
      let index = origin[axis];
      for (let k = 0; k < place.length; k++) index += place[k] * steps[k][axis];
      if (!(index >= -0.5 && index <= shape[axis] - 0.5)) return Number.NaN;
      const within = Math.min(Math.max(index, 0), shape[axis] - 1);
      const [low, share] = [Math.floor(within), within % 1];
      const first = blend(axis + 1, cell + low * strides[axis]);
      return share < 1e-3 ? first : first + share * (blend(axis + 1, cell + (low + 1) * strides[axis]) - first);
    };
    return blend(0, 0);
  }
}
