/** One slice of the cells before, beside the same slice after. */
import { type Grid, spacingOf, stridesOf } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { BACKGROUND_COLOUR, blend, type Colour, css, INK } from "../../render/colours.js";
import { byId, element } from "./dom.js";
import { type Extent, extentsOf } from "./extent.js";
import { type Plane, planesOf } from "./planes.js";

const canvases = ["slice-before", "slice-after"].map((id) => byId<HTMLCanvasElement>(id));
const planeChoice = byId<HTMLSelectElement>("axis");
const [slider, mark, whole] = ["slice", "mark", "whole"].map((id) => byId(id));

interface Shown {
  before: Grid;
  after?: Grid;
  planes: Plane[];
  colourOf(label: Label): Colour;
  chosen?: Label;
  /** Of the chosen label, or of all. An organ may fill a hundredth of its scan. */
  extents: Extent[];
}

let shown: Shown | undefined;

export function showSlices(before: Grid, colourOf: (label: Label) => Colour): void {
  shown = { before, planes: planesOf(before), colourOf, extents: [] };
  planeChoice.replaceChildren(...shown.planes.map(({ name }) => element("option", {}, name)));
  showSlicesOf(undefined);
}

/** Goes to one label and fades the others, or shows all. */
export function showSlicesOf(chosen: Label | undefined): void {
  if (!shown) return;
  Object.assign(shown, { chosen, extents: extentsOf(shown.before, chosen) });
  choosePlane();
}

export function showSlicesAfter(after: Grid): void {
  if (shown) shown.after = after;
  draw();
}

function choosePlane(): void {
  const normal = shown?.planes[planeChoice.selectedIndex].normal;
  if (shown && normal !== undefined) {
    slider.max = String(shown.before.shape[normal] - 1);
    slider.valueAsNumber = shown.extents[normal].middle;
  }
  draw();
}

function draw(): void {
  if (!shown) return;
  const { before, after, planes, chosen } = shown;
  const plane = planes[planeChoice.selectedIndex];
  const ranges = whole.checked ? before.shape.map((high) => ({ low: 0, high })) : shown.extents;
  const { colourOf } = shown;
  const shade = (label: Label): Colour =>
    chosen === undefined || label === chosen ? colourOf(label) : blend(colourOf(label), BACKGROUND_COLOUR, 0.8);
  byId("slice-number").textContent = `${slider.valueAsNumber + 1} of ${Number(slider.max) + 1}`;
  paint(canvases[0], before, plane, ranges, (cell) => shade(before.data[cell]));
  paint(canvases[1], after, plane, ranges, (cell) => {
    const [old, label] = [before.data[cell], after?.data[cell] ?? 0];
    const isMarked = mark.checked && label !== old && (chosen === undefined || chosen === old || chosen === label);
    return isMarked ? INK : shade(label);
  });
}

type Ranges = readonly Pick<Extent, "low" | "high">[];

/** A slice with a pixel for each cell. */
function pictureOf(
  { shape }: Grid,
  { normal, across, down }: Plane,
  ranges: Ranges,
  colourAt: (cell: number) => Colour,
): HTMLCanvasElement {
  const strides = stridesOf(shape);
  const [columns, rows] = [across, down].map(({ axis, isReversed }) => {
    const { low, high } = ranges[axis];
    return Array.from(
      { length: high - low },
      (_, index) => strides[axis] * (isReversed ? high - 1 - index : low + index),
    );
  });
  const first = normal === undefined ? 0 : slider.valueAsNumber * strides[normal];
  const image = new ImageData(columns.length, rows.length);
  const pixels = new DataView(image.data.buffer);
  let at = 0;
  for (const row of rows) {
    for (const column of columns) pixels.setUint32(4 * at++, (colourAt(first + row + column) << 8) | 255);
  }
  const picture = element("canvas", { width: image.width, height: image.height });
  picture.getContext("2d")?.putImageData(image, 0, 0);
  return picture;
}

function paint(
  canvas: HTMLCanvasElement,
  grid: Grid | undefined,
  plane: Plane,
  ranges: Ranges,
  colourAt: (cell: number) => Colour,
): void {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  if (!grid || !context) return;
  const [across, down] = [plane.across, plane.down].map(
    ({ axis }) => (ranges[axis].high - ranges[axis].low) * spacingOf(grid)[axis],
  );
  const scale = Math.min(width / across, height / down);
  const picture = pictureOf(grid, plane, ranges, colourAt);
  context.imageSmoothingEnabled = scale * across < picture.width;
  context.drawImage(picture, (width - scale * across) / 2, (height - scale * down) / 2, scale * across, scale * down);
  Object.assign(context, { font: `${13 * devicePixelRatio}px system-ui`, fillStyle: css(INK), textAlign: "center" });
  const margin = 10 * devicePixelRatio;
  for (const [side, letter] of [...(plane.sides ?? "")].entries())
    context.fillText(letter, side ? width - margin : margin, height / 2);
}

planeChoice.onchange = choosePlane;
slider.oninput = mark.onchange = whole.onchange = draw;
new ResizeObserver(draw).observe(canvases[0]);
