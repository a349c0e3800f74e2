import { seededRandom } from "../../dist/core/random.js";

/** A map in which a share of the cells, drawn at random, hold a marker. */
export function scattered(labels, share, marker = 0) {
  const random = seededRandom(7);
  return { ...labels, data: labels.data.map((label) => (random() < share ? marker : label)) };
}

/** 255 in the cells whose next along some axis has another label. */
export function drawnLines({ data, shape }) {
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1));
  const differs = (cell, stride, axis) =>
    Math.floor(cell / stride) % shape[axis] < shape[axis] - 1 && data[cell] !== data[cell + stride];
  const isLine = (cell) => strides.some((stride, axis) => differs(cell, stride, axis));
  return { shape, data: Uint8Array.from(data, (_, cell) => 255 * isLine(cell)) };
}

export function shareEqual(one, other) {
  return one.data.filter((label, cell) => label === other.data[cell]).length / one.data.length;
}
