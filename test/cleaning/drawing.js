import { smooth } from "mcflow";
import { flawsOf } from "../../dist/cleaning/flaws.js";
import { boxOf } from "../../dist/core/box.js";
import { LabelMap } from "../../dist/labels/label-map.js";

/** A volume of the labels that a function gives to each place (x, y, z). */
export function volumeOf(shape, labelAt, spacing = [1, 1, 1]) {
  const data = new Uint8Array(shape[0] * shape[1] * shape[2]);
  for (let z = 0, cell = 0; z < shape[0]; z++) {
    for (let y = 0; y < shape[1]; y++) {
      for (let x = 0; x < shape[2]; x++) data[cell++] = Number(labelAt(x * spacing[2], y * spacing[1], z * spacing[0]));
    }
  }
  return { data, shape, spacing };
}

const sliceOf = ({ shape }, cell, axis) => Math.floor(cell / [shape[1] * shape[2], shape[2], 1][axis]) % shape[axis];

/** Only the slices that `isDrawn` picks, for each label. */
export function blanked(grid, isDrawn, axis = 0) {
  return { ...grid, data: grid.data.map((label, cell) => (isDrawn(sliceOf(grid, cell, axis), label) ? label : 0)) };
}

export const every =
  (step, first = 0) =>
  (slice) =>
    slice % step === first;

export const interpolated = (grid, options) => smooth(grid, { radius: 0, interpolate: true, ...options });

export const flawsIn = (grid) => flawsOf(LabelMap.of(grid.data, boxOf(grid, "neumann")));
