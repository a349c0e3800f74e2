import { type Grid, product, spacingOf } from "../grid/grid.js";
import { surveyLabels } from "../grid/region.js";

export interface Change {
  before: number;
  after: number;
}

/** How many labels two grids have, 0 among them, and the volume of all but 0. */
export function censusOf(first: Grid, last: Grid): { volume: Change; labels: Change } {
  const surveys = [first, last].map(surveyLabels);
  const [before, after] = surveys.map((survey) => {
    const background = (survey.get(0) ?? survey.get(0n))?.cells ?? 0;
    return (first.data.length - background) * product(spacingOf(first));
  });
  return { volume: { before, after }, labels: { before: surveys[0].size, after: surveys[1].size } };
}
