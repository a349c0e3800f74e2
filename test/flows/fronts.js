// A reference that shares nothing with the scheme: a closed curve as a ring of points, each moved by its own curvature.
// It is good to about 0.001 cell while the curve stays smooth. In 3D the curve is turned about the line y = 0.
import { fieldOf } from "./shapes.js";

/** Points at equal distances of about `gap` along an anticlockwise curve, given as angle → [x, y]. */
export function ring(curve, gap = 0.4) {
  const fine = Array.from({ length: 20001 }, (_, i) => curve((2 * Math.PI * i) / 20000));
  const arcs = [0];
  for (const [i, [x, y]] of fine.slice(1).entries()) arcs.push(arcs[i] + Math.hypot(x - fine[i][0], y - fine[i][1]));
  const count = 2 * Math.round(arcs.at(-1) / gap / 2);
  const points = new Float64Array(2 * count);
  for (let k = 0, i = 0; k < count; k++) {
    const arc = ((k + 0.5) * arcs.at(-1)) / count;
    while (arcs[i + 1] < arc) i++;
    points.set(curve((2 * Math.PI * (i + (arc - arcs[i]) / (arcs[i + 1] - arcs[i]))) / 20000), 2 * k);
  }
  return points;
}

/** The velocity is ∂²x/∂s², whose tangential part keeps the points evenly spread. Returns the longest stable step. */
function velocities(p, v, { revolved, forcing, keepVolume, tension, mobility }) {
  const n = p.length;
  const normals = new Float64Array(n);
  let [shortest, flux, area] = [Infinity, 0, 0];
  for (let i = 0; i < n; i += 2) {
    const [a, b] = [(i + n - 2) % n, (i + 2) % n];
    const [ax, ay, bx, by] = [p[a] - p[i], p[a + 1] - p[i + 1], p[b] - p[i], p[b + 1] - p[i + 1]];
    const squared = (ax * ax + ay * ay + bx * bx + by * by) / 2;
    const chord = Math.sqrt((bx - ax) ** 2 + (by - ay) ** 2);
    const [nx, ny] = [(by - ay) / chord, (ax - bx) / chord];
    const [x, y] = [p[i], p[i + 1]];
    const [g, mu] = [tension?.(y, x) ?? 1, mobility?.(y, x) ?? 1];
    const climb = tension ? (tension(y + 1e-4 * ny, x + 1e-4 * nx) - tension(y - 1e-4 * ny, x - 1e-4 * nx)) / 2e-4 : 0;
    const outward = mu * ((forcing?.(y, x) ?? 0) - climb - (revolved ? (g * ny) / y : 0));
    v[i] = (mu * g * (ax + bx)) / squared + outward * nx;
    v[i + 1] = (mu * g * (ay + by)) / squared + outward * ny;
    normals[i] = nx;
    normals[i + 1] = ny;
    const weight = chord * (revolved ? Math.abs(p[i + 1]) : 1);
    flux += weight * (v[i] * nx + v[i + 1] * ny);
    area += weight;
    shortest = Math.min(shortest, squared / (mu * g));
  }
  for (let i = 0; keepVolume && i < n; i++) v[i] -= (flux / area) * normals[i];
  return (revolved ? 0.3 : 0.45) * shortest;
}

/** The ring after a time, by the midpoint rule. `forcing`, `tension` and `mobility` are functions of (y, x).
 * With a `gap` its points end that far apart. */
export function tracked(start, time, options = {}) {
  const [p, middle, v] = [start.slice(), start.slice(), start.slice()];
  for (let left = time; left > 0; ) {
    const h = Math.min(left, velocities(p, v, options));
    for (let i = 0; i < p.length; i++) middle[i] = p[i] + (h / 2) * v[i];
    velocities(middle, v, options);
    for (let i = 0; i < p.length; i++) p[i] += h * v[i];
    left -= h;
  }
  return options.gap ? respaced(p, options.gap) : p;
}

/** Points crowd where a forcing folds a curve. This spreads them again, along cubics through four at a time. */
function respaced(p, gap) {
  const n = p.length / 2;
  const at = (i, k) => p[2 * ((i + n) % n) + k];
  // arcs[i + 1] is the length up to the point i.
  const arcs = [0];
  for (let i = -1; i <= n; i++) arcs.push(arcs.at(-1) + Math.hypot(at(i + 1, 0) - at(i, 0), at(i + 1, 1) - at(i, 1)));
  const length = arcs[n + 1] - arcs[1];
  const count = 2 * Math.round(length / gap / 2);
  const points = new Float64Array(Number.isFinite(count) ? 2 * count : 0);
  // A ring that is turned about its axis stays symmetric, with no point on the axis.
  for (let k = 0, i = -1; k < count; k++) {
    const arc = arcs[1] / 2 + ((k + 0.5) * length) / count;
    while (arcs[i + 2] < arc) i++;
    const first = Math.max(0, Math.min(i, n - 1));
    for (let a = first; a < first + 4; a++) {
      let weight = 1;
      for (let b = first; b < first + 4; b++) if (b !== a) weight *= (arc - arcs[b]) / (arcs[a] - arcs[b]);
      for (const axis of [0, 1]) points[2 * k + axis] += weight * at(a - 1, axis);
    }
  }
  return points;
}

/** The signed distance to a ring, as a function of (y, x) or (z, y, x): to the circle through its nearest three points. */
export function distanceTo(p) {
  const n = p.length;
  return (...point) => {
    const [x, y] = [point.at(-1), point.length > 2 ? Math.hypot(point[0], point[1]) : point[0]];
    let [i, least] = [0, Infinity];
    for (let j = 0; j < n; j += 2) {
      const squared = (p[j] - x) ** 2 + (p[j + 1] - y) ** 2;
      if (squared >= least) continue;
      i = j;
      least = squared;
    }
    const [a, b] = [(i + n - 2) % n, (i + 2) % n];
    const [ax, ay, bx, by] = [p[a] - p[i], p[a + 1] - p[i + 1], p[b] - p[i], p[b + 1] - p[i + 1]];
    const [la, lb] = [Math.hypot(ax, ay), Math.hypot(bx, by)];
    const [tx, ty] = [bx / lb ** 2 - ax / la ** 2, by / lb ** 2 - ay / la ** 2];
    const curvature = (2 * (bx * ay - ax * by)) / (la * lb * Math.hypot(bx - ax, by - ay));
    const twice = (2 * ((x - p[i]) * ty - (y - p[i + 1]) * tx)) / Math.hypot(tx, ty) + curvature * least;
    return twice / (1 + Math.sqrt(Math.max(0, 1 + curvature * twice)));
  };
}

/** How far a field's boundary is from that of an exact signed distance, where they are farthest apart. */
export function boundaryError({ data, shape, spacing }, distance) {
  const near = Math.max(...spacing) / 2;
  let [cell, largest, found] = [0, 0, false];
  const compare = (...point) => {
    const value = data[cell++];
    if (Math.abs(value) < near) [largest, found] = [Math.max(largest, Math.abs(value - distance(...point))), true];
  };
  fieldOf(shape, compare, spacing);
  return found ? largest : Infinity;
}
