import { isFloatArray } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { type FieldInput, type NumberArray, positionOf, withData } from "../../core/grid.js";
import { asNumbers } from "../../core/mask.js";
import { type Check, expecting, finite, oneOf } from "../../core/options.js";
import { colourKeysOf, labelsOf } from "../colour.js";
import { ambiguous, isPicture, type Stored } from "../format.js";
import { allocate, typeOf } from "../samples.js";
import { lightnessOf } from "./lightness.js";
import { isNearlyWhole, lookOf } from "./look.js";
import { crispMask, type Evidence, labelMask, signMask, softMask } from "./masks.js";
import type { FieldSubject, LabelSubject, MaskSubject, Meaning, Subject } from "./subject.js";
import { firstCells, rangeOf } from "./tones.js";

export type { Meaning };

export const meaningChecks: Record<keyof Meaning, Check> = {
  as: oneOf("mask", "field", "labels"),
  inside: expecting(
    '"dark", "light" or a number',
    (side) => side === "dark" || side === "light" || Number.isFinite(side),
  ),
  level: finite,
};

/** Takes a file for a mask, a field or labels, as its user says or as its values suggest. */
export function interpret(stored: Stored, meaning: Meaning): Subject {
  const { as, inside, level } = meaning;
  const choosesCells = level !== undefined || typeof inside === "number";
  if ((as === "field" && choosesCells) || (as === "labels" && (choosesCells || inside))) {
    const flag = level === undefined ? `--inside ${inside}` : "--level";
    throw new FlowError("CONFLICTING_OPTIONS", `${flag} is for masks, and has no meaning with --as ${as}`);
  }
  const evidence = evidenceOf(stored);
  if (as === "labels") return labelSubject(evidence);
  if (as === "field") return fieldSubject(evidence, inside);
  if (as === "mask" || choosesCells) return maskOf(evidence, meaning);

  const cells = firstCells(evidence.keys, 2);
  // What is left of a field after extinction has one value, which is no mask's.
  const isFlatField = cells.length === 1 && isFloatArray(stored.data) && ![0, 1, 255].includes(stored.data[0]);
  if (isFlatField) return fieldSubject(evidence, inside);
  if (cells.length <= 2) return crispMask(evidence, cells, meaning);
  const range = rangeOf(evidence.lightness.data);
  const look = lookOf(evidence, range);
  if (look === "field") return fieldSubject(evidence, inside);
  if (look === "labels") return inside ? labelMask(evidence, meaning) : labelSubject(evidence);
  if (look === "two tones" || inside) return softMask(evidence, range, meaning);
  const [low, high] = [range.low, range.high].map((value) => Number(value.toPrecision(6)));
  throw ambiguous(
    `its values run from ${low} to ${high} like the greys of a photograph or a scan; cut it into a mask with ` +
      "--level VALUE, or say what it is with --as mask, --as field or --as labels",
  );
}

/** The cells that a file marks, as those of an obstacle. Its border says nothing here: a frame is a likely obstacle. */
export function markedCells(stored: Stored): MaskSubject {
  return maskOf({ ...evidenceOf(stored), mayBeDrawing: false }, {});
}

function evidenceOf(stored: Stored): Evidence {
  const { data, shape, channels = 1 } = stored;
  for (let at = 0, end = isFloatArray(data) ? data.length : 0; at < end; at++) {
    if (Number.isFinite(data[at])) continue;
    const where = describe(positionOf(Math.floor(at / channels), shape).toReversed());
    throw new FlowError("INVALID_GRID", `its values must be finite, got ${data[at]} at ${where} (x first)`);
  }
  const lightness = lightnessOf(stored);
  const isGrey = channels === 1 && !stored.metadata.palette && !stored.transparent;
  const keys = isGrey ? lightness.data : colourKeysOf(stored);
  return { stored, lightness, keys, mayBeDrawing: isPicture(stored) };
}

function maskOf(evidence: Evidence, meaning: Meaning): MaskSubject {
  const cells = firstCells(evidence.keys, 2);
  if (cells.length <= 2 && meaning.level === undefined) return crispMask(evidence, cells, meaning);
  const range = rangeOf(evidence.lightness.data);
  const look = meaning.level === undefined ? lookOf(evidence, range) : "greys";
  if (look === "two tones") return softMask(evidence, range, meaning);
  if (look === "labels" || (typeof meaning.inside === "number" && meaning.level === undefined)) {
    return labelMask(evidence, meaning);
  }
  return look === "field" ? signMask(evidence, meaning) : softMask(evidence, range, meaning);
}

function fieldSubject({ stored, lightness }: Evidence, inside: Meaning["inside"]): FieldSubject {
  const { data } = lightness;
  if (firstCells(data, 2).length === 2 && data.includes(0) && (data.includes(1) || data.includes(255))) {
    throw new FlowError("INVALID_GRID", "it holds a mask of two values, and a field is negative inside; use --as mask");
  }
  const { format, unit, nifti } = stored.metadata;
  const box = { ...stored, metadata: { format, unit, nifti } };
  const Floats = data instanceof Float64Array ? Float64Array : Float32Array;
  const signed = (values: NumberArray): FieldInput => {
    const floats = values instanceof Floats ? values : new Floats(values);
    return withData(box, inside === "light" ? floats.map((value) => -value) : floats);
  };
  return {
    kind: "field",
    grid: signed(data),
    description: `a field; inside is where it is ${inside === "light" ? "positive" : "negative"}`,
    restore: (field) => signed(field.data),
  };
}

function labelSubject({ stored, lightness }: Evidence): LabelSubject {
  const { scale } = stored.metadata;
  if ((scale || isFloatArray(stored.data)) && !isNearlyWhole(lightness.data, scale?.slope ?? 0)) {
    const fraction = lightness.data.find((value) => !Number.isInteger(value));
    throw new FlowError("INVALID_GRID", `labels must be whole numbers, got ${fraction}; use --as mask or --as field`);
  }
  if (!scale) {
    const grid = labelsOf(stored);
    const description = grid.metadata?.colours ? "labels, one for each colour" : "labels";
    return { kind: "labels", grid, description, restore: (labels) => labels };
  }
  const ids = Int32Array.from(lightness.data, Math.round);
  const storedAs = new Map<number, number>();
  for (let cell = 0; cell < ids.length; cell++) if (ids[cell] !== ids[cell - 1]) storedAs.set(ids[cell], cell);
  return {
    kind: "labels",
    grid: withData({ ...stored, metadata: { ...stored.metadata, scale: undefined } }, ids),
    description: "labels",
    restore({ data }) {
      const restored = allocate(typeOf(stored.data), data.length);
      for (const [cell, id] of asNumbers(data).entries()) restored[cell] = stored.data[storedAs.get(id) ?? 0];
      return withData(stored, restored);
    },
  };
}
