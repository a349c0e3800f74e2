import { cellVolumeOf } from "../core/box.js";
import type { Grid } from "../core/grid.js";
import { surveyLabels } from "../core/region.js";
import { idOf } from "../labels/table.js";
import type { Background } from "../segmentation/background.js";

export interface BeforeAndAfter {
  before: number;
  after: number;
}

/** How many labels two grids have, the background among them, and the volume of all but the background. */
export function labelStatistics(
  first: Grid,
  last: Grid,
  background: Background = 0,
): { volume: BeforeAndAfter; labels: BeforeAndAfter } {
  const surveys = [first, last].map(surveyLabels);
  const [before, after] = [first, last].map((grid, index) => {
    const [, hidden] = [...surveys[index]].find(([label]) => idOf(label) === background) ?? [];
    return (grid.data.length - (hidden?.cells ?? 0)) * cellVolumeOf(grid);
  });
  return { volume: { before, after }, labels: { before: surveys[0].size, after: surveys[1].size } };
}

export function totalOf(parts: readonly BeforeAndAfter[]): BeforeAndAfter {
  return parts.reduce((sum, { before, after }) => ({ before: sum.before + before, after: sum.after + after }));
}
