/** What stops a printer or a tetrahedral mesher: triangles that cross, folds and slivers. */

/** A double as an exact multiple of 2^−200, which holds any float32. */
const exact = (x) => BigInt(x * 2 ** 200);

function determinant([a, b, c, d, e, f, g, h, i]) {
  return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g);
}

/** The sign of the volume of four vertices: in doubles where their rounding cannot change it, or else in integers. */
function side(xyz, a, b, c, d) {
  if (a === d || b === d || c === d || a === c || b === c) return 0;
  const x = xyz[3 * d];
  const y = xyz[3 * d + 1];
  const z = xyz[3 * d + 2];
  const ax = xyz[3 * a] - x;
  const ay = xyz[3 * a + 1] - y;
  const az = xyz[3 * a + 2] - z;
  const bx = xyz[3 * b] - x;
  const by = xyz[3 * b + 1] - y;
  const bz = xyz[3 * b + 2] - z;
  const cx = xyz[3 * c] - x;
  const cy = xyz[3 * c + 1] - y;
  const cz = xyz[3 * c + 2] - z;
  const { abs } = Math;
  const volume = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  const size =
    abs(ax) * (abs(by * cz) + abs(bz * cy)) +
    abs(ay) * (abs(bz * cx) + abs(bx * cz)) +
    abs(az) * (abs(bx * cy) + abs(by * cx));
  if (size === 0 || abs(volume) > 1e-14 * size) return Math.sign(volume);
  const rows = [a, b, c].flatMap((vertex) => [0, 1, 2].map((k) => exact(xyz[3 * vertex + k]) - exact(xyz[3 * d + k])));
  return Math.sign(Number(determinant(rows)));
}

/** Whether an edge of one triangle passes through the inside of the other. */
function pierces({ vertices, triangles }, one, other) {
  const a = triangles[3 * other];
  const b = triangles[3 * other + 1];
  const c = triangles[3 * other + 2];
  const sides = [0, 1, 2].map((k) => side(vertices, a, b, c, triangles[3 * one + k]));
  for (let k = 0; k < 3; k++) {
    if (sides[k] * sides[(k + 1) % 3] >= 0) continue;
    const p = triangles[3 * one + k];
    const q = triangles[3 * one + ((k + 1) % 3)];
    const turn = side(vertices, p, q, a, b);
    if (turn !== 0 && turn === side(vertices, p, q, b, c) && turn === side(vertices, p, q, c, a)) return true;
  }
  return false;
}

/** The pairs of triangles that cross, exactly. Those that only touch, or lie in one plane, do not count. */
export function crossings(mesh) {
  const { vertices, triangles } = mesh;
  const count = triangles.length / 3;
  const [low, high] = [Math.min, Math.max].map((pick) =>
    Float64Array.from(triangles, (_, at) => {
      const first = at - (at % 3);
      const along = (corner) => vertices[3 * triangles[first + corner] + (at % 3)];
      return pick(along(0), along(1), along(2));
    }),
  );
  const width = (2 * high.reduce((sum, x, at) => sum + x - low[at], 0)) / high.length;
  const binOf = (x) => Math.floor(x / width);
  const bins = new Map();
  const pairs = [];
  for (let one = 0; one < count; one++) {
    for (let x = binOf(low[3 * one]); x <= binOf(high[3 * one]); x++) {
      for (let y = binOf(low[3 * one + 1]); y <= binOf(high[3 * one + 1]); y++) {
        for (let z = binOf(low[3 * one + 2]); z <= binOf(high[3 * one + 2]); z++) {
          const key = `${x} ${y} ${z}`;
          const bin = bins.get(key) ?? bins.set(key, []).get(key);
          for (const other of bin) {
            // A pair is tried in the one bin that holds the lowest corner of its boxes' overlap.
            let isHere = true;
            for (let k = 0; k < 3 && isHere; k++) {
              const corner = Math.max(low[3 * one + k], low[3 * other + k]);
              const isShared = corner <= Math.min(high[3 * one + k], high[3 * other + k]);
              isHere = isShared && binOf(corner) === (k === 0 ? x : k === 1 ? y : z);
            }
            if (isHere && (pierces(mesh, one, other) || pierces(mesh, other, one))) pairs.push([other, one]);
          }
          bin.push(one);
        }
      }
    }
  }
  return pairs;
}

/** One mesh of several, in which equal points are one vertex and a shared wall stands once. */
export function welded(meshes) {
  const [numbers, faces, vertices] = [new Map(), new Map(), []];
  for (const mesh of meshes) {
    const renumbered = Array.from({ length: mesh.vertices.length / 3 }, (_, vertex) => {
      const point = mesh.vertices.slice(3 * vertex, 3 * vertex + 3);
      const key = point.join();
      if (!numbers.has(key)) numbers.set(key, vertices.push(...point) / 3 - 1);
      return numbers.get(key);
    });
    for (let first = 0; first < mesh.triangles.length; first += 3) {
      const corners = [0, 1, 2].map((k) => renumbered[mesh.triangles[first + k]]);
      faces.set(corners.toSorted().join(), corners);
    }
  }
  return { vertices: Float64Array.from(vertices), triangles: Uint32Array.from([...faces.values()].flat()) };
}

/** The normal of the triangle at a corner, twice as long as its area, and the scalar product of the corner's edges. */
function atCorner({ vertices, triangles }, corner) {
  const [u, v] = [1, 2].map((step) => {
    const end = triangles[corner - (corner % 3) + ((corner + step) % 3)];
    return [0, 1, 2].map((k) => vertices[3 * end + k] - vertices[3 * triangles[corner] + k]);
  });
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  return { normal, dot: u[0] * v[0] + u[1] * v[1] + u[2] * v[2] };
}

/** In degrees, the least angle of each triangle. */
export function leastAngles(mesh) {
  const angleAt = (corner) => {
    const { normal, dot } = atCorner(mesh, corner);
    return (180 / Math.PI) * Math.atan2(Math.hypot(...normal), dot);
  };
  return Float64Array.from({ length: mesh.triangles.length / 3 }, (_, triangle) =>
    Math.min(angleAt(3 * triangle), angleAt(3 * triangle + 1), angleAt(3 * triangle + 2)),
  );
}

/** At how many edges a closed mesh bends by more than a right angle. */
export function folds(mesh) {
  const { triangles, vertices } = mesh;
  const normals = new Map();
  let count = 0;
  for (let first = 0; first < triangles.length; first += 3) {
    const { normal } = atCorner(mesh, first);
    const unit = normal.map((part) => part / Math.hypot(...normal));
    for (let k = 0; k < 3; k++) {
      const [from, to] = [triangles[first + k], triangles[first + ((k + 1) % 3)]];
      const other = normals.get(to * vertices.length + from);
      if (!other) normals.set(from * vertices.length + to, unit);
      else if (other[0] * unit[0] + other[1] * unit[1] + other[2] * unit[2] < -0.02) count++;
    }
  }
  return count;
}
