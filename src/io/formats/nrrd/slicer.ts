/** What 3D Slicer says of a segmentation's box, in the keys Segmentation_…. */
import type { Grid } from "../../../core/grid.js";
import { numberIn } from "../../coding/scanner.js";
import { damaged } from "../../format.js";
import { affineOf, cross, dot, moved } from "../../geometry.js";
import { itemsOf, type NrrdHeader } from "./header.js";

const OFFSET = "Segmentation_ReferenceImageExtentOffset";
const EXTENT = "Segmentation_Extent";

export function isSegmentation({ keyValues }: NrrdHeader): boolean {
  return [...keyValues.keys()].some((key) => /^Segment(\d+|ation)_/.test(key));
}

/** So many numbers, or nothing. */
function numbersOf(text: string | undefined, count: number): number[] | undefined {
  const numbers = text?.match(/[^\s,;]+/g)?.map((word) => numberIn(word) ?? Number.NaN);
  return numbers?.length === count && numbers.every(Number.isFinite) ? numbers : undefined;
}

/**
 * The header as Slicer writes it today. In 2016 the segments lay along a fourth axis of space, whose first three
 * coordinates were RAS; the origin was that of the reference image, in which `Segmentation_Extent` placed the box; and
 * the colours had another key.
 */
export function modernised(header: NrrdHeader): NrrdHeader {
  if (!isSegmentation(header)) return header;
  const fields = new Map(header.fields);
  const keyValues = new Map(header.keyValues);
  for (const [key, value] of header.keyValues) {
    const modern = key.replace(/^(Segment\d+_)Default(Color)$/, "$1$2");
    if (!keyValues.has(modern)) keyValues.set(modern, value);
  }
  const vectorsOf = (field: string, count: number) => itemsOf(fields, field).map((item) => numbersOf(item, count));
  const inFour = vectorsOf("spacedirections", 4);
  if (!fields.has("space") && inFour.length === 4 && inFour.every(Boolean)) {
    const inThree = (vector = [0, 0, 0]): string => `(${vector.slice(0, 3)})`;
    fields.set("space", "RAS");
    fields.set("spacedirections", `${inFour.slice(0, 3).map(inThree).join(" ")} none`);
    fields.set("spaceorigin", inThree(vectorsOf("spaceorigin", 4)[0]));
  }
  const extent = numbersOf(keyValues.get(EXTENT), 6);
  const steps = vectorsOf("spacedirections", 3).filter((step) => step !== undefined);
  if (extent && !keyValues.has(OFFSET) && steps.length === 3) {
    const low = [extent[0], extent[2], extent[4]];
    if (!low.every(Number.isInteger)) throw damaged(`its ${EXTENT} must be whole numbers`);
    fields.set("spaceorigin", `(${moved(vectorsOf("spaceorigin", 3)[0] ?? [0, 0, 0], steps, low)})`);
    keyValues.set(OFFSET, low.join(" "));
    keyValues.delete(EXTENT);
  }
  return { ...header, fields, keyValues };
}

/**
 * Along which axes the box is a part of the image on which the segments were drawn. That image is among the parameters of
 * conversion, as the rows of its matrix from indices to RAS and its extent. Without it, only an offset tells of a crop.
 */
export function croppedAxes({ keyValues }: NrrdHeader, box: Omit<Grid, "data">): boolean[] | undefined {
  if (box.shape.length !== 3 || !box.orientation) return undefined;
  const parameters = keyValues.get("Segmentation_ConversionParameters") ?? "";
  const reference = numbersOf(/Reference image geometry\|([^|]*)/.exec(parameters)?.[1], 22);
  if (!reference) return numbersOf(keyValues.get(OFFSET), 3)?.some(Boolean) ? [true, true, true] : undefined;

  const { origin, steps } = affineOf(box as Grid, "RAS");
  const corners = Array.from({ length: 8 }, (_, corner) => {
    const indices = [0, 1, 2].map((axis) => reference[16 + 2 * axis + ((corner >> axis) & 1)]);
    return origin.map((start, row) => dot([...indices, 1], reference.slice(4 * row)) - start);
  });
  const isCropped = (length: number, axis: number): boolean => {
    const normal = cross(steps[(axis + 1) % 3], steps[(axis + 2) % 3]);
    const indices = corners.map((corner) => dot(corner, normal) / dot(steps[axis], normal));
    return indices.some((index) => index < -0.5 || index > length - 0.5);
  };
  return box.shape.toReversed().map(isCropped).reverse();
}
