/** The 3D Manufacturing Format: XML in a ZIP archive. */
import { zipSync } from "fflate";
import { quoted } from "../../io/coding/xml.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { type Body, colourOf } from "../bodies.js";
import { joined, utf8 } from "../bytes.js";
import { css } from "../colours.js";
import { isMoved, type Placement } from "./placement.js";
import { decimal, distinctNames, linesOf, signatureOf } from "./text.js";

const XML = '<?xml version="1.0" encoding="UTF-8"?>';
const MODEL = "3D/3dmodel.model";

const CONTENT_TYPES = `${XML}
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
`;

const RELATIONSHIPS = `${XML}
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/${MODEL}" Id="model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
`;

/** A named, coloured object for each body, in millimetres. Lengths that have no unit are taken to be those. */
export function encode3mf(bodies: readonly Body<Mesh>[], placement: Placement): Uint8Array {
  const { millimetres = 1, offset } = placement;
  const names = distinctNames(bodies, (line) => line).map(quoted);
  const materials = bodies.map((body, at) => `<base name=${names[at]} displaycolor="${css(colourOf(body))}"/>\n`);
  // Readers keep vertices as float32, so an offset goes into the items.
  const transform = isMoved(placement)
    ? ` transform="1 0 0 0 1 0 0 0 1 ${offset.map((x) => millimetres * x).join(" ")}"`
    : "";
  const objects = bodies.flatMap(({ shape: { vertices, triangles }, label }, at) => {
    const x = (index: number): number => decimal(millimetres * vertices[index]);
    const number = label === undefined ? "" : ` partnumber="${label}"`;
    return [
      utf8(`<object id="${at + 2}" type="model" name=${names[at]}${number} pid="1" pindex="${at}"><mesh><vertices>\n`),
      ...linesOf(vertices.length / 3, (v) => `<vertex x="${x(3 * v)}" y="${x(3 * v + 1)}" z="${x(3 * v + 2)}"/>`),
      utf8("</vertices><triangles>\n"),
      ...linesOf(
        triangles.length / 3,
        (t) => `<triangle v1="${triangles[3 * t]}" v2="${triangles[3 * t + 1]}" v3="${triangles[3 * t + 2]}"/>`,
      ),
      utf8("</triangles></mesh></object>\n"),
    ];
  });
  const model = joined([
    utf8(`${XML}
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">${signatureOf(placement)}</metadata>
<resources>
${bodies.length > 0 ? `<basematerials id="1">\n${materials.join("")}</basematerials>\n` : ""}`),
    ...objects,
    utf8("</resources>\n<build>\n"),
    ...linesOf(bodies.length, (at) => `<item objectid="${at + 2}"${transform}/>`),
    utf8("</build>\n</model>\n"),
  ]);
  const parts = { "[Content_Types].xml": utf8(CONTENT_TYPES), "_rels/.rels": utf8(RELATIONSHIPS), [MODEL]: model };
  return zipSync(parts, { level: 1, mtime: new Date(1980, 0, 1) });
}
