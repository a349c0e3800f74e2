import { product, stridesOf, type TypedArray } from "../../core/grid.js";
import { allocate, typeOf } from "../samples.js";

/** Copies the array whose cell at the indices i lies at `offset` + Σ i × `strides` in `data`. */
export function strided(
  data: TypedArray,
  shape: readonly number[],
  strides: readonly number[],
  offset = 0,
): TypedArray {
  const length = product(shape);
  const isContiguous = stridesOf(shape).every((stride, axis) => shape[axis] === 1 || stride === strides[axis]);
  if (isContiguous) return length === data.length ? data : data.slice(offset, offset + length);
  const result = allocate(typeOf(data), length);
  const last = shape.length - 1;
  const [width, step] = [shape[last], strides[last]];
  for (let row = 0; row * width < length; row++) {
    let source = offset;
    for (let axis = last - 1, rest = row; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      source += (rest % shape[axis]) * strides[axis];
    }
    for (let x = 0; x < width; x++) result[row * width + x] = data[source + x * step];
  }
  return result;
}

/** The array whose axis k is the axis `order[k]` of the given one. */
export function transposed(data: TypedArray, shape: readonly number[], order: readonly number[]): TypedArray {
  const strides = stridesOf(shape);
  return strided(
    data,
    order.map((axis) => shape[axis]),
    order.map((axis) => strides[axis]),
  );
}
