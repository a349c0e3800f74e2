import { isFloatArray } from "../core/check.js";
import { FlowError } from "../core/errors.js";
import { type Grid, type NumberArray, withData } from "../core/grid.js";
import { asNumbers } from "../core/mask.js";
import { metadataOf, type Stored } from "./format.js";
import { allBelow, allocate, gather, typeOf } from "./samples.js";

/** More colours than this are a photograph, not labels. */
const MOST_COLOURS = 2 ** 22;

/** ITU-R 601 weights, in the fixed point that image libraries use: they sum to 2¹⁶, so a grey stays as it is. */
export function luma(red: number, green: number, blue: number): number {
  return (19595 * red + 38470 * green + 7471 * blue) / 65536;
}

export function hasAlpha(channels: number): boolean {
  return channels % 2 === 0;
}

/** The value of a full channel. */
export function fullScaleOf({ data, metadata }: Grid): number {
  return isFloatArray(data) ? 1 : 2 ** (metadataOf({ metadata }).bits ?? 8 * data.BYTES_PER_ELEMENT) - 1;
}

/** One value a cell, in the stored type. Alpha is ignored. */
export function luminanceOf(stored: Stored): Grid {
  const { channels = 1 } = stored;
  if (channels === 1) return withData(stored, stored.data);
  const samples = asNumbers(stored.data);
  const grey = allocate(typeOf(samples), samples.length / channels);
  const rounding = isFloatArray(samples) ? 0 : 0.5;
  for (let cell = 0, at = 0; cell < grey.length; cell++, at += channels) {
    grey[cell] = channels < 3 ? samples[at] : luma(samples[at], samples[at + 1], samples[at + 2]) + rounding;
  }
  return withData(stored, grey);
}

/** Whether luminance says all about a pixel: it is grey and opaque. */
export function isPlainGrey(stored: Stored, cell: number): boolean {
  const { data, channels = 1 } = stored;
  const at = cell * channels;
  if (channels >= 3 && (data[at] !== data[at + 1] || data[at] !== data[at + 2])) return false;
  return !hasAlpha(channels) || Number(data[at + channels - 1]) === fullScaleOf(stored);
}

/** A number for each cell that is the same just where the colour is, and 0 for all that is fully transparent. */
export function colourKeysOf(stored: Stored): NumberArray {
  const { channels = 1 } = stored;
  const samples = asNumbers(stored.data);
  if (channels === 1) return samples;
  const full = fullScaleOf(stored);
  const keys = new Float64Array(samples.length / channels);
  for (let cell = 0, at = 0; cell < keys.length; cell++, at += channels) {
    // Three channels of 16 bits leave five bits of a float64 for alpha.
    const opacity = hasAlpha(channels) ? Math.ceil((31 * samples[at + channels - 1]) / full) : 31;
    let key = 0;
    for (let channel = 0; channel < (channels < 3 ? 1 : 3); channel++) {
      key = key * 65536 + Math.round((65535 * samples[at + channel]) / full);
    }
    keys[cell] = opacity === 0 ? 0 : key * 32 + opacity;
  }
  return keys;
}

/** Ids that stand for the colours of the given cells, which `writeGrid` turns into those colours again. */
export function withColours(stored: Stored, ids: NumberArray, cells: readonly number[]): Grid {
  const { data, channels = 1 } = stored;
  const bits = data.BYTES_PER_ELEMENT === 1 ? 8 : 16;
  const gain = (2 ** bits - 1) / fullScaleOf(stored);
  const entries = cells.map((cell) =>
    Array.from({ length: channels }, (_, channel) => Math.round(gain * Number(data[cell * channels + channel]))),
  );
  return withData({ ...stored, metadata: { ...stored.metadata, bits: undefined, colours: { bits, entries } } }, ids);
}

/** One label a colour, numbered from 0 in the order of red, green and blue. Greys keep their values as ids. */
export function labelsOf(stored: Stored): Grid {
  if ((stored.channels ?? 1) === 1) return withData(stored, stored.data);
  const keys = colourKeysOf(stored);
  const firstCells = new Map<number, number>();
  for (let cell = 0; cell < keys.length; cell++) {
    if (keys[cell] === keys[cell - 1] || firstCells.has(keys[cell])) continue;
    if (firstCells.set(keys[cell], cell).size > MOST_COLOURS) {
      throw new FlowError("LIMIT_EXCEEDED", `it has too many colours for labels; the limit is ${MOST_COLOURS}`);
    }
  }
  const cells = [...firstCells.values()].sort((a, b) => keys[a] - keys[b]);
  if (cells.every((cell) => isPlainGrey(stored, cell))) return luminanceOf(stored);
  const idOf = new Map(cells.map((cell, id) => [keys[cell], id]));
  const ids = cells.length <= 256 ? new Uint8Array(keys.length) : new Int32Array(keys.length);
  for (let cell = 0; cell < keys.length; cell++) ids[cell] = idOf.get(keys[cell]) ?? 0;
  return withColours(stored, ids, cells);
}

/** The pixels that a grid's ids stand for, where they came from a colour image. */
export function pixelsOf(grid: Grid): Pick<Stored, "data" | "channels"> {
  const { colours } = metadataOf(grid);
  if (!colours || isFloatArray(grid.data) || !allBelow(grid.data, colours.entries.length)) return { data: grid.data };
  const channels = colours.entries[0].length;
  const table = new (colours.bits === 8 ? Uint8Array : Uint16Array)(colours.entries.flat());
  const sourceOf = (index: number): number =>
    Number(grid.data[Math.floor(index / channels)]) * channels + (index % channels);
  return { data: gather(table, grid.data.length * channels, sourceOf), channels };
}

/** The palette and the bit depth that a grid came with, where its values still fit them. */
export function indexingOf(grid: Grid): { palette?: number[][]; bits?: number } {
  const { palette, bits = 8 } = metadataOf(grid);
  if (typeOf(grid.data) !== "uint8") return {};
  const narrow = [1, 2, 4].includes(bits) && allBelow(grid.data, 2 ** bits);
  const indexed = palette !== undefined && allBelow(grid.data, palette.length);
  return { ...(narrow && { bits }), ...(indexed && { palette: palette.slice(0, narrow ? 2 ** bits : 256) }) };
}
