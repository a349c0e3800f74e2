import { positionOf, product } from "../../dist/core/grid.js";
import { seededRandom } from "../../dist/core/random.js";

/** The cells that share a face with one, or with `diagonal` any point. */
export function neighboursOf(shape, cell, diagonal = false, periodic = false) {
  const place = positionOf(cell, shape);
  const cube = shape.map(() => 3);
  const cells = [];
  for (let k = 0; k < product(cube); k++) {
    const steps = positionOf(k, cube).map((at) => at - 1);
    const moves = steps.filter(Boolean).length;
    const near = place.map((at, axis) =>
      periodic ? (at + steps[axis] + shape[axis]) % shape[axis] : at + steps[axis],
    );
    if (moves === 0 || (moves > 1 && !diagonal) || near.some((at, axis) => at < 0 || at >= shape[axis])) continue;
    cells.push(near.reduce((sum, at, axis) => sum * shape[axis] + at));
  }
  return cells;
}

/** The sets of cells that neighbours with `joined` values connect, in the order of their first cells. */
export function floods({ data, shape }, joined, diagonal, periodic) {
  const seen = new Uint8Array(data.length);
  const sets = [];
  for (let first = 0; first < data.length; first++) {
    if (seen[first] || !joined(data[first], data[first])) continue;
    seen[first] = 1;
    const set = [first];
    for (const cell of set) {
      for (const near of neighboursOf(shape, cell, diagonal, periodic)) {
        if (seen[near] || !joined(data[cell], data[near])) continue;
        seen[near] = 1;
        set.push(near);
      }
    }
    sets.push(set);
  }
  return sets;
}

/** Patches of up to five labels, with salt and pepper. */
export function randomMap(seed, shape = [[14, 15], [5, 6, 7], [1, 12, 13], [60]][seed % 4]) {
  const random = seededRandom(seed);
  const pick = () => Math.floor(6 * random());
  const sites = Array.from({ length: 8 }, () => [shape.map((length) => length * random()), pick()]);
  const data = Uint8Array.from({ length: product(shape) }, (_, cell) => {
    const place = positionOf(cell, shape);
    const distance = ([site]) => Math.hypot(...site.map((at, axis) => at - place[axis]));
    return random() < 0.3 ? pick() : sites.reduce((one, other) => (distance(one) < distance(other) ? one : other))[1];
  });
  return { data, shape, spacing: shape.map(() => Math.fround(0.3 + random())) };
}
