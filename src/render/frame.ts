import { type Field, type FieldInput, type Grid, product } from "../grid/grid.js";
import { forEachRow, type Label, type Region, shapeOf, surveyLabels } from "../grid/region.js";
import { World } from "./world.js";

/** A flow at one time. A `Result` is a frame, and so is a `LabelResult`. */
export type Frame = { time: number; field: Field } | LabelFrame;

export interface LabelFrame {
  time: number;
  labels: Grid;
  volumes?: ReadonlyMap<number, number>;
  neighbours?: ReadonlyMap<number, number>;
}

/** Takes the frames of a flow in order, and writes its file atomically at the end. */
export interface Recorder {
  add(frame: Frame): void;
  finish(): Promise<void>;
}

/** A shape to trace, and where it lies. */
export interface Part {
  label?: Label;
  field: FieldInput;
  world: World;
}

/** The shape of a field, or each label but 0 in its own bounding box, so that the cost is not labels × cells. */
export function* partsOf(frame: Frame, grid: Omit<Grid, "data">): Generator<Part> {
  if ("field" in frame) {
    yield { field: frame.field, world: new World(grid) };
    return;
  }
  for (const [label, region] of sortedByLabel(surveyLabels(frame.labels))) {
    if (!label) continue;
    yield { label, field: sidesOf(frame.labels, region, (id) => id === label), world: new World(grid, region.low) };
  }
}

export function sortedByLabel<T>(entries: ReadonlyMap<Label, T>): [Label, T][] {
  return [...entries].sort(([one], [other]) => (one < other ? -1 : 1));
}

/** A field on a region whose boundary lies half-way between the chosen cells and the others. */
export function sidesOf({ data, shape, spacing }: Grid, region: Region, isChosen: (id: Label) => boolean): Field {
  const sides = new Float32Array(product(shapeOf(region)));
  forEachRow(shape, region, (inBox, inRegion, width) => {
    for (let x = 0; x < width; x++) sides[inRegion + x] = isChosen(data[inBox + x]) ? -1 : 1;
  });
  return { data: sides, shape: shapeOf(region), spacing };
}
