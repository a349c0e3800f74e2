// The maps that every case is run on. They differ in what memory follows: the cells, the faces, the bodies or the labels.
import { signedDistance, voronoi } from "mcflow";
import { seededRandom } from "../../../dist/core/random.js";

/** `valueAt` is given a cell's indices, and its distance from the centre as a share of the side. */
function drawn(shape, valueAt) {
  const [side, depth] = [shape[0], shape[2] ?? 1];
  const data = new Uint8Array(side * side * depth);
  for (let z = 0, cell = 0; z < depth; z++) {
    for (let y = 0; y < side; y++) {
      const aside = (y - side / 2) ** 2 + (z - depth / 2) ** 2;
      for (let x = 0; x < side; x++) data[cell++] = valueAt(x, y, z, Math.sqrt(aside + (x - side / 2) ** 2) / side);
    }
  }
  return { data, shape };
}

/** Two halves of a ball, with three cells in ten drawn at random. */
function saltAndPepper(shape) {
  const random = seededRandom(1);
  const clean = (x, distance) => (distance > 0.4 ? 0 : 2 * x < shape[0] ? 1 : 2);
  return drawn(shape, (x, _y, _z, distance) => (random() < 0.3 ? Math.floor(3 * random()) : clean(x, distance)));
}

/** A gyroid with pores of some 6 cells. */
function sponge(shape) {
  const [sin, cos] = [Math.sin, Math.cos].map((wave) => Array.from({ length: shape[0] }, (_, at) => wave(at / 2)));
  return drawn(shape, (x, y, z) => sin[x] * cos[y] + sin[y] * cos[z] + sin[z] * cos[x] > 0.1);
}

/** `cells` is the size of the brief check, at which each takes about as much memory as the others. */
export const INPUTS = {
  smooth: { cells: 1e6, make: (shape) => drawn(shape, (_x, _y, _z, distance) => distance < 0.4) },
  noisy: { cells: 1e5, make: saltAndPepper },
  porous: { cells: 2e5, make: sponge },
  many: {
    cells: 1.5e5,
    make: (shape) => voronoi({ shape, grains: Math.ceil(shape[0] ** shape.length / (shape[2] ? 64 : 25)) }),
  },
  sparse: { cells: 2e7, make: (shape) => drawn(shape, (_x, _y, _z, distance) => distance < 0.05) },
};

const maskOf = ({ data, shape }) => ({ data: Uint8Array.from(data, (label) => label & 1), shape });

/** What a case can be given, from a map of labels. */
export const FORMS = {
  labels: (labels) => labels,
  slices: ({ data, shape }) => ({
    data: data.map((label, cell) => (Math.floor((cell * shape[0]) / data.length) % 4 === 1 ? label : 0)),
    shape,
  }),
  mask: maskOf,
  scan({ data, shape }) {
    const [ids, random] = [Int32Array.from(data, (label) => label + 1), seededRandom(2)];
    const euler = new Map(Array.from(new Set(ids), (id) => [id, [360, 90, 90].map((most) => most * random())]));
    return { data: ids, shape, metadata: { unit: "um", orientations: { euler, symmetry: "cubic" } } };
  },
  field: (labels) => signedDistance(maskOf(labels)),
};
