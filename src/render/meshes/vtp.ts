/** VTK's XML format for polygons. */
import { dataArrayOf, VTK_FILE } from "../../io/formats/vtk/vti.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { welded } from "../../surface/weld.js";
import { type Body, titleOf } from "../bodies.js";
import { utf8 } from "../bytes.js";
import { isMoved, type Placement } from "./placement.js";
import { oneLine } from "./text.js";

/**
 * The joint surface. As from vtkSurfaceNets3D, `BoundaryLabels` has the label behind each triangle and the one in front:
 * the lower of the two comes first, and the background last. That is 0, unless 0 is a label.
 */
export async function encodeVtp(given: readonly Body<Mesh>[], placement: Placement): Promise<Uint8Array[]> {
  const bodies = given.toSorted(({ label: a = 1 }, { label: b = 1 }) => Number(a > b) - Number(a < b));
  const { vertices, triangles, sides } = welded(bodies.map(({ shape }) => shape));
  const ids = bodies.map(({ label = 1 }) => BigInt(label));
  let outside = 0n;
  while (ids.includes(outside)) outside--;
  const labelsAt = (places: Int32Array) => {
    const Wide = ids.some((id) => id >= 2n ** 63n) ? BigUint64Array : BigInt64Array;
    if (ids.some((id) => id !== BigInt.asIntN(32, id)))
      return new Wide(places.length).map((_, at) => ids[places[at]] ?? outside);
    const numbers = [outside, ...ids].map(Number);
    return places.map((place) => numbers[place + 1]);
  };
  const { offset, space } = placement;
  const points = isMoved(placement) ? new Float64Array(vertices).map((x, at) => x + offset[at % 3]) : vertices;
  const count = triangles.length / 3;
  return [
    utf8(`<?xml version="1.0"?>
<VTKFile type="PolyData" ${VTK_FILE}>
  <PolyData>
    <FieldData>${space ? stringArrayOf("SPACE", [space]) : ""}${stringArrayOf("LabelNames", bodies.map(titleOf))}`),
    ...(await dataArrayOf({ name: "Labels", data: labelsAt(Int32Array.from(ids.keys())) }, true)),
    utf8(`
    </FieldData>
    <Piece NumberOfPoints="${points.length / 3}" NumberOfPolys="${count}">
      <CellData Scalars="BoundaryLabels">`),
    ...(await dataArrayOf({ name: "BoundaryLabels", data: labelsAt(sides), components: 2 })),
    utf8("\n      </CellData>\n      <Points>"),
    ...(await dataArrayOf({ name: "Points", data: points, components: 3 })),
    utf8("\n      </Points>\n      <Polys>"),
    ...(await dataArrayOf({ name: "connectivity", data: new Int32Array(triangles) })),
    ...(await dataArrayOf({ name: "offsets", data: new Int32Array(count).map((_, at) => 3 * at + 3) })),
    utf8("\n      </Polys>\n    </Piece>\n  </PolyData>\n</VTKFile>\n"),
  ];
}

/** VTK holds strings as the numbers of their bytes, with a 0 after each. */
function stringArrayOf(name: string, texts: readonly string[]): string {
  const codes = texts.map((text) => new Int8Array(utf8(`${oneLine(text)}\0`)).join(" "));
  return `
        <Array type="String" Name="${name}" NumberOfTuples="${texts.length}" format="ascii">${codes.join(" ")}</Array>`;
}
