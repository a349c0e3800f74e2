import { isBigIntArray, isFloatArray } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { type FieldInput, type NumberArray, withData } from "../../core/grid.js";
import { asNumbers } from "../../core/mask.js";
import { type Check, expecting, finite, oneOf } from "../../core/options.js";
import { grainsOf } from "../../grains/bodies.js";
import { labelIn } from "../../labels/table.js";
import { colourKeysOf, labelsOf } from "../colour.js";
import { ambiguous, isPicture, metadataOfBox, type Stored } from "../format.js";
import { allocate, typeOf } from "../samples.js";
import { cleaned } from "./floats.js";
import { lightnessOf } from "./lightness.js";
import { isNearlyWhole, lookOf } from "./look.js";
import { crispMask, type Evidence, isValue, labelMask, signMask, softMask } from "./masks.js";
import type { FieldSubject, LabelSubject, MaskSubject, Meaning, Subject } from "./subject.js";
import { firstCells, rangeOf } from "./tones.js";

export type { Meaning };

export const meaningChecks: Record<keyof Meaning, Check> = {
  as: oneOf("mask", "field", "labels", "boundaries"),
  inside: expecting(
    '"dark", "light" or a number',
    (side) => side === "dark" || side === "light" || Number.isFinite(side) || /^-?\d+$/.test(String(side)),
  ),
  level: finite,
};

/** Takes a file for a mask, a field or labels, as its user says or as its values suggest. */
export function interpret(stored: Stored, meaning: Meaning): Subject {
  const clean = cleaned(stored, meaning);
  const { inside } = meaning;
  const isDigits = typeof inside === "string" && inside !== "dark" && inside !== "light";
  try {
    return { ...subjectOf(clean, { ...meaning, inside: isDigits ? labelIn(inside) : inside }), notes: clean.notes };
  } catch (error) {
    // Only a mask or labels have a background for NaN to be, so in anything else the NaN is the first thing to mend.
    if (meaning.level === undefined) cleaned(stored, { as: "field" });
    throw error;
  }
}

function subjectOf(stored: Stored, meaning: Meaning): Subject {
  const { as, inside, level } = meaning;
  const choosesCells = level !== undefined || isValue(inside);
  if ((as === "field" && choosesCells) || (as === "labels" && (choosesCells || inside))) {
    const option = level === undefined ? `inside: ${describe(inside)}` : "level";
    throw new FlowError("CONFLICTING_OPTIONS", `\`${option}\` is for masks, and has no meaning with \`as: "${as}"\``);
  }
  const evidence = evidenceOf(stored);
  if (as === "labels") return labelSubject(evidence);
  if (as === "field") return fieldSubject(evidence, inside);
  if (as === "boundaries") return grainSubject(evidence, meaning);
  if (as === "mask" || choosesCells) return maskOf(evidence, meaning);
  if (stored.metadata.isLabels && !inside) return labelSubject(evidence);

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
      '`level`, or say what it is with `as: "mask"`, `as: "field"` or `as: "labels"`',
  );
}

/** The cells that a file marks, as those of an obstacle. Its border says nothing here: a frame is a likely obstacle. */
export function markedCells(stored: Stored): MaskSubject {
  return maskOf({ ...evidenceOf(cleaned(stored, {})), mayBeDrawing: false }, {});
}

function evidenceOf(stored: Stored): Evidence {
  const { channels = 1 } = stored;
  const lightness = lightnessOf(stored);
  const isGrey = channels === 1 && !stored.metadata.palette && !stored.transparent;
  const isRounded = isBigIntArray(stored.data) && !lightness.data.every(Number.isSafeInteger);
  const keys = isGrey ? (isRounded ? stored.data : lightness.data) : colourKeysOf(stored);
  return { stored, lightness, keys, mayBeDrawing: isPicture(stored) };
}

function maskOf(evidence: Evidence, meaning: Meaning): MaskSubject {
  const cells = firstCells(evidence.keys, 2);
  if (cells.length <= 2 && meaning.level === undefined) return crispMask(evidence, cells, meaning);
  const range = rangeOf(evidence.lightness.data);
  const { isLabels } = evidence.stored.metadata;
  const look = meaning.level !== undefined ? "greys" : isLabels ? "labels" : lookOf(evidence, range);
  if (look === "two tones") return softMask(evidence, range, meaning);
  if (look === "labels" || (isValue(meaning.inside) && meaning.level === undefined)) {
    return labelMask(evidence, meaning);
  }
  return look === "field" ? signMask(evidence, meaning) : softMask(evidence, range, meaning);
}

/** Lines cover less of a drawing than what lies between them, whether they are dark or light. */
function grainSubject(evidence: Evidence, meaning: Meaning): LabelSubject {
  const { grid } = maskOf(evidence, meaning);
  const marked = grid.data.reduce((sum, set) => sum + set, 0);
  const isInverted = meaning.inside === undefined && 2 * marked > grid.data.length;
  const lines = isInverted ? grid.data.map((set) => 1 - set) : grid.data;
  const { data } = grainsOf(withData(grid, lines));
  const share = Math.round((100 * (isInverted ? lines.length - marked : marked)) / lines.length);
  return {
    kind: "labels",
    grid: withData({ ...grid, metadata: { ...metadataOfBox(evidence.stored.metadata), isLabels: true } }, data),
    description: `labels, one for each region between lines that cover ${share}% of it`,
    restore: (labels) => labels,
  };
}

function fieldSubject({ stored, lightness }: Evidence, inside: Meaning["inside"]): FieldSubject {
  const { data } = lightness;
  if (firstCells(data, 2).length === 2 && data.includes(0) && (data.includes(1) || data.includes(255))) {
    throw new FlowError(
      "INVALID_GRID",
      'it holds a mask of two values, and a field is negative inside; use `as: "mask"`',
    );
  }
  const box = { ...stored, metadata: metadataOfBox(stored.metadata) };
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
    throw new FlowError(
      "INVALID_GRID",
      `labels must be whole numbers, got ${fraction}; use \`as: "mask"\` or \`as: "field"\``,
    );
  }
  if (!scale) {
    const grid = labelsOf({ ...stored, metadata: { ...stored.metadata, isLabels: true } });
    const description = grid.metadata?.colours ? "labels, one for each colour" : "labels";
    return { kind: "labels", grid, description, certainty: stored.certainty, restore: (labels) => labels };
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
