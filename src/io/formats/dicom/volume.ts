/** The volume in which the frames of a DICOM segmentation lie. Empty frames are left out, so slices may have none. */
import { unsupported } from "../../format.js";
import { cross, dot, type Geometry, geometryOfSteps, moved } from "../../geometry.js";
import type { DicomTag } from "./dataset.js";
import type { Groups } from "./frames.js";

/** Frames count as lying on the slices of a volume if each is within this share of a step of one. */
const ON_SLICE = 0.1;

/** Frames that are this many thicknesses apart have room for a slice between them. */
const ROOM = 1.75;

/** In millimetres: a scanner's slices are no further apart, unless they are half as thick. */
const LONGEST_STEP = 10;

export interface FrameVolume extends Geometry {
  /** Of each frame. A radiograph has none. */
  slices?: number[];
  note?: string;
}

/** The distances between slices to try, the likeliest first, where `gaps` part the frames and no distance is stated. */
function guessesOf(gaps: readonly number[], thickness: number): number[] {
  if (gaps.length === 0) return [thickness || 1];
  const gap = gaps.reduce((least, other) => Math.min(least, other));
  // Slices may overlap or leave gaps, and some programs give every scan a thickness of 1.
  const isRegular = gaps.filter((other) => other < (1 + ON_SLICE) * gap).length > 1;
  const isStep = gap < ROOM * thickness || (isRegular && gap < (1 + ON_SLICE) * Math.max(LONGEST_STEP, 2 * thickness));
  const nearest = gap / Math.round(gap / thickness);
  return isStep || !thickness ? [gap, thickness] : [thickness, nearest, gap];
}

export function volumeOf(groups: Groups, count: number): FrameVolume {
  const frames = Array.from({ length: count }, (_, frame) => frame);
  const has = (group: DicomTag, tag: DicomTag): boolean => frames.some((frame) => groups(frame, group).text(tag));
  const vectorsOf = (group: DicomTag, tag: DicomTag, length: number): number[][] =>
    frames.map((frame) => {
      const vector = groups(frame, group).decimals(tag);
      if (vector.length !== length) throw unsupported(`its frames have no ${tag}, and so no place in a patient`);
      return vector;
    });
  const sharedBy = (group: DicomTag, tag: DicomTag, length: number): number[] => {
    const [first, ...others] = vectorsOf(group, tag, length);
    if (others.every((other) => other.every((part, k) => Math.abs(part - first[k]) < 1e-3))) return first;
    throw unsupported(`its frames differ in their ${tag}, and so form no volume`);
  };
  if (!has("planePosition", "imagePosition")) {
    const spacing = has("pixelMeasures", "pixelSpacing") ? sharedBy("pixelMeasures", "pixelSpacing", 2) : [0];
    return spacing.every((step) => step > 0) ? { spacing } : {};
  }
  const positions = vectorsOf("planePosition", "imagePosition", 3);
  const cosines = sharedBy("planeOrientation", "imageOrientation", 6);
  const [dy, dx] = sharedBy("pixelMeasures", "pixelSpacing", 2);
  const [alongRow, alongColumn] = [cosines.slice(0, 3), cosines.slice(3)];
  const normal = cross(alongRow, alongColumn);
  const heights = positions.map((position) => dot(position, normal));
  const sorted = heights.toSorted((a, b) => a - b);
  const [lowest, span] = [sorted[0], sorted[count - 1] - sorted[0]];
  const [origin, top] = [lowest, sorted[count - 1]].map((height) => positions[heights.indexOf(height)]);
  const gaps = sorted.map((height, k) => height - sorted[k - 1]).filter((gap) => gap > Math.min(dx, dy) / 100);
  const [stated, thickness] = (["spacingBetweenSlices", "sliceThickness"] as const).map((tag) =>
    Math.abs(groups(0, "pixelMeasures").decimals(tag)[0] ?? 0),
  );

  for (const distance of [stated, ...guessesOf(gaps, thickness)].filter((length) => length > 0 && length < Infinity)) {
    const last = Math.round(span / distance);
    // With a tilted gantry the step is not along the normal.
    const step = last === 0 ? normal.map((part) => part * distance) : top.map((end, k) => (end - origin[k]) / last);
    const slices = heights.map((height) => (last === 0 ? 0 : Math.round((last * (height - lowest)) / span)));
    const isOnSlice = (position: number[], frame: number): boolean =>
      Math.hypot(...moved(origin, [step], [slices[frame]]).map((part, k) => part - position[k])) < ON_SLICE * distance;
    if (Math.abs(span - last * distance) > ON_SLICE * distance * Math.max(1, last / 10) || !positions.every(isOnSlice))
      continue;
    const steps = [alongRow.map((part) => part * dx), alongColumn.map((part) => part * dy), step];
    const length = Number(Math.hypot(...step).toPrecision(7));
    const isInDoubt = distance !== stated && gaps.length > 0 && gaps.every((gap) => gap >= ROOM * thickness);
    const doubt = `it does not say how far apart its slices are, and they are taken to be ${length} mm apart`;
    const note = isInDoubt ? `${doubt}${thickness ? `; they are ${thickness} mm thick` : ""}` : undefined;
    return { ...geometryOfSteps(steps, origin, "LPS", [dx, dy, length]), slices, note };
  }
  throw unsupported("its frames do not lie at even steps, and so form no volume");
}
