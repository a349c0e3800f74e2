/** The ways in which a file can hold a mask: as two values, as two tones with soft edges, or as some of its labels. */

import { isBigIntArray, isFloatArray } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { type Grid, type TypedArray, withData } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { hasOpenWalls } from "../../core/walls.js";
import { idOf, storedAs } from "../../labels/table.js";
import { signedDistance } from "../../operators/distance/signed-distance.js";
import { fullScaleOf, hasAlpha, isPlainGrey, withColours } from "../colour.js";
import { isPicture, metadataOfBox, type Stored } from "../format.js";
import { allocate, typeOf } from "../samples.js";
import type { Lightness } from "./lightness.js";
import type { MaskSubject, Meaning } from "./subject.js";
import { borderShare, commonest, isTwoToned, type Range, spansUnit } from "./tones.js";

/** A file, as far as it has been looked at. */
export interface Evidence {
  stored: Stored;
  lightness: Lightness;
  /** Equal just where the stored values or colours are. They are bigints for ids that a double could not hold. */
  keys: TypedArray;
  /** A picture may be dark on light paper, so its border says which side is the background. */
  mayBeDrawing: boolean;
}

/** A file of one or two values, which first appear in `cells`. */
export function crispMask(evidence: Evidence, cells: readonly number[], { inside }: Meaning): MaskSubject {
  const { stored, keys, lightness } = evidence;
  if (cells.length === 1) return uniformMask(evidence, inside);
  const [dark, light] = cells.toSorted(
    (a, b) => lightness.data[a] - lightness.data[b] || (isBigIntArray(keys) && keys[a] < keys[b] ? -1 : 0),
  );
  const lightKey = keys[light];
  const side = isValue(inside)
    ? sideWithValue(evidence, inside, dark, light)
    : (inside ?? usualSide(evidence, dark, light, (cell) => keys[cell] === lightKey));
  const [outer, inner] = side === "light" ? [dark, light] : [light, dark];
  const description = `a mask; inside is the ${nameOfSide(lightness, side)} side (${shown(valueAt(evidence, inner))})`;
  const mask = cellsEqualTo(keys, keys[inner]);
  return { ...maskSubject(stored, mask, description, painter(stored, outer, inner), valueAt(evidence, inner)), side };
}

/** An image that is cut at a level, with the edge placed between the cells by their greys. */
export function softMask(evidence: Evidence, range: Range, meaning: Meaning): MaskSubject {
  const { low, high, whole } = range;
  const { stored, lightness } = evidence;
  const greys = lightness.data;
  const middle = meaning.level ?? (low + high) / 2;
  // Probabilities have no commonest value to speak of, and are cut at a half.
  const isProbability = spansUnit(range);
  const toneOf = (isChosen: (cell: number) => boolean, extreme: number): number => {
    const tone = isProbability ? extreme : commonest(greys, isChosen);
    return greys.indexOf(Number.isNaN(tone) ? extreme : tone);
  };
  const dark = toneOf((cell) => greys[cell] < middle, low);
  const light = toneOf((cell) => greys[cell] >= middle, high);
  const level = meaning.level ?? (isProbability ? 0.5 : (greys[dark] + greys[light]) / 2);
  const isLight = (cell: number): boolean => greys[cell] >= level;
  const isDrawing = evidence.mayBeDrawing || lightness.opaque;
  const { inside = isDrawing ? usualSide(evidence, dark, light, isLight) : "light" } = meaning;
  const side = isValue(inside) ? (inside < level ? "dark" : "light") : inside;

  const mask = new Uint8Array(greys.length);
  for (let cell = 0; cell < mask.length; cell++) mask[cell] = Number(isLight(cell) === (side === "light"));
  const cut = lightness.opaque ? "" : ` (${side === "dark" ? "below" : "from"} ${shown(level)})`;
  const description = `a mask with soft edges; inside is the ${nameOfSide(lightness, side)} side${cut}`;
  const tones = side === "light" ? [dark, light] : [light, dark];
  // The two sides of a mere threshold have no values of their own, and are given black and white.
  const hasTones = isPicture(stored) ? (stored.channels ?? 1) > 1 || !isProbability : whole;
  const paint =
    hasTones && low < level && level <= high && isTwoToned(greys, range)
      ? painter(stored, tones[0], tones[1])
      : binary(stored, side);
  return {
    ...maskSubject(stored, mask, description, paint),
    side,
    probabilities() {
      const gain = isProbability ? 1 : 1 / (greys[light] - greys[dark] || 1);
      const shares = new Float32Array(greys.length);
      for (let cell = 0; cell < shares.length; cell++) {
        const margin = Math.min(0.5, Math.max(1e-6, Math.abs(gain * (greys[cell] - level))));
        shares[cell] = mask[cell] ? 0.5 + margin : 0.5 - margin;
      }
      return withData(plain(stored), shares);
    },
    distance(boundary) {
      // Beyond an open wall lies the outside, which `signedDistance` takes for the higher values.
      if (side === "light" && hasOpenWalls(boundary))
        return signedDistance(withData(plain(stored), mask), { boundary });
      const field = signedDistance(lightness, { level, boundary });
      // A cell that lies just at the level counts as light, and −0 is not negative.
      const hair = 1e-9 * Math.min(...(field.spacing ?? [1]));
      if (side === "light") field.data.set(field.data.map((distance) => -(distance || hair)));
      return field;
    },
  };
}

/** Of a map of labels: one of them, or all that are not the background. */
export function labelMask(evidence: Evidence, { inside }: Meaning): MaskSubject {
  const { stored, keys, lightness } = evidence;
  const values = (stored.channels ?? 1) === 1 && !stored.metadata.scale ? keys : lightness.data;
  const hasZero = cellsEqualTo(values, 0).includes(1) && (stored.channels ?? 1) === 1;
  const background = hasZero ? 0 : idOf(commonest<Label>(values, () => true));
  const label = isValue(inside) ? idOf(inside) : background;
  const chosen = cellsEqualTo(values, label);
  if (!chosen.includes(1)) throw new FlowError("INVALID_OPTION", `\`inside\` is ${label}, but no cell has that value`);
  const isChosenInside = inside !== undefined && (isValue(inside) || inside === (label === 0 ? "dark" : "light"));
  const mask = isChosenInside ? chosen : chosen.map((set) => 1 - set);
  const rival = label === background ? commonest<Label>(values, (cell) => !chosen[cell]) : background;
  const other = cellsEqualTo(values, rival).indexOf(1);
  const [outer, inner] = isChosenInside ? [other, chosen.indexOf(1)] : [chosen.indexOf(1), other];
  const description = `a mask; inside is ${isChosenInside ? "the value" : "all but"} ${shown(label)}`;
  return maskSubject(stored, mask, description, painter(stored, outer, inner), isChosenInside ? label : undefined);
}

/** The negative cells of a field, as 1 on 0. */
export function signMask({ stored, lightness }: Evidence, { inside }: Meaning): MaskSubject {
  const sign = inside === "light" ? -1 : 1;
  const mask = Uint8Array.from(lightness.data, (value) => Number(sign * value < 0));
  const description = `a mask; inside is where it is ${sign > 0 ? "negative" : "positive"}`;
  return maskSubject(stored, mask, description, binary(stored, "light"));
}

/** An empty or a full shape. An obstacle may yet change it, so it is given a second value. */
function uniformMask(evidence: Evidence, inside: Meaning["inside"]): MaskSubject {
  const { stored, lightness } = evidence;
  const value = valueAt(evidence, 0);
  const isLight = lightness.data[0] !== 0;
  const full = isValue(inside) ? idOf(inside) === value : isLight === (inside !== "dark");
  const { data, channels = 1 } = stored;
  const top = isPicture(stored) ? fullScaleOf(stored) : 1;
  const pair = allocate(typeOf(data), 2 * channels);
  for (let channel = 0; channel < channels; channel++) {
    const other = value === 0 || (hasAlpha(channels) && channel === channels - 1) ? top : 0;
    pair[channel] = data[channel];
    pair[channels + channel] = typeof data[0] === "bigint" ? BigInt(other) : other;
  }
  const restore = painter({ ...stored, data: pair }, Number(full), Number(!full));
  const mask = new Uint8Array(lightness.data.length).fill(Number(full));
  return maskSubject(stored, mask, `${full ? "a full" : "an empty"} mask; every cell is ${shown(value)}`, restore);
}

function usualSide(
  { stored, lightness, mayBeDrawing }: Evidence,
  dark: number,
  light: number,
  isLight: (cell: number) => boolean,
): "dark" | "light" {
  if (lightness.opaque) return lightness.opaque;
  const [low, high] = [lightness.data[dark], lightness.data[light]];
  // 0 and 1 in a whole byte look both black. They were written as numbers, not drawn.
  const isNumeric = low === 0 && high === 1 && stored.metadata.bits !== 1;
  if (mayBeDrawing && !isNumeric) return borderShare(stored.shape, isLight) > 0.5 ? "dark" : "light";
  const isLevelSet = low < 0 && high > 0 && isFloatArray(stored.data);
  return high === 0 || isLevelSet ? "dark" : "light";
}

function sideWithValue(evidence: Evidence, value: Label, dark: number, light: number): "dark" | "light" {
  const values = [valueAt(evidence, dark), valueAt(evidence, light)];
  const index = values.map(shown).indexOf(shown(value));
  if (index >= 0) return index === 0 ? "dark" : "light";
  throw new FlowError("INVALID_OPTION", `\`inside\` is ${value}, but its values are ${describe(values.map(shown))}`);
}

/** The number by which a user knows a cell: the stored value, or the grey of a colour. */
function valueAt({ stored, lightness }: Evidence, cell: number): Label {
  if ((stored.channels ?? 1) > 1) return Math.round(lightness.data[cell]);
  return stored.metadata.scale ? lightness.data[cell] : idOf(stored.data[cell]);
}

/** Whether `inside` names a value, and not a side. */
export function isValue(inside: Meaning["inside"]): inside is Label {
  return typeof inside === "number" || typeof inside === "bigint";
}

function shown(value: Label): Label {
  return typeof value === "bigint" || Number.isInteger(value) ? idOf(value) : Number(value.toPrecision(6));
}

function nameOfSide({ opaque }: Lightness, side: "dark" | "light"): string {
  return opaque ? (opaque === side ? "opaque" : "transparent") : side;
}

function cellsEqualTo(values: TypedArray, label: Label): Uint8Array {
  const mask = new Uint8Array(values.length);
  if (isBigIntArray(values) && typeof label === "number" && !Number.isInteger(label)) return mask;
  const value = storedAs(label, values);
  for (let cell = 0; cell < mask.length; cell++) if (values[cell] === value) mask[cell] = 1;
  return mask;
}

/** Gives the cells of a mask the values or colours that the file has in the cells `outer` and `inner`. */
function painter(stored: Stored, outer: number, inner: number): MaskSubject["restore"] {
  const { data, channels = 1 } = stored;
  if (channels > 1 && !(isPlainGrey(stored, outer) && isPlainGrey(stored, inner))) {
    return (mask) => withColours(stored, mask, [outer, inner]);
  }
  return (mask) => {
    const painted = allocate(typeOf(data), mask.length);
    const [outside, inside] = [data[outer * channels], data[inner * channels]];
    if (outside) painted.fill(outside as never);
    for (let cell = 0; cell < mask.length; cell++) if (mask[cell]) painted[cell] = inside;
    return withData(stored, painted);
  };
}

/** Paints a mask as 0 and 1, or in a picture as black and white, with the shape on the given side. */
function binary(stored: Stored, side: "dark" | "light"): MaskSubject["restore"] {
  const { metadata, ...box } = plain(stored);
  const white = isPicture(stored) && !isFloatArray(stored.data) ? 255 : 1;
  const tones = side === "light" ? [0, white] : [white, 0];
  return (mask) =>
    withData(
      { ...box, metadata: { ...metadata, bits: undefined } },
      mask.map((set) => tones[set]),
    );
}

/** The file's place in the world, for values of 0 and 1 that are no longer the file's own. */
function plain(stored: Stored): Omit<Grid, "data"> {
  return { ...stored, metadata: { ...metadataOfBox(stored.metadata), bits: 1 } };
}

function maskSubject(
  stored: Stored,
  mask: Uint8Array,
  description: string,
  restore: MaskSubject["restore"],
  value?: Label,
): MaskSubject {
  const grid = withData(plain(stored), mask);
  const label = value && Number.isInteger(Number(value)) && (stored.channels ?? 1) === 1 ? value : 1;
  const source = label === value ? stored : {};
  return {
    kind: "mask",
    grid,
    label,
    source,
    description,
    restore,
    distance: (boundary) => signedDistance(grid, { boundary }),
  };
}
