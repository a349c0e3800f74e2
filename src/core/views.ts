/** Grids as other packages hand them over. */
import { checkShape, isTypedArray } from "./check.js";
import { describe, FlowError, mustBe } from "./errors.js";
import { type Grid, product, stridesOf, type TypedArray, withData } from "./grid.js";
import { arrayLike } from "./region.js";

/**
 * A grid whose cells are in row-major order. If it is a view with a `stride` or an `offset` of its own, that is a copy.
 * Anything else comes back as it is, for its checks to find.
 */
export function dense<G>(given: G, name: string): G {
  const view = given as Partial<Grid>;
  if (typeof given !== "object" || !isTypedArray(view?.data) || !Array.isArray(view.shape)) return given;
  const { data, shape, offset = 0 } = view;
  const stride = strideOf(view as Grid);
  if (stride === undefined && view.offset === undefined) return given;
  checkShape(shape, `${name}.shape`);
  const steps = stride ?? stridesOf(shape);
  checkView(data, shape, steps, offset, name);
  const cells = isRowMajor(shape, steps)
    ? data.subarray(offset, offset + product(shape))
    : gather(data, shape, steps, offset);
  return withData(view as Grid, cells) as G;
}

/** ndarray and zarrita say `stride`; stdlib says `strides`, and so do ports of NumPy, some in bytes; npyjs has a flag. */
function strideOf(view: Grid & { strides?: unknown; fortranOrder?: unknown }): unknown {
  const { data, shape, stride, strides, fortranOrder } = view;
  if (stride !== undefined) return stride;
  if (fortranOrder === true) return stridesOf(shape.toReversed()).reverse();
  if (!Array.isArray(strides)) return undefined;
  const inCells = strides.map((bytes) => bytes / data.BYTES_PER_ELEMENT);
  return data.length === product(shape) && isRowMajor(shape, inCells) ? inCells : strides;
}

function isRowMajor(shape: readonly number[], stride: readonly number[]): boolean {
  return stridesOf(shape).every((step, axis) => shape[axis] === 1 || step === stride[axis]);
}

function checkView(
  data: TypedArray,
  shape: readonly number[],
  stride: unknown,
  offset: number,
  name: string,
): asserts stride is number[] {
  if (!Array.isArray(stride) || stride.length !== shape.length || !stride.every(Number.isInteger)) {
    throw mustBe(
      "INVALID_GRID",
      `${name}.stride`,
      `an array of ${shape.length} whole numbers, one for each axis`,
      stride,
    );
  }
  if (!Number.isInteger(offset))
    throw mustBe("INVALID_GRID", `${name}.offset`, "a whole number, an index into data", offset);
  const [first, last] = [Math.min, Math.max].map((extreme) =>
    shape.reduce((index, length, axis) => index + extreme(0, (length - 1) * stride[axis]), offset),
  );
  if (first >= 0 && last < data.length) return;
  const view = `${name}, of shape ${describe(shape)}, stride ${describe(stride)} and offset ${offset},`;
  throw new FlowError(
    "INVALID_GRID",
    `${view} reads data[${first}] to data[${last}], but it has ${data.length} values`,
  );
}

function gather(data: TypedArray, shape: readonly number[], stride: readonly number[], offset: number): TypedArray {
  const cells = arrayLike(data, product(shape));
  let next = 0;
  const copy = (axis: number, from: number): void => {
    const [length, step] = [shape[axis], stride[axis]];
    if (axis < shape.length - 1) for (let i = 0; i < length; i++) copy(axis + 1, from + i * step);
    else for (let i = 0; i < length; i++) cells[next++] = data[from + i * step];
  };
  copy(0, offset);
  return cells;
}

/** Node's Buffer, told without naming it. */
function isBuffer(data: unknown): boolean {
  return isTypedArray(data) && "readUInt8" in data;
}

/** A result as a Buffer if its input was one, as its type says. Within mcflow, a Buffer is copied as a Uint8Array. */
export function likeInput<T extends TypedArray>(result: Grid<T>, input: Grid): Grid<T> {
  const { data } = result;
  if (!isBuffer(input.data) || data[Symbol.toStringTag] !== "Uint8Array") return result;
  const type = input.data.constructor as unknown as { from(buffer: ArrayBufferLike, start: number, length: number): T };
  return { ...result, data: type.from(data.buffer, data.byteOffset, data.length) };
}

/** Refuses the pixels of a picture, whose channels would be taken for a thin axis. A spacing says that it is one. */
export function checkNotPixels(given: unknown, name: string): void {
  const { data, shape, spacing } = (given ?? {}) as Partial<Grid>;
  if (!isTypedArray(data) || !Array.isArray(shape) || !shape.every(Number.isInteger)) return;
  const [height, width, channels = data.length / (height * width)] = shape;
  const remedy = `Give one value for each pixel, with the shape [${height}, ${width}]: in sharp by extractChannel(), for a canvas by data.filter((_, i) => i % 4 === 0)`;
  if (shape.length === 2 && (channels === 3 || channels === 4)) {
    const found = `${name}.shape ${describe(shape)} has ${height * width} cells, but ${name}.data has ${data.length} values`;
    throw new FlowError("INVALID_GRID", `${found}, as if of ${channels} channels. ${remedy}`);
  }
  if (spacing !== undefined || shape.length !== 3 || data.length !== product(shape)) return;
  if (Math.min(height, width) <= 4 || !holdsPixels(data, channels)) return;
  const found = `${name} of shape ${describe(shape)} holds the pixels of a picture, and its ${channels} channels are no axis`;
  throw new FlowError("INVALID_GRID", `${found}. ${remedy}. If it is a volume, give it a spacing`);
}

/** Only a canvas gives clamped bytes. Other bytes are pixels if they are opaque, or bright and grey, or sharp's Buffer. */
function holdsPixels(data: TypedArray, channels: number): boolean {
  if (channels < 2 || channels > 4 || !data[Symbol.toStringTag].startsWith("Uint8")) return false;
  if (data[Symbol.toStringTag] === "Uint8ClampedArray") return channels > 2;
  const [colours, hasAlpha] = [channels > 2 ? 3 : 1, channels !== 3];
  let [isOpaque, isGrey, isBright, isUniform] = [hasAlpha, colours === 3, false, true];
  for (let at = 0; at < data.length; at += channels) {
    isOpaque &&= data[at + colours] === 255;
    isGrey &&= data[at] === data[at + 1] && data[at] === data[at + 2];
    for (let channel = at; channel < at + channels; channel++) {
      isBright ||= data[channel] > 127;
      isUniform &&= data[channel] === data[0];
    }
  }
  return !isUniform && (isOpaque || (isBuffer(data) ? isGrey || isBright : isGrey && isBright));
}
