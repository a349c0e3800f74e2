import { boundaryCheck, boxOf } from "../core/box.js";
import { checkField } from "../core/check.js";
import { labelComponents } from "../core/components.js";
import { type Boundary, type FieldInput, product } from "../core/grid.js";
import { checkOptions } from "../core/options.js";
import { ZeroSet } from "../operators/distance/zero-set.js";

/** Wider than the rounding of a crossing, which is found once from either end of its edge. */
const TIE = 1e-9;

export interface Measures {
  /** The area in 2D. */
  volume: number;
  /** The length of the boundary in 2D. Walls do not count. */
  surface: number;
  /** How many bodies there are, cells being connected through their faces. */
  components: number;
}

/** The size of the shape where a field is negative, to sub-cell accuracy. The field need not be a distance. */
export function measure(field: FieldInput, options: { boundary?: Boundary } = {}): Measures {
  checkField(field);
  checkOptions(options, { boundary: boundaryCheck });
  const box = boxOf(field, options.boundary);
  const zeroSet = new ZeroSet(field.data, 0, box);
  return { ...integrate(zeroSet), components: labelComponents(zeroSet.inside, box.shape, box.periodic).count };
}

/**
 * Each crossing of the boundary with a line of cells stands for a patch of it, and says by how much counting cells
 * misjudges the volume along that line. The lines of any one axis would do where they meet the boundary squarely, so
 * the axes share each patch in proportion to the fourth powers of the normal's components. Lines across thick slices
 * have no share where a part is too thin for them.
 */
function integrate(zeroSet: ZeroSet): Pick<Measures, "volume" | "surface"> {
  const { inside, border } = zeroSet;
  const { spacing } = zeroSet.box;
  const normal = new Float64Array(spacing.length);
  const resolved = new Float64Array(spacing.length);
  let cells = 0;
  let surface = 0;
  for (let cell = 0; cell < inside.length; cell++) cells += inside[cell];
  for (const cell of border) {
    let cut = 0;
    let patches = 0;
    let directions = 0;
    zeroSet.resolution(cell, resolved);
    for (let axis = 0; axis < spacing.length; axis++) {
      let heaviest = 0;
      for (let side = -1; side <= 1; side += 2) {
        const share = zeroSet.crossing(cell, axis, side, normal);
        if (share > 0.5 + TIE) continue;
        const weight = axisWeight(normal, spacing, axis);
        if (weight === 0) continue;
        // A crossing on a face belongs to both cells.
        const owned = share < 0.5 - TIE ? 1 : 0.5;
        cut += resolved[axis] * axisWeight(normal, spacing, axis, resolved) * (0.5 - share);
        patches += (owned * weight) / (Math.abs(normal[axis]) * spacing[axis]);
        heaviest = Math.max(heaviest, weight);
      }
      directions += heaviest;
    }
    // A smooth boundary cuts a cell from about one direction. A speck is cut from several, and its sides multiply.
    const extra = Math.max(0, directions - 1);
    const power = 1 + Math.min(extra, extra ** 3);
    const side = Math.max(0, 1 - cut / power);
    cells += (inside[cell] ? -1 : 1) * (1 - side ** power);
    surface += patches * side ** (power - 1);
  }
  return { volume: cells * product(spacing), surface: surface * product(spacing) };
}

/** The normal is taken in cells rather than lengths, since it is there that a line meets the boundary squarely or not. */
function axisWeight(normal: Float64Array, spacing: readonly number[], axis: number, resolved?: Float64Array): number {
  let total = 0;
  for (let other = 0; other < normal.length; other++) {
    total += (normal[other] * spacing[other] * (resolved && other !== axis ? resolved[other] : 1)) ** 4;
  }
  return (normal[axis] * spacing[axis]) ** 4 / total;
}
