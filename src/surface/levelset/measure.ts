import { type Box, boxOf, cellVolumeOf } from "../../core/box.js";
import { checkField } from "../../core/check.js";
import { type FieldInput, product } from "../../core/grid.js";
import { negativeCells } from "../../core/mask.js";
import { checkOptions } from "../../core/options.js";
import { closedWalls, openAxes, paddingOf } from "../../core/walls.js";
import { onDense } from "../../kernels/dense.js";
import { forEachBoundary } from "../../labels/areas.js";
import { LabelMap } from "../../labels/label-map.js";
import { openChecks } from "../../operators/checks.js";
import { extended, isMaskDistance } from "../../operators/distance/extension.js";
import type { OpenOptions } from "../../operators/types.js";

/** The cells beyond a crossing that its position and its normal depend on. */
const READ_BEYOND = 3;

export interface Measures {
  /** The area in 2D. */
  volume: number;
  /** The length of the boundary in 2D. Only open walls count. */
  surface: number;
  /** How many bodies there are, cells being connected through their faces. */
  components: number;
}

/** The size of the shape where a field is negative, to sub-cell accuracy. The field need not be a distance. */
export function measure(field: FieldInput, options: OpenOptions = {}): Measures {
  checkField(field);
  checkOptions(options, openChecks);
  const { whole, box, measures } = measureZeroSet(field, options);
  return isMaskDistance(whole) ? { ...measures, surface: surfaceOfMask(negativeCells(whole.data), box) } : measures;
}

/** The volume alone, which takes no memory for the surface. */
export function volumeOf(field: FieldInput, options: OpenOptions): number {
  return measureZeroSet(field, options).measures.volume;
}

function measureZeroSet(field: FieldInput, options: OpenOptions): { whole: FieldInput; box: Box; measures: Measures } {
  const margins = openAxes(options.boundary, field.shape.length).map((open) => (open ? READ_BEYOND : 0));
  const whole = margins.some(Boolean) ? extended(field, paddingOf(field.shape, margins), options) : field;
  const box = boxOf(whole, closedWalls(options.boundary));
  const measures = onDense(whole.data, box, { ...options, spare: 1 }, (workspace, description, values) => {
    const [flags, sums] = [Math.ceil(whole.data.length / 4), 4].map((words) => workspace.integers(words));
    const components = workspace.kernels.measureShape(description, values, flags, sums);
    const [volume, surface] = new Float64Array(sums.view.slice(0, 4).buffer);
    return { volume: volume * cellVolumeOf(field), surface: surface * product(box.spacing), components };
  });
  return { whole, box, measures };
}

/** The zero set of a mask's distance follows the steps of its cells, which are no part of what the mask stands for. */
function surfaceOfMask(mask: Uint8Array, box: Box): number {
  let surface = 0;
  forEachBoundary(LabelMap.of(mask, box), (_phase, _other, area) => {
    surface += area;
  });
  return surface;
}
