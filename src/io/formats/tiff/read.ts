import { isDeepStrictEqual } from "node:util";
import { product, type TypedArray } from "../../../core/grid.js";
import { checkRatio } from "../../compression.js";
import { chooseLayer, damaged, partOf, type Reader, type Reading, startsWith, unsupported } from "../../format.js";
import { NOTE_KEY, withNote } from "../../geometry-note.js";
import { allocate, announcedBytes, decodeSamples, gather, widthOf } from "../../samples.js";
import { codecOf } from "./codecs.js";
import { type Directory, directoriesOf, PHOTOMETRIC } from "./directory.js";
import { decodePage, layoutOf, type PageLayout } from "./page.js";
import { type Stack, stackOf } from "./stack.js";

const JPEG = 7;

/** The bits of NewSubfileType that mark a thumbnail or a transparency mask. */
const AUXILIARY = 0b101;

/** For each channel or time point, its pages from the first slice to the last. */
function layersOf({ axes, depthAxis }: Stack, pages: number): { count: number; pagesOf(layer: number): number[] } {
  // Programs often call the slices of a plain stack channels or frames, so a lone axis is depth whatever its name.
  const isPlain = product(axes) !== pages || axes.filter((length) => length > 1).length <= 1 || depthAxis < 0;
  const [depth, stride] = isPlain ? [pages, 1] : [axes[depthAxis], product(axes.slice(0, depthAxis))];
  return {
    count: pages / depth,
    pagesOf: (layer) =>
      Array.from({ length: depth }, (_, z) => (Math.floor(layer / stride) * depth + z) * stride + (layer % stride)),
  };
}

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
  const { width, height, samples, bits, type } = layout;
  const [first] = pages;
  announcedBytes([chosen.length, height, width], samples * widthOf(type), reading);
  const length = width * height * samples;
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

/** How many pages there are, with those that an ImageJ stack has without directories. */
function pageCount(pages: readonly Directory[], { axes }: Stack, { width, height, samples, bits }: PageLayout): number {
  const [first] = pages;
  const announced = product(axes);
  const isContiguous = pages.length === 1 && first.number("compression", 1) === 1 && bits % 8 === 0;
  const isImageJ = first.text("description").startsWith("ImageJ=");
  // A single page that was cut from a stack often keeps the stack's text.
  const fits = (announced * width * height * samples * bits) / 8 <= first.file.length - first.number("stripOffsets", 0);
  const isCutShort =
    first.file.length - first.number("stripOffsets", 0) > (2 * width * height * samples * bits) / 8 + 2 ** 16;
  if (!isContiguous || !isImageJ || !Number.isInteger(announced) || announced < 1 || width * height < 1)
    return pages.length;
  if (!fits && isCutShort) throw damaged(`it is truncated: it holds fewer than its ${announced} slices`);
  return fits ? announced : 1;
}

export const tiffReader: Reader = {
  hasLayers: true,
  recognises: (head) => ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => startsWith(head, magic)),

  async read(bytes, reading) {
    const directories = directoriesOf(bytes);
    const full = directories.filter((page) => (page.number("subfileType", 0) & AUXILIARY) === 0);
    const all = full.length > 0 ? full : directories;
    const layouts = all.map(layoutOf);
    const isStack = layouts.every((layout) => isDeepStrictEqual(layout, layouts[0]));
    const lone = isStack ? undefined : chooseLayer(all.length, `${all.length} pages of unequal size or type`, reading);
    const pages = lone === undefined ? all : [all[lone]];
    const [first] = pages;
    const layout = layouts[lone ?? 0];
    const { width, height, samples, bits } = layout;
    const photometric = first.number("photometric", PHOTOMETRIC.blackIsZero);
    const channels = channelsOf(first, layout, photometric);

    const stack = stackOf(first);
    const layers = layersOf(stack, pageCount(pages, stack, layout));
    const bands = channels === 1 && photometric !== PHOTOMETRIC.palette ? samples : 1;
    const count = layers.count * bands;
    const what = count === 1 ? "one layer" : `${count} channels or time points`;
    const layer = chooseLayer(count, what, isStack ? reading : { ...reading, layer: 0 });
    const chosen = layers.pagesOf(Math.floor(layer / bands));
    const pixels = await decodePages(pages, chosen, layout, reading);
    const sourceOf = (at: number): number => Math.floor(at / channels) * samples + (at % channels) + (layer % bands);
    const data = channels === samples ? pixels : gather(pixels, (pixels.length / samples) * channels, sourceOf);

    const shape = chosen.length > 1 ? [chosen.length, height, width] : [height, width];
    const metadata = {
      format: "TIFF" as const,
      unit: stack.unit,
      bits: bits % 8 === 0 ? undefined : bits,
      palette: photometric === PHOTOMETRIC.palette ? paletteOf(first, layout) : undefined,
      whiteIsZero: photometric === PHOTOMETRIC.whiteIsZero || undefined,
    };
    const stored = { data, channels, shape, spacing: stack.spacing?.slice(0, shape.length).reverse(), metadata };
    return withNote(stored, first.text("software").split(`${NOTE_KEY} `)[1]);
  },
};
