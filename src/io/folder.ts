/** The files of a folder as one grid: the slices of a volume, or a mask for each label. */
import { FlowError } from "../core/errors.js";
import { product, spacingOf, type TypedArray } from "../core/grid.js";
import { isSame } from "./bytes.js";
import { fullScaleOf, hasAlpha } from "./colour.js";
import { about, ambiguous, type Contents, isPicture, metadataOfBox, type Stored } from "./format.js";
import { grainsOfSections } from "./formats/scans/sections.js";
import { affineOf, type Geometry, geometryOfSteps, moved } from "./geometry.js";
import { interpret } from "./interpret/interpret.js";
import type { Meaning } from "./interpret/subject.js";
import { laidOnto } from "./onto.js";
import { inOneType, joined, withinLimit } from "./samples.js";
import { scaled } from "./scale.js";
import { keyValuesOf } from "./segments.js";
import type { FileOptions } from "./source.js";

export interface Folder {
  /** In their natural order. */
  names: readonly string[];
  read(name: string): Promise<Stored>;
  maxBytes: number;
}

/** The order in which people count: "slice2" before "slice10", whatever the case. */
export function inNaturalOrder(names: readonly string[]): string[] {
  const keyOf = (name: string): string =>
    name
      .replace(/(\.\w+)(\.gz)?$/, "")
      .toLowerCase()
      .replace(/\d+/g, (digits) => digits.padStart(24, "0"));
  const keyed = names.map((name) => ({ name, key: `${keyOf(name)}\0${name}` }));
  return keyed.sort((one, other) => (one.key < other.key ? -1 : 1)).map(({ name }) => name);
}

export async function contentsOfFolder(given: Folder, options: Meaning & FileOptions): Promise<Contents> {
  const { names, maxBytes } = given;
  const first = await given.read(names[0]);
  if (first.metadata.section) {
    const read = async (name: string): Promise<Stored> => (name === names[0] ? first : given.read(name));
    const volume = await grainsOfSections(names, read, { ...options, maxBytes });
    return { ...volume, notes: [...(volume.notes ?? []), ...gapIn(names)] };
  }
  const read = async (name: string): Promise<Stored> => {
    const stored = await given.read(name);
    if (stored.metadata.section) throw ambiguous(`${name} is a scan, and ${names[0]} is none`);
    return stored;
  };
  const [folder, { as }] = [{ ...given, read }, options];
  const isFlat = first.shape.length === 2 || (first.shape.length === 3 && first.shape[0] === 1);
  const labels = as === "labels" || !isFlat ? await labelsOfMasks(folder, first) : undefined;
  if (typeof labels === "object") return labels;
  if (isFlat) return volumeOfSlices(folder, first);
  throw ambiguous(`its files are volumes, and ${labels} is no mask; a folder holds slices, or a mask for each label`);
}

function checkShape(stored: Stored, first: Stored, names: readonly string[]): void {
  if (isSame(stored.shape, first.shape)) return;
  const [one, other] = [first, stored].map(({ shape }) => shape.toReversed().join(" × "));
  throw new FlowError("INVALID_GRID", `${names[0]} has ${one} cells, but ${names[1]} has ${other}`);
}

/** The labels, or the name of a file that is no mask. Where masks overlap the smaller wins, so a lesion stays in its organ. */
async function labelsOfMasks({ names, read }: Folder, first: Stored): Promise<Contents | string> {
  const labels = new (names.length < 256 ? Uint8Array : Int32Array)(product(first.shape));
  const sizes = [Infinity];
  let contested = 0;
  for (const name of names) {
    const found = name === names[0] ? first : await read(name);
    const stored = await about(name, () => laidOnto(found, first, names[0]));
    checkShape(stored, first, [names[0], name]);
    const subject = await about(name, () => interpret(stored, {}));
    if (subject.kind !== "mask") return name;
    const mask = subject.grid.data;
    let size = 0;
    for (let cell = 0; cell < mask.length; cell++) size += mask[cell];
    // A picture of blank paper holds nothing.
    if (size === mask.length && isPicture(stored)) size = 0;
    const label = sizes.push(size) - 1;
    for (let cell = 0; size > 0 && cell < mask.length; cell++) {
      if (!mask[cell]) continue;
      if (labels[cell] !== 0) contested++;
      if (size < sizes[labels[cell]]) labels[cell] = label;
    }
  }
  const segments = names.map((name, index) => ({
    name: name.replace(/(\.ome|\.seg)?\.\w+(\.gz)?$/i, ""),
    label: index + 1,
    layer: 0,
  }));
  const notes = [`its ${names.length} masks are the labels 1 to ${names.length}, in the order of their names`];
  if (contested > 0) notes.push(`masks overlap in ${contested} cells, which go to the smaller one`);
  const { shape, spacing, orientation } = first;
  const metadata = { ...metadataOfBox(first.metadata), isLabels: true, keyValues: keyValuesOf(segments) };
  return { data: labels, shape, spacing, orientation, notes, metadata };
}

async function volumeOfSlices({ names, read, maxBytes }: Folder, first: Stored): Promise<Contents> {
  withinLimit(names.length * first.data.byteLength, { maxBytes });
  const slices = [first];
  for (const name of names.slice(1)) {
    slices.push(await read(name));
    checkShape(slices[slices.length - 1], first, [names[0], name]);
  }
  const codingOf = ({ channels = 1, transparent, metadata: { bits, palette, whiteIsZero, scale } }: Stored) => [
    channels,
    transparent,
    bits,
    palette,
    whiteIsZero,
    scale,
  ];
  const isAlike = slices.every((slice) => isSame(codingOf(slice), codingOf(first)));
  // Programs store each picture in as few bits or colours as it needs.
  const isRecoded = !isAlike && slices.every(isPicture);
  const arrays = slices.map((slice) => (isAlike ? slice.data : isRecoded ? rgbaOf(slice) : scaled(slice).data));
  if (arrays.some(({ length }) => length !== arrays[0].length)) throw ambiguous("only some of its files are in colour");
  const { spacing, orientation } = geometryOf(slices);
  const [height, width] = first.shape.slice(-2);
  return {
    data: joined(inOneType(arrays)),
    shape: [slices.length, height, width, isRecoded ? 4 : (first.channels ?? 1)],
    axes: "ZYXS",
    spacing: spacing && [...spacing, 1],
    orientation,
    transparent: isAlike ? first.transparent : undefined,
    notes: [`its ${names.length} files are slices, from ${names[0]} to ${names.at(-1)}`, ...gapIn(names)],
    metadata: isAlike ? first.metadata : metadataOfBox(first.metadata),
  };
}

/** Slices that lie at even steps in the world are so far apart. Others are as far apart as their pixels. */
function geometryOf(slices: readonly Stored[]): Geometry {
  const [first] = slices;
  const places = slices.map((slice) => affineOf(slice, "LPS"));
  const { origin, steps } = places[0];
  const step = places[places.length - 1].origin.map((end, k) => (end - origin[k]) / (slices.length - 1));
  const distance = Math.hypot(...step);
  if (!(distance > 0)) {
    const [x, y, z = x] = spacingOf(first).toReversed();
    return { spacing: first.spacing && [z, y, x] };
  }
  const isEven = places.every(
    (place, z) => Math.hypot(...moved(origin, [step], [z]).map((part, k) => part - place.origin[k])) < distance / 10,
  );
  if (!isEven) throw ambiguous("its slices do not lie at even steps in the order of their names");
  return geometryOfSteps([steps[0], steps[1], step], origin, "LPS");
}

function gapIn(names: readonly string[]): string[] {
  const numbers = names.map((name) => Number(/(\d+)\D*$/.exec(name)?.[1]));
  const steps = numbers.slice(1).map((number, index) => number - numbers[index]);
  const usual = steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1];
  const at = steps.findIndex((step) => step !== usual);
  return at < 0 || Number.isNaN(usual)
    ? []
    : [`its slices are not numbered evenly: ${names[at + 1]} follows ${names[at]}`];
}

function rgbaOf(stored: Stored): TypedArray {
  const { data, channels = 1, transparent, metadata } = stored;
  const full = fullScaleOf(stored);
  if (full > 255 || (full === 1 && !metadata.bits))
    throw ambiguous("its pictures differ in their depth or their channels");
  const rgba = new Uint8Array((4 * data.length) / channels);
  for (let at = 0, to = 0; at < data.length; at += channels, to += 4) {
    const share = (channel: number): number => Number(data[at + channel]) / full;
    const shade = (k: number): number => (channels >= 3 ? share(k) : metadata.whiteIsZero ? 1 - share(0) : share(0));
    const isClear = transparent?.every((value, channel) => data[at + channel] === value);
    const opacity = hasAlpha(channels) ? share(channels - 1) : Number(!isClear);
    rgba.set(
      metadata.palette?.[Number(data[at])] ??
        [shade(0), shade(1), shade(2), opacity].map((part) => Math.round(255 * part)),
      to,
    );
  }
  return rgba;
}
