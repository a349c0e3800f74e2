import { type Field, type Grid, spacingOf, stridesOf, type TypedArray } from "../grid/grid.js";
import { crop, type Region, shapeOf } from "../grid/region.js";
import { antialias } from "./antialias.js";
import { type Colour, labelColour, SHAPE_COLOUR } from "./colours.js";
import type { Frame } from "./frame.js";
import { type Mesh, surfaceOf } from "./mesh.js";
import { sidesOf } from "./parts.js";
import { extentsOf, Plane } from "./plane.js";
import { shadedView } from "./shading.js";
import { type Drawing, formatNumber, moved, text } from "./svg.js";
import type { Viewpoint } from "./viewpoint.js";
import { World } from "./world.js";

const GAP = 12;
const AXIS_NAMES = ["z", "y", "x"];

/** A shaded view of what a region of a 3D frame holds, `size` pixels wide. */
export function surfaceView(frame: Frame, region: Region, size: number): Drawing {
  const field = "field" in frame ? crop(frame.field, region) : antialias(sidesOf(frame.labels, region, Boolean));
  const surface = surfaceOf(field, new World(field, [0.5, 0.5, 0.5]));
  const colourOf = "field" in frame ? (): Colour => SHAPE_COLOUR : vertexColours(surface, frame.labels, region);
  return shadedView(surface, extentsOf(field).toReversed(), size, colourOf);
}

/** A vertex lies between the centres of a cell of label 0, or a wall, and of the cell whose colour it takes. */
function vertexColours({ vertices }: Mesh, labels: Grid, region: Region): (vertex: number) => Colour {
  const [spacing, strides, lengths] = [spacingOf(labels), stridesOf(labels.shape), shapeOf(region)];
  const labelNear = (vertex: number, nudge: number): TypedArray[number] => {
    let cell = 0;
    for (let axis = 0; axis < 3; axis++) {
      const index = Math.floor(vertices[3 * vertex + 2 - axis] / spacing[axis] + nudge);
      cell += (region.low[axis] + Math.max(0, Math.min(lengths[axis] - 1, index))) * strides[axis];
    }
    return labels.data[cell];
  };
  const colours = new Uint32Array(vertices.length / 3);
  return (vertex) => {
    colours[vertex] ||= labelColour(labelNear(vertex, -0.495) || labelNear(vertex, 0.495));
    return colours[vertex];
  };
}

/** The shaded view above a slice across each axis, `size` pixels wide. */
export function volumePanel(frame: Frame, { region, slices }: Viewpoint, size: number): Drawing {
  const grid = "field" in frame ? frame.field : frame.labels;
  const [depth, height, width] = extentsOf({ shape: shapeOf(region), spacing: grid.spacing });
  const scale = Math.min((size - 2 * GAP) / (2 * width + height), size / 2 / Math.max(depth, height));
  const view = surfaceView(frame, region, size);
  let body = view.body;
  let x = (size - 2 * GAP - scale * (2 * width + height)) / 2;
  const bottom = view.height + GAP + scale * Math.max(depth, height);
  for (const [axis, name] of AXIS_NAMES.entries()) {
    const index = slices[axis];
    const slice = sliceOf(grid, region, axis, index);
    const plane = new Plane(slice, scale);
    const content = "field" in frame ? plane.shape(slice as Field) : plane.labels(slice);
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
  return { width: size, height: bottom + 20, body };
}

function sliceOf(grid: Grid, { low, high }: Region, axis: number, index: number): Grid {
  const { data, shape } = crop(grid, { low: low.with(axis, index), high: high.with(axis, index + 1) });
  return { data, shape: shape.toSpliced(axis, 1), spacing: spacingOf(grid).toSpliced(axis, 1) };
}
