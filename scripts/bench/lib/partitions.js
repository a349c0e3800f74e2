// Voronoi grains. A sample is { axes, grains, across }: each grain has about as many cells as a cube of side `across`.
import { voronoi } from "mcflow";
import { boxName, count } from "./report.js";

/** The step of SciPy's flow, and the unit in which the runs' times are given. */
export const TIME_STEP = 4;

const sizeOf = ({ axes, grains, across }) => Math.round(across * grains ** (1 / axes));

export const cellsOf = (sample) => sizeOf(sample) ** sample.axes;
export const describe = (sample) => `${count(sample.grains)} grains in ${boxName({ ...sample, size: sizeOf(sample) })}`;

export function labelsOf(sample, boundary = "neumann") {
  return voronoi({ shape: Array(sample.axes).fill(sizeOf(sample)), grains: sample.grains, seed: 1, boundary });
}
