/** Readers say what each axis of a file is. What follows from that is decided here. */
import { describe, FlowError } from "../core/errors.js";
import { positionOf, product, stridesOf, type TypedArray } from "../core/grid.js";
import { strided, transposed } from "./coding/strides.js";
import { ambiguous, type Contents, type Series, type Stored } from "./format.js";
import { joined } from "./samples.js";
import { segmentsOfLayer } from "./segments.js";

/** An axis of a file, with its place among them. One that the file says nothing about has no letter, and is in space. */
export interface AxisOfFile {
  letter: string;
  length: number;
  place: number;
}

const NOUNS: Readonly<Record<string, string>> = {
  T: "time points",
  C: "channels",
  L: "layers of overlapping segments",
  Q: "images along an axis with no name",
};

/** The letters of a grid that lies in space alone. */
export function lettersOf(axes: number): string {
  return "ZYX".slice(-axes).padStart(axes, "Z");
}

function axesOf({ shape, axes = "" }: Contents): AxisOfFile[] {
  return shape.map((length, place) => ({ letter: axes[place] ?? "", length, place }));
}

/** The axes along which a file holds several grids. */
export function outerAxesOf(contents: Contents): AxisOfFile[] {
  return axesOf(contents).filter(({ letter, length }) => letter in NOUNS && length > 1);
}

function spaceOf(contents: Contents): AxisOfFile[] {
  const rank = ({ letter }: AxisOfFile): number => "ZYX".indexOf(letter);
  return axesOf(contents)
    .filter((axis) => rank(axis) >= 0)
    .sort((one, other) => rank(one) - rank(other));
}

export function layerCountOf(contents: Contents): number {
  return product(outerAxesOf(contents).map(({ length }) => length));
}

/** "5 time points of 2 channels". */
export function layersInWords(arrays: readonly Contents[]): string {
  if (arrays.length > 1) return `${arrays.length} separate images or series`;
  const words = outerAxesOf(arrays[0]).map(({ letter, length }) => `${length} ${NOUNS[letter]}`);
  return words.join(" of ") || "one layer";
}

/** Gives the axes the letters that a user says, who need not count the colours, nor other axes of one cell. */
export function withAxes(contents: Contents, said: string): Contents {
  const letters = said.toUpperCase();
  const all = axesOf(contents);
  const plain = all.filter(({ letter }) => letter !== "S");
  const long = (axes: AxisOfFile[]): AxisOfFile[] => axes.filter(({ length }) => length > 1);
  const named = [plain, all, long(plain), long(all)].find(({ length }) => length === letters.length);
  if (!named) {
    const sizes = `${long(plain)
      .map(({ length }) => length)
      .join(" × ")}, the slowest first`;
    throw new FlowError(
      "INVALID_OPTION",
      `\`axes\` must have a letter for each of its axes (${sizes}), got ${describe(said)}`,
    );
  }
  const axes = all.map((axis) => letters[named.indexOf(axis)] ?? (axis.letter === "S" ? "S" : "Q")).join("");
  const result = { ...contents, axes, notes: undefined };
  // An axis that leaves space takes its direction along. One that enters it has none, so the grid has no place.
  const before = spaceOf(contents).reverse();
  const sources = spaceOf(result)
    .reverse()
    .map(({ place }) => before.findIndex((axis) => axis.place === place));
  const directions = sources.map((source) => contents.orientation?.directions[source]);
  const cropped = contents.metadata.cropped?.toReversed();
  const isPlaced = directions.every((direction) => direction !== undefined);
  return {
    ...result,
    ...(cropped && { metadata: { ...contents.metadata, cropped: sources.map((k) => cropped[k] ?? false).reverse() } }),
    orientation: contents.orientation && isPlaced ? { ...contents.orientation, directions } : undefined,
  };
}

/** The values of one layer, and where they begin. Of an array in pages, only the pages that hold them are decoded. */
async function valuesOf(contents: Contents, at: ReadonlyMap<number, number>) {
  const { data } = contents;
  const shape = [...contents.shape];
  const leading = ArrayBuffer.isView(data) ? 0 : shape.length - data.axes;
  let pages = [0];
  for (let place = 0; place < leading; place++) {
    const fixed = at.get(place);
    const indices = fixed === undefined ? Array.from({ length: shape[place] }, (_, index) => index) : [fixed];
    pages = pages.flatMap((page) => indices.map((index) => page * shape[place] + index));
    shape[place] = indices.length;
  }
  const strides = stridesOf(shape);
  const offset = [...at].reduce((sum, [place, index]) => sum + (place < leading ? 0 : index * strides[place]), 0);
  return { values: ArrayBuffer.isView(data) ? data : await data.read(pages), strides, offset };
}

/** One of a file's grids. They are numbered in the order of the file. */
export async function layerOf(contents: Contents, layer: number): Promise<Stored> {
  const { axes: _axes, isChosen: _isChosen, provenance: _provenance, ...rest } = contents;
  const outer = outerAxesOf(contents);
  const indices = positionOf(
    layer,
    outer.map(({ length }) => length),
  );
  const { values, strides, offset } = await valuesOf(
    contents,
    new Map(outer.map(({ place }, k) => [place, indices[k]])),
  );
  const space = spaceOf(contents);
  const samples = axesOf(contents).find(({ letter }) => letter === "S");
  const channels = samples && (contents.channels ?? samples.length);
  const kept = samples && channels ? [...space, { ...samples, length: channels }] : space;
  const lengths = kept.map(({ length }) => length);
  const steps = kept.map(({ place }) => strides[place]);
  const ofSegments = indices[outer.findIndex(({ letter }) => letter === "L")];
  const { metadata, spacing, certainty } = contents;
  return {
    ...rest,
    data: strided(values, lengths, steps, offset),
    certainty: certainty && (strided(certainty, lengths, steps, offset) as Float32Array),
    channels,
    shape: lengths.slice(0, space.length),
    spacing: spacing && space.map(({ place }) => spacing[place]),
    metadata:
      ofSegments === undefined ? metadata : { ...metadata, keyValues: segmentsOfLayer(metadata.keyValues, ofSegments) },
  };
}

/** The layer that a user chose, or the only one. Those of several arrays are numbered through. */
export function chooseLayer(arrays: readonly Contents[], layer: number | undefined): Promise<Stored> {
  if (arrays[0].isChosen) return layerOf(arrays[0], 0);
  const counts = arrays.map(layerCountOf);
  const total = counts.reduce((sum, count) => sum + count, 0);
  let rest = layer ?? (total === 1 ? 0 : total);
  for (const [index, count] of counts.entries()) {
    if (rest < count) return layerOf(arrays[index], rest);
    rest -= count;
  }
  const outer = outerAxesOf(arrays[0]);
  const mayBeMisnamed = arrays.length === 1 && outer.some(({ letter }) => letter === "C" || letter === "Q");
  const remedy = mayBeMisnamed ? ", or say what its axes are with `axes`" : "";
  throw ambiguous(`it holds ${layersInWords(arrays)}; choose one with \`layer\`, from 0 to ${total - 1}${remedy}`);
}

/** All the time points or layers of segments, which are worked on one by one. Of anything else, one must be chosen. */
export async function seriesOf(arrays: readonly Contents[], layer: number | undefined): Promise<Series<Stored>> {
  const [contents] = arrays;
  const [outer, ...others] = outerAxesOf(contents);
  const along = outer?.letter;
  const order = contents.axes?.replace(/[^XYZ]/g, (letter, place) => (place === outer?.place ? letter : ""));
  if (layer !== undefined || arrays.length > 1 || others.length > 0 || (along !== "T" && along !== "L")) {
    return { layers: [await chooseLayer(arrays, layer)], order: order?.replace(/[^XYZ]/, "") };
  }
  const layers: Stored[] = [];
  for (let index = 0; index < outer.length; index++) layers.push(await layerOf(contents, index));
  return { layers, along, order, keyValues: contents.metadata.keyValues };
}

/** The values of all layers as one array, with its axes in the given order. By default the layers come first. */
export function arranged({ layers, along = "T" }: Series, order?: string): { data: TypedArray; shape: number[] } {
  const isSeveral = layers.length > 1;
  const shape = [...(isSeveral ? [layers.length] : []), ...layers[0].shape];
  const letters = (isSeveral ? along : "") + lettersOf(layers[0].shape.length);
  const data = joined(layers.map((layer) => layer.data));
  const places = [...(order ?? "")].map((letter) => letters.indexOf(letter));
  if (places.includes(-1) || new Set(places).size !== shape.length) return { data, shape };
  return { data: transposed(data, shape, places), shape: places.map((place) => shape[place]) };
}
