import { type Grid, spacingOf } from "../../../core/grid.js";
import { isSame } from "../../bytes.js";
import {
  affineOf,
  completed,
  cross,
  dot,
  type Geometry,
  geometryOfSteps,
  identity,
  isLength,
  moved,
  type Vectors,
} from "../../geometry.js";
import type { NiftiFields } from "./header.js";

type GeometryFields = Pick<NiftiFields, "pixdim" | "codes" | "qform" | "sform">;

const XYZ = [0, 1, 2];
const SCANNER_FRAME = 1;

/** The columns of the rotation whose unit quaternion ends in b, c, d. */
function rotationOf([b, c, d]: readonly number[]): number[][] {
  // A half turn has a = 0, which the rounding of b, c and d to float32 would turn into a visible tilt.
  const rest = 1 - b * b - c * c - d * d;
  const a = rest < 1e-7 ? 0 : Math.sqrt(rest);
  return [
    [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
    [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
    [2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c],
  ];
}

/** The reverse of `rotationOf`. Row i of the table is 4 qᵢ q, and the row with the largest qᵢ loses the fewest digits. */
function quaternionOf([x, y, z]: Vectors): number[] {
  const table = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const diagonal = table.map((row, i) => row[i]);
  const row = table[diagonal.indexOf(Math.max(...diagonal))];
  return row.slice(1).map((part) => part / (row[0] < 0 ? -Math.hypot(...row) : Math.hypot(...row)));
}

/** The sform where there is one, else the qform, else only the spacing. */
export function decodeGeometry({ pixdim, codes, qform, sform }: GeometryFields, axes: number): Geometry {
  const sizes = pixdim.slice(1, axes + 1).map((size) => (isLength(Math.abs(size)) ? Math.abs(size) : 1));
  if (codes[0] <= 0 && codes[1] <= 0) return { spacing: sizes.toReversed() };
  const column = (axis: number): number[] => XYZ.map((row) => sform[4 * row + axis]);
  const rotated = (axis: number): number[] =>
    rotationOf(qform)[axis].map((part) => part * sizes[axis] * (axis === 2 && pixdim[0] < 0 ? -1 : 1));
  const steps = sizes.map((_, axis) => (codes[1] > 0 ? column(axis) : rotated(axis)));
  const origin = codes[1] > 0 ? column(3) : qform.slice(3);
  // Where pixdim agrees with the affine, it is the spacing without the rounding of a rotation.
  const lengths = steps.map((step, axis) => {
    const length = Math.hypot(...step);
    return Math.abs(length / sizes[axis] - 1) < 1e-5 ? sizes[axis] : length;
  });
  return geometryOfSteps(steps, origin, "RAS", lengths);
}

/** Analyze stores no affine. As SPM has it, x runs to the left, from the cell at the origin or else from the middle. */
export function analyzeGeometry(
  fields: GeometryFields,
  sizes: readonly number[],
  originator: readonly number[],
): Geometry {
  const { spacing = [] } = decodeGeometry({ ...fields, codes: [0, 0] }, sizes.length);
  const steps = spacing
    .toReversed()
    .map((step, axis) => identity(3)[axis].map((part) => part * (axis === 0 ? -step : step)));
  const isGiven =
    originator.some(Boolean) && sizes.every((size, k) => originator[k] > -size && originator[k] < 2 * size);
  const counts = sizes.map((size, axis) => (isGiven ? 1 - originator[axis] : (1 - size) / 2));
  return geometryOfSteps(steps, moved([0, 0, 0], steps, counts), "RAS");
}

/** Keeps both forms of the header that a grid came with, which may differ, for as long as they describe it. */
export function encodeGeometry(grid: Grid, original: GeometryFields | undefined): GeometryFields {
  const spacing = spacingOf(grid);
  if (original) {
    const { spacing: was, orientation } = decodeGeometry(original, spacing.length);
    if (isSame([was, orientation], [spacing, grid.orientation])) return original;
  }
  const sizes = [...spacing.toReversed(), ...Array(7 - spacing.length).fill(1)];
  // With no form, readers disagree on the direction of x; an unplaced grid therefore gets the identity.
  const { origin, steps: given } = affineOf(grid, "RAS");
  const steps = completed(given);
  const [x, y, z] = steps.map((step) => step.map((part) => part / Math.hypot(...step)));
  const handedness = dot(cross(x, y), z) < 0 ? -1 : 1;
  // A qform cannot shear.
  const orthogonal = [dot(x, y), dot(y, z), dot(z, x)].every((cosine) => Math.abs(cosine) < 1e-4);
  const frame = original?.codes.findLast((code) => code > 0) ?? SCANNER_FRAME;
  return {
    pixdim: [handedness, ...sizes],
    codes: [orthogonal ? frame : 0, frame],
    qform: [...quaternionOf([x, y, z.map((part) => part * handedness)]), ...origin],
    sform: XYZ.flatMap((row) => [...steps.map((step) => step[row]), origin[row]]),
  };
}
