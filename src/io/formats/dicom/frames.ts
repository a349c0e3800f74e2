/** The frames of a DICOM segmentation: their pixels, and the volume in which they lie. */
import { viewOf } from "../../bytes.js";
import { checkRatio } from "../../coding/compression.js";
import { damaged, partOf, unsupported } from "../../format.js";
import { cross, dot, type Geometry, geometryOfSteps, moved } from "../../geometry.js";
import { decodeSamples } from "../../samples.js";
import { decodePackBits } from "../tiff/codecs.js";
import type { Dataset, Tag } from "./dataset.js";

export type Pixels = Uint8Array | Uint16Array;

const RUN_LENGTH_RATIO = 64;

/** Frames count as lying on the slices of a volume if each is within this share of a step of one. */
const ON_SLICE = 0.1;

/** What a frame says of itself, or else what all share. */
export type Groups = (frame: number, tag: Tag) => Dataset | undefined;

export function groupsOf(dataset: Dataset, count: number): Groups {
  const [shared] = dataset.items("sharedGroups");
  const frames = dataset.items("perFrameGroups");
  if (frames.length === 0) throw unsupported("its frames are tiles of a slide, with no place in a patient");
  if (frames.length !== count) throw damaged(`it describes ${frames.length} of its ${count} frames`);
  return (frame, tag) => frames[frame].items(tag)[0] ?? shared?.items(tag)[0];
}

/** Single bits come lowest first, and a frame starts where the last one ended, even within a byte. */
function bitsAt(bytes: Uint8Array, first: number, count: number): Uint8Array {
  const pixels = new Uint8Array(count);
  const [start, shift] = [Math.floor(first / 8), first % 8];
  for (let k = 0; k < count; k++) pixels[k] = (bytes[start + ((k + shift) >> 3)] >> ((k + shift) & 7)) & 1;
  return pixels;
}

/** Each byte of a pixel has a plane of its own, the highest first, in the runs of PackBits. */
function decodeRuns(fragment: Uint8Array, length: number, bits: number): Pixels {
  const header = viewOf(partOf(fragment, 0, 64, "a frame"));
  const planes = header.getUint32(0, true);
  if (planes !== Math.ceil(bits / 8)) throw damaged("a frame's runs do not fit its bits");
  const [high, low] = Array.from({ length: planes }, (_, k) => {
    const end = k + 1 < planes ? header.getUint32(8 + 4 * k, true) : fragment.length;
    return decodePackBits(fragment.subarray(header.getUint32(4 + 4 * k, true), end), length);
  });
  // Programs differ on whether single bits are packed first.
  if (bits === 1 && high.length < length) return bitsAt(partOf(high, 0, Math.ceil(length / 8), "a frame"), 0, length);
  partOf(low ?? high, 0, length, "a frame");
  return low ? Uint16Array.from(low, (byte, k) => 256 * high[k] + byte) : high;
}

/** Gives the pixels of a frame. It refuses, first, data too short for all of them. */
export function pixelsOf(
  dataset: Dataset,
  isRunLength: boolean,
  count: number,
  length: number,
): (frame: number) => Pixels {
  const [bits] = dataset.shorts("bitsAllocated");
  if (![1, 8, 16].includes(bits)) throw damaged(`its pixels have ${bits} bits`);
  const bytes = dataset.bytes("pixelData");
  checkRatio(bytes.length, Math.ceil((count * length * bits) / 8), isRunLength ? RUN_LENGTH_RATIO : 1);
  if (isRunLength) {
    const fragments = dataset.fragments();
    if (fragments.length !== count) throw damaged(`it holds ${fragments.length} of its ${count} frames`);
    return (frame) => decodeRuns(fragments[frame], length, bits);
  }
  if (bits === 1) return (frame) => bitsAt(bytes, frame * length, length);
  return (frame) =>
    decodeSamples(bytes.subarray((frame * length * bits) / 8), bits === 8 ? "uint8" : "uint16", length, true) as Pixels;
}

/** The slice of each frame. Empty frames are left out of a file, so slices may have none. */
export function volumeOf(groups: Groups, count: number): Required<Geometry> & { slices: number[] } {
  const vectorsOf = (group: Tag, tag: Tag, length: number): number[][] =>
    Array.from({ length: count }, (_, frame) => {
      const vector = groups(frame, group)?.decimals(tag);
      if (vector?.length !== length) throw unsupported(`its frames have no ${tag}, and so no place in a patient`);
      return vector;
    });
  const sharedBy = (group: Tag, tag: Tag, length: number): number[] => {
    const [first, ...others] = vectorsOf(group, tag, length);
    if (others.every((other) => other.every((part, k) => Math.abs(part - first[k]) < 1e-3))) return first;
    throw unsupported(`its frames differ in their ${tag}, and so form no volume`);
  };
  const positions = vectorsOf("planePosition", "imagePosition", 3);
  const cosines = sharedBy("planeOrientation", "imageOrientation", 6);
  const [dy, dx] = sharedBy("pixelMeasures", "pixelSpacing", 2);
  const [alongRow, alongColumn] = [cosines.slice(0, 3), cosines.slice(3)];
  const normal = cross(alongRow, alongColumn);
  const heights = positions.map((position) => dot(position, normal));
  const sorted = heights.toSorted((a, b) => a - b);
  const [lowest, span] = [sorted[0], sorted[count - 1] - sorted[0]];
  const [origin, top] = [lowest, sorted[count - 1]].map((height) => positions[heights.indexOf(height)]);
  const least = Math.min(dx, dy) / 100;
  const gap = sorted.reduce(
    (most, height, k) => (height - sorted[k - 1] > least ? Math.min(most, height - sorted[k - 1]) : most),
    Infinity,
  );
  const [stated, thickness] = (["spacingBetweenSlices", "sliceThickness"] as const).map((tag) =>
    Math.abs(groups(0, "pixelMeasures")?.decimals(tag)[0] ?? 0),
  );

  // Slices may overlap or leave gaps, so their thickness is the last resort.
  for (const distance of [stated, gap, thickness, span < least ? 1 : 0].filter(
    (length) => length > 0 && length < Infinity,
  )) {
    const last = Math.round(span / distance);
    // With a tilted gantry the step is not along the normal.
    const step = last === 0 ? normal.map((part) => part * distance) : top.map((end, k) => (end - origin[k]) / last);
    const slices = heights.map((height) => (last === 0 ? 0 : Math.round((last * (height - lowest)) / span)));
    const isOnSlice = (position: number[], frame: number): boolean =>
      Math.hypot(...moved(origin, [step], [slices[frame]]).map((part, k) => part - position[k])) < ON_SLICE * distance;
    if (Math.abs(span - last * distance) > ON_SLICE * distance * Math.max(1, last / 10) || !positions.every(isOnSlice))
      continue;
    const steps = [alongRow.map((part) => part * dx), alongColumn.map((part) => part * dy), step];
    return { ...geometryOfSteps(steps, origin, "LPS", [dx, dy, Number(Math.hypot(...step).toPrecision(7))]), slices };
  }
  throw unsupported("its frames do not lie at even steps, and so form no volume");
}
