import { type Grid, type NumberArray, product, withData } from "../../core/grid.js";
import { asNumbers } from "../../core/mask.js";
import { fullScaleOf, hasAlpha, luma } from "../colour.js";
import type { Stored } from "../format.js";
import { scaled } from "../scale.js";
import { borderShare, commonest } from "./tones.js";

/** One number a cell, which grows as the cell looks lighter. */
export interface Lightness extends Grid<NumberArray> {
  /** Where transparency outlines the shape: which side is the opaque one. */
  opaque?: "dark" | "light";
}

/** Opaque pixels whose greys lie closer than this share of the full scale are of one tone. */
const ONE_TONE = 0.25;

/** The values that a file stands for, or for a picture its greys as a viewer shows them, on the scale of its samples. */
export function lightnessOf(stored: Stored): Lightness {
  const { channels = 1, transparent, metadata } = stored;
  if (channels === 1 && !metadata.palette && !metadata.whiteIsZero && !transparent) {
    return withData(stored, asNumbers(scaled(stored).data));
  }
  const full = metadata.palette ? 255 : fullScaleOf(stored);
  const { greys, opacities } = shadesOf(stored, full);
  const picture = withData(stored, greys);
  if (!opacities?.some((opacity) => opacity < 0.5) || !opacities.some((opacity) => opacity >= 0.5)) return picture;

  const isOpaque = (cell: number): boolean => opacities[cell] >= 0.5;
  let [darkest, lightest] = [Infinity, -Infinity];
  for (let cell = 0; cell < greys.length; cell++) {
    if (opacities[cell] < 0.9) continue;
    darkest = Math.min(darkest, greys[cell]);
    lightest = Math.max(lightest, greys[cell]);
  }
  if (lightest - darkest < ONE_TONE * full || borderShare(stored.shape, isOpaque) < 0.5) {
    const opaque = commonest(greys, isOpaque) < full / 2 ? "dark" : "light";
    return { ...picture, data: opacities.map((opacity) => full * (opaque === "dark" ? 1 - opacity : opacity)), opaque };
  }
  // A drawing with a few transparent pixels, at its corners say, shows its paper through them.
  const isLight = (cell: number): boolean => isOpaque(cell) && greys[cell] > (darkest + lightest) / 2;
  const paper = 2 * borderShare(stored.shape, isLight) > borderShare(stored.shape, isOpaque) ? lightest : darkest;
  return { ...picture, data: greys.map((grey, cell) => paper + (grey - paper) * opacities[cell]) };
}

function shadesOf(stored: Stored, full: number): { greys: Float32Array; opacities?: Float32Array } {
  const { transparent, metadata } = stored;
  const { palette } = metadata;
  const channels = palette ? 4 : (stored.channels ?? 1);
  const samples = asNumbers(stored.data);
  const pixels = palette ? Uint8Array.from(palette.flat()) : samples;
  const greys = new Float32Array(product(stored.shape));
  const opacities = hasAlpha(channels) || transparent ? new Float32Array(greys.length) : undefined;
  for (let cell = 0; cell < greys.length; cell++) {
    const at = channels * (palette ? samples[cell] : cell);
    const grey = channels < 3 ? pixels[at] : luma(pixels[at], pixels[at + 1], pixels[at + 2]);
    greys[cell] = metadata.whiteIsZero ? full - grey : grey;
    if (!opacities) continue;
    if (transparent) opacities[cell] = Number(transparent.some((value, channel) => pixels[at + channel] !== value));
    else opacities[cell] = pixels[at + channels - 1] / full;
  }
  return { greys, opacities };
}
