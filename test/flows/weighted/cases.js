// Wulff shapes and valleys of g, and what the flow must do to them. The tests, the benchmark and `npm run calibrate` share them.
import { evolveSync, measure } from "mcflow";
import { seededRandom } from "../../../dist/core/random.js";
import { WULFF_SHAPES } from "../../../dist/flows/weighted/anisotropy.js";
import { boundaryError } from "../fronts.js";
import { ballField, fieldOf } from "../shapes.js";

const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);

/** Orthonormal rows, at random. */
function rotationOf(axes, seed) {
  const next = seededRandom(seed);
  const rows = [];
  while (rows.length < axes) {
    const draw = Array.from(
      { length: axes },
      () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next()),
    );
    const row = rows.reduce((rest, other) => rest.map((x, k) => x - dot(rest, other) * other[k]), draw);
    rows.push(row.map((x) => x / Math.hypot(...row)));
  }
  return rows;
}

const regular = (sides) =>
  Array.from({ length: sides }, (_, k) => [Math.cos((2 * Math.PI * k) / sides), Math.sin((2 * Math.PI * k) / sides)]);

const TETRAHEDRON = WULFF_SHAPES.cube.filter(([x, y, z]) => x * y * z > 0);
const scaled = (points, factor) => points.map((point) => point.map((x) => factor * x));

/** Constants are fitted on the last two, which no test scores. */
const VERTICES = { ...WULFF_SHAPES, triangle: scaled(regular(3), -2), tetrahedron: scaled(TETRAHEDRON, -Math.sqrt(3)) };

/** The normals of the facets, which all lie at the distance 1, and the volume. */
const FACETS = {
  square: [regular(4), 4],
  hexagon: [regular(6), 2 * Math.sqrt(3)],
  cube: [WULFF_SHAPES.octahedron.map((v) => v.map(Math.sign)), 8],
  octahedron: [WULFF_SHAPES.cube.map((v) => v.map((x) => x / Math.sqrt(3))), 4 * Math.sqrt(3)],
  triangle: [regular(3), 3 * Math.sqrt(3)],
  tetrahedron: [scaled(TETRAHEDRON, 1 / Math.sqrt(3)), 8 * Math.sqrt(3)],
};

/** A named Wulff shape, turned at random, or with the seed 0 not at all. */
export function crystalOf(name, seed) {
  const axes = VERTICES[name][0].length;
  const rotation = rotationOf(axes, seed);
  const turned = (points) => (seed ? points.map((point) => rotation.map((row) => dot(row, point))) : points);
  const [vertices, normals] = [VERTICES[name], FACETS[name][0]].map(turned);
  /** For the shape `size` times as large: how far a point (z, y, x) lies beyond each facet, the furthest first. */
  const heights = (size, point) => normals.map((n) => dot(n, point.toReversed()) - size).sort((a, b) => b - a);
  const sideFor = (size) => 2 * Math.ceil(size * Math.max(...vertices.flat().map(Math.abs)) + 7);
  return {
    axes,
    vertices,
    volume: FACETS[name][1],
    boxFor: (size) => Array(axes).fill(sideFor(size)),
    field: (size, shape, spacing) => fieldOf(shape, (...point) => heights(size, point)[0], spacing),
    /** How far a field's boundary is from the facets at most, where no other facet is within `clear`. */
    gap({ data, shape, spacing }, size, centre = [0, 0, 0], clear = 2) {
      let [cell, largest] = [0, 0];
      const compare = (...point) => {
        const u = data[cell++];
        if (Math.abs(u) > 0.5) return;
        const [first, second] = heights(
          size,
          point.map((x, k) => x - centre[k]),
        );
        if (first - second > clear) largest = Math.max(largest, Math.abs(first - u));
      };
      fieldOf(shape, compare, spacing);
      return largest;
    },
  };
}

const volumeOf = (field) => measure(field).volume;

/** All facets lie at one distance r, so r² falls at the rate 2 (N − 1). Gives the error of the lost volume, and the gap. */
export function shrinking(name, seed, [from, to], { spacing, rounding, ...options } = {}) {
  const { axes, vertices, volume, boxFor, field, gap } = crystalOf(name, seed);
  const shape = boxFor(from).map((side, k) => Math.ceil(side / (spacing?.[k] ?? 1)));
  const time = (from ** 2 - to ** 2) / (2 * (axes - 1));
  const end = evolveSync(field(from, shape, spacing), { time, anisotropy: { vertices, rounding }, ...options }).field;
  return {
    rate: (volume * from ** axes - volumeOf(end)) / (volume * (from ** axes - to ** axes)) - 1,
    gap: gap(end, to),
  };
}

/** Any closed curve loses area at the rate ∮ σ dθ, which is the Wulff shape's perimeter. Gives the error of that on an ellipse. */
export function areaLawError(name, seed, options) {
  const { vertices, volume } = crystalOf(name, seed);
  const start = fieldOf([72, 96], (y, x) => 30 * (Math.hypot(x / 40, (y - 0.2 * x) / 24) - 1));
  const time = 1500 / (2 * volume);
  return (
    (volumeOf(start) - volumeOf(evolveSync(start, { time, anisotropy: { vertices }, ...options }).field)) / 1500 - 1
  );
}

/** A lumpy blob keeps its volume. Gives how far it ends from its Wulff shape, wherever that has come to lie, and the volume's error. */
export function settling(name, seed, size, time) {
  const { axes, vertices, volume, boxFor, gap } = crystalOf(name, seed);
  const lumpy = (...point) => {
    const [r, y, x] = [Math.hypot(...point), ...point.slice(-2)];
    return r - size * (1.1 + (0.3 * x * y + 0.1 * x * x) / r ** 2 + (0.12 * x * (x * x - 3 * y * y)) / r ** 3);
  };
  const start = fieldOf(boxFor(1.2 * size), lumpy);
  const end = evolveSync(start, { time, anisotropy: { vertices }, keepVolume: "total" }).field;
  const weights = end.data.map((u) => Math.max(0, Math.min(1, 0.5 - u)));
  const sum = (values) => values.reduce((total, value, cell) => total + value * weights[cell], 0);
  const centre = end.shape.map(
    (_, k) => sum(fieldOf(end.shape, (...point) => point[k]).data) / sum(weights.map(() => 1)),
  );
  return {
    gap: gap(end, (volumeOf(start) / volume) ** (1 / axes), centre),
    volume: volumeOf(end) / volumeOf(start) - 1,
  };
}

/** A ball rests where (g r^(N−1))′ = 0. Gives how far from there one ends that starts `off` from the middle of a valley of g. */
export function restingError(axes, { radius, width, depth = 0.9, off, time, spacing, ...options }) {
  const shape = Array.from({ length: axes }, (_, k) =>
    Math.ceil((2 * (radius + Math.max(0, off)) + 12) / (spacing?.[k] ?? 1)),
  );
  const g = (r) => 1 - depth * Math.exp(-(((r - radius) / width) ** 2) / 2);
  const energy = (r) => g(r) * r ** (axes - 1);
  let rest = radius;
  while (energy(rest - 1e-4) < energy(rest)) rest -= 1e-4;
  const tension = fieldOf(shape, (...point) => g(Math.hypot(...point)), spacing);
  const { field } = evolveSync(ballField(shape, radius + off, spacing), { time, tension, ...options });
  return boundaryError(field, (...point) => Math.hypot(...point) - rest);
}
