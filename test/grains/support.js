import { seededRandom } from "../../dist/core/random.js";
import { gridOf } from "../io/support.js";

export function mapped(labels, change) {
  return { ...labels, data: labels.data.map(change) };
}

/** A map with balls of one label at random places. */
export function withParticles(labels, { count, radius, label }) {
  const [random, size] = [seededRandom(5), labels.shape.toReversed()];
  const centres = Array.from({ length: count }, () => size.map((length) => length * random()));
  const isInside = (x, y, z) =>
    centres.some(([a, b, c = 0]) => (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 < radius ** 2);
  const { data } = gridOf(Uint8Array, labels.shape, isInside);
  return mapped(labels, (own, cell) => (data[cell] ? label : own));
}

/** A map in which a share of the cells, drawn at random, hold a marker. */
export function scattered(labels, share, marker = 0) {
  const random = seededRandom(7);
  return mapped(labels, (label) => (random() < share ? marker : label));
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
