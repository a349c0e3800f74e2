import { product, type TypedArray } from "../../../core/grid.js";
import { startsWith } from "../../bytes.js";
import { checkRatio } from "../../coding/compression.js";
import { NOTE_KEY, withNote } from "../../coding/geometry-note.js";
import { type Contents, damaged, partOf, type Reader, type Reading, unsupported } from "../../format.js";
import { allocate, announcedBytes, decodeSamples, widthOf } from "../../samples.js";
import { carriedOf } from "./carried.js";
import { codecOf } from "./codecs.js";
import { type Directory, directoriesOf, PHOTOMETRIC } from "./directory.js";
import { omeStacks } from "./ome.js";
import { decodePage, layoutOf, type PageLayout } from "./page.js";
import { imageJStack, plainStacks, shapedStacks, type TiffStack } from "./stack.js";

const JPEG = 7;

/** The bits of NewSubfileType that mark a thumbnail or a transparency mask. */
const AUXILIARY = 0b101;

/** How many samples of a pixel are its colour and alpha. Samples that are neither are channels to choose from. */
function channelsOf(page: Directory, { samples }: PageLayout, photometric: number): number {
  const isRgb =
    photometric === PHOTOMETRIC.rgb || (photometric === PHOTOMETRIC.yCbCr && page.number("compression", 1) === JPEG);
  if (!isRgb && ![PHOTOMETRIC.whiteIsZero, PHOTOMETRIC.blackIsZero, PHOTOMETRIC.palette].includes(photometric)) {
    throw unsupported(`its colour space (photometric ${photometric}) is not supported; save it as grey or RGB`);
  }
  const colours = isRgb ? 3 : 1;
  if (samples < colours) throw damaged(`it is RGB with ${samples} samples a pixel`);
  const hasAlpha = samples > colours && page.number("extraSamples", Number(isRgb)) > 0;
  return photometric === PHOTOMETRIC.palette ? 1 : colours + Number(hasAlpha);
}

function paletteOf(page: Directory, { bits, type }: PageLayout): number[][] | undefined {
  if (type !== "uint8") return undefined;
  const length = 2 ** bits;
  const map = page.numbers("colourMap", 3 * length);
  if (map.length < 3 * length) throw damaged("its palette is missing or too short");
  // Some programs write bytes where 16 bits belong.
  const shift = map.some((value) => value > 255) ? 8 : 0;
  return Array.from({ length }, (_, index) => [
    ...[0, 1, 2].map((part) => (map[part * length + index] >> shift) & 255),
    255,
  ]);
}

/** `chosen` may run past the directories: in a large stack ImageJ writes one, and all the slices after its own. */
async function decodePages(
  pages: readonly Directory[],
  chosen: readonly number[],
  layout: PageLayout,
  reading: Reading,
): Promise<TypedArray> {
  const { width, height, depth, samples, bits, type } = layout;
  const [first] = pages;
  announcedBytes([chosen.length * depth, height, width], samples * widthOf(type), reading);
  const length = width * height * depth * samples;
  const ratio = chosen.reduce((most, index) => Math.max(most, codecOf(pages[index] ?? first).ratio), 1);
  checkRatio(first.file.length, Math.floor((chosen.length * length * bits) / 8), ratio);
  const data = allocate(type, chosen.length * length);
  for (const [z, index] of chosen.entries()) {
    const slice = data.subarray(z * length, (z + 1) * length);
    if (pages[index]) await decodePage(pages[index], layout, slice, reading);
    else {
      const bytes = partOf(
        first.file,
        first.number("stripOffsets") + index * slice.byteLength,
        slice.byteLength,
        "a slice",
      );
      slice.set(decodeSamples(bytes, type, length, first.littleEndian) as never);
    }
  }
  return data;
}

/** Whether the tags still say what was written beside a note of this spacing and unit. */
function fitsTags(stack: TiffStack, spacing: readonly number[], unit: string | undefined): boolean {
  const [first] = stack.pages;
  const byResolution = [1 / first.number("xResolution", 1), 1 / first.number("yResolution", 1)];
  const isNear = (length: number, axis: number): boolean => Math.abs(length / (spacing[axis] ?? length) - 1) < 1e-5;
  // A rational holds no length beyond this range exactly.
  const isHeld = spacing.slice(0, 2).every((step) => step > 1e-9 && step < 1e9);
  const isDescribed = first.has("description") && stack.spacing !== undefined;
  const fitsText = !isDescribed || (stack.unit === unit && (stack.spacing ?? []).every(isNear));
  return !isHeld || (byResolution.every(isNear) && fitsText);
}

function contentsOf(stack: TiffStack, reading: Reading): Contents {
  const { pages, lengths, unit, interval, calibration, notes } = stack;
  const [first] = pages;
  const layout = layoutOf(first);
  const { width, height, depth, samples, planes, bits, type } = layout;
  announcedBytes([depth, height, width], 1, { maxBytes: Infinity });
  const photometric = first.number("photometric", PHOTOMETRIC.blackIsZero);
  const channels = channelsOf(first, layout, photometric);
  const areBands = samples > 1 && channels === 1 && photometric !== PHOTOMETRIC.palette;

  type Axis = [letter: string, length: number];
  const ofSamples: Axis = [stack.samples ?? (areBands ? "C" : "S"), samples];
  const inSpace: Axis[] = [
    ["Z", depth],
    ["Y", height],
    ["X", width],
  ];
  const isKept = ([letter, length]: Axis): boolean => length > 1 || "YXS".includes(letter);
  const ofPage = (planes > 1 ? [ofSamples, ...inSpace] : [...inSpace, ofSamples]).filter(isKept);
  const ofStack = lengths.map(
    (length, axis): Axis => [depth > 1 ? stack.axes[axis].replace("Z", "Q") : stack.axes[axis], length],
  );
  const axes = [...ofStack.filter(isKept), ...ofPage];
  const [x, y, z] = stack.spacing ?? [];
  const contents: Contents = {
    data: { axes: ofPage.length, read: (chosen) => decodePages(pages, chosen, layout, reading) },
    shape: axes.map(([, length]) => length),
    axes: axes.map(([letter]) => letter).join(""),
    channels,
    // Any other axis that a user calls depth has the distance between slices.
    spacing: stack.spacing && axes.map(([letter]) => (letter === "X" ? x : letter === "Y" ? y : z)),
    notes,
    metadata: {
      format: "TIFF",
      unit,
      interval,
      bits: bits % 8 === 0 ? undefined : bits,
      palette: photometric === PHOTOMETRIC.palette ? paletteOf(first, layout) : undefined,
      whiteIsZero: photometric === PHOTOMETRIC.whiteIsZero || undefined,
      scale: calibration && { ...calibration, type },
      tiff: carriedOf(first),
    },
  };
  if (product(lengths) > first.file.length) throw damaged("it is truncated: it has more pages than bytes");
  return withNote(contents, first.text("software").split(`${NOTE_KEY} `)[1], (...noted) => fitsTags(stack, ...noted));
}

export const tiffReader: Reader = {
  recognises: (head) => ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => startsWith(head, magic)),

  async read(bytes, reading) {
    const directories = directoriesOf(bytes);
    const full = directories.filter((page) => (page.number("subfileType", 0) & AUXILIARY) === 0);
    const pages = full.length > 0 ? full : directories;
    const stacks = omeStacks(directories) ?? imageJStack(pages) ?? shapedStacks(pages) ?? plainStacks(pages);
    return [stacks].flat().map((stack) => contentsOf(stack, reading));
  },
};
