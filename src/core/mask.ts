import { checkField, isBigIntArray } from "./check.js";
import { type FieldInput, type Grid, type NumberArray, type TypedArray, withData } from "./grid.js";

/** 1 where the field is negative, 0 elsewhere. */
export function toMask(field: FieldInput): Grid<Uint8Array> {
  checkField(field);
  return withData(field, negativeCells(field.data));
}

export function negativeCells(data: FieldInput["data"]): Uint8Array {
  const mask = new Uint8Array(data.length);
  for (let cell = 0; cell < data.length; cell++) if (data[cell] < 0) mask[cell] = 1;
  return mask;
}

/** 1 where a mask of any type is set, 0 elsewhere. */
export function nonZero(data: TypedArray): Uint8Array {
  const mask = new Uint8Array(data.length);
  for (let cell = 0; cell < data.length; cell++) if (data[cell]) mask[cell] = 1;
  return mask;
}

/** The array itself, or for 64-bit integers a copy as doubles. */
export function asNumbers(data: TypedArray): NumberArray {
  if (!isBigIntArray(data)) return data;
  const numbers = new Float64Array(data.length);
  for (let cell = 0; cell < data.length; cell++) numbers[cell] = Number(data[cell]);
  return numbers;
}
