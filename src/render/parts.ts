import { type Field, type FieldInput, type Grid, product } from "../grid/grid.js";
import { crop, forEachRow, type Label, type Region, shapeOf, surveyLabels, unionOf, widen } from "../grid/region.js";
import { ANTIALIAS_REACH, antialias } from "./antialias.js";
import { type Frame, sortedByLabel } from "./frame.js";
import { World } from "./world.js";

/** A shape to trace, and where it lies. */
export interface Part {
  label?: Label;
  field: FieldInput;
  world: World;
}

/** The shape of a field, or each label but 0 in its own bounding box, so that the cost is not labels × cells. */
export function* partsOf(frame: Frame, grid: Omit<Grid, "data">): Generator<Part> {
  if ("field" in frame) {
    yield { field: frame.field, world: new World(grid) };
    return;
  }
  const occupied = labelledRegion(frame.labels);
  if (!occupied) return;
  const box = padded(occupied, ANTIALIAS_REACH + 1, frame.labels);
  const labels = crop(frame.labels, box);
  const regions = sortedByLabel(surveyLabels(labels)).map(([label, own]) => ({ label, ...padded(own, 1, labels) }));
  const depths = depthsOf(labels, regions);
  for (const { label, ...region } of regions) {
    if (!label) continue;
    const field = sidesOf(labels, region, (id) => id === label);
    forEachRow(labels.shape, region, (inBox, inRegion, width) => {
      for (let x = 0; x < width; x++) field.data[inRegion + x] *= depths[inBox + x];
    });
    const corner = region.low.map((start, axis) => start + box.low[axis]);
    yield { label, field, world: new World(grid, corner) };
  }
}

/** The bounding box of all labels but 0. */
export function labelledRegion(labels: Grid): Region | undefined {
  const regions = [...surveyLabels(labels)].filter(([label]) => label).map(([, region]): Region => region);
  return regions.length > 0 ? regions.reduce(unionOf) : undefined;
}

/** A field on a region that is −1 in the chosen cells and 1 in the others. */
export function sidesOf({ data, shape, spacing }: Grid, region: Region, isChosen: (id: Label) => boolean): Field {
  const sides = new Float32Array(product(shapeOf(region)));
  forEachRow(shape, region, (inBox, inRegion, width) => {
    for (let x = 0; x < width; x++) sides[inRegion + x] = isChosen(data[inBox + x]) ? -1 : 1;
  });
  return { data: sides, shape: shapeOf(region), spacing };
}

/** How deep each cell lies in its own label. All labels are traced from these, so that neighbours share their vertices. */
function depthsOf(labels: Grid, regions: readonly (Region & { label: Label })[]): Float32Array {
  const depths = new Float32Array(labels.data.length);
  for (const { label, ...region } of regions) {
    const { data } = antialias(sidesOf(labels, region, (id) => id === label));
    forEachRow(labels.shape, region, (inBox, inRegion, width) => {
      for (let x = 0; x < width; x++) if (data[inRegion + x] < 0) depths[inBox + x] = -data[inRegion + x];
    });
  }
  return depths;
}

function padded(region: Region, cells: number, { shape }: Grid): Region {
  const margins = shape.map(() => cells);
  return widen(region, margins, shape);
}
