import { type Grid, spacingOf } from "../core/grid.js";
import { negativeCells } from "../core/mask.js";
import { forEachRow, type Region, shapeOf, surveyLabels, unionOf, wholeOf, widen } from "../core/region.js";
import type { Frame } from "./frame.js";
import { LabelStyle } from "./label-style.js";

/** The room left around a shape, as a share of its longest side. */
const AIR = 0.06;

/** What the picture of a 3D frame shows: a region, and the index of one slice across each axis. */
export interface Viewpoint {
  region: Region;
  slices: readonly number[];
}

/** The view holds still around the first shape, so that frames can be compared. It gives way to one that outgrows it. */
export function viewpointFor(frame: Frame, previous?: Viewpoint, style = new LabelStyle()): Viewpoint {
  const cells =
    "field" in frame ? { ...frame.field, data: negativeCells(frame.field.data) } : style.shown(frame.labels);
  const occupied = labelledRegion(cells) ?? previous?.region ?? wholeOf(cells.shape);
  const needed = unionOf(occupied, previous?.region ?? occupied);
  if (previous && String(shapeOf(needed)) === String(shapeOf(previous.region))) return previous;
  const spacing = spacingOf(cells);
  const air = AIR * Math.max(...shapeOf(needed).map((length, axis) => length * spacing[axis]));
  const margins = spacing.map((step) => Math.ceil(air / step));
  return { region: widen(needed, margins, cells.shape), slices: previous?.slices ?? telling(cells, occupied) };
}

/** Along each axis, the slice nearest the middle among those that hold at least half as much as the fullest. */
function telling({ data, shape }: Grid, region: Region): number[] {
  const [depth, height, width] = shapeOf(region);
  const counts = [depth, height, width].map((length) => new Float64Array(length));
  forEachRow(shape, region, (inBox, inRegion) => {
    const row = inRegion / width;
    for (let x = 0; x < width; x++) {
      if (!data[inBox + x]) continue;
      counts[0][Math.floor(row / height)]++;
      counts[1][row % height]++;
      counts[2][x]++;
    }
  });
  return counts.map((cells, axis) => {
    const most = cells.reduce((one, other) => Math.max(one, other));
    const offCentre = (index: number): number => Math.abs(2 * index + 1 - cells.length);
    const full = [...cells.keys()].filter((index) => cells[index] >= most / 2);
    return region.low[axis] + full.reduce((best, index) => (offCentre(index) < offCentre(best) ? index : best));
  });
}

/** The bounding box of the cells that are not 0. */
function labelledRegion(labels: Grid): Region | undefined {
  const regions = [...surveyLabels(labels)].filter(([label]) => label).map(([, region]): Region => region);
  return regions.length > 0 ? regions.reduce(unionOf) : undefined;
}
