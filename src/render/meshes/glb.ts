import { type Mesh, vertexNormals } from "../../surface/levelset/mesh.js";
import { type Body, colourOf, titleOf } from "../bodies.js";
import { Document, Logger, WebIO } from "./gltf-transform.js";
import type { Placement } from "./placement.js";

/**
 * Binary glTF, with a named node and material for each body. glTF is in metres, with y up and the front toward z, so a
 * patient stands upright and faces the viewer. Any frame but RAS is turned as LPS is: its z becomes y.
 */
export function encodeGlb(
  bodies: readonly Body<Mesh>[],
  { millimetres = 1000, space, offset }: Placement,
): Promise<Uint8Array> {
  const metres = millimetres / 1000;
  const document = new Document().setLogger(new Logger(Logger.Verbosity.ERROR));
  document.getRoot().getAsset().generator = "mcflow";
  // A scene without nodes is invalid, and so is a buffer without bytes.
  if (bodies.length === 0) return new WebIO().writeBinary(document);
  const [scene, buffer] = [document.createScene(), document.createBuffer()];
  document.getRoot().setDefaultScene(scene);
  const sign = space === "RAS" ? -1 : 1;
  const turned = (vectors: Float32Array, scale: number) => {
    const array = new Float32Array(vectors.length);
    for (let at = 0; at < array.length; at += 3) {
      array[at] = sign * scale * vectors[at];
      array[at + 1] = scale * vectors[at + 2];
      array[at + 2] = -sign * scale * vectors[at + 1];
    }
    return document.createAccessor().setType("VEC3").setArray(array).setBuffer(buffer);
  };
  for (const body of bodies) {
    const { shape, label } = body;
    const name = titleOf(body);
    const [red, green, blue] = [16, 8, 0].map((shift) => linear(((colourOf(body) >> shift) & 255) / 255));
    const material = document.createMaterial(name).setBaseColorFactor([red, green, blue, 1]);
    const primitive = document
      .createPrimitive()
      .setAttribute("POSITION", turned(shape.vertices, metres))
      .setAttribute("NORMAL", turned(vertexNormals(shape), 1))
      .setIndices(
        document
          .createAccessor()
          .setArray(shape.triangles as Uint32Array<ArrayBuffer>)
          .setBuffer(buffer),
      )
      .setMaterial(material.setMetallicFactor(0).setRoughnessFactor(0.6));
    const node = document.createNode(name).setMesh(document.createMesh(name).addPrimitive(primitive));
    node.setTranslation([sign * metres * offset[0], metres * offset[2], -sign * metres * offset[1]]);
    scene.addChild(node.setExtras({ label: typeof label === "bigint" ? String(label) : label }));
  }
  return new WebIO().writeBinary(document);
}

/** glTF's colours are linear, where files give them in sRGB. */
function linear(share: number): number {
  return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
}
