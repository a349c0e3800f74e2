/** What resampling and masking leave in floats that were meant as a mask or labels. */
import { isFloatArray } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { positionOf } from "../../core/grid.js";
import type { Stored } from "../format.js";
import type { Meaning } from "./subject.js";
import { rangeOf, spansUnit } from "./tones.js";

/** Errors of rounding stay within this share of a value. */
const ROUNDING = 1e-4;

function isNearlyWhole(value: number): boolean {
  return !(Math.abs(value - Math.round(value)) > ROUNDING * Math.max(1, Math.min(Math.abs(value), 100)));
}

/** The same values, but for NaN as background and for errors of rounding. Anything else that is not finite is refused. */
export function cleaned(stored: Stored, { as, level }: Meaning): Stored {
  const { data, shape, channels = 1, notes = [] } = stored;
  if (!isFloatArray(data)) return stored;
  const range = rangeOf(data);
  const { low, high, whole } = range;
  // A field in metres is nearly 0 everywhere, and is no map of labels.
  const isNoisy = !whole && as !== "field" && level === undefined && high > 0.5 && data.every(isNearlyWhole);
  let missing = 0;
  for (let at = 0; at < data.length; at++) {
    if (Number.isFinite(data[at])) continue;
    const isSegmentation = (whole || isNoisy || spansUnit(range)) && low > -0.5 && high > 0;
    if (
      missing++ === 0
        ? as !== "field" && (isSegmentation || level !== undefined) && Number.isNaN(data[at])
        : Number.isNaN(data[at])
    )
      continue;
    const where = describe(positionOf(Math.floor(at / channels), shape).toReversed());
    throw new FlowError("INVALID_GRID", `its values must be finite, got ${data[at]} at ${where} (x first)`);
  }
  if (!isNoisy && missing === 0) return stored;
  const background = level === undefined || level > 0 ? 0 : Math.min(low, level - 1);
  const values = data.map((value) => (Number.isNaN(value) ? background : isNoisy ? Math.round(value) + 0 : value));
  const more = [
    ...(missing > 0 ? [`${missing} cells are NaN, and are taken for the background`] : []),
    ...(isNoisy ? ["its values are whole numbers but for errors of rounding, and are rounded"] : []),
  ];
  return { ...stored, data: values, notes: [...notes, ...more] };
}
