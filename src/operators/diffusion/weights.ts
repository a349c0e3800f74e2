import { checkFinite, checkGrid } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { type Grid, positionOf } from "../../core/grid.js";
import type { Filter, Stencil } from "./filters.js";

/** A user's own kernel: symmetric, non-negative weights of sum 1, centred on the middle cell. */
export class Weights {
  /** Σ |j|² K(j) / 2N */
  readonly timeStep: number;
  private readonly values: number[];
  private readonly shape: readonly number[];

  constructor(kernel: Grid, spacing: readonly number[]) {
    checkGrid(kernel, "kernel");
    checkFinite(kernel, "kernel");
    const { shape } = kernel;
    if (shape.length !== spacing.length || shape.some((length) => length % 2 === 0)) {
      throw refusal(
        `have an odd length along each of the grid's ${spacing.length} axes`,
        `the shape ${describe(shape)}`,
      );
    }
    const values = Array.from<number | bigint, number>(kernel.data, Number);
    const at = (index: number): string => `${values[index]} at ${describe(positionOf(index, shape))}`;
    const negative = values.findIndex((value) => value < 0);
    if (negative >= 0) throw refusal("not be negative", at(negative));
    const sum = values.reduce((total, value) => total + value);
    if (Math.abs(sum - 1) > 1e-5) throw refusal("sum to 1", `the sum ${sum}`);
    const last = values.length - 1;
    const lopsided = values.findIndex((value, index) => Math.abs(value - values[last - index]) > 1e-7);
    if (lopsided >= 0) throw refusal("be symmetric about their centre", `${at(lopsided)} and ${at(last - lopsided)}`);

    this.shape = shape;
    this.values = values.map((value) => value / sum);
    const spread = this.values.reduce((total, value, index) => {
      const offset = positionOf(index, shape).map((at, axis) => (at - (shape[axis] - 1) / 2) * spacing[axis]);
      return total + value * offset.reduce((squared, length) => squared + length ** 2, 0);
    }, 0);
    if (spread === 0) throw refusal("reach beyond their centre", "all the weight there");
    this.timeStep = spread / (2 * shape.length);
  }

  /**
   * One term for each row of weights: a shift along the leading axes, then the row as a filter.
   * A step shorter than the weights' own mixes them with the identity, which scales their second moment to match.
   */
  stencil(h: number): Stencil {
    const { shape } = this;
    const share = Math.min(1, h / this.timeStep);
    const centre = (this.values.length - 1) / 2;
    const values = this.values.map((value, index) => share * value + (index === centre ? 1 - share : 0));
    const last = shape.length - 1;
    const terms: Filter[][] = [];
    for (let start = 0; start < values.length; start += shape[last]) {
      const taps = values.slice(start, start + shape[last]);
      if (taps.every((tap) => tap === 0)) continue;
      const shifts = positionOf(start, shape)
        .map((at, axis) => ({ axis, taps: Array.from({ length: shape[axis] }, (_, t) => Number(t === at)) }))
        .filter(({ axis, taps }) => axis < last && taps[(taps.length - 1) / 2] === 0);
      terms.push([...shifts, { axis: last, taps }]);
    }
    return terms;
  }
}

function refusal(rule: string, found: string): FlowError {
  return new FlowError("INVALID_OPTION", `the weights of kernel must ${rule}, got ${found}`);
}
