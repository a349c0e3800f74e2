import type { Field, FieldInput, Grid } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import type { Walls } from "../../core/walls.js";

interface Common {
  /** What the file was taken for, and which side is inside: "a mask; inside is the dark side (0)". */
  description: string;
  /** What else a user should know about how it was read. */
  notes?: readonly string[];
}

/** A shape, with the way back to the values of its file. */
export interface MaskSubject extends Common {
  kind: "mask";
  /** 1 inside and 0 outside. */
  grid: Grid<Uint8Array>;
  /** The value by which the file knows the shape, or 1 if it has none but 0. */
  label: Label;
  /** Which of two values or tones is inside. */
  side?: "dark" | "light";
  /** The file's own description of its values. */
  source: Pick<Grid, "metadata">;
  /** Where the file has soft edges: values that are ½ on the shape's edge, and higher inside. */
  probabilities?(): Field;
  /** The distance to the shape's edge, which lies between the cells' faces where the file has soft edges. */
  distance(boundary?: Walls): Field;
  restore(mask: Uint8Array): Grid;
}

export interface FieldSubject extends Common {
  kind: "field";
  grid: FieldInput;
  restore(field: Field): Grid;
}

export interface LabelSubject extends Common {
  kind: "labels";
  grid: Grid;
  /** Where the labels were chosen by scores, which place the walls between the cells. */
  certainty?: Float32Array;
  restore(labels: Grid): Grid;
}

/** What a file is taken for: the grid to evolve, and how a result is put back in the file's own terms. */
export type Subject = MaskSubject | FieldSubject | LabelSubject;

/** What a user can say about the meaning of a file's values. */
export interface Meaning {
  /** By default the values decide. "boundaries" is a mask of lines, and gives the regions between them as labels. */
  as?: Subject["kind"] | "boundaries";
  /** Which side of a mask is the shape: the lower values, the higher ones, or those equal to a value. In JSON a 64-bit id is its digits. */
  inside?: "dark" | "light" | number | bigint;
  /** The grey at which to cut an image in two. By default it lies half-way between the image's two tones. */
  level?: number;
}
