/** What VTK's two formats share: a lattice of points, with values on the points or in the cells between them. */
import { type Grid, spacingOf, type TypedArray } from "../../../core/grid.js";
import { lettersOf } from "../../axes.js";
import { type Contents, chooseMember, damaged, metadataOf, type Reading } from "../../format.js";
import { affineOf, completed, geometryOfSteps, inMillimetres, isMedical, moved, type Vectors } from "../../geometry.js";
import { typeOf } from "../../samples.js";
import { LABEL_ARRAY } from "./crystal-arrays.js";

export interface VtkLattice {
  /** How many points there are along x, y and z. */
  points: number[];
  origin: readonly number[];
  spacing: number[];
  directions: Vectors;
}

export interface NamedArray {
  name: string;
  isCellData: boolean;
  components: number;
}

/** What we, DAMASK, DREAM.3D and Neper call the ids of grains. */
const GRAIN_IDS = [LABEL_ARRAY, "material", "FeatureIds", "GrainIds", "MaterialId", "microstructure"];

export function sizesOf({ points }: Pick<VtkLattice, "points">, isCellData: boolean): number[] {
  return points.map((count) => (isCellData && count > 1 ? count - 1 : count));
}

/** `active` is the array that the file itself marks as its scalars. */
export function chooseArray<T extends NamedArray>(arrays: readonly T[], reading: Reading, active?: string): T {
  if (arrays.length === 0) throw damaged("it holds no array of numbers");
  return chooseMember(arrays, reading, [...GRAIN_IDS, active]);
}

export function contentsOf(
  lattice: VtkLattice,
  { name, isCellData, components }: NamedArray,
  data: TypedArray,
): Contents {
  const { points, directions } = lattice;
  const axes = points[2] === 1 ? 2 : 3;
  // A plane may have any spacing across itself.
  const lengths = lattice.spacing.map((step, axis) => (points[axis] === 1 && step === 0 ? 1 : step));
  const steps = directions.map((direction, axis) => direction.map((part) => part * lengths[axis]));
  const origin = moved(
    lattice.origin,
    steps,
    points.map((count) => (isCellData && count > 1 ? 0.5 : 0)),
  );
  const { spacing, orientation } = geometryOfSteps(
    steps.slice(0, axes),
    origin,
    undefined,
    lengths.slice(0, axes).map(Math.abs),
  );
  const isColour = typeOf(data) === "uint8" && (components === 3 || components === 4);
  return {
    data,
    shape: [...sizesOf(lattice, isCellData).slice(0, axes).reverse(), components],
    axes: lettersOf(axes) + (isColour ? "S" : "C"),
    spacing: [...spacing, 1],
    orientation,
    metadata: { format: "VTK", member: name, isCellData, isLabels: GRAIN_IDS.includes(name) || undefined },
  };
}

/** The reverse of `contentsOf`. VTK names no frame and no unit, and ITK takes them for LPS and millimetres. */
export function latticeOf(given: Grid): { lattice: VtkLattice; name: string; isCellData: boolean } {
  const grid = isMedical(given) ? inMillimetres(given) : given;
  const { format, member, isCellData = false } = metadataOf(grid);
  const { origin, steps: own } = affineOf(grid, "LPS");
  const steps = completed(own);
  const spacing = [...spacingOf(grid).toReversed(), 1].slice(0, 3);
  const margins = steps.map((_, axis) => Number(isCellData && axis < grid.shape.length));
  const lattice = {
    points: [...grid.shape.toReversed(), 1].slice(0, 3).map((size, axis) => size + margins[axis]),
    origin: moved(
      origin,
      steps,
      margins.map((margin) => -margin / 2),
    ),
    spacing,
    directions: steps.map((step, axis) => step.map((part) => part / spacing[axis])),
  };
  const name = format === "NPZ" ? undefined : member?.split("/").at(-1);
  return { lattice, name: name || (isCellData ? "material" : "values"), isCellData };
}

/** VTK writes its matrix row by row, and the directions are its columns. */
export function directionsIn(matrix: readonly number[]): Vectors {
  return [0, 1, 2].map((axis) => [0, 1, 2].map((row) => matrix[3 * row + axis]));
}

export function matrixOf(directions: Vectors): number[] {
  return directionsIn(directions.flat()).flat();
}
