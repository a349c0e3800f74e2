import { boxOf } from "../../core/box.js";
import { checkField } from "../../core/check.js";
import { type FieldInput, product } from "../../core/grid.js";
import { checkOptions } from "../../core/options.js";
import { onDense } from "../../kernels/dense.js";
import { operatorChecks } from "../../operators/checks.js";
import type { OperatorOptions } from "../../operators/types.js";

export interface Measures {
  /** The area in 2D. */
  volume: number;
  /** The length of the boundary in 2D. Walls do not count. */
  surface: number;
  /** How many bodies there are, cells being connected through their faces. */
  components: number;
}

/** The size of the shape where a field is negative, to sub-cell accuracy. The field need not be a distance. */
export function measure(field: FieldInput, options: OperatorOptions = {}): Measures {
  checkField(field);
  checkOptions(options, operatorChecks);
  const box = boxOf(field, options.boundary);
  return onDense(field.data, box, { ...options, spare: 1 }, (workspace, description, values) => {
    const [flags, sums] = [Math.ceil(field.data.length / 4), 4].map((words) => workspace.integers(words));
    const components = workspace.kernels.measureShape(description, values, flags, sums);
    const [volume, surface] = new Float64Array(sums.view.slice(0, 4).buffer).map((sum) => sum * product(box.spacing));
    return { volume, surface, components };
  });
}
