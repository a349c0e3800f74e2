import { describe, FlowError, mustBe } from "./errors.js";
import { type FieldInput, type Grid, type Orientation, positionOf, product, type TypedArray } from "./grid.js";
import { limits } from "./limits.js";

/** Squared lengths must neither overflow nor vanish in float32. */
const SPACING_RANGE = [1e-12, 1e12];

/** These go by an array's tag, since `instanceof` fails on the arrays of another realm, such as a test runner's. */
export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && "BYTES_PER_ELEMENT" in value;
}

export function isBigIntArray(data: TypedArray): data is BigInt64Array | BigUint64Array {
  return data[Symbol.toStringTag].startsWith("Big");
}

export function isFloatArray(data: TypedArray): data is Float32Array | Float64Array {
  return data[Symbol.toStringTag].startsWith("Float");
}

/** Checks everything about a grid but its values. */
export function checkGrid(grid: unknown, name: string): asserts grid is Grid {
  if (typeof grid !== "object" || grid === null || ArrayBuffer.isView(grid) || Array.isArray(grid)) {
    throw mustBe("INVALID_GRID", name, "a grid { data, shape, spacing? }", grid);
  }
  const { data, shape, spacing } = grid as Partial<Record<keyof Grid, unknown>>;
  if (!isTypedArray(data)) throw mustBe("INVALID_GRID", `${name}.data`, "a typed array", data);
  if (shape === undefined) throw new FlowError("INVALID_GRID", `${name} has no shape; ${hintOf(grid)}`);
  checkShape(shape, `${name}.shape`);
  if (data.length !== product(shape)) {
    const wanted = `${name}.shape ${describe(shape)} has ${product(shape)} cells`;
    throw new FlowError("INVALID_GRID", `${wanted}, but ${name}.data has ${data.length} values`);
  }
  if (spacing !== undefined) checkSpacing(spacing, shape.length, `${name}.spacing`);
}

/** How to make a grid of what other packages give. */
function hintOf(grid: object): string {
  if ("dims" in grid) return "for a tensor, pass { data, shape: dims }, without the axes of the batch and the channels";
  const channel = "pass one value for each pixel as { data, shape: [height, width] }";
  if ("width" in grid || "info" in grid) return `for a picture, ${channel}`;
  return "a grid is { data, shape, spacing? }, and its shape an array of lengths";
}

/** Checks a grid that need have no values. */
export function checkBox(box: unknown, name: string): asserts box is Omit<Grid, "data"> {
  if (typeof box !== "object" || box === null) throw mustBe("INVALID_GRID", name, "a grid { shape, spacing? }", box);
  const { shape, spacing } = box as Partial<Record<keyof Grid, unknown>>;
  checkShape(shape, `${name}.shape`);
  if (spacing !== undefined) checkSpacing(spacing, shape.length, `${name}.spacing`);
}

export function checkShape(shape: unknown, name: string): asserts shape is readonly number[] {
  if (!Array.isArray(shape) || shape.length === 0) throw mustBe("INVALID_GRID", name, "an array of lengths", shape);
  if (shape.length > limits.axes) throw mustBe("LIMIT_EXCEEDED", name, `of at most ${limits.axes} axes`, shape);
  for (const [axis, length] of shape.entries()) {
    const entry = `${name}[${axis}]`;
    if (!Number.isInteger(length) || length < 1) throw mustBe("INVALID_GRID", entry, "a positive integer", length);
    if (length > limits.axisLength) throw mustBe("LIMIT_EXCEEDED", entry, `at most ${limits.axisLength}`, length);
  }
  if (product(shape) > limits.cells) {
    const found = `${name} ${describe(shape)} has ${product(shape)} cells`;
    throw new FlowError("LIMIT_EXCEEDED", `${found}; the limit is ${limits.cells}`);
  }
}

export function checkSpacing(spacing: unknown, axes: number, name: string): asserts spacing is readonly number[] {
  if (!Array.isArray(spacing) || spacing.length !== axes) {
    throw mustBe("INVALID_GRID", name, `an array of ${axes} lengths, one for each axis`, spacing);
  }
  const [least, most] = SPACING_RANGE;
  for (const [axis, step] of spacing.entries()) {
    const entry = `${name}[${axis}]`;
    if (!Number.isFinite(step) || step <= 0) throw mustBe("INVALID_GRID", entry, "a positive finite number", step);
    if (step < least || step > most) throw mustBe("INVALID_GRID", entry, "between 1e-12 and 1e12", step);
  }
}

export function checkFinite({ data, shape }: Grid, name: string): void {
  if (!isFloatArray(data)) return;
  for (let cell = 0; cell < data.length; cell++) {
    if (!Number.isFinite(data[cell])) {
      const where = `cell ${describe(positionOf(cell, shape))}`;
      throw new FlowError("INVALID_GRID", `${name}.data must be finite, got ${data[cell]} at ${where}`);
    }
  }
}

/** Checks a mask or a map of labels, which may come as floats. */
export function checkLabels(labels: unknown, name = "labels"): asserts labels is Grid {
  checkGrid(labels, name);
  const { data, shape } = labels;
  for (let cell = 0, end = isFloatArray(data) ? data.length : 0; cell < end; cell++) {
    if (Number.isInteger(data[cell])) continue;
    const found = `got ${data[cell]} at cell ${describe(positionOf(cell, shape))}`;
    const remedy = Number.isFinite(data[cell]) ? "; toMask(field) makes a mask of a field" : "";
    throw new FlowError("INVALID_GRID", `${name}.data must hold whole numbers, ${found}${remedy}`);
  }
}

/** Checks a level-set function. A mask passed for one would be silently empty, since none of its cells is negative. */
export function checkField(field: unknown, name = "field"): asserts field is FieldInput {
  checkGrid(field, name);
  const remedy = "signedDistance(mask) makes a field of a mask";
  if (!isFloatArray(field.data)) {
    const found = `${name}.data must be a Float32Array or a Float64Array, got ${describe(field.data)}`;
    throw new FlowError("INVALID_GRID", `${found}; ${remedy}`);
  }
  checkFinite(field, name);
  if (isPlainlyMask(field.data)) {
    throw new FlowError("INVALID_GRID", `${name} must be negative inside, but holds a mask of two values; ${remedy}`);
  }
}

function isPlainlyMask(data: Float32Array | Float64Array): boolean {
  let inside = 0;
  let hasZero = false;
  for (let cell = 0; cell < data.length; cell++) {
    const value = data[cell];
    if (value === 0) hasZero = true;
    else if (inside === 0 && (value === 1 || value === 255)) inside = value;
    else if (value !== inside) return false;
  }
  return hasZero && inside !== 0;
}

/** Whether `orientation` can place a grid of so many axes. */
export function isOrientation(orientation: unknown, axes: number): orientation is Orientation {
  const { origin, directions, space } = (orientation ?? {}) as Partial<Record<keyof Orientation, unknown>>;
  if (!Array.isArray(origin) || !Array.isArray(directions) || directions.length !== axes) return false;
  const isVector = (vector: unknown): boolean =>
    Array.isArray(vector) && vector.length === origin.length && vector.every(Number.isFinite);
  const named = space === undefined || typeof space === "string";
  return named && isVector(origin) && directions.every((vector) => isVector(vector) && Math.hypot(...vector) > 0);
}

export function checkOrientation({ orientation, shape }: Omit<Grid, "data">, name: string): void {
  if (orientation === undefined || isOrientation(orientation, shape.length)) return;
  const allowed = "{ origin, directions }, with one direction for each axis, each as long as the origin";
  throw mustBe("INVALID_GRID", `${name}.orientation`, allowed, orientation);
}
