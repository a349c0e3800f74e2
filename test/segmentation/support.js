import { stridesOf } from "../../dist/core/grid.js";
import { labelComponents } from "../../dist/labels/components.js";
import { sample } from "../support/shapes.js";

/** Labels from a function of the point, measured from the middle of the box. */
export function labelsOf(shape, label, spacing) {
  const grid = sample(shape, label, spacing);
  return { ...grid, data: Uint8Array.from(grid.data) };
}

export function countsOf({ data }) {
  const counts = new Map();
  for (const id of data) counts.set(id, (counts.get(id) ?? 0) + 1);
  return counts;
}

/** The largest share by which a label's count of cells has changed; 1 if one was lost. */
export function worstChange(before, after) {
  const now = countsOf(after);
  return Math.max(...Array.from(countsOf(before), ([id, cells]) => Math.abs((now.get(id) ?? 0) / cells - 1)));
}

/** How many cell faces each pair of labels shares, by "lower higher". */
export function contactsOf({ data, shape }) {
  const contacts = new Map();
  for (const [axis, stride] of stridesOf(shape).entries()) {
    for (let cell = 0; cell < data.length; cell++) {
      const [one, other] = [data[cell], data[cell + stride]];
      if (one === other || Math.floor(cell / stride) % shape[axis] === shape[axis] - 1) continue;
      const pair = `${Math.min(one, other)} ${Math.max(one, other)}`;
      contacts.set(pair, (contacts.get(pair) ?? 0) + 1);
    }
  }
  return contacts;
}

export function facesOf(grid) {
  return [...contactsOf(grid).values()].reduce((sum, faces) => sum + faces, 0);
}

export function bodiesOf({ data, shape }, label) {
  const cells = new Uint8Array(data.length);
  for (let cell = 0; cell < data.length; cell++) if (data[cell] === label) cells[cell] = 1;
  return labelComponents(cells, shape).count;
}

const minus = (p, q) => p.map((x, k) => x - q[k]);
const dot = (p, q) => p.reduce((sum, x, k) => sum + x * q[k], 0);
const cross = (p, q) => p.map((_, k) => p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3]);
const pointsOf = ({ vertices }) =>
  Array.from({ length: vertices.length / 3 }, (_, k) => [...vertices.subarray(3 * k, 3 * k + 3)]);

function cornersOf(mesh) {
  const points = pointsOf(mesh);
  return Array.from({ length: mesh.triangles.length / 3 }, (_, k) =>
    [0, 1, 2].map((c) => points[mesh.triangles[3 * k + c]]),
  );
}
const centroid = ([a, b, c]) => a.map((x, k) => (x + b[k] + c[k]) / 3);

export const volumeOf = (mesh) => cornersOf(mesh).reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)) / 6, 0);
export const radiiOf = (mesh, centre) => pointsOf(mesh).map((point) => Math.hypot(...minus(point, centre)));

/** In degrees, the mean over the area of the angle between a mesh's normals and those of a sphere. */
export function angleFromRadial(mesh, centre) {
  let [sum, area] = [0, 0];
  for (const [a, b, c] of cornersOf(mesh)) {
    const [normal, radial] = [cross(minus(b, a), minus(c, a)), minus(centroid([a, b, c]), centre)];
    sum += Math.hypot(...normal) * Math.atan2(Math.hypot(...cross(normal, radial)), dot(normal, radial));
    area += Math.hypot(...normal);
  }
  return (180 / Math.PI) * (sum / area);
}
