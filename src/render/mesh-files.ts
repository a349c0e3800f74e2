import type { Label } from "../grid/region.js";
import { labelColour, SHAPE_COLOUR } from "./colours.js";
import { type Mesh, triangleNormal } from "./mesh.js";

export interface Body extends Mesh {
  label?: Label;
}

/** `note` is one line of ASCII for the file's header. */
type MeshEncoder = (bodies: readonly Body[], note: string) => Uint8Array[];

const LINES_AT_ONCE = 65536;

function total(bodies: readonly Body[], key: keyof Mesh): number {
  return bodies.reduce((sum, body) => sum + body[key].length / 3, 0);
}

/** Binary STL. It has no names, so the labels are separate shells of one solid. */
export const encodeStl: MeshEncoder = (bodies, note) => {
  const header = Buffer.alloc(84);
  header.write(note, 0, 80, "ascii");
  header.writeUInt32LE(total(bodies, "triangles"), 80);
  return [header, ...bodies.map(stlFacets)];
};

function stlFacets(body: Mesh): Uint8Array {
  const { vertices, triangles } = body;
  const bytes = Buffer.alloc((triangles.length / 3) * 50);
  const normal = new Float64Array(3);
  for (let first = 0, at = 0; first < triangles.length; first += 3, at += 2) {
    triangleNormal(body, first, normal);
    const length = Math.hypot(normal[0], normal[1], normal[2]) || 1;
    for (let k = 0; k < 3; k++) at = bytes.writeFloatLE(normal[k] / length, at);
    for (let corner = first; corner < first + 3; corner++) {
      for (let k = 0; k < 3; k++) at = bytes.writeFloatLE(vertices[3 * triangles[corner] + k], at);
    }
  }
  return bytes;
}

/** Binary PLY, with a colour for each vertex that tells the labels apart. */
export const encodePly: MeshEncoder = (bodies, note) => {
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    `comment ${note}`,
    `element vertex ${total(bodies, "vertices")}`,
    ...["x", "y", "z"].map((name) => `property float ${name}`),
    ...["red", "green", "blue"].map((name) => `property uchar ${name}`),
    `element face ${total(bodies, "triangles")}`,
    "property list uchar int vertex_indices",
    "end_header\n",
  ];
  const points = Buffer.alloc(15 * total(bodies, "vertices"));
  const faces = Buffer.alloc(13 * total(bodies, "triangles"));
  let [pointAt, faceAt] = [0, 0];
  for (const { vertices, triangles, label } of bodies) {
    const colour = label === undefined ? SHAPE_COLOUR : labelColour(label);
    const base = pointAt / 15;
    for (let first = 0; first < vertices.length; first += 3) {
      for (let k = 0; k < 3; k++) pointAt = points.writeFloatLE(vertices[first + k], pointAt);
      pointAt = points.writeUIntBE(colour, pointAt, 3);
    }
    for (let first = 0; first < triangles.length; first += 3) {
      faces[faceAt++] = 3;
      for (let k = 0; k < 3; k++) faceAt = faces.writeInt32LE(base + triangles[first + k], faceAt);
    }
  }
  return [Buffer.from(header.join("\n")), points, faces];
};

/** Wavefront OBJ, with one named object for each label. */
export const encodeObj: MeshEncoder = (bodies, note) => {
  const chunks: Uint8Array[] = [Buffer.from(`# ${note}\n`)];
  const addLines = (kind: string, values: Mesh[keyof Mesh], show: (value: number) => number): void => {
    for (let from = 0; from < values.length; from += 3 * LINES_AT_ONCE) {
      let text = "";
      for (let at = from; at < Math.min(values.length, from + 3 * LINES_AT_ONCE); at += 3) {
        text += `${kind} ${show(values[at])} ${show(values[at + 1])} ${show(values[at + 2])}\n`;
      }
      chunks.push(Buffer.from(text));
    }
  };
  let base = 1;
  for (const { vertices, triangles, label } of bodies) {
    chunks.push(Buffer.from(`o ${label === undefined ? "shape" : `label_${label}`}\n`));
    addLines("v", vertices, (value) => Number(value.toPrecision(9)));
    addLines("f", triangles, (vertex) => base + vertex);
    base += vertices.length / 3;
  }
  return chunks;
};
