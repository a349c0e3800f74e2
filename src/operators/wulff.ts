/**
 * A tension σ(n) = max v · n over the vertices v of a Wulff shape. Its gradient ξ is the highest vertex in the direction n, and
 * jumps at each facet. So the flow takes a mean of the vertices that are nearly the highest, which bends the facets a little,
 * and adds a small multiple of n, which rounds the corners:
 *
 *     ξ(n) = round · n + Σ w v / Σ w,        w = (1 − sharpness × (σ(n) − v · n))₊⁸.
 */

/** Coordinates are z, y, x, with 0 along the axes that a grid lacks. */
type Vector = readonly number[];

export interface WulffShape {
  readonly vertices: readonly Vector[];
  readonly round: number;
  readonly sharpness: number;
  /** The mean of σ over all directions, and its largest value. */
  readonly mean: number;
  readonly largest: number;
  /** The largest rate at which ξ turns with n. It is 1 for a ball, and grows as 1 / rounding at a facet. */
  readonly stiffness: number;
}

export const UNIT_BALL: WulffShape = { vertices: [], round: 1, sharpness: 0, mean: 1, largest: 1, stiffness: 1 };

/** Means over directions take so many of them. They lie 0.002 apart on a circle, and 0.04 on a sphere. */
const DIRECTIONS = [2, 3000, 8000];
const APART = [0, 0.002, 0.04];

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Directions that are spread evenly over the space of the last axes: on a sphere, along Fibonacci's spiral. */
function directionsIn(axes: number): Vector[] {
  const count = DIRECTIONS[axes - 1];
  return Array.from({ length: count }, (_, k) => {
    const z = axes < 3 ? 0 : (2 * k + 1) / count - 1;
    const turn = axes < 3 ? (2 * Math.PI * k) / count : k * Math.PI * (3 - Math.sqrt(5));
    return [z, Math.sqrt(1 - z * z) * Math.sin(turn), Math.sqrt(1 - z * z) * Math.cos(turn)];
  });
}

function tensionOf(vertices: readonly Vector[], n: Vector): number {
  let highest = -Infinity;
  for (const vertex of vertices) highest = Math.max(highest, dot(vertex, n));
  return highest;
}

/** The least of σ. It is positive if the origin lies inside the hull. */
export function leastTensionOf(vertices: readonly Vector[], axes: number): number {
  const alongAxes = [0, 1, 2].slice(3 - axes).flatMap((k) => [-1, 1].map((way) => [0, 0, 0].with(k, way)));
  return [...directionsIn(axes), ...alongAxes].reduce((least, n) => Math.min(least, tensionOf(vertices, n)), Infinity);
}

/**
 * A share `rounding` of the tension becomes isotropic, and the rest is softened over that share of its size. The mean of
 * ξ · n stays that of σ, and with it the rate at which a curve loses area.
 */
export function wulffShapeOf(vertices: readonly Vector[], axes: number, rounding: number): WulffShape {
  const directions = directionsIn(axes);
  const meanOver = (f: (n: Vector) => number): number =>
    directions.reduce((sum, n) => sum + f(n), 0) / directions.length;
  const mean = meanOver((n) => tensionOf(vertices, n));
  const softness = (rounding * mean) / 2;
  const scale = ((1 - rounding) * mean) / meanOver((n) => dot(momentsOf(vertices, n, softness).centre, n));
  // The facets are found with a softness that no direction can slip through.
  const reach = Math.max(...vertices.map((vertex) => Math.hypot(...vertex)));
  const blurred = Math.max(softness, APART[axes - 1] * reach);
  const spread = directions.reduce((most, n) => Math.max(most, momentsOf(vertices, n, blurred).spread), 0);
  return {
    vertices: rounding < 1 ? vertices.map((vertex) => vertex.map((x) => scale * x)) : [],
    round: rounding * mean,
    sharpness: rounding < 1 ? 1 / (8 * softness * scale) : 0,
    mean,
    largest: scale * reach + rounding * mean,
    stiffness: (scale * spread) / softness + rounding * mean,
  };
}

/** The weighted mean of the vertices, and their variance along the direction in which it is largest. */
function momentsOf(vertices: readonly Vector[], n: Vector, softness: number): { centre: Vector; spread: number } {
  const highest = tensionOf(vertices, n);
  const centre = [0, 0, 0];
  const products = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  let sum = 0;
  for (const vertex of vertices) {
    const root = 1 - (highest - dot(vertex, n)) / (8 * softness);
    if (root <= 0) continue;
    const weight = root ** 8;
    sum += weight;
    for (let i = 0; i < 3; i++) centre[i] += weight * vertex[i];
    for (let at = 0; at < 9; at++) products[at] += weight * vertex[(at / 3) | 0] * vertex[at % 3];
  }
  let [trace, squares] = [0, 0];
  for (let i = 0; i < 3; i++) centre[i] /= sum;
  for (let at = 0; at < 9; at++) {
    const covariance = products[at] / sum - centre[(at / 3) | 0] * centre[at % 3];
    if (at % 4 === 0) trace += covariance;
    squares += covariance * covariance;
  }
  // The vertices that count lie in a plane, so two eigenvalues make up the trace and the sum of squares.
  return { centre, spread: (trace + Math.sqrt(Math.max(0, 2 * squares - trace * trace))) / 2 };
}
