/** TIFF knows only pages. What they are, and how far apart, ImageJ, OME and tifffile each say in the first one's text. */
import { product } from "../../../core/grid.js";
import { isSame } from "../../bytes.js";
import { damaged, type Metadata } from "../../format.js";
import { isDefaultResolution, isLength, millimetresIn, unitNamed } from "../../geometry.js";
import { type Directory, RESOLUTION_UNITS } from "./directory.js";
import { layoutOf } from "./page.js";

/** Pages that make up one array. */
export interface TiffStack extends Pick<Metadata, "unit" | "interval"> {
  /** In the order of the array. There may be only the first, and the values of the others follow its own. */
  pages: readonly Directory[];
  /** The letters and the lengths of the axes that the pages run through, the slowest first. */
  axes: string;
  lengths: number[];
  /** What the samples of a pixel are, where the text says that they are no colours. */
  samples?: string;
  /** Along x, y and z, where the file has a real one. */
  spacing?: number[];
  calibration?: { slope: number; intercept: number };
  notes?: string[];
}

/** No picture of more colours than this is stored as ImageJ's grey channels. */
const FEW_CHANNELS = 4;

const SECONDS: Readonly<Record<string, number>> = { ms: 1e-3, msec: 1e-3, s: 1, sec: 1, min: 60, h: 3600, hr: 3600 };

export function secondsOf(interval: number, unit = "s"): number | undefined {
  return isLength(interval * SECONDS[unit]) ? interval * SECONDS[unit] : undefined;
}

/** A length in another unit, where both units are known. */
export function inUnit(length: number, from: string | undefined, to: string | undefined): number {
  const ratio = (millimetresIn(from) ?? 0) / (millimetresIn(to) ?? 0);
  return isLength(ratio) && from !== to ? Number((length * ratio).toPrecision(15)) : length;
}

/** The size of a pixel, unless the resolution is a screen's or a printer's. */
export function resolutionOf(page: Directory, named?: string): Pick<TiffStack, "spacing" | "unit"> {
  const [x, y] = [page.number("xResolution", 1), page.number("yResolution", 1)];
  const unit = named ?? RESOLUTION_UNITS[page.number("resolutionUnit", 2)];
  if (!isLength(x) || !isLength(y)) return {};
  if (unit === "inch" && page.text("software").startsWith("InsightToolkit")) {
    // ITK stores its millimetres as dots per inch, in single precision, and no distance between slices.
    const spacing = [25.4 / x, 25.4 / y, 1].map((step) => Number(step.toPrecision(6)));
    return spacing.every((step) => step === 1) ? {} : { spacing, unit: "mm" };
  }
  const perInch = unit === "cm" ? 2.54 : 1;
  const isDefault = !named && ((x === 1 && y === 1) || isDefaultResolution(x * perInch, y * perInch));
  return isDefault ? {} : { spacing: [1 / x, 1 / y, 1 / x], unit };
}

export function areAlike(pages: readonly Directory[]): boolean {
  const first = layoutOf(pages[0]);
  return pages.every((page) => isSame(layoutOf(page), first));
}

/** Pages that nothing describes are the slices of a volume if they are alike, and else separate images. */
export function plainStacks(pages: readonly Directory[]): TiffStack[] {
  return (areAlike(pages) ? [pages] : pages.map((page) => [page])).map((group) => {
    // MetaMorph lists its planes in a tag, and gives only the first a directory.
    const length = holds(group, group[0].count("metamorphPlanes")) ? group[0].count("metamorphPlanes") : group.length;
    return { pages: group, axes: "Z", lengths: [length], ...resolutionOf(group[0]) };
  });
}

/** Whether there are `count` pages: each with its directory, or one and then the bare values of the others. */
function holds(pages: readonly Directory[], count: number): boolean {
  const [first] = pages;
  if (pages.length === count) return true;
  const { width, height, samples, bits } = layoutOf(first);
  const isBare =
    pages.length === 1 && first.number("compression", 1) === 1 && bits % 8 === 0 && first.has("stripOffsets");
  if (!isBare || !Number.isInteger(count) || count < 1) return false;
  const [room, pageBytes] = [first.file.length - first.number("stripOffsets"), (width * height * samples * bits) / 8];
  if (count * pageBytes <= room) return true;
  // A single page that was cut from a stack often keeps the stack's text.
  if (room > 2 * pageBytes + 2 ** 16) throw damaged(`it is truncated: it holds fewer than its ${count} slices`);
  return false;
}

export function imageJStack(pages: readonly Directory[]): TiffStack | undefined {
  const text = pages[0].text("description");
  if (!/^(ImageJ|SCIFIO)=/.test(text) || !areAlike(pages)) return undefined;
  const entry = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, "m").exec(text)?.[1];
  const unit = unitNamed(entry("unit"));
  const along = (axis: string, length: number): number => inUnit(length, unitNamed(entry(`${axis}unit`)), unit);
  const resolution = resolutionOf(pages[0], unit);
  const [x, y = 1] = resolution.spacing ?? [];
  const z = Math.abs(Number(entry("spacing")));
  // ImageJ leaves out a distance of 1 between slices.
  const spacing = x || isLength(z) ? [x ?? 1, along("y", y), along("z", isLength(z) ? z : 1)] : undefined;
  const [intercept, slope] = ["c0", "c1"].map((key) => Number(entry(key)));
  const isCalibrated = entry("cf") === "0" && Number.isFinite(intercept) && isLength(Math.abs(slope));
  const stack = {
    pages,
    spacing,
    unit: resolution.unit,
    interval: secondsOf(Number(entry("finterval")), entry("tunit")),
    calibration: isCalibrated ? { slope, intercept } : undefined,
  };

  const lengths = ["frames", "slices", "channels"].map((key) => Number(entry(key) ?? 1));
  if (product(lengths) === 1) lengths[1] = Number(entry("images") ?? 1);
  const isValid = lengths.every((length) => Number.isInteger(length) && length > 0) && holds(pages, product(lengths));
  if (!isValid) return { ...stack, axes: "Z", lengths: [pages.length] };
  // Unless it is told otherwise, tifffile calls the slices of a volume grey channels.
  const channels = lengths[2];
  const isDeep = isLength(z) || (channels > FEW_CHANNELS && entry("mode") === "grayscale");
  if (channels === 1 || channels < product(lengths) || !isDeep) return { ...stack, axes: "TZC", lengths };
  const note = `its ${channels} channels are taken for slices; \`axes: "CYX"\` keeps them apart`;
  return { ...stack, axes: "Z", lengths: [channels], notes: [note] };
}

/** tifffile starts each array with a page whose text gives its shape, and may name its axes. */
export function shapedStacks(pages: readonly Directory[]): TiffStack[] | undefined {
  const starts = [...pages.keys()].filter((index) => /^(\{.*"shape":|shape=)/s.test(pages[index].text("description")));
  if (starts[0] !== 0) return undefined;
  const stacks = starts.map((start, index) => shapedStack(pages.slice(start, starts[index + 1])));
  if (!stacks.every((stack) => stack !== undefined)) return undefined;
  // A volume that was written slice by slice has an array for each.
  return stacks.length > 1 && stacks.every(({ lengths }) => product(lengths) === 1) ? undefined : stacks;
}

function shapedStack(pages: readonly Directory[]): TiffStack | undefined {
  const [first] = pages;
  const text = first.text("description");
  const shape = (/shape(?:":\s*\[|=\()([\d, ]*)/.exec(text)?.[1].match(/\d+/g) ?? []).map(Number);
  const { width, height, depth, samples } = layoutOf(first);
  const count = product(shape) / (width * height * depth * samples);
  if (!areAlike(pages) || !holds(pages, count)) return undefined;
  let leading = 0;
  while (leading < shape.length && product(shape.slice(0, leading)) < count) leading++;
  const lengths = shape.slice(0, leading);
  if (product(lengths) !== count) return undefined;

  const named = /"axes":\s*"([A-Za-z]+)"/.exec(text)?.[1].toUpperCase();
  const letters = named?.length === shape.length ? named.replace(/[^TZCYXS]/g, "Q") : "Q".repeat(shape.length);
  const ofSamples = letters[first.number("planar", 1) === 2 ? shape.length - 3 : shape.length - 1];
  const ofPages = letters.slice(0, leading).replace(/[YXS]/g, "Q");
  return {
    pages,
    // Of the axes with no name, the last is depth.
    axes: letters.includes("Z") || depth > 1 ? ofPages : ofPages.replace(/Q(?!.*Q)/, "Z"),
    lengths,
    samples: samples > 1 && /[ZT]/.test(ofSamples) ? ofSamples : undefined,
    ...resolutionOf(first),
  };
}
