import { type Mesh, triangleNormal } from "../surface/levelset/mesh.js";
import { type Body, colourOf, titleOf } from "./bodies.js";
import { utf8, viewOf } from "./bytes.js";

type Bodies = readonly Body<Mesh>[];

/** `note` is one line of ASCII for the file's header. */
type MeshEncoder = (bodies: Bodies, note: string) => Uint8Array[];

const LINES_AT_ONCE = 65536;

function total(bodies: Bodies, key: "vertices" | "triangles"): number {
  return bodies.reduce((sum, body) => sum + body.shape[key].length / 3, 0);
}

/** Binary STL. It has no names, so the labels are separate shells of one solid. */
export const encodeStl: MeshEncoder = (bodies, note) => {
  const header = new Uint8Array(84);
  header.set(utf8(note).subarray(0, 80));
  viewOf(header).setUint32(80, total(bodies, "triangles"), true);
  return [header, ...bodies.map(({ shape }) => stlFacets(shape))];
};

function stlFacets(body: Mesh): Uint8Array {
  const { vertices, triangles } = body;
  const bytes = new Uint8Array((triangles.length / 3) * 50);
  const view = viewOf(bytes);
  const normal = new Float64Array(3);
  for (let first = 0, at = 0; first < triangles.length; first += 3, at += 2) {
    triangleNormal(body, first, normal);
    const length = Math.hypot(normal[0], normal[1], normal[2]) || 1;
    for (let k = 0; k < 3; k++, at += 4) view.setFloat32(at, normal[k] / length, true);
    for (let corner = first; corner < first + 3; corner++) {
      for (let k = 0; k < 3; k++, at += 4) view.setFloat32(at, vertices[3 * triangles[corner] + k], true);
    }
  }
  return bytes;
}

/** Binary PLY, with a colour for each vertex that tells the labels apart. A comment for each counts its faces and names it. */
export const encodePly: MeshEncoder = (bodies, note) => {
  const labelled = bodies.filter(({ label }) => label !== undefined);
  const comments = labelled.map(({ shape, label, name = "" }) =>
    `comment label ${label} faces ${shape.triangles.length / 3} ${oneLine(name).replaceAll("end_header", "end header")}`.trimEnd(),
  );
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    `comment ${note}`,
    ...comments,
    `element vertex ${total(bodies, "vertices")}`,
    ...["x", "y", "z"].map((name) => `property float ${name}`),
    ...["red", "green", "blue"].map((name) => `property uchar ${name}`),
    `element face ${total(bodies, "triangles")}`,
    "property list uchar int vertex_indices",
    "end_header\n",
  ];
  const points = new Uint8Array(15 * total(bodies, "vertices"));
  const faces = new Uint8Array(13 * total(bodies, "triangles"));
  const [pointView, faceView] = [points, faces].map(viewOf);
  let [pointAt, faceAt] = [0, 0];
  for (const body of bodies) {
    const [{ vertices, triangles }, colour] = [body.shape, colourOf(body)];
    const base = pointAt / 15;
    for (let first = 0; first < vertices.length; first += 3) {
      for (let k = 0; k < 3; k++, pointAt += 4) pointView.setFloat32(pointAt, vertices[first + k], true);
      for (let shift = 16; shift >= 0; shift -= 8) points[pointAt++] = colour >> shift;
    }
    for (let first = 0; first < triangles.length; first += 3) {
      faces[faceAt++] = 3;
      for (let k = 0; k < 3; k++, faceAt += 4) faceView.setInt32(faceAt, base + triangles[first + k], true);
    }
  }
  return [utf8(header.join("\n")), points, faces];
};

/** Wavefront OBJ, with one named object for each label. `library` names the file of their materials. */
export function encodeObj(bodies: Bodies, note: string, library?: string): Uint8Array[] {
  const chunks: Uint8Array[] = [utf8(`# ${note}\n${library ? `mtllib ${library}\n` : ""}`)];
  const names = wordsFor(bodies);
  const addLines = (kind: string, values: Float32Array | Uint32Array, show: (value: number) => number): void => {
    for (let from = 0; from < values.length; from += 3 * LINES_AT_ONCE) {
      let text = "";
      for (let at = from; at < Math.min(values.length, from + 3 * LINES_AT_ONCE); at += 3) {
        text += `${kind} ${show(values[at])} ${show(values[at + 1])} ${show(values[at + 2])}\n`;
      }
      chunks.push(utf8(text));
    }
  };
  let base = 1;
  for (const [index, { shape }] of bodies.entries()) {
    const { vertices, triangles } = shape;
    chunks.push(utf8(`o ${names[index]}\n${library ? `usemtl ${names[index]}\n` : ""}`));
    addLines("v", vertices, (value) => Number(value.toPrecision(9)));
    addLines("f", triangles, (vertex) => base + vertex);
    base += vertices.length / 3;
  }
  return chunks;
}

export function encodeMaterials(bodies: Bodies): string {
  const names = wordsFor(bodies);
  const shares = (colour: number): string =>
    [16, 8, 0].map((shift) => (((colour >> shift) & 255) / 255).toFixed(4)).join(" ");
  return bodies.map((body, index) => `newmtl ${names[index]}\nKd ${shares(colourOf(body))}\n`).join("");
}

/** A name as part of one line of a header. Readers keep lines short, and 3D Slicer looks for SPACE= in any of them. */
function oneLine(name: string): string {
  return [...name.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ").replaceAll("SPACE=", "SPACE ")].slice(0, 200).join("");
}

/** A different word for each body. OBJ ends a name at a space or a #, and joins the next line to a backslash. */
function wordsFor(bodies: Bodies): string[] {
  const taken = new Set<string>();
  return bodies.map((body) => {
    let word = oneLine(titleOf(body)).replace(/[\s#\\]/g, "_");
    while (taken.has(word)) word += `_${body.label}`;
    taken.add(word);
    return word;
  });
}
