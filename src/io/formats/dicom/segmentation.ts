/** A DICOM segmentation (PS3.3, C.8.20): a frame for each segment and slice, or a map of labels for each slice. */
import { describe } from "../../../core/errors.js";
import { product } from "../../../core/grid.js";
import { lettersOf } from "../../axes.js";
import { startsWith } from "../../bytes.js";
import { type Contents, damaged, type Reader, type Reading, unsupported } from "../../format.js";
import { dot } from "../../geometry.js";
import { announcedBytes, joined } from "../../samples.js";
import { keyValuesOf, type Segment } from "../../segments.js";
import { type Dataset, datasetOf, PREAMBLE_BYTES } from "./dataset.js";
import { groupsOf, type Pixels, pixelsOf } from "./frames.js";
import { volumeOf } from "./volume.js";

/** The white of D65 in XYZ, and the rows of the matrix from XYZ to linear sRGB. */
const WHITE = [0.95047, 1, 1.08883];
const TO_RGB = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];

/** CIELAB in 16 bits, as red, green and blue from 0 to 1. */
function colourOf(stored: readonly number[]): number[] | undefined {
  if (stored.length !== 3) return undefined;
  const [lightness, a, b] = [stored[0] / 655.35, stored[1] / 257 - 128, stored[2] / 257 - 128];
  const y = (lightness + 16) / 116;
  const xyz = [y + a / 500, y, y - b / 200].map(
    (root, k) => WHITE[k] * (root > 6 / 29 ? root ** 3 : (108 / 841) * (root - 4 / 29)),
  );
  return TO_RGB.map((row) => Math.min(1, Math.max(0, dot(row, xyz)))).map((linear) =>
    linear < 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055,
  );
}

function segmentsOf(dataset: Dataset): Segment[] {
  return dataset.items("segments").map((item) => ({
    name: item.words("segmentLabel"),
    label: item.shorts("segmentNumber")[0],
    layer: 0,
    colour: colourOf(item.shorts("displayColour")),
  }));
}

/** The value of the cells that belong to no segment, and so of the frames that are left out. */
function backgroundOf(dataset: Dataset): number {
  return dataset.text("segmentationType") === "LABELMAP" ? (dataset.shorts("paddingValue")[0] ?? 0) : 0;
}

interface SegmentFrame {
  /** Of its first pixel in the volume. */
  start: number;
  segment?: number;
  pixels(): Pixels;
}

/** Each segment goes into the first layer in which it overlaps nothing, as in 3D Slicer. */
function layersOfMasks(segments: Segment[], frames: readonly SegmentFrame[], newLayer: () => Pixels): Pixels[] {
  const layers = [newLayer()];
  for (const segment of segments) {
    const own = frames
      .filter((frame) => frame.segment === segment.label)
      .map(({ start, pixels }) => ({ start, mask: pixels() }));
    const isFree = (layer: Pixels): boolean =>
      own.every(({ start, mask }) => mask.every((set, k) => !set || !layer[start + k]));
    segment.layer = layers.findIndex(isFree);
    if (segment.layer < 0) segment.layer = layers.push(newLayer()) - 1;
    for (const { start, mask } of own) {
      for (let k = 0; k < mask.length; k++) if (mask[k]) layers[segment.layer][start + k] = segment.label;
    }
  }
  return layers;
}

function layersOf(
  dataset: Dataset,
  segments: Segment[],
  frames: readonly SegmentFrame[],
  shape: number[],
  reading: Reading,
) {
  let count = 0;
  const allocate = <T>(Values: { new (length: number): T; BYTES_PER_ELEMENT: number }): T => {
    announcedBytes(shape, ++count * Values.BYTES_PER_ELEMENT, reading);
    return new Values(product(shape));
  };
  const isWide = dataset.shorts("bitsAllocated")[0] > 8 || segments.some(({ label }) => label > 255);
  const newLayer = (): Pixels => (isWide ? allocate(Uint16Array) : allocate(Uint8Array));
  const kind = dataset.text("segmentationType");
  if (kind === "LABELMAP") {
    const labels = newLayer().fill(backgroundOf(dataset));
    for (const { start, pixels } of frames) labels.set(pixels(), start);
    return [labels];
  }
  const stray = frames.find((frame) => !segments.some(({ label }) => label > 0 && label === frame.segment));
  if (stray) throw damaged(`a frame is of the segment ${stray.segment}, which it does not describe`);
  const full = dataset.shorts("maximumFractionalValue")[0] || 255;
  const isCrisp =
    kind !== "FRACTIONAL" || frames.every(({ pixels }) => pixels().every((value) => value === 0 || value === full));
  if (isCrisp) return layersOfMasks(segments, frames, newLayer);
  // Shares of a cell cannot lie in a map of labels, so each segment has a layer, in which it is 1.
  return segments.map((segment, layer) => {
    const shares = allocate(Float32Array);
    for (const { start, pixels } of frames.filter((frame) => frame.segment === segment.label)) {
      shares.set(
        Float32Array.from(pixels(), (value) => value / full),
        start,
      );
    }
    Object.assign(segment, { layer, label: 1 });
    return shares;
  });
}

export const dicomSegmentationReader: Reader = {
  recognises: (head) => startsWith(head, "DICM", PREAMBLE_BYTES),

  async read(bytes, reading): Promise<Contents> {
    const { dataset, coding } = await datasetOf(bytes, reading);
    const modality = dataset.text("modality");
    if (modality === "") throw damaged("it is truncated or damaged: it names no modality");
    if (modality !== "SEG")
      throw unsupported(`it is DICOM of the modality ${describe(modality)}, and only segmentations (SEG) are read`);
    const [[rows], [columns], [count = 1]] = [
      dataset.shorts("rows"),
      dataset.shorts("columns"),
      dataset.decimals("numberOfFrames"),
    ];
    const groups = groupsOf(dataset, count);
    if (coding === "other")
      throw unsupported("its frames are compressed as JPEG or the like; save it with run lengths, Deflate or none");
    announcedBytes([rows, columns], 1, reading);
    const pixelsAt = pixelsOf(dataset, coding === "runLength", count, rows * columns);
    const { slices, spacing, orientation, note } = volumeOf(groups, count);
    if (note) reading.note(note);
    const depth = slices ? [slices.reduce((most, slice) => Math.max(most, slice), 0) + 1] : [];
    const shape = [...depth, rows, columns];
    const frames = Array.from({ length: count }, (_, frame) => ({
      start: (slices?.[frame] ?? 0) * rows * columns,
      segment: groups(frame, "segmentIdentification").shorts("referencedSegmentNumber")[0],
      pixels: () => pixelsAt(frame),
    }));
    if (new Set(frames.map(({ start, segment }) => `${start} ${segment}`)).size < count) {
      const where = slices ? "in one slice" : "with no position";
      throw unsupported(`it has several frames of one segment ${where}, as for several time points`);
    }
    const segments = segmentsOf(dataset);
    const layers = layersOf(dataset, segments, frames, shape, reading);
    const named = segments.filter(({ label }) => label > 0);
    const background = backgroundOf(dataset);
    // A program that stores one empty frame stores them all.
    const omitsFrames = frames.every(({ pixels }) => pixels().some((value) => value !== background));
    return {
      data: { axes: shape.length, read: async (pages) => joined(pages.map((page) => layers[page])) },
      shape: [layers.length, ...shape],
      axes: `L${lettersOf(shape.length)}`,
      spacing: spacing && [1, ...spacing],
      orientation,
      metadata: {
        format: "DICOM-SEG",
        cropped: depth[0] > 1 && omitsFrames ? [true, false, false] : undefined,
        background: background || undefined,
        unit: spacing && "mm",
        keyValues: keyValuesOf(named),
        isLabels: background !== 0 || named.some(({ label }) => label > 1) || undefined,
      },
    };
  },
};
