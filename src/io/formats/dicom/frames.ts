/** The frames of a DICOM segmentation: what is said of them, and their pixels. */
import { viewOf } from "../../bytes.js";
import { checkRatio } from "../../coding/compression.js";
import { damaged, partOf, unsupported } from "../../format.js";
import { decodeSamples } from "../../samples.js";
import { decodePackBits } from "../tiff/codecs.js";
import type { Dataset, DicomTag } from "./dataset.js";

export type Pixels = Uint8Array | Uint16Array;

const RUN_LENGTH_RATIO = 64;

/** What a frame says of itself, or else what all share, or else the dataset, where older programs put it. */
export type Groups = (frame: number, tag: DicomTag) => Dataset;

export function groupsOf(dataset: Dataset, count: number): Groups {
  const [shared] = dataset.items("sharedGroups");
  const frames = dataset.items("perFrameGroups");
  const marks = [dataset.bytes("slideColumns"), dataset.bytes("slideOrientation"), frames[0]?.bytes("slidePosition")];
  if (dataset.text("dimensionOrganization").startsWith("TILED") || marks.some((mark) => mark?.length))
    throw unsupported("its frames are tiles of a slide, which are not read");
  if (Math.max(frames.length, 1) !== count) throw damaged(`it describes ${frames.length} of its ${count} frames`);
  return (frame, tag) => frames[frame]?.items(tag)[0] ?? shared?.items(tag)[0] ?? dataset;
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
  // Some programs begin each frame with a byte of its own, which only the length of the data shows.
  const evenBytes = (bitsOfFrame: number): number => 2 * Math.ceil((count * bitsOfFrame) / 16);
  const padded = 8 * Math.ceil(length / 8);
  const stride = bytes.length === evenBytes(padded) && bytes.length > evenBytes(length) ? padded : length;
  if (bits === 1) return (frame) => bitsAt(bytes, frame * stride, length);
  return (frame) =>
    decodeSamples(bytes.subarray((frame * length * bits) / 8), bits === 8 ? "uint8" : "uint16", length, true) as Pixels;
}
