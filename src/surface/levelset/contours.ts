import { checkField } from "../../core/check.js";
import type { FieldInput } from "../../core/grid.js";
import { negativeCells } from "../../core/mask.js";
import { labelComponents } from "../../labels/components.js";
import { checkAxes, crossingShare, World } from "../world.js";

/** Points `[x, y]`, of which the last repeats the first. */
export type Ring = number[][];

/** A GeoJSON geometry: for each body its outline, anticlockwise when y points up, then its holes, clockwise. */
export interface Contours {
  type: "MultiPolygon";
  coordinates: Ring[][];
}

/** The four ways to face, each a quarter turn from x towards y. */
const DX = [1, 0, -1, 0];
const DY = [0, 1, 0, -1];

/**
 * The boundary of a 2D shape, closed along the walls that it touches. Coordinates are physical, and those of the
 * world if the grid has an orientation.
 */
export function contours(field: FieldInput): Contours {
  checkField(field);
  checkAxes(field, [2], "contours");
  return { type: "MultiPolygon", coordinates: polygonsOf(field, new World(field)) };
}

export function polygonsOf(field: FieldInput, world: World): Ring[][] {
  const [height, width] = field.shape;
  const inside = negativeCells(field.data);
  const { labels, count } = labelComponents(inside, field.shape);
  const polygons = Array.from({ length: count }, (): Ring[] => []);
  const traced = new Uint8Array(inside.length);
  // Every ring has a cell of its body on its right somewhere, and a body's first cell lies on its outline.
  for (let y = 0, cell = 0; y < height; y++) {
    for (let x = 0; x < width; x++, cell++) {
      if (!inside[cell] || traced[cell] || (x > 0 && inside[cell - 1])) continue;
      const ring = traceRing(field, x, y, traced, world);
      polygons[labels[cell] - 1].push(world.mirrors ? ring.reverse() : ring);
    }
  }
  return polygons;
}

/** Walks round the cell faces between inside and outside, from the left face of a cell. It marks the left faces. */
function traceRing(
  { data, shape }: FieldInput,
  startX: number,
  startY: number,
  traced: Uint8Array,
  world: World,
): Ring {
  const [height, width] = shape;
  const at = (x: number, y: number): number | undefined =>
    x >= 0 && x < width && y >= 0 && y < height ? data[y * width + x] : undefined;
  const isInside = (x: number, y: number): boolean => (at(x, y) ?? 0) < 0;
  const ring: Ring = [];
  const left = 2;
  let [x, y, facing] = [startX, startY, left];
  do {
    if (facing === left) traced[y * width + x] = 1;
    const share = crossingShare(data[y * width + x], at(x + DX[facing], y + DY[facing]));
    const [px, py] = [x + share * DX[facing], y + share * DY[facing]];
    const point = [world.coordinate(0, px, py), world.coordinate(1, px, py)];
    ring.push(world.dimensions === 3 ? [...point, world.coordinate(2, px, py)] : point);
    // Cells that only share a corner are not joined, so the walk turns round a cell whenever it can.
    const ahead = (facing + 1) % 4;
    if (!isInside(x + DX[ahead], y + DY[ahead])) {
      facing = ahead;
      continue;
    }
    x += DX[ahead];
    y += DY[ahead];
    if (isInside(x + DX[facing], y + DY[facing])) {
      x += DX[facing];
      y += DY[facing];
      facing = (facing + 3) % 4;
    }
  } while (x !== startX || y !== startY || facing !== left);
  ring.push([...ring[0]]);
  return ring;
}
