import type { Label } from "../core/region.js";
import type { Legend } from "../io/interpret/legend.js";
import { type Colour, labelColour, SHAPE_COLOUR } from "./colours.js";

/** A mesh or an outline on its way into a file. That of a field has no label. */
export interface Body<Shape> {
  readonly shape: Shape;
  readonly label?: Label;
  /** As the input names it. It may hold any text. */
  readonly name?: string;
  /** Where the input gives one. */
  readonly colour?: Colour;
}

export function bodiesOf<Shape>(shapes: ReadonlyMap<Label, Shape>, legend: Legend): Body<Shape>[] {
  return Array.from(shapes, ([label, shape]) => {
    const { name, colour } = legend.get(label) ?? {};
    return { shape, label, name, colour: colour && (colour[0] << 16) | (colour[1] << 8) | colour[2] };
  });
}

export function colourOf({ colour, label }: Body<unknown>): Colour {
  return colour ?? (label === undefined ? SHAPE_COLOUR : labelColour(label, null));
}

export function titleOf({ name, label }: Body<unknown>): string {
  return name || (label === undefined ? "shape" : `label_${label}`);
}
