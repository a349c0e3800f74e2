/** One slice of the cells before, beside the same slice after. */
import { type Grid, spacingOf, stridesOf } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { storedAs } from "../../labels/table.js";
import { type Colour, css, INK } from "../../render/colours.js";
import { byId, element, show } from "./dom.js";
import { type Extent, extentsOf } from "./extent.js";
import type { Grey } from "./grey.js";
import type { Input, Layer, Segment, Stage } from "./input.js";
import { type Plane, planesOf } from "./planes.js";

const canvases = ["slice-before", "slice-after"].map((id) => byId<HTMLCanvasElement>(id));
const planeChoice = byId<HTMLSelectElement>("axis");
const [slider, mark, whole, black, white] = ["slice", "mark", "whole", "black", "white"].map((id) => byId(id));

/** The opacity of labels that show what lies under them, and the share of it that is left to those that are not chosen. */
const OPACITY = { onLayers: 0.55, onGrey: 0.12, faded: 0.2 };

interface Shown {
  input: Input;
  planes: Plane[];
  layers: readonly Layer[];
  after: ReadonlyMap<Layer, Stage>;
  chosen?: Segment;
  /** Of the chosen label, or of all, before and after. An organ may fill a hundredth of its scan. */
  extents: Extent[];
}

let shown: Shown | undefined;
let grey: Grey | undefined;

/** Goes to one label and fades the others, or shows all. */
export function showSlices(input: Input, layers: readonly Layer[], after: Shown["after"], chosen?: Segment): void {
  const planes = planesOf(input.box);
  if (input !== shown?.input) planeChoice.replaceChildren(...planes.map(({ name }) => element("option", {}, name)));
  shown = { input, planes, layers, after, chosen, extents: [] };
  widen(shown, new Map(layers.map((layer) => [layer, layer.start])));
  widen(shown, after);
  choosePlane();
}

export function showSlicesAfter(after: Shown["after"]): void {
  if (shown) widen(Object.assign(shown, { after }), after);
  draw();
}

export function showGrey(image: Grey | undefined): void {
  grey = image;
  show("#window", image !== undefined);
  if (image) [black.valueAsNumber, white.valueAsNumber] = image.window;
  draw();
}

function widen(view: Shown, stages: Shown["after"]): void {
  const { layers, chosen, input } = view;
  for (const layer of chosen ? [chosen.layer] : layers) {
    const cells = stages.get(layer)?.cells;
    if (String(cells?.shape) !== String(input.box.shape) || !cells) continue;
    const found = extentsOf(cells, chosen && storedAs(layer.valueOf(chosen), cells.data));
    if (!found) continue;
    view.extents = found.map((own, axis) => {
      const { low, high, middle } = view.extents[axis] ?? own;
      return { low: Math.min(low, own.low), high: Math.max(high, own.high), middle };
    });
  }
}

function choosePlane(): void {
  const normal = shown?.planes[planeChoice.selectedIndex].normal;
  if (shown && normal !== undefined) {
    const length = shown.input.box.shape[normal];
    slider.max = String(length - 1);
    slider.valueAsNumber = shown.extents[normal]?.middle ?? length >> 1;
  }
  draw();
}

/** A slice on a canvas. Places are in the input's cells, with 0 at the edge of the first. */
class Canvas {
  private readonly context: CanvasRenderingContext2D;
  /** For the directions across and down: the pixel of the place 0, and the pixels of a cell. */
  private readonly axes: { axis: number; start: number; step: number }[];
  private readonly area: [number, number, number, number];

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly box: Grid,
    private readonly plane: Plane,
    private readonly ranges: readonly Pick<Extent, "low" | "high">[],
  ) {
    const sides = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    [canvas.width, canvas.height] = sides;
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
    const directions = [plane.across, plane.down];
    const lengths = directions.map(({ axis }) => (ranges[axis].high - ranges[axis].low) * spacingOf(box)[axis]);
    const scale = Math.min(sides[0] / lengths[0], sides[1] / lengths[1]);
    this.axes = directions.map(({ axis, isReversed }, k) => {
      const step = (isReversed ? -scale : scale) * spacingOf(box)[axis];
      return { axis, step, start: sides[k] / 2 - (step * (ranges[axis].low + ranges[axis].high)) / 2 };
    });
    const [width, height] = lengths.map((length) => Math.round(scale * length));
    this.area = [(sides[0] - width) >> 1, (sides[1] - height) >> 1, width, height];
  }

  /** With a value for each pixel, as the image may have finer cells than the labels. */
  paintGrey(image: Grey): void {
    const [left, top, width, height] = this.area;
    if (width === 0 || height === 0) return;
    const [across, down] = this.axes;
    const pixels = new ImageData(width, height);
    const place = this.box.shape.map(() => slider.valueAsNumber);
    const [low, range] = [black.valueAsNumber, white.valueAsNumber - black.valueAsNumber];
    for (let y = 0, at = 0; y < height; y++) {
      place[down.axis] = (top + y + 0.5 - down.start) / down.step - 0.5;
      for (let x = 0; x < width; x++, at += 4) {
        place[across.axis] = (left + x + 0.5 - across.start) / across.step - 0.5;
        pixels.data.fill((255 * (image.valueAt(place) - low)) / range, at, at + 3)[at + 3] = 255;
      }
    }
    this.context.putImageData(pixels, left, top);
  }

  /** Fills the cells, and may draw the edges of each label. The grid may have other cells than the input, in the same box. */
  paintCells(
    { data, shape }: Grid,
    inkAt: (cell: number) => [Colour | undefined, opacity: number],
    opacity: number,
  ): void {
    const { context, ranges, box, plane } = this;
    const strides = stridesOf(shape);
    const finer = shape.map((length, axis) => length / box.shape[axis]);
    const [across, down] = this.axes.map(({ axis, start, step }) => {
      const [low, high] = [Math.floor(ranges[axis].low * finer[axis]), Math.ceil(ranges[axis].high * finer[axis])];
      return { low, count: high - low, stride: strides[axis], step: step / finer[axis], start };
    });
    const { normal } = plane;
    const slice = normal === undefined ? 0 : Math.floor((slider.valueAsNumber + 0.5) * finer[normal]) * strides[normal];
    const first = slice + across.low * across.stride + down.low * down.stride;
    const image = new ImageData(across.count, down.count);
    const pixels = new DataView(image.data.buffer);
    const edges = new Map<Colour, Path2D>();
    const pixel = Math.min(Math.abs(across.step), Math.abs(down.step));
    // An edge lies within its cell, so that two labels that touch both keep theirs.
    const [wide, high] = [across, down].map(({ step }) => Math.min(1, (1.75 * devicePixelRatio) / Math.abs(step)));
    for (let y = 0; y < down.count; y++) {
      for (let x = 0; x < across.count; x++) {
        const cell = first + x * across.stride + y * down.stride;
        const [colour, strength] = inkAt(cell);
        if (colour === undefined) continue;
        pixels.setUint32(4 * (y * across.count + x), (colour << 8) | Math.round(255 * strength * opacity));
        if (opacity === 1 || strength < 1) continue;
        const path = edges.get(colour) ?? new Path2D();
        edges.set(colour, path);
        if (x > 0 && data[cell - across.stride] !== data[cell]) path.rect(x, y, wide, 1);
        if (x + 1 < across.count && data[cell + across.stride] !== data[cell]) path.rect(x + 1 - wide, y, wide, 1);
        if (y > 0 && data[cell - down.stride] !== data[cell]) path.rect(x, y, 1, high);
        if (y + 1 < down.count && data[cell + down.stride] !== data[cell]) path.rect(x, y + 1 - high, 1, high);
      }
    }
    const picture = element("canvas", { width: image.width, height: image.height });
    picture.getContext("2d")?.putImageData(image, 0, 0);
    context.setTransform(
      across.step,
      0,
      0,
      down.step,
      across.start + across.low * across.step,
      down.start + down.low * down.step,
    );
    context.imageSmoothingEnabled = pixel < 1;
    context.drawImage(picture, 0, 0);
    for (const [colour, path] of edges) Object.assign(context, { fillStyle: css(colour) }).fill(path);
    context.resetTransform();
  }

  paintSides(): void {
    const { context, canvas, plane } = this;
    Object.assign(context, { font: `${13 * devicePixelRatio}px system-ui`, textAlign: "center", lineWidth: 3 });
    Object.assign(context, { fillStyle: css(INK), strokeStyle: "white" });
    const margin = 10 * devicePixelRatio;
    for (const [side, letter] of [...(plane.sides ?? "")].entries()) {
      context.strokeText(letter, side ? canvas.width - margin : margin, canvas.height / 2);
      context.fillText(letter, side ? canvas.width - margin : margin, canvas.height / 2);
    }
  }
}

function draw(): void {
  if (!shown) return;
  const { input, planes, layers, after, chosen, extents } = shown;
  const ranges = whole.checked || extents.length === 0 ? input.box.shape.map((high) => ({ low: 0, high })) : extents;
  const opacity = grey ? OPACITY.onGrey : layers.length > 1 ? OPACITY.onLayers : 1;
  byId("slice-number").textContent = `${slider.valueAsNumber + 1} of ${Number(slider.max) + 1}`;
  for (const [isAfter, target] of canvases.entries()) {
    const canvas = new Canvas(target, input.box, planes[planeChoice.selectedIndex], ranges);
    if (grey) canvas.paintGrey(grey);
    for (const layer of layers) {
      const [before, cells] = [layer.start.cells.data, (isAfter ? after.get(layer) : layer.start)?.cells];
      if (!cells) continue;
      const { data } = cells;
      const own = chosen?.layer === layer ? storedAs(layer.valueOf(chosen), data) : undefined;
      const isChosen = (value: Label): boolean => !chosen || value === own;
      canvas.paintCells(
        cells,
        (cell) => [layer.colourOf(data[cell]), isChosen(data[cell]) ? 1 : OPACITY.faded],
        opacity,
      );
      if (!isAfter || !mark.checked || data.length !== before.length) continue;
      const hasChanged = (cell: number): boolean =>
        String(data[cell]) !== String(before[cell]) && (isChosen(data[cell]) || isChosen(storedAs(before[cell], data)));
      canvas.paintCells(cells, (cell) => [hasChanged(cell) ? (grey ? 0xffe14d : INK) : undefined, 1], 1);
    }
    canvas.paintSides();
  }
}

planeChoice.onchange = choosePlane;
slider.oninput = mark.onchange = whole.onchange = black.oninput = white.oninput = draw;
new ResizeObserver(draw).observe(canvases[0]);
