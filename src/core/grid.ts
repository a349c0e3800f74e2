export type NumberArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

export type TypedArray = NumberArray | BigInt64Array | BigUint64Array;

/** Where a file places its grid in the world: cell (x, y, z) lies at origin + Σ index × spacing × direction. */
export interface Orientation {
  /** The centre of the first cell. */
  origin: readonly number[];
  /** One unit vector for each axis of the grid, x (the last axis) first. */
  directions: readonly (readonly number[])[];
  /** The frame of those coordinates, such as "RAS" or "LPS", where the file names one. */
  space?: string;
}

/** Values on a regular box of cells. Cell `i` is centred at `i × spacing`. */
export interface Grid<T extends TypedArray = TypedArray> {
  /** Row-major, as in NumPy: the last axis varies fastest. */
  data: T;
  /** `[height, width]` or `[depth, height, width]`. */
  shape: readonly number[];
  /** In the order of `shape`; 1 by default. */
  spacing?: readonly number[];
  orientation?: Orientation;
  /** In an input that is a view, as an `ndarray` is: how far apart in `data` two neighbours along each axis lie. */
  stride?: readonly number[];
  /** In such a view, where the first cell is. */
  offset?: number;
  /** What else a file said about its grid, as plain data, carried along so that `writeGrid` can say it again. */
  metadata?: Readonly<Record<string, unknown>>;
}

/** A level-set function: the shape is where it is negative. */
export type Field = Grid<Float32Array>;

/** A field as functions accept it. */
export type FieldInput = Grid<Float32Array | Float64Array>;

export type Boundary = "neumann" | "periodic";

export function product(factors: readonly number[]): number {
  return factors.reduce((total, factor) => total * factor, 1);
}

export function spacingOf(grid: Pick<Grid, "shape" | "spacing">): readonly number[] {
  return grid.spacing ?? grid.shape.map(() => 1);
}

/** How far apart in `data` two neighbours along each axis lie. */
export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => product(shape.slice(axis + 1)));
}

/** The position of a cell along each axis. */
export function positionOf(index: number, shape: readonly number[]): number[] {
  return stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);
}

/** New values on the same box, in the same place. */
export function withData<T extends TypedArray>(grid: Omit<Grid, "data">, data: T): Grid<T> {
  const { shape, spacing, orientation, metadata } = grid;
  return {
    data,
    shape: [...shape],
    ...(spacing && { spacing: [...spacing] }),
    ...(orientation && { orientation }),
    ...(metadata && { metadata }),
  };
}
