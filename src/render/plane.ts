import { type FieldInput, type Grid, spacingOf } from "../core/grid.js";
import type { Label } from "../core/region.js";
import { polygonsOf } from "../surface/levelset/contours.js";
import { World } from "../surface/world.js";
import { blend, type Colour, css, INK, inkEdges, labelColour, PAPER, SHAPE_COLOUR } from "./colours.js";
import { type Drawing, formatNumber, image, moved, outline, px, text, ticks } from "./svg.js";

/** Bitmaps have this many samples to a pixel along each axis, which smooths their edges. */
export const OVERSAMPLING = 2;

/** Draws 2D grids at their true aspect, with y downward as image viewers do. */
export class Plane {
  readonly width: number;
  readonly height: number;

  /** `scale` is in pixels to a unit of length. */
  constructor(
    private readonly box: Pick<Grid, "shape" | "spacing">,
    readonly scale: number,
  ) {
    [this.height, this.width] = extentsOf(box).map((extent) => Math.max(1, extent * scale));
  }

  static fitted(box: Pick<Grid, "shape" | "spacing">, pixels: number): Plane {
    return new Plane(box, pixels / Math.max(...extentsOf(box)));
  }

  /** The boundary of a shape as the data of an SVG path, less the points that no one could tell apart. */
  path(field: FieldInput): string {
    const spacing = [this.height / field.shape[0], this.width / field.shape[1]];
    const world = new World({ shape: field.shape, spacing }, [0.5, 0.5]);
    let path = "";
    for (const ring of polygonsOf(field, world).flat()) {
      let [lastX, lastY] = ring[0];
      let points = "";
      for (const [x, y] of ring.slice(1, -1)) {
        if (Math.abs(x - lastX) + Math.abs(y - lastY) < 1) continue;
        points += ` ${px(x)} ${px(y)}`;
        [lastX, lastY] = [x, y];
      }
      if (points) path += `M${px(ring[0][0])} ${px(ring[0][1])}${points}Z`;
    }
    return path;
  }

  shape(field: FieldInput): string {
    return stroked(this.path(field), INK, blend(SHAPE_COLOUR, PAPER, 0.4));
  }

  /** Each label in its colour, with a line where two meet. */
  labels(
    { data, shape }: Grid,
    colourOf: (label: Label) => Colour = labelColour,
    inkOf = (_: Label, __: Label): Colour => INK,
  ): string {
    const [rows, columns] = [this.height, this.width].map((pixels) => Math.ceil(pixels * OVERSAMPLING));
    const cellsOf = (samples: number, cells: number): Int32Array =>
      Int32Array.from({ length: samples }, (_, k) => ((k + 0.5) * cells) / samples);
    const [ys, xs] = [cellsOf(rows, shape[0]), cellsOf(columns, shape[1])];
    const [pixels, cells] = [new Uint32Array(rows * columns), new Uint32Array(rows * columns)];
    let label = data[0];
    let colour = colourOf(label);
    for (let row = 0, pixel = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const cell = ys[row] * shape[1] + xs[column];
        if (data[cell] !== label) {
          label = data[cell];
          colour = colourOf(label);
        }
        cells[pixel] = cell;
        pixels[pixel++] = colour;
      }
    }
    const inkBetween = (one: number, other: number): Colour | undefined =>
      data[cells[one]] === data[cells[other]] ? undefined : inkOf(data[cells[one]], data[cells[other]]);
    return image(inkEdges(pixels, columns, inkBetween), columns, this.width, this.height);
  }

  framed(body: string): Drawing {
    return { width: this.width, height: this.height, body: body + outline(this.width, this.height) };
  }

  /** Framed, with the lengths marked below and to the left. */
  withAxes(body: string): Drawing {
    const [dy, dx] = spacingOf(this.box);
    const marks = (pixels: number, step: number, mark: (at: number, name: string) => string): string =>
      ticks(0, pixels / this.scale - step / 2, pixels / 110)
        .map((length) => mark((length + step / 2) * this.scale, formatNumber(length)))
        .join("");
    const tick = (path: string): string => `<path d="${path}" stroke="#9aa3af"/>`;
    const below = marks(this.width, dx, (x, name) => tick(`M${px(x)} 0v4`) + text(x, 18, name, "middle"));
    const beside = marks(this.height, dy, (y, name) => tick(`M0 ${px(y)}h-4`) + text(-7, y + 4, name, "end"));
    const margin = 42;
    const all = this.framed(body).body + moved(0, this.height, below) + beside;
    return { width: this.width + margin, height: this.height + 22, body: moved(margin, 0, all) };
  }
}

export function extentsOf(box: Pick<Grid, "shape" | "spacing">): number[] {
  return spacingOf(box).map((step, axis) => step * box.shape[axis]);
}

export function stroked(path: string, colour: Colour, fill?: Colour): string {
  const paint = `fill="${fill === undefined ? "none" : css(fill)}" stroke="${css(colour)}"`;
  return path && `<path d="${path}" ${paint} stroke-width="1.4" stroke-linejoin="round"/>\n`;
}
