import { scramble } from "../core/random.js";
import type { Label } from "../core/region.js";
import { idOf } from "../labels/table.js";
import type { Background } from "../segmentation/background.js";

/** 0xRRGGBB */
export type Colour = number;

export const PAPER: Colour = 0xffffff;
export const INK: Colour = 0x2b3340;
export const SHAPE_COLOUR: Colour = 0x6aa5dc;
export const BACKGROUND_COLOUR: Colour = 0xf4f5f7;

/** From early to late. It grows lighter all the way, and so can be read without its hues. */
export const TIME_COLOURS: readonly Colour[] = [0x1b2a78, 0x6a2c9c, 0xb93a86, 0xe9684f, 0xf2ac29];

export function css(colour: Colour): string {
  return `#${colour.toString(16).padStart(6, "0")}`;
}

export function blend(from: Colour, to: Colour, share: number): Colour {
  let colour = 0;
  for (let shift = 0; shift < 24; shift += 8) {
    colour |= Math.round(((from >> shift) & 255) * (1 - share) + ((to >> shift) & 255) * share) << shift;
  }
  return colour;
}

/** For a share of the run's time, from 0 to 1. */
export function timeColour(share: number): Colour {
  const place = share * (TIME_COLOURS.length - 1);
  const stop = Math.min(Math.floor(place), TIME_COLOURS.length - 2);
  return blend(TIME_COLOURS[stop], TIME_COLOURS[stop + 1], place - stop);
}

/** A label has the same colour in every picture. Successive ones are a golden angle apart in hue, and the background is pale. */
export function labelColour(label: Label, background: Background = 0): Colour {
  if (background !== null && idOf(label) === idOf(background)) return BACKGROUND_COLOUR;
  const id = typeof label === "bigint" ? Number(BigInt.asIntN(32, label)) : label | 0;
  const hue = (Math.imul(id, 0x9e3779b9) >>> 0) / 2 ** 32 - 0.05;
  const lightness = 150 + (scramble(id) & 63);
  const channel = (third: number): number =>
    Math.round(lightness + 0.62 * (255 - lightness) * Math.cos(2 * Math.PI * (hue - third / 3)));
  return (channel(0) << 16) | (channel(1) << 8) | channel(2);
}

/** A copy of rows of pixels, tinted on both sides wherever `inkBetween` gives two neighbours a line. */
export function inkEdges(
  pixels: Uint32Array,
  columns: number,
  inkBetween = (one: number, other: number): Colour | undefined => (pixels[one] === pixels[other] ? undefined : INK),
): Uint32Array {
  const inked = pixels.slice();
  const compare = (one: number, other: number): void => {
    const ink = inkBetween(one, other);
    if (ink === undefined) return;
    inked[one] = blend(pixels[one], ink, ink === INK ? 0.7 : 0.9);
    inked[other] = blend(pixels[other], ink, ink === INK ? 0.7 : 0.9);
  };
  for (let row = 0; row < pixels.length; row += columns) {
    for (let pixel = row + 1; pixel < row + columns; pixel++) compare(pixel - 1, pixel);
  }
  for (let pixel = columns; pixel < pixels.length; pixel++) compare(pixel - columns, pixel);
  return inked;
}
