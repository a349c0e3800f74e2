import { describe, FlowError } from "../core/errors.js";
import { type Check, expecting, nonNegative, oneOf } from "../core/options.js";
import type { Label } from "../core/region.js";
import { idOf } from "../labels/table.js";

export type AxisName = "x" | "y" | "z";

/** What is done to a segmentation before anything else, in this order. */
export interface CleaningOptions {
  /** Lists of labels. Each list becomes its first. */
  merge?: readonly (readonly Label[])[];
  /** Fills each label in between the slices on which it was drawn. `true` finds the axis across them. */
  interpolate?: boolean | AxisName;
  /** Bodies with less volume go, in the unit of the spacing. In 2D it is an area. */
  minVolume?: number;
  /** Only the largest body of each label stays. */
  keepLargest?: boolean;
  /** Background that one label encloses becomes that label. */
  fillHoles?: boolean;
}

/** What each step that was asked for did. `cells` counts those that it gave another label. */
export interface CleaningSummary {
  /** How many labels became another. */
  merge?: { labels: number; cells: number };
  /** How many labels were filled in, and on how many slices. There is no axis if no label skips a slice. */
  interpolate?: { axis?: AxisName; labels: number; slices: number; cells: number };
  minVolume?: { bodies: number; cells: number };
  keepLargest?: { bodies: number; cells: number };
  fillHoles?: { bodies: number; cells: number };
}

export const isLabelList = (list: unknown): list is Label[] =>
  Array.isArray(list) && Array.from(list).every((label) => typeof label === "bigint" || Number.isInteger(label));

const listsCheck = expecting(
  "an array of lists of labels, such as [[1, 2], [3, 4]]",
  (lists) => Array.isArray(lists) && Array.from(lists).every((list) => isLabelList(list) && list.length > 0),
);

export const cleaningChecks: Record<keyof CleaningOptions, Check> = {
  merge(lists, name) {
    listsCheck(lists, name);
    mergersOf(lists as Label[][]);
  },
  interpolate: oneOf(true, false, "x", "y", "z"),
  minVolume: nonNegative,
  keepLargest: oneOf(true, false),
  fillHoles: oneOf(true, false),
};

/** What each label of `merge` becomes. */
export function mergersOf(lists: NonNullable<CleaningOptions["merge"]>): Map<Label, Label> {
  const mergers = new Map<Label, Label>();
  for (const list of lists) {
    const into = idOf(list[0]);
    for (const label of list.map(idOf)) {
      const other = mergers.get(label) ?? into;
      if (other !== into) {
        const cause = `merge has the label ${label} in two lists, which become ${other} and ${into}`;
        throw new FlowError("CONFLICTING_OPTIONS", `${cause}; join them into one, got ${describe(lists)}`);
      }
      mergers.set(label, into);
    }
  }
  return mergers;
}
