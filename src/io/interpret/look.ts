import { isBigIntArray, isFloatArray } from "../../core/check.js";
import type { NumberArray } from "../../core/grid.js";
import { fullScaleOf } from "../colour.js";
import { isPicture } from "../format.js";
import type { Evidence } from "./masks.js";
import { commonest, firstCells, isGraded, isTwoToned, type Range, rangeOf, spansUnit } from "./tones.js";

/** Whole numbers that lie closer together than this are labels, and not greys. */
const FEW_GREYS = 32;

/** More values than this are no list of classes. */
const MANY_VALUES = 32;

/** What a file of three or more values looks like. `range` is that of its lightness. */
export function lookOf(evidence: Evidence, range: Range): "field" | "labels" | "two tones" | "greys" {
  const { stored, lightness, keys } = evidence;
  // No instrument measures to 54 bits.
  if (isBigIntArray(keys)) return "labels";
  const { format, bits, scale } = stored.metadata;
  const { low, high } = range;
  const isFloat = isFloatArray(stored.data) || scale !== undefined;
  if (isFloat ? isRinging(lightness.data, range) : isBlackAndWhite(evidence, range)) return "two tones";
  const countable = format !== "JPEG" && (!isFloat || isNearlyWhole(lightness.data, scale?.slope ?? 0));
  // Labels saved as floats may mark what is unassigned with −1.
  if (isFloat && low < 0 && !(countable && Math.round(low) === -1)) return "field";

  const values = firstCells(keys, MANY_VALUES).length;
  const isPlainlyLabels = values === 3 || (high - low < FEW_GREYS && !bits);
  if (countable && (isPlainlyLabels || !isGraded({ ...lightness, data: keys }, rangeOf(keys)))) return "labels";
  const spansMask = isPicture(stored) || (low >= 0 && (high <= 1 || high === 255));
  if (spansMask && isTwoToned(lightness.data, range)) return "two tones";
  return countable && values <= 4 ? "labels" : "greys";
}

/** Ids that were stored with a slope come back only to within half of it. */
export function isNearlyWhole(data: NumberArray, slope: number): boolean {
  const slack = Math.min(0.49, 0.51 * Math.abs(slope));
  return data.every((value) => Math.abs(value - Math.round(value)) <= slack);
}

/** A mask of 0 and 1 that was resampled with splines rings beyond both, and is still 0 far from its shape. */
function isRinging(data: NumberArray, range: Range): boolean {
  const { low, high } = range;
  if (!(low < 0 && spansUnit(range) && high >= 1)) return false;
  const far = commonest(data, (cell) => data[cell] < 0.5);
  return Math.abs(far) < 1e-3 && isTwoToned(data, { ...range, low: 0, high: 1 });
}

/**
 * A drawing whose other values are not graded, and would pass for labels: transparent pixels that show its paper, or the
 * many greys of a soft edge that was enlarged by repeating pixels.
 */
function isBlackAndWhite({ stored, lightness: { data, opaque } }: Evidence, { low, high }: Range): boolean {
  const white = stored.metadata.palette ? 255 : fullScaleOf(stored);
  if (!isPicture(stored) || opaque || low !== 0 || high !== white) return false;
  let [blacks, whites] = [0, 0];
  for (let cell = 0; cell < data.length; cell++) {
    if (data[cell] === 0) blacks++;
    else if (data[cell] === white) whites++;
  }
  const others = data.length - blacks - whites;
  return others === 0 || (3 * others < Math.min(blacks, whites) && firstCells(data, MANY_VALUES).length > MANY_VALUES);
}
