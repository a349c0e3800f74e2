/** OME-TIFF, whose first page holds XML that describes one or more images and says which page is which plane. */
import type { XmlElement } from "@rgrove/parse-xml";
import { type Grid, positionOf, product, spacingOf } from "../../../core/grid.js";
import { childrenOf, rootOf } from "../../coding/xml.js";
import { damaged, metadataOf } from "../../format.js";
import { isLength, millimetresIn, unitNamed, unitOf } from "../../geometry.js";
import type { SampleType } from "../../samples.js";
import type { Directory } from "./directory.js";
import { areAlike, inUnit, resolutionOf, secondsOf, type TiffStack } from "./stack.js";

const NAMESPACE = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
const SYMBOLS: Readonly<Record<string, string>> = { um: "&#181;m", angstrom: "&#197;", inch: "in" };

export function omeStacks(pages: readonly Directory[]): TiffStack[] | undefined {
  const text = pages[0].text("description");
  if (!/<(\w+:)?OME[\s>]/.test(text) || text.startsWith("ImageJ=")) return undefined;
  const root = rootOf(text);
  const stacks: TiffStack[] = [];
  let used = 0;
  for (const pixels of childrenOf(root, "Image").flatMap((image) => childrenOf(image, "Pixels"))) {
    const stack = stackOf(pixels, pages, used, root.attributes.UUID);
    if (stack) stacks.push(stack);
    used += stack?.pages.length ?? 0;
    if (used > pages.length) throw damaged("its OME description names more planes than it has pages");
  }
  return stacks.length > 0 ? stacks : undefined;
}

/** The page of each plane that lies in this file. Without a list, the planes follow those of earlier images. */
function planesOf(pixels: XmlElement, axes: string, sizes: number[], pages: number, used: number, uuid?: string) {
  const listed = childrenOf(pixels, "TiffData");
  const isHere = (entry: XmlElement): boolean =>
    childrenOf(entry, "UUID").every(({ text }) => !uuid || text.trim() === uuid);
  const entries = listed.length > 0 ? listed.filter(isHere).map(({ attributes }) => attributes) : [{}];
  const planes = new Map<number, number>();
  for (const entry of entries as Record<string, string | undefined>[]) {
    const first = [...axes].reduce((plane, letter, k) => plane * sizes[k] + Number(entry[`First${letter}`] ?? 0), 0);
    const page = Number(entry.IFD ?? (listed.length > 0 ? 0 : used));
    const count = Number(entry.PlaneCount ?? entry.NumPlanes ?? (entry.IFD === undefined ? Infinity : 1));
    if (![first, page].every((index) => Number.isInteger(index) && index >= 0))
      throw damaged("its OME planes are not valid");
    for (let k = 0; k < Math.min(count, pages - page, product(sizes) - first); k++) planes.set(first + k, page + k);
    if (planes.size > pages) throw damaged("its OME description names more planes than it has pages");
  }
  return [...planes].sort(([one], [other]) => one - other);
}

function stackOf(pixels: XmlElement, all: readonly Directory[], used: number, uuid?: string): TiffStack | undefined {
  const { attributes } = pixels;
  const axes = [...(attributes.DimensionOrder ?? "XYZCT").slice(2)].reverse().join("");
  const samples = Number(childrenOf(pixels, "Channel")[0]?.attributes.SamplesPerPixel ?? all[0].number("samples", 1));
  const sizes = [...axes].map((letter) =>
    Math.ceil(Number(attributes[`Size${letter}`] ?? 1) / (letter === "C" ? samples : 1)),
  );
  if ([...axes].sort().join("") !== "CTZ" || !sizes.every(isLength)) throw damaged("its OME dimensions are not valid");
  const planes = planesOf(pixels, axes, sizes, all.length, used, uuid);
  const pages = planes.map(([, page]) => all[page]);
  if (pages.length === 0 || !areAlike(pages)) return undefined;

  // One file of a set holds only some of the channels, time points or slices.
  const positions = planes.map(([plane]) => positionOf(plane, sizes));
  const lengths = sizes.map((_, axis) => new Set(positions.map((position) => position[axis])).size);
  if (product(lengths) !== pages.length) throw damaged("some planes of its OME image are missing");
  const isPart = pages.length < product(sizes);
  const notes = isPart ? [`it holds ${pages.length} of the ${product(sizes)} planes of its OME image`] : undefined;
  const interval = secondsOf(Number(attributes.TimeIncrement), attributes.TimeIncrementUnit);
  const unitAlong = (axis: string): string | undefined => unitNamed(attributes[`PhysicalSize${axis}Unit`] ?? "um");
  const unit = unitAlong("X");
  const [x, y, z] = [..."XYZ"].map((axis) => inUnit(Number(attributes[`PhysicalSize${axis}`]), unitAlong(axis), unit));
  const place = isLength(x) && isLength(y) ? { spacing: [x, y, isLength(z) ? z : x], unit } : resolutionOf(pages[0]);
  return { pages, axes, lengths, interval, notes, ...place };
}

/** The XML of pages that run through z and then through the layers. */
export function omeDescription(
  grid: Grid,
  type: SampleType,
  samples: number,
  counts: { T: number; C: number },
): string {
  const [width, height, depth = 1] = grid.shape.toReversed();
  const { interval } = metadataOf(grid);
  const unit = unitOf(grid) ?? "";
  const symbol = SYMBOLS[unit] ?? (millimetresIn(unit) ? unit : "pixel");
  const lengths = (grid.spacing ? spacingOf(grid).toReversed() : []).map(
    (step, axis) => ` PhysicalSize${"XYZ"[axis]}="${step}" PhysicalSize${"XYZ"[axis]}Unit="${symbol}"`,
  );
  const channels = Array.from(
    { length: counts.C },
    (_, c) => `<Channel ID="Channel:0:${c}" SamplesPerPixel="${samples}"/>`,
  );
  return (
    `<?xml version="1.0" encoding="UTF-8"?><OME xmlns="${NAMESPACE}" Creator="mcflow"><Image ID="Image:0">` +
    `<Pixels ID="Pixels:0" DimensionOrder="XYZCT" Type="${type.replace("float32", "float").replace("float64", "double")}"` +
    ` SizeX="${width}" SizeY="${height}" SizeZ="${depth}" SizeC="${counts.C * samples}" SizeT="${counts.T}"` +
    `${lengths.join("")}${interval ? ` TimeIncrement="${Number(interval)}"` : ""}>${channels.join("")}` +
    `<TiffData IFD="0" PlaneCount="${depth * counts.C * counts.T}"/></Pixels></Image></OME>`
  );
}
