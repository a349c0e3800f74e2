// What smoothing and meshing promise, by brute force.
import fc from "fast-check";
import { positionOf, product, stridesOf } from "../../dist/core/grid.js";
import { seededRandom } from "../../dist/core/random.js";

export const centreOf = ({ shape, spacing }, cell) => positionOf(cell, shape).map((i, k) => i * (spacing?.[k] ?? 1));
export const cellsWith = ({ data }, label) => [...data.keys()].filter((cell) => data[cell] === label);

function distanceIn({ shape, spacing }, periodic) {
  return (p, q) =>
    Math.hypot(
      ...p.map((x, k) => {
        const apart = Math.abs(x - q[k]);
        return periodic ? Math.min(apart, shape[k] * (spacing?.[k] ?? 1) - apart) : apart;
      }),
    );
}

/** How far the farthest of some cells lies from the nearest of others. */
export function farthest(grid, cells, others, periodic = false) {
  const [distance, own] = [distanceIn(grid, periodic), new Set(others)];
  const points = others.map((cell) => centreOf(grid, cell));
  const away = (p) => points.reduce((least, q) => Math.min(least, distance(p, q)), Infinity);
  return cells.reduce((most, cell) => (own.has(cell) ? most : Math.max(most, away(centreOf(grid, cell)))), 0);
}

/** The cells of each body of a label, by flooding: through faces, or with `diagonal` through edges and corners too. */
export function bodyCells(grid, label, { diagonal = true, periodic = false } = {}) {
  const { shape, data } = grid;
  const strides = stridesOf(shape);
  const moves = shape
    .reduce((all) => all.flatMap((move) => [-1, 0, 1].map((step) => [...move, step])), [[]])
    .filter((move) => diagonal || move.filter(Boolean).length === 1);
  const seen = new Uint8Array(data.length);
  return cellsWith(grid, label).flatMap((first) => {
    if (seen[first]) return [];
    const body = [first];
    seen[first] = 1;
    for (const cell of body) {
      const here = positionOf(cell, shape);
      for (const move of moves) {
        const place = here.map((i, k) => (periodic ? (i + move[k] + shape[k]) % shape[k] : i + move[k]));
        const next = place.reduce((sum, i, k) => sum + i * strides[k], 0);
        if (place.some((i, k) => i < 0 || i >= shape[k]) || seen[next] || data[next] !== label) continue;
        seen[next] = 1;
        body.push(next);
      }
    }
    return [body];
  });
}

/** No ball of that radius holds two cells that are further apart than its diameter. */
export function mayBeSpeck(grid, body, radius, periodic) {
  const points = body.map((cell) => centreOf(grid, cell));
  return points.every((p) => points.every((q) => distanceIn(grid, periodic)(p, q) <= 2 * radius * (1 + 1e-6)));
}

/** The Euler characteristic of the union of a label's closed cells. With its bodies and cavities it fixes the tunnels. */
export function eulerOf({ shape, data }, label) {
  const pieces = new Map();
  const moves = shape.reduce((all) => all.flatMap((move) => [-1, 0, 1].map((step) => [...move, step])), [[]]);
  for (const cell of cellsWith({ data }, label)) {
    const place = positionOf(cell, shape);
    for (const move of moves) {
      pieces.set(String(place.map((i, k) => 2 * i + move[k])), (-1) ** move.filter((step) => step === 0).length);
    }
  }
  return [...pieces.values()].reduce((sum, sign) => sum + sign, 0);
}

/** Maps of labels that range from white noise to a few smooth blobs, on unequal spacing. */
export function labelMaps(axes, longest, ids = [0, 1, 2, 3]) {
  const ofAxes = (item) => fc.array(item, { minLength: axes, maxLength: axes });
  return fc
    .record({
      shape: ofAxes(
        fc.oneof(
          { arbitrary: fc.integer({ min: longest >> 1, max: longest }), weight: 5 },
          fc.integer({ min: 1, max: 3 }),
        ),
      ),
      spacing: ofAxes(fc.constantFrom(1, 1, 0.7, 2.5)),
      count: fc.integer({ min: 2, max: ids.length }),
      noise: fc.constantFrom(0.1, 0.5, 1.5, 100),
      seed: fc.nat(),
    })
    .map(({ shape, spacing, count, noise, seed }) => {
      const random = seededRandom(seed);
      const waves = ids
        .slice(0, count)
        .map(() => [0, 1, 2].map(() => [7 * random(), ...shape.map(() => 1.4 * (random() - 0.5))]));
      const data = Int16Array.from({ length: product(shape) }, (_, cell) => {
        const place = positionOf(cell, shape);
        const wave = ([phase, ...numbers]) => Math.cos(numbers.reduce((sum, k, axis) => sum + k * place[axis], phase));
        const scores = waves.map((three) => three.reduce((sum, one) => sum + wave(one), noise * random()));
        return ids[scores.indexOf(Math.max(...scores))];
      });
      return { shape, spacing, data };
    });
}

/** How often a closed mesh winds around a point: its solid angle there, over 4π. */
export function windingAt({ vertices, triangles }, [x, y, z]) {
  let angle = 0;
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [3 * triangles[first], 3 * triangles[first + 1], 3 * triangles[first + 2]];
    const [ax, ay, az] = [vertices[a] - x, vertices[a + 1] - y, vertices[a + 2] - z];
    const [bx, by, bz] = [vertices[b] - x, vertices[b + 1] - y, vertices[b + 2] - z];
    const [cx, cy, cz] = [vertices[c] - x, vertices[c + 1] - y, vertices[c + 2] - z];
    const la = Math.sqrt(ax * ax + ay * ay + az * az);
    const lb = Math.sqrt(bx * bx + by * by + bz * bz);
    const lc = Math.sqrt(cx * cx + cy * cy + cz * cz);
    const triple = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
    const dots =
      la * (bx * cx + by * cy + bz * cz) + lb * (ax * cx + ay * cy + az * cz) + lc * (ax * bx + ay * by + az * bz);
    angle += 2 * Math.atan2(triple, la * lb * lc + dots);
  }
  return Math.round(angle / (4 * Math.PI)) + 0;
}

/** The triangles as the names of their corners' positions, so that two vertices at one point count as one. */
export function namedTriangles({ vertices, triangles }) {
  const name = (vertex) => String(vertices.subarray(3 * vertex, 3 * vertex + 3));
  return Array.from({ length: triangles.length / 3 }, (_, k) => Array.from(triangles.subarray(3 * k, 3 * k + 3), name));
}

/** Whether the triangles around every point form one closed fan, with no edge used twice in one direction. */
export function isManifold(mesh) {
  const fans = new Map();
  for (const corners of namedTriangles(mesh)) {
    if (new Set(corners).size < 3) return false;
    for (const [k, corner] of corners.entries()) {
      const fan = fans.get(corner) ?? fans.set(corner, new Map()).get(corner);
      if (fan.has(corners[(k + 1) % 3])) return false;
      fan.set(corners[(k + 1) % 3], corners[(k + 2) % 3]);
    }
  }
  return [...fans.values()].every((fan) => {
    const [start] = fan.keys();
    let [at, passed] = [start, 0];
    do at = fan.get(at);
    while (++passed < fan.size && at !== start);
    return at === start && passed === fan.size && passed >= 3;
  });
}
