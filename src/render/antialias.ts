import { type Field, spacingOf } from "../grid/grid.js";
import { forEachFaceRange, rewriteLines } from "../grid/lines.js";

/**
 * A low-pass filter, from its middle tap outward: 2G − G² for the binomial G of variance 1. Its second moment is 0, so
 * that unlike a blur it does not shrink what is curved.
 */
const TAPS = [122, 72, 4, -8, -1].map((tap) => tap / 256);

/** How many cells away a cell is felt. */
export const ANTIALIAS_REACH = TAPS.length - 1;

/** The least size of a value, which keeps the boundary off the cells' centres. */
const MARGIN = 0.02;

/**
 * Takes the steps of the lattice out of a field of ±1, in place. No cell changes its side: the boundary only moves
 * between the centres of the two cells that it parts.
 */
export function antialias(field: Field): Field {
  const { data, shape } = field;
  const filtered = data.slice();
  const isThin = new Uint8Array(data.length);
  const spacing = spacingOf(field);
  for (const [axis, length] of shape.entries()) {
    if (length === 1) continue;
    // Thick slices are too few to be mixed: the filter would ring across the whole shape.
    const strength = Math.min(1, ((1.5 * Math.min(...spacing)) / spacing[axis]) ** 2);
    const padded = new Float32Array(length + 2 * TAPS.length);
    rewriteLines(filtered, shape, axis, (line) => filterLine(line, padded, strength));
    if (strength > 0.5) markThin(field, axis, isThin);
  }
  for (let cell = 0; cell < data.length; cell++) {
    // The filter would leave nothing of a thin part.
    data[cell] *= Math.max(isThin[cell] ? 0.6 : MARGIN, data[cell] * filtered[cell]);
  }
  return field;
}

function filterLine(line: Float32Array, padded: Float32Array, strength: number): boolean {
  const reach = TAPS.length;
  if (line.every((value) => value === line[0])) return false;
  padded.fill(line[0], 0, reach).set(line, reach);
  padded.fill(line[line.length - 1], reach + line.length);
  for (let i = 0; i < line.length; i++) {
    let sum = TAPS[0] * padded[reach + i];
    for (let k = 1; k < reach; k++) sum += TAPS[k] * (padded[reach + i - k] + padded[reach + i + k]);
    line[i] += strength * (sum - line[i]);
  }
  return true;
}

/** Marks the runs of one or two cells along an axis that have the other side at both ends. */
function markThin({ data, shape }: Field, axis: number, isThin: Uint8Array): void {
  forEachFaceRange(shape, axis, false, (from, to, next) => {
    for (let before = from; before + next < to; before++) {
      const first = before + next;
      if (data[before] === data[first]) continue;
      if (data[first + next] === data[before]) isThin[first] = 1;
      else if (first + next < to && data[first + 2 * next] === data[before]) isThin[first] = isThin[first + next] = 1;
    }
  });
}
