import type { Contours } from "./levelset/contours.js";
import { type Mesh, triangleNormal } from "./levelset/mesh.js";

/** The size of a closed mesh, or the area and length of outlines. */
export function measuresOf(shape: Mesh | Contours): {
  volume: number;
  surface: number;
  triangles?: number;
  points?: number;
} {
  let [volume, surface] = [0, 0];
  if ("coordinates" in shape) {
    for (const polygon of shape.coordinates) {
      for (const [index, ring] of polygon.entries()) {
        // Twice the ring's vector area, which also serves a plane that lies askew in space.
        const area = [0, 0, 0];
        for (let at = 1; at < ring.length; at++) {
          const [p, q] = [ring[at - 1], ring[at]].map((point) =>
            [0, 1, 2].map((k) => (point[k] ?? 0) - (ring[0][k] ?? 0)),
          );
          for (let k = 0; k < 3; k++) area[k] += p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3];
          surface += Math.hypot(q[0] - p[0], q[1] - p[1], q[2] - p[2]);
        }
        volume += (index === 0 ? 0.5 : -0.5) * Math.hypot(...area);
      }
    }
    return { volume, surface, points: shape.coordinates.flat().reduce((count, ring) => count + ring.length - 1, 0) };
  }
  const { vertices, triangles } = shape;
  const normal = new Float64Array(3);
  for (let first = 0; first < triangles.length; first += 3) {
    triangleNormal(shape, first, normal);
    surface += Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) / 2;
    for (let k = 0; k < 3; k++) volume += ((vertices[3 * triangles[first] + k] - vertices[k]) * normal[k]) / 6;
  }
  return { volume, surface, triangles: triangles.length / 3 };
}
