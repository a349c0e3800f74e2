import { type Mesh, triangleNormal } from "../../surface/levelset/mesh.js";
import { type Body, colourOf } from "../bodies.js";
import { utf8, viewOf } from "../bytes.js";
import { isMoved, type Placement } from "./placement.js";
import { distinctNames, linesOf, oneLine, pointAt, signatureOf } from "./text.js";

type Bodies = readonly Body<Mesh>[];

function total(bodies: Bodies, key: "vertices" | "triangles"): number {
  return bodies.reduce((sum, body) => sum + body.shape[key].length / 3, 0);
}

/** Binary STL. It has no names, so the labels are separate shells of one solid. */
export function encodeStl(bodies: Bodies, placement: Placement): Uint8Array[] {
  const header = new Uint8Array(84);
  header.set(utf8(signatureOf(placement)));
  viewOf(header).setUint32(80, total(bodies, "triangles"), true);
  return [header, ...bodies.map(({ shape }) => stlFacets(shape, placement))];
}

function stlFacets(body: Mesh, { offset }: Placement): Uint8Array {
  const { vertices, triangles } = body;
  const bytes = new Uint8Array((triangles.length / 3) * 50);
  const view = viewOf(bytes);
  const normal = new Float64Array(3);
  for (let first = 0, at = 0; first < triangles.length; first += 3, at += 2) {
    triangleNormal(body, first, normal);
    const length = Math.hypot(normal[0], normal[1], normal[2]) || 1;
    for (let k = 0; k < 3; k++, at += 4) view.setFloat32(at, normal[k] / length, true);
    for (let corner = first; corner < first + 3; corner++) {
      for (let k = 0; k < 3; k++, at += 4) view.setFloat32(at, vertices[3 * triangles[corner] + k] + offset[k], true);
    }
  }
  return bytes;
}

/** Binary PLY, with a colour for each vertex that tells the labels apart. A comment for each counts its faces and names it. */
export function encodePly(bodies: Bodies, placement: Placement): Uint8Array[] {
  const width = isMoved(placement) ? 8 : 4;
  const labelled = bodies.filter(({ label }) => label !== undefined);
  const comments = labelled.map(({ shape, label, name = "" }) =>
    `comment label ${label} faces ${shape.triangles.length / 3} ${oneLine(name).replaceAll("end_header", "end header")}`.trimEnd(),
  );
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    `comment ${signatureOf(placement)}`,
    ...comments,
    `element vertex ${total(bodies, "vertices")}`,
    ...["x", "y", "z"].map((name) => `property ${width === 8 ? "double" : "float"} ${name}`),
    ...["red", "green", "blue"].map((name) => `property uchar ${name}`),
    `element face ${total(bodies, "triangles")}`,
    "property list uchar int vertex_indices",
    "end_header\n",
  ];
  const points = new Uint8Array((3 * width + 3) * total(bodies, "vertices"));
  const faces = new Uint8Array(13 * total(bodies, "triangles"));
  const [pointView, faceView] = [points, faces].map(viewOf);
  let [inPoints, inFaces] = [0, 0];
  for (const body of bodies) {
    const [{ vertices, triangles }, colour] = [body.shape, colourOf(body)];
    const base = inPoints / (3 * width + 3);
    for (let first = 0; first < vertices.length; first += 3) {
      for (let k = 0; k < 3; k++, inPoints += width) {
        if (width === 8) pointView.setFloat64(inPoints, vertices[first + k] + placement.offset[k], true);
        else pointView.setFloat32(inPoints, vertices[first + k], true);
      }
      for (let shift = 16; shift >= 0; shift -= 8) points[inPoints++] = colour >> shift;
    }
    for (let first = 0; first < triangles.length; first += 3) {
      faces[inFaces++] = 3;
      for (let k = 0; k < 3; k++, inFaces += 4) faceView.setInt32(inFaces, base + triangles[first + k], true);
    }
  }
  return [utf8(header.join("\n")), points, faces];
}

/** Wavefront OBJ, with one named object for each label. `library` names the file of their materials. */
export function encodeObj(bodies: Bodies, placement: Placement, library?: string): Uint8Array[] {
  const chunks = [utf8(`# ${signatureOf(placement)}\n${library ? `mtllib ${library}\n` : ""}`)];
  const names = wordsFor(bodies);
  let base = 1;
  for (const [index, { shape }] of bodies.entries()) {
    const { vertices, triangles } = shape;
    const at = (corner: number): number => base + triangles[corner];
    chunks.push(
      utf8(`o ${names[index]}\n${library ? `usemtl ${names[index]}\n` : ""}`),
      ...linesOf(vertices.length / 3, (vertex) => `v ${pointAt(vertices, vertex, placement)}`),
      ...linesOf(triangles.length / 3, (t) => `f ${at(3 * t)} ${at(3 * t + 1)} ${at(3 * t + 2)}`),
    );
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

/** OBJ ends a name at a space or a #, and joins the next line to a backslash. */
function wordsFor(bodies: Bodies): string[] {
  return distinctNames(bodies, (line) => line.replace(/[\s#\\]/g, "_"));
}
