/** A network gives each cell a score for every class. The class with the highest is the cell's label. */
import { isFloatArray } from "../../core/check.js";
import { type NumberArray, product } from "../../core/grid.js";
import { asNumbers } from "../../core/mask.js";
import { type Contents, metadataOfBox } from "../format.js";
import { scaled, scaleOf } from "../scale.js";
import type { Meaning } from "./subject.js";

const MOST_CLASSES = 256;

/** How far from 1 the sum of probabilities may be, which are often stored in 16 or 8 bits. */
const ROUNDING = 0.02;

/** Hands `visit` the first score of each cell and the stride to its next, for as long as it returns true. */
function everyCell(shape: readonly number[], axis: number, visit: (first: number, stride: number) => boolean): boolean {
  const stride = product(shape.slice(axis + 1));
  for (let block = 0, end = product(shape); block < end; block += stride * shape[axis]) {
    for (let first = block; first < block + stride; first++) if (!visit(first, stride)) return false;
  }
  return true;
}

function sumsToOne(scores: NumberArray, shape: readonly number[], axis: number): boolean {
  return everyCell(shape, axis, (first, stride) => {
    let sum = 0;
    for (let k = 0; k < shape[axis]; k++) sum += Math.abs(scores[first + k * stride]);
    return Math.abs(sum - 1) < ROUNDING;
  });
}

/** The axes that might run over classes. NumPy names none, and has them first, last, or after a batch of one. */
function candidatesOf({ shape, axes, metadata: { format } }: Contents): number[] {
  const isNumPy = !axes && shape.length >= 3 && format?.startsWith("NP");
  const named = [...shape.keys()].filter((axis) => /[CTQ]/.test(axes?.[axis] ?? ""));
  const places = isNumPy
    ? [Number(shape[0] === 1), shape.length - 1]
    : axes?.includes("S") && shape[axes.indexOf("S")] > 1
      ? []
      : named;
  return places.filter((axis) => shape[axis] > 1 && shape[axis] <= MOST_CLASSES);
}

/** The same arrays, or the labels of one that holds class scores. */
export async function withClassesChosen(
  arrays: readonly Contents[],
  { as, layer }: Meaning & { layer?: number },
): Promise<readonly Contents[]> {
  const [contents] = arrays;
  const { data, shape, axes } = contents;
  const candidates = candidatesOf(contents);
  if (arrays.length > 1 || layer !== undefined || as === "field" || candidates.length === 0) return arrays;
  const first = ArrayBuffer.isView(data) ? data : await data.read([0]);
  const isFloat = isFloatArray(first) || scaleOf({ ...contents, data: first }) !== undefined;
  // Whole numbers that sum to 1 along an axis of space are only a thin sheet.
  const possible = candidates.filter((axis) => isFloat || (axes ? axes[axis] === "C" : shape.length > 3));
  if (possible.length === 0) return arrays;
  const pages = (count: number): number[] => [...Array(product(shape.slice(0, -count))).keys()];
  const stored = ArrayBuffer.isView(data) ? data : await data.read(pages(data.axes));
  const scores = asNumbers(scaled({ ...contents, data: stored }).data);
  const axis = possible.find((candidate) => sumsToOne(scores, shape, candidate));
  if (axis !== undefined)
    return [labelsOf(contents, scores, axis, shape[axis] === 2 && isFloat && as !== "labels" ? "mask" : "shares")];
  // Logits have no sum to know them by, and need the user's word.
  const channels = axes?.indexOf("C") ?? -1;
  const areLogits = as === "labels" && isFloat && possible.includes(channels) && scores.some((score) => score < 0);
  return [areLogits ? labelsOf(contents, scores, channels, "logits") : { ...contents, data: stored }];
}

/** Of two classes, the second's probabilities say all, and make a mask with soft edges. */
function labelsOf(contents: Contents, scores: NumberArray, axis: number, kind: "mask" | "shares" | "logits"): Contents {
  const isMask = kind === "mask";
  const { shape, axes, spacing, orientation } = contents;
  const classes = shape[axis];
  const labels = new Uint8Array(scores.length / classes);
  const certainty = new Float32Array(labels.length);
  let cell = 0;
  everyCell(shape, axis, (first, stride) => {
    let [best, runnerUp] = [-Infinity, -Infinity];
    for (let k = 0; k < classes; k++) {
      const score = scores[first + k * stride];
      runnerUp = Math.max(runnerUp, Math.min(best, score));
      if (score <= best) continue;
      best = score;
      labels[cell] = k;
    }
    // Between two classes, probabilities differ by tanh of half the difference of their logits.
    const lead = kind === "logits" ? Math.tanh((best - runnerUp) / 2) : best - runnerUp;
    const margin = Math.max(lead / 2, 1e-6) || 1e-6;
    certainty[cell] = isMask && labels[cell] === 0 ? 0.5 - margin : 0.5 + margin;
    return ++cell > 0;
  });
  // A batch of one is no axis of space.
  const isKept = (_: unknown, place: number): boolean =>
    place !== axis && !(place === 0 && axis === 1 && !axes && shape[0] === 1);
  return {
    ...(isMask ? { data: certainty } : { data: labels, certainty }),
    shape: shape.filter(isKept),
    axes: axes && [...axes].filter(isKept).join(""),
    spacing: spacing?.filter(isKept),
    orientation,
    notes: [`it holds the scores of ${classes} classes, and each cell gets the class with the highest`],
    metadata: { ...metadataOfBox(contents.metadata), isLabels: !isMask || undefined },
  };
}
