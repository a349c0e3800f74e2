// What a reader of slices sees of a smoothing, by brute force.
import { stridesOf } from "../../dist/core/grid.js";

/** Visits each part of each slice across an axis, with cells joined through sides, or with `diagonal` through corners too. */
function forEachPart({ data, shape }, axis, diagonal, visit) {
  const strides = stridesOf(shape);
  const [u, v] = [0, 1, 2].filter((other) => other !== axis);
  const steps = [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => [i, j])).filter(([i, j]) => diagonal || !i || !j);
  const seen = new Uint8Array(data.length);
  for (let first = 0; first < data.length; first++) {
    if (seen[first]) continue;
    const part = [first];
    seen[first] = 1;
    for (const cell of part) {
      const [row, column] = [Math.floor(cell / strides[u]) % shape[u], Math.floor(cell / strides[v]) % shape[v]];
      for (const [i, j] of steps) {
        const next = cell + i * strides[u] + j * strides[v];
        const isWithin = row + i >= 0 && row + i < shape[u] && column + j >= 0 && column + j < shape[v];
        if (isWithin && !seen[next] && data[next] === data[first]) seen[part[part.push(next) - 1]] = 1;
      }
    }
    visit(part);
  }
}

/** The islands and pinholes of up to 8 cells, in the slices across the coarsest axis, that have no cell of an earlier one. */
export function newIslands(before, after) {
  let found = 0;
  const { spacing = [1, 1, 1] } = before;
  const axis = spacing.findIndex((step) => 1.25 * step > Math.max(...spacing));
  for (const diagonal of [false, true]) {
    const old = new Set();
    forEachPart(before, axis, diagonal, (part) => {
      if (part.length <= 8) for (const cell of part) old.add(cell);
    });
    forEachPart(after, axis, diagonal, (part) => {
      if (part.length <= 8 && !part.some((cell) => old.has(cell) && before.data[cell] === after.data[cell])) found++;
    });
  }
  return found;
}

/** The labels that a slice across the first axis has lost, as "slice label". */
export function lostContours(before, after) {
  const area = before.data.length / before.shape[0];
  const contoursOf = ({ data }) => {
    const found = new Set();
    for (let cell = 0; cell < data.length; cell++)
      if (data[cell] && (cell % area === 0 || data[cell] !== data[cell - 1]))
        found.add(`${Math.floor(cell / area)} ${data[cell]}`);
    return found;
  };
  const kept = contoursOf(after);
  return [...contoursOf(before)].filter((contour) => !kept.has(contour));
}

/** The area of the faces between unequal labels, over a cell's volume. */
export function areaOf({ data, shape, spacing }) {
  let area = 0;
  for (const [axis, stride] of stridesOf(shape).entries()) {
    let faces = 0;
    for (let cell = 0; cell + stride < data.length; cell++)
      if (data[cell] !== data[cell + stride] && Math.floor(cell / stride) % shape[axis] < shape[axis] - 1) faces++;
    area += faces / (spacing?.[axis] ?? 1);
  }
  return area;
}
