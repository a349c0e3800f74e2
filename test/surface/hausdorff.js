/** The distance between two meshes, by brute force over dense samples. */

function squareToSegment(px, py, pz, ex, ey, ez) {
  const share = Math.max(0, Math.min(1, (px * ex + py * ey + pz * ez) / (ex * ex + ey * ey + ez * ez || 1)));
  return (px - share * ex) ** 2 + (py - share * ey) ** 2 + (pz - share * ez) ** 2;
}

/** Each triangle's corners, edges and unit normal, and a ball that holds it. */
function facetsOf({ vertices, triangles }) {
  return Array.from({ length: triangles.length / 3 }, (_, triangle) => {
    const corners = [0, 1, 2].map((k) => [0, 1, 2].map((axis) => vertices[3 * triangles[3 * triangle + k] + axis]));
    const edges = corners.map((from, k) => corners[(k + 1) % 3].map((x, axis) => x - from[axis]));
    const cross = (u, v) => u.map((_, k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
    const normal = cross(edges[0], edges[1]).map((x, _, all) => x / Math.hypot(...all));
    const [x, y, z] = [0, 1, 2].map((axis) => (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 3);
    const radius = Math.max(...corners.map((corner) => Math.hypot(corner[0] - x, corner[1] - y, corner[2] - z)));
    return { corners, edges, normal, inward: edges.map((edge) => cross(normal, edge)), x, y, z, radius };
  });
}

function distanceTo({ corners, edges, normal, inward }, x, y, z) {
  let [isOver, square, height] = [true, Infinity, 0];
  for (let k = 0; k < 3; k++) {
    const px = x - corners[k][0];
    const py = y - corners[k][1];
    const pz = z - corners[k][2];
    isOver &&= px * inward[k][0] + py * inward[k][1] + pz * inward[k][2] > 0;
    square = Math.min(square, squareToSegment(px, py, pz, edges[k][0], edges[k][1], edges[k][2]));
    height = px * normal[0] + py * normal[1] + pz * normal[2];
  }
  return isOver ? Math.abs(height) : Math.sqrt(square);
}

/** The farthest that a point of one lies from the other, of points at most `step` apart on each triangle. */
export function hausdorff(one, other, step) {
  const facets = [one, other].map(facetsOf);
  let most = 0;
  for (const [from, to] of [facets, facets.toReversed()]) {
    let nearest = to[0];
    const probe = (x, y, z) => {
      let least = distanceTo(nearest, x, y, z);
      for (let k = 0; k < to.length && least > most; k++) {
        const facet = to[k];
        if ((x - facet.x) ** 2 + (y - facet.y) ** 2 + (z - facet.z) ** 2 > (least + facet.radius) ** 2) continue;
        const distance = distanceTo(facet, x, y, z);
        if (distance < least) [least, nearest] = [distance, facet];
      }
      most = Math.max(most, least);
    };
    for (const { corners, edges, radius } of from) {
      const parts = Math.ceil((2 * radius) / step);
      for (let i = 0; i <= parts; i++) {
        for (let j = 0; i + j <= parts; j++) {
          const along = (axis) => corners[0][axis] + (i * edges[0][axis] - j * edges[2][axis]) / parts;
          probe(along(0), along(1), along(2));
        }
      }
    }
  }
  return most;
}
