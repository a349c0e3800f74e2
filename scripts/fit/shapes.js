// The shapes that the fairing is fitted on. No test or benchmark scores them. Each is a list of signed distances in mm, one
// for each label, and of those that hold a point the first has it. `slab` is the thickness of a slice.
import { positionOf } from "../../dist/core/grid.js";
import { seededRandom } from "../../dist/core/random.js";

const { abs, atan2, cos, max, min, PI, round, sin, sqrt } = Math;
const norm = (x, y, z = 0) => sqrt(x * x + y * y + z * z);
const blend = (a, b, width) => min(a, b) - max(width - abs(a - b), 0) ** 2 / (4 * width);
const ball =
  (radius, a = 0, b = 0, c = 0) =>
  (x, y, z) =>
    norm(x - a, y - b, z - c) - radius;
const pear = (x, y, z) => blend(norm(x + 4, y, z) - 12, norm(x - 10, y - 2, z) - 6, 8);
const brick = (x, y, z) => max(abs(x) - 14, abs(y) - 10, abs(z) - 8);

const SHAPES = {
  pear: () => [pear],
  globe: () => [ball(18)],
  pebbles: (slab) => [(x, y, z) => norm(abs(x) - 8, abs(y) - 9, z - x / 3) - max(3, slab)],
  brick: () => [brick],
  cone: () => [(x, y, z) => max(0.94 * norm(x, y) + 0.34 * z - 9, abs(z) - 12)],
  coil: (slab) => [
    (x, y, z) => {
      const along = atan2(y, x) / (2 * PI);
      const height = 18 * max(-0.7, min(0.7, along + round(z / 18 - along)));
      return norm(x - 12 * cos((height * PI) / 9), y - 12 * sin((height * PI) / 9), z - height) - max(1.8, 0.7 * slab);
    },
  ],
  leaf: (slab) => [(x, y, z) => norm(max(norm(x, y) - 15, 0), z - 2 * sin(x / 6)) - max(1.2, 0.65 * slab)],
  ripples: () => [(x, y, z) => norm(x, y, z) - 14 - 1.2 * sin(x / 2.5) * sin(y / 3 + z / 4)],
  slices: () => [(x, y, z) => max(pear(x, y, z), x + 5), (x, y, z) => max(pear(x, y, z), y), pear],
  bud: () => [ball(11, -5), ball(8, 8)],
  hoop: (slab) => [ball(12), (x, y, z) => norm(norm(x, y) - 11.7 - max(2.2, 0.7 * slab), z) - max(2.2, 0.7 * slab)],
  lid: () => [brick, (x, y, z) => norm(max(norm(x, y) - 8, 0), z - 13.6) - 5],
  coin: (slab) => [(x, y, z) => max(norm(x, y) - 16, abs(z) - max(1.3, 0.7 * slab))],
  prism: () => [(x, y, z) => max(-x - 7, x / 2 + 0.866 * abs(y) - 7, abs(z) - 13)],
  stump: () => [(x, y) => norm(x, y) - 8],
  foam: () =>
    [0, 1, 2, 3].map(
      (k) => (x, y, z) => max(k < 3 ? [x + 4 + y / 3, y + 2 - z / 2, z - x / 4][k] : -99, norm(x, y, z) - 99),
    ),
};

/** The spacing along z, y and x, and how far noise moves the surface, in cells. A network's labels have some. */
const GRIDS = [
  [[1, 1, 1], 0],
  [[2.5, 0.75, 0.75], 0],
  [[0.65, 4.8, 0.65], 0],
  [[1.8, 1.8, 1.8], 0.15],
];
const HALF_BOX = 23;

/** The rows of a random rotation, by Gram and Schmidt. */
function rotation(random) {
  const rows = [];
  while (rows.length < 3) {
    let row = [0, 1, 2].map(() => random() - 0.5);
    for (const other of rows) {
      const along = row.reduce((sum, x, k) => sum + x * other[k], 0);
      row = row.map((x, k) => x - along * other[k]);
    }
    rows.push(row.map((x) => x / norm(...row)));
  }
  return rows.flat();
}

/** Each shape on each grid, turned at random: its cells, and the signed distance to each label in the grid's world. */
export function cases(seed = 1) {
  const random = seededRandom(seed);
  return Object.entries(SHAPES).flatMap(([name, partsOf]) =>
    GRIDS.map(([spacing, noise]) => {
      const [m, parts] = [rotation(random), partsOf(max(...spacing))];
      const [a, b, c] = spacing.map(() => HALF_BOX + random() - 1);
      const distances = parts.map((part, label) => (u, v, w) => {
        const [i, j, k] = [u - a, v - b, w - c];
        const [x, y, z] = [
          m[0] * i + m[1] * j + m[2] * k,
          m[3] * i + m[4] * j + m[5] * k,
          m[6] * i + m[7] * j + m[8] * k,
        ];
        let distance = part(x, y, z);
        for (let earlier = 0; earlier < label; earlier++) distance = max(distance, -parts[earlier](x, y, z));
        return distance;
      });
      const shape = spacing.map((step) => round((2 * HALF_BOX) / step));
      const data = new Uint8Array(shape[0] * shape[1] * shape[2]).map((_, cell) => {
        const indices = positionOf(cell, shape).reverse();
        const point = indices.map((index, k) => (index + noise * sqrt(12) * (random() - 0.5)) * spacing[2 - k]);
        return 1 + distances.findIndex((distance) => distance(...point) < 0);
      });
      return { name: `${name} on ${spacing.join(" × ")}`, grid: { data, shape, spacing }, distances };
    }),
  );
}

/** The shapes of one label as probabilities, which fall from 0.88 to 0.12 over two slices. */
export function greyCases() {
  return cases(2)
    .filter(({ distances }) => distances.length === 1)
    .map(({ grid, distances }) => {
      const data = Float32Array.from(grid.data, (_, cell) => {
        const point = positionOf(cell, grid.shape).map((index, axis) => index * grid.spacing[axis]);
        return 1 / (1 + Math.exp((2 * distances[0](...point.reverse())) / max(...grid.spacing)));
      });
      return { grid: { ...grid, data }, distances };
    });
}
