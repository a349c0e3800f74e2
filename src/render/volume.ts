import { type Field, type Grid, spacingOf, stridesOf } from "../core/grid.js";
import { finish } from "../core/plan.js";
import { crop, type Region, shapeOf } from "../core/region.js";
import { planSurfaces } from "../segmentation/plan-surfaces.js";
import { type Mesh, surfaceOf } from "../surface/levelset/mesh.js";
import { World } from "../surface/world.js";
import { type Colour, SHAPE_COLOUR } from "./colours.js";
import type { Frame } from "./frame.js";
import { LabelStyle } from "./label-style.js";
import { extentsOf, Plane } from "./plane.js";
import { withScaleBar } from "./scale-bar.js";
import { shadedView } from "./shading.js";
import { type Drawing, formatNumber, moved, text } from "./svg.js";
import type { Viewpoint } from "./viewpoint.js";

const GAP = 12;
const AXIS_NAMES = ["z", "y", "x"];

/** A shaded view of what a region of a 3D frame holds, `size` pixels wide. */
export function surfaceView(frame: Frame, region: Region, size: number, style = new LabelStyle()): Drawing {
  const grid = crop("field" in frame ? frame.field : frame.labels, region);
  const extents = extentsOf(grid).toReversed();
  // The view's box starts at the walls, half a cell before the first centre.
  const origin = spacingOf(grid)
    .map((step) => step / 2)
    .reverse();
  const placed = {
    ...grid,
    orientation: { origin, directions: origin.map((_, axis) => origin.map((_, k) => Number(k === axis))) },
  };
  if ("field" in frame)
    return shadedView(surfaceOf(placed as Field, new World(placed)), extents, size, () => SHAPE_COLOUR);
  // Only the outside of all labels together can be seen.
  const [surface = { vertices: new Float32Array(), triangles: new Uint32Array() }] = finish(
    planSurfaces(style.shown(placed), {}),
  ).values();
  return shadedView(surface, extents, size, vertexColours(surface, grid, style));
}

/** A vertex takes the colour of the nearest of the eight cells around it that is not of the background. */
function vertexColours(
  { vertices }: Mesh,
  { data, shape, spacing = [1, 1, 1] }: Grid,
  style: LabelStyle,
): (vertex: number) => Colour {
  const strides = stridesOf(shape);
  const colours = new Uint32Array(vertices.length / 3);
  return (vertex) => {
    for (let corner = 0, least = Infinity, isKnown = colours[vertex] > 0; corner < 8 && !isKnown; corner++) {
      let [cell, square] = [0, 0];
      for (let axis = 0; axis < 3; axis++) {
        const place = vertices[3 * vertex + 2 - axis] / spacing[axis] - 0.5;
        const index = Math.max(0, Math.min(shape[axis] - 1, Math.floor(place) + ((corner >> axis) & 1)));
        cell += index * strides[axis];
        square += (index - place) ** 2;
      }
      if (square < least && !style.isBackground(data[cell]))
        [least, colours[vertex]] = [square, style.colourOf(data[cell])];
    }
    return colours[vertex];
  };
}

/** The shaded view above a slice across each axis, `size` pixels wide. The scale bar is that of the slices. */
export function volumePanel(
  frame: Frame,
  { region, slices }: Viewpoint,
  size: number,
  style: LabelStyle,
  box: Pick<Grid, "metadata">,
): Drawing {
  const grid = "field" in frame ? frame.field : frame.labels;
  const [depth, height, width] = extentsOf({ shape: shapeOf(region), spacing: grid.spacing });
  const scale = Math.min((size - 2 * GAP) / (2 * width + height), size / 2 / Math.max(depth, height));
  const view = surfaceView(frame, region, size, style);
  let body = view.body;
  let x = (size - 2 * GAP - scale * (2 * width + height)) / 2;
  const bottom = view.height + GAP + scale * Math.max(depth, height);
  for (const [axis, name] of AXIS_NAMES.entries()) {
    const index = slices[axis];
    const slice = sliceOf(grid, region, axis, index);
    const plane = new Plane(slice, scale);
    const content = "field" in frame ? plane.shape(slice as Field) : plane.labels(slice, style.colourOf, style.inkOf);
    // Upright slices have z upward, as the view has.
    const flipped = axis === 0 ? content : `<g transform="matrix(1 0 0 -1 0 ${plane.height})">${content}</g>`;
    body += moved(x, bottom - plane.height, plane.framed(flipped).body);
    body += text(
      x + plane.width / 2,
      bottom + 16,
      `${name} = ${formatNumber(index * spacingOf(grid)[axis])}`,
      "middle",
    );
    x += plane.width + GAP;
  }
  return withScaleBar({ width: size, height: bottom + 20, body }, scale, box);
}

function sliceOf(grid: Grid, { low, high }: Region, axis: number, index: number): Grid {
  const { data, shape } = crop(grid, { low: low.with(axis, index), high: high.with(axis, index + 1) });
  return { data, shape: shape.toSpliced(axis, 1), spacing: spacingOf(grid).toSpliced(axis, 1) };
}
