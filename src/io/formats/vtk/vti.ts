/** VTK's image data in XML. */
import type { XmlElement } from "@rgrove/parse-xml";
import { describe } from "../../../core/errors.js";
import { type Grid, product, type TypedArray } from "../../../core/grid.js";
import { paced } from "../../../core/work.js";
import { base64Of, fromText, indexOfText, latin1Of, textOf } from "../../bytes.js";
import { numbersIn, valuesInText } from "../../coding/scanner.js";
import { childrenOf, quoted, rootOf } from "../../coding/xml.js";
import {
  type Contents,
  checkAxisCount,
  damaged,
  type Reader,
  type Reading,
  unsupported,
  type Writer,
} from "../../format.js";
import { isMedical, moved, unitNamed, unitOf } from "../../geometry.js";
import {
  announcedBytes,
  decodeSamples,
  encodeSamples,
  isSampleType,
  type SampleType,
  typeOf,
  widthOf,
} from "../../samples.js";
import { decodeBlocks, encodeBlocks, takeBase64, takeRaw, type VtkCoding } from "./blocks.js";
import { crystalArrays, type ImageArray } from "./crystal-arrays.js";
import { chooseArray, contentsOf, directionsIn, latticeOf, matrixOf, sizesOf, type VtkLattice } from "./image.js";

/** The XML without its values, which may be too long for a string or no text at all. */
interface Document {
  root: XmlElement;
  /** The content of each DataArray, whose text is its index here. */
  inline: Uint8Array[];
  appended?: { bytes: Uint8Array; isRaw: boolean };
}

export function typeOfVtkFile(head: Uint8Array): string | undefined {
  return /<VTKFile\s[^<>]*?\btype\s*=\s*["'](\w+)/.exec(latin1Of(head, 0, 2048))?.[1];
}

function documentOf(bytes: Uint8Array): Document {
  const appendedAt = indexOfText(bytes, "<AppendedData");
  const xml = appendedAt < 0 ? bytes : bytes.subarray(0, appendedAt);
  const inline: Uint8Array[] = [];
  let [text, end] = ["", 0];
  for (let at = indexOfText(xml, "<DataArray"); at >= 0; at = indexOfText(xml, "<DataArray", end)) {
    const start = indexOfText(xml, ">", at) + 1;
    const stop = indexOfText(xml, "<", start);
    if (start === 0 || stop < 0) break;
    text += textOf(xml.subarray(end, start));
    if (latin1Of(xml, start - 2, start) !== "/>") text += `${inline.push(xml.subarray(start, stop)) - 1} `;
    end = stop;
  }
  text += textOf(xml.subarray(end));
  if (appendedAt < 0) return { root: rootOf(text), inline };
  const start = indexOfText(bytes, "_", appendedAt) + 1;
  if (start === 0) throw damaged("it is truncated: its appended data is missing");
  const isRaw = /encoding\s*=\s*["']raw/.test(latin1Of(bytes, appendedAt, Math.min(start, appendedAt + 256)));
  return { root: rootOf(`${text}</VTKFile>`), inline, appended: { bytes: bytes.subarray(start), isRaw } };
}

async function valuesOf(
  { root, inline, appended }: Document,
  array: XmlElement,
  type: SampleType,
  count: number,
): Promise<TypedArray> {
  const { format = "ascii", offset = "0" } = array.attributes;
  const content = inline[Number.parseInt(array.text, 10)] ?? new Uint8Array();
  if (format === "ascii") return valuesInText(content, type, count);
  const coding: VtkCoding = {
    littleEndian: root.attributes.byte_order !== "BigEndian",
    headerType: root.attributes.header_type === "UInt64" ? "uint64" : "uint32",
    compressor: root.attributes.compressor,
  };
  const rest = format === "appended" ? appended?.bytes.subarray(Math.abs(numbersIn(offset, 1, "offset")[0])) : content;
  if (!rest) throw damaged("it is truncated: its appended data is missing");
  const take = format === "appended" && appended?.isRaw ? takeRaw(rest) : takeBase64(rest);
  return decodeSamples(await decodeBlocks(take, coding, count * widthOf(type)), type, count, coding.littleEndian);
}

export async function decodeVti(bytes: Uint8Array, reading: Reading): Promise<Contents> {
  const kind = typeOfVtkFile(bytes);
  if (kind !== "ImageData") throw unsupported(`it is VTK's ${describe(kind)}, and only ImageData (.vti) is a grid`);
  const document = documentOf(bytes);
  const [image] = childrenOf(document.root, "ImageData");
  const pieces = childrenOf(image, "Piece");
  if (pieces.length === 0) throw damaged("it has no Piece");
  if (pieces.length > 1) throw unsupported(`it is in ${pieces.length} pieces; save it as one`);
  const { WholeExtent = "", Origin = "0 0 0", Spacing = "1 1 1", Direction = "1 0 0 0 1 0 0 0 1" } = image.attributes;
  const extent = numbersIn(pieces[0].attributes.Extent ?? WholeExtent, 6, "Extent");
  const spacing = numbersIn(Spacing, 3, "Spacing");
  const directions = directionsIn(numbersIn(Direction, 9, "Direction"));
  const lattice: VtkLattice = {
    points: spacing.map((_, axis) => extent[2 * axis + 1] - extent[2 * axis] + 1),
    origin: moved(
      numbersIn(Origin, 3, "Origin"),
      directions,
      spacing.map((step, axis) => step * extent[2 * axis]),
    ),
    spacing,
    directions,
  };

  const groups = ["PointData", "CellData"].flatMap((name) => childrenOf(pieces[0], name));
  const arrays = groups.flatMap((group) =>
    childrenOf(group, "DataArray").map((element) => ({
      element,
      name: element.attributes.Name ?? "",
      isCellData: group.name === "CellData",
      components: Number(element.attributes.NumberOfComponents ?? 1),
    })),
  );
  const array = chooseArray(arrays, reading, groups.find(({ attributes }) => attributes.Scalars)?.attributes.Scalars);
  const type = array.element.attributes.type?.toLowerCase() ?? "";
  if (!isSampleType(type)) throw unsupported(`its type ${describe(type)} is not an integer or a float`);
  const shape = [...sizesOf(lattice, array.isCellData).reverse(), array.components];
  announcedBytes(shape, widthOf(type), reading);
  const contents = contentsOf(lattice, array, await valuesOf(document, array.element, type, product(shape)));
  const unit = unitNamed(image.attributes.Unit);
  return unit ? { ...contents, metadata: { ...contents.metadata, unit } } : contents;
}

export const vtiReader: Reader = {
  hasMembers: true,
  recognises: (head) => typeOfVtkFile(head) !== undefined,
  read: decodeVti,
};

export async function encodeVti(grid: Grid): Promise<Uint8Array[]> {
  const { lattice, name, isCellData } = latticeOf(grid);
  const more = (await paced(crystalArrays(grid))).filter((array) => array.name !== name);
  return encodeImage(
    lattice,
    isCellData,
    [{ name, data: grid.data }, ...more],
    isMedical(grid) ? undefined : unitOf(grid),
  );
}

/** The attributes of a file whose arrays `dataArrayOf` wrote. */
export const VTK_FILE =
  'version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor"';

/** An array of field data must say how long it is. */
export async function dataArrayOf({ name, data, components }: ImageArray, isField = false): Promise<Uint8Array[]> {
  const type = typeOf(data).replace(/^u?./, (start) => start.toUpperCase());
  const width = components ? ` NumberOfComponents="${components}"` : "";
  const length = isField ? ` NumberOfTuples="${data.length / (components ?? 1)}"` : "";
  const [header, blocks] = await encodeBlocks(encodeSamples(data));
  const parts = [
    fromText(`
        <DataArray type="${type}" Name=${quoted(name)}${width}${length} format="binary">
          ${base64Of(header)}`),
  ];
  for (let at = 0, step = 3 * 2 ** 20; at < blocks.length; at += step)
    parts.push(fromText(base64Of(blocks.subarray(at, at + step))));
  return [...parts, fromText("\n        </DataArray>")];
}

/**
 * The first array is marked as the scalars. VTK knows no unit, and passes over the attribute that names it. DAMASK's solver
 * parses by lines: it needs each tag on one, and all of an array's values on the next.
 */
export async function encodeImage(
  lattice: VtkLattice,
  isCellData: boolean,
  arrays: readonly ImageArray[],
  unit: string | undefined,
): Promise<Uint8Array[]> {
  const extent = quoted(lattice.points.map((count) => `0 ${count - 1}`).join(" "));
  const [origin, spacing, direction] = [lattice.origin, lattice.spacing, matrixOf(lattice.directions)].map((numbers) =>
    quoted(numbers.join(" ")),
  );
  const group = isCellData ? "CellData" : "PointData";
  const parts = [
    fromText(`<?xml version="1.0"?>
<VTKFile type="ImageData" ${VTK_FILE}>
  <ImageData WholeExtent=${extent} Origin=${origin} Spacing=${spacing} Direction=${direction}${unit ? ` Unit=${quoted(unit)}` : ""}>
    <Piece Extent=${extent}>
      <${group} Scalars=${quoted(arrays[0].name)}>`),
  ];
  for (const array of arrays) parts.push(...(await dataArrayOf(array)));
  const end = `
      </${group}>
    </Piece>
  </ImageData>
</VTKFile>`;
  return [...parts, fromText(end)];
}

export const vtiWriter: Writer = { check: (grid) => checkAxisCount(grid, "VTK"), write: encodeVti };
