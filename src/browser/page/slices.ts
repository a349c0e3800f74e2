/** One slice of the cells before, beside the same slice after. */
import { type Grid, spacingOf, stridesOf } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { blend, type Colour, css, INK, PAPER } from "../../render/colours.js";
import { byId, element } from "./dom.js";
import { type Plane, planesOf } from "./planes.js";

const canvases = ["slice-before", "slice-after"].map((id) => byId<HTMLCanvasElement>(id));
const planeChoice = byId<HTMLSelectElement>("axis");
const [slider, mark] = [byId("slice"), byId("mark")];

let shown: { before: Grid; after?: Grid; planes: Plane[]; colourOf(label: Label): Colour } | undefined;

export function showSlices(before: Grid, colourOf: (label: Label) => Colour): void {
  shown = { before, planes: planesOf(before), colourOf };
  planeChoice.replaceChildren(...shown.planes.map(({ name }) => element("option", {}, name)));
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
    slider.valueAsNumber = middleSlice(shown.before, normal);
  }
  draw();
}

/** The slice that halves the cells that are not 0, so that it is never an empty one unless all are. */
function middleSlice({ data, shape }: Grid, axis: number): number {
  const [length, stride] = [shape[axis], stridesOf(shape)[axis]];
  const counts = new Float64Array(length);
  for (let cell = 0; cell < data.length; cell++) if (data[cell]) counts[Math.floor(cell / stride) % length]++;
  let rest = counts.reduce((sum, count) => sum + count) / 2;
  let index = 0;
  for (; counts[index] < rest; index++) rest -= counts[index];
  return index;
}

function draw(): void {
  if (!shown) return;
  const { before, after, planes, colourOf } = shown;
  const plane = planes[planeChoice.selectedIndex];
  byId("slice-number").textContent = `${slider.valueAsNumber + 1} of ${Number(slider.max) + 1}`;
  paint(canvases[0], before, plane, (cell) => colourOf(before.data[cell]));
  paint(canvases[1], after, plane, (cell) => {
    const label = after?.data[cell] ?? 0;
    if (!mark.checked) return colourOf(label);
    return label === before.data[cell] ? blend(colourOf(label), PAPER, 0.4) : INK;
  });
}

/** A slice with a pixel for each cell. */
function pictureOf(
  { shape }: Grid,
  { normal, across, down }: Plane,
  colourAt: (cell: number) => Colour,
): HTMLCanvasElement {
  const strides = stridesOf(shape);
  const [columns, rows] = [across, down].map(({ axis, isReversed }) =>
    Array.from({ length: shape[axis] }, (_, index) => strides[axis] * (isReversed ? shape[axis] - 1 - index : index)),
  );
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
  colourAt: (cell: number) => Colour,
): void {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  if (!grid || !context) return;
  const [across, down] = [plane.across, plane.down].map(({ axis }) => grid.shape[axis] * spacingOf(grid)[axis]);
  const scale = Math.min(width / across, height / down);
  const picture = pictureOf(grid, plane, colourAt);
  context.imageSmoothingEnabled = scale * across < picture.width;
  context.drawImage(picture, (width - scale * across) / 2, (height - scale * down) / 2, scale * across, scale * down);
  Object.assign(context, { font: `${13 * devicePixelRatio}px system-ui`, fillStyle: css(INK), textAlign: "center" });
  const margin = 10 * devicePixelRatio;
  for (const [side, letter] of [...(plane.sides ?? "")].entries())
    context.fillText(letter, side ? width - margin : margin, height / 2);
}

planeChoice.onchange = choosePlane;
slider.oninput = mark.onchange = draw;
new ResizeObserver(draw).observe(canvases[0]);
