import { type Grid, product, spacingOf } from "../../core/grid.js";
import { surveyLabels } from "../../core/region.js";

export interface BeforeAndAfter {
  before: number;
  after: number;
}

/** How many labels two grids have, 0 among them, and the volume of all but 0. */
export function labelStatistics(first: Grid, last: Grid): { volume: BeforeAndAfter; labels: BeforeAndAfter } {
  const surveys = [first, last].map(surveyLabels);
  const [before, after] = [first, last].map((grid, index) => {
    const survey = surveys[index];
    const background = (survey.get(0) ?? survey.get(0n))?.cells ?? 0;
    return (grid.data.length - background) * product(spacingOf(grid));
  });
  return { volume: { before, after }, labels: { before: surveys[0].size, after: surveys[1].size } };
}
