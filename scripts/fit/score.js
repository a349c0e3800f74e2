// How far meshes are from surfaces that are known.

const SAMPLES = 1500;
const NUDGE = 1e-3;

/**
 * Over a sample of the triangles, by area: the mean distance from the truth, and the root mean square of the normals'
 * error, in radians. The caps on the walls of the grid's box are left out.
 */
export function errorsOf(meshes, { grid, distances }) {
  const isOnWall = (x, k) =>
    Math.abs(Math.abs(x / grid.spacing[2 - k] - (grid.shape[2 - k] - 1) / 2) - grid.shape[2 - k] / 2) < NUDGE;
  let [area, far, turned] = [0, 0, 0];
  const count = [...meshes.values()].reduce((sum, { triangles }) => sum + triangles.length / 3, 0);
  const stride = 2 * Math.floor(count / SAMPLES / 2) + 1;
  for (const [label, { vertices, triangles }] of meshes) {
    const distance = distances[label - 1];
    for (let first = 0; first < triangles.length; first += 3 * stride) {
      const [a, b, c] = [3 * triangles[first], 3 * triangles[first + 1], 3 * triangles[first + 2]];
      const [ux, uy, uz] = [
        vertices[b] - vertices[a],
        vertices[b + 1] - vertices[a + 1],
        vertices[b + 2] - vertices[a + 2],
      ];
      const [vx, vy, vz] = [
        vertices[c] - vertices[a],
        vertices[c + 1] - vertices[a + 1],
        vertices[c + 2] - vertices[a + 2],
      ];
      const [x, y, z] = [vertices[a] + (ux + vx) / 3, vertices[a + 1] + (uy + vy) / 3, vertices[a + 2] + (uz + vz) / 3];
      if (isOnWall(x, 0) || isOnWall(y, 1) || isOnWall(z, 2)) continue;
      const [nx, ny, nz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
      const here = distance(x, y, z);
      const [gx, gy, gz] = [
        distance(x + NUDGE, y, z) - here,
        distance(x, y + NUDGE, z) - here,
        distance(x, y, z + NUDGE) - here,
      ];
      const size = Math.sqrt(nx * nx + ny * ny + nz * nz);
      area += size;
      far += size * Math.abs(here);
      turned += 2 * (size - (nx * gx + ny * gy + nz * gz) / Math.sqrt(gx * gx + gy * gy + gz * gz + 1e-30));
    }
  }
  return { distance: far / area, angle: Math.sqrt(turned / area) };
}
