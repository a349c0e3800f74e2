import type { Grid } from "../../core/grid.js";
import type { Label } from "../../core/region.js";

/** Where some cells lie along one axis of a grid. */
export interface Extent {
  /** The range that shows them with a margin, `high` being past its end. */
  low: number;
  high: number;
  /** The slice that halves them, which is never an empty one. */
  middle: number;
}

/** The margin, as a share of the extent and in cells. */
const MARGIN = { share: 0.15, cells: 3 };

/** For each axis, the extent of a label, or of all but 0. Undefined if there is no such cell. */
export function extentsOf({ data, shape }: Grid, label?: Label): Extent[] | undefined {
  const counts = shape.map((length) => new Float64Array(length));
  const width = shape[shape.length - 1];
  const columns = counts[shape.length - 1];
  for (let start = 0; start < data.length; start += width) {
    let inRow = 0;
    for (let x = 0; x < width; x++) {
      if (label === undefined ? !data[start + x] : data[start + x] !== label) continue;
      columns[x]++;
      inRow++;
    }
    for (let axis = shape.length - 2, rest = start / width; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      counts[axis][rest % shape[axis]] += inRow;
    }
  }
  return columns.some(Boolean) ? counts.map(extentOf) : undefined;
}

function extentOf(counts: Float64Array): Extent {
  const [first, last] = [counts.findIndex(Boolean), counts.findLastIndex(Boolean)];
  let middle = first;
  for (let rest = counts.reduce((sum, count) => sum + count) / 2; counts[middle] < rest; ) rest -= counts[middle++];
  const margin = MARGIN.cells + Math.ceil(MARGIN.share * (last - first));
  return { low: Math.max(0, first - margin), high: Math.min(counts.length, last + 1 + margin), middle };
}
