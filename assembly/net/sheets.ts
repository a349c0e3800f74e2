// How a face of a net is cut into triangles that cannot cross. src/surface/net/triangles.ts has the argument.
import { Floats, Integers, lasting } from "../pointer";
import { larger } from "../simd";
import {
  add,
  all,
  cross,
  div,
  dot,
  floorOfQuad,
  mul,
  Quads,
  spatialPart,
  sub,
  transposeQuads,
  unit,
  within,
} from "./quads";
import { CAP, NetFace, NetVertex, pointOfLabel, Records, recordsOf, Vertices } from "./records";

/** A polygon is cut into a fan from its first corner or its second, or about a point on its line. */
export enum Cut {
  FromFirst,
  FromSecond,
  AboutLine,
}

const LINE_INSET: f32 = 0.05;
const SAG_WEIGHT: f32 = 20;

@unmanaged
class FaceTables {
  spacing: v128;
  vertices: Vertices;
  faces: Records<NetFace>;
  corners: Integers;
  anchors: Quads;
  points: Quads;
  normals: Quads;
  clearance: f32;

  /** `frame` starts with the spacing and the clearance. */
  use(
    vertices: Integers,
    faces: Integers,
    corners: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    frame: Floats,
  ): void {
    this.vertices = recordsOf<NetVertex>(vertices);
    this.faces = recordsOf<NetFace>(faces);
    this.corners = corners;
    this.anchors = changetype<Quads>(anchors);
    this.points = changetype<Quads>(points);
    this.normals = changetype<Quads>(normals);
    this.spacing = spatialPart(frame.load(0));
    this.clearance = frame[3];
  }
}

export const net = changetype<FaceTables>(lasting<u8>(offsetof<FaceTables>()));

/** A face as the label below it has it, and the one above. Where they are the same, or one is no label, there is one sheet. */
@unmanaged
class Sheets {
  face: NetFace;
  count: i32;
  sheets: i32;

  @inline
  ids(sheet: i32): Integers {
    return changetype<Integers>(this).plus(4 + 8 * sheet);
  }

  read(index: i32): void {
    const face = net.faces[index];
    const count = net.faces[index + 1].start - face.start;
    const vertices = net.vertices;
    const high = face.high;
    const label = face.low > 0 ? face.low : high;
    let differ = 0;
    for (let k = 0; k < count; k++) {
      const site = net.corners[face.start + k];
      const below = inline.always(pointOfLabel(vertices, site, label));
      const above = high > 0 ? inline.always(pointOfLabel(vertices, site, high)) : below;
      this.ids(0)[k] = below;
      this.ids(1)[k] = above;
      differ |= i32(below !== above);
    }
    this.face = face;
    this.count = count;
    this.sheets = 1 + differ;
  }

  /** The centre of the cell below the face. */
  get origin(): v128 {
    return spatialPart(floorOfQuad(net.anchors[this.ids(0)[0]]));
  }

  simplices(cut: Cut): i32 {
    return cut === Cut.AboutLine ? this.count : max(1, this.count - 2);
  }

  /** The place in `ids` of a simplex's corner. `count` stands for the point on the line. */
  @inline
  corner(cut: Cut, simplex: i32, k: i32): i32 {
    if (k === 0) return cut === Cut.AboutLine ? this.count : cut;
    const place = simplex + k + (cut === Cut.AboutLine ? -1 : cut);
    return place === this.count ? 0 : place;
  }

  isShared(cut: Cut, simplex: i32): bool {
    if (this.sheets === 1 || cut === Cut.AboutLine) return this.sheets === 1;
    for (let k = 0; k < min(this.count, 3); k++) {
      if (this.ids(0)[this.corner(cut, simplex, k)] !== this.ids(1)[this.corner(cut, simplex, k)]) return false;
    }
    return true;
  }
}

/** The face at hand, and for each of its sheets the point on its line. */
export const face = changetype<Sheets>(lasting<i32>(20));
export const onLine = lasting<v128>(2);
const spare = lasting<v128>(4);

function ahead(a: v128): v128 {
  return sub(f32x4.shuffle(a, a, 1, 2, 3, 0), a);
}

function behind(a: v128): v128 {
  return sub(f32x4.shuffle(a, a, 3, 0, 1, 2), a);
}

function turnOf(a: v128, b: v128): v128 {
  return sub(mul(ahead(a), behind(b)), mul(ahead(b), behind(a)));
}

/** A bit for each corner of a quadrilateral whose triangle with its two neighbours parts the ends of the line. */
function partingCorners(ids: Integers, origin: v128, axis: i32): i32 {
  for (let k = 0; k < 4; k++) spare[k] = sub(net.points[ids[k]], origin);
  transposeQuads(spare, spare);
  const w = spare[axis];
  const u = spare[(axis + 1) % 3];
  const v = spare[(axis + 2) % 3];
  const both = turnOf(u, v);
  const below = add(add(mul(both, w), mul(turnOf(v, w), u)), mul(turnOf(w, u), v));
  const least = all(4 * net.clearance);
  return i32x4.bitmask(v128.and(f32x4.gt(below, least), f32x4.gt(sub(both, below), least)));
}

function chord(ids: Integers, from: i32, to: i32): v128 {
  return mul(sub(net.points[ids[to]], net.points[ids[from]]), net.spacing);
}

/** Whether a quadrilateral is better cut from its first corner: along a ridge or the shorter way, or else as Delaunay's. */
export function prefersFirst(ids: Integers): bool {
  let isInWall = true;
  for (let k = 0; k < 4; k++) {
    const vertex = net.vertices[ids[k]];
    if (vertex.links <= 0) isInWall = false;
    spare[k] = vertex.owner === net.vertices[ids[0]].owner ? net.normals[ids[k]] : f32x4.neg(net.normals[ids[k]]);
  }
  if (!isInWall) {
    const across = sub(unit(chord(ids, 0, 1)), unit(chord(ids, 2, 3)));
    return dot(across, sub(unit(chord(ids, 1, 2)), unit(chord(ids, 3, 0)))) <= 0;
  }
  const one = inline.always(chord(ids, 0, 2));
  const other = inline.always(chord(ids, 1, 3));
  const first = dot(one, one);
  const second = dot(other, other);
  const sag = abs(dot(sub(spare[2], spare[0]), one)) - abs(dot(sub(spare[3], spare[1]), other));
  return SAG_WEIGHT * sag * sqrt(first + second) + first <= second;
}

/** Of the cuts that keep the face at hand within its envelope, the better one. */
export function cutOfFace(): Cut {
  if (face.count === 2 || face.face.axis === CAP) return Cut.FromFirst;
  if (face.count > 4) return Cut.AboutLine;
  let parting = 15;
  for (let sheet = 0; sheet < face.sheets; sheet++)
    parting &= partingCorners(face.ids(sheet), face.origin, face.face.axis);
  const first = (parting & 10) === 10;
  const second = (parting & 5) === 5;
  if (first && second) return prefersFirst(face.ids(0)) ? Cut.FromFirst : Cut.FromSecond;
  return first ? Cut.FromFirst : second ? Cut.FromSecond : Cut.AboutLine;
}

/** Fills `onLine`: for each sheet, where its mean plane meets the line. */
export function placeOnLine(): void {
  const axis = face.face.axis;
  const u = (axis + 1) % 3;
  const v = (axis + 2) % 3;
  const areas = changetype<Floats>(spare);
  const middle = areas.plus(4);
  const heights = areas.plus(8);
  for (let sheet = 0; sheet < face.sheets; sheet++) {
    const first = net.points[face.ids(sheet)[0]];
    let sum = all(0);
    let area = all(0);
    for (let k = 1, edge = all(0); k < face.count; k++) {
      const next = sub(net.points[face.ids(sheet)[k]], first);
      area = add(area, cross(edge, next));
      sum = add(sum, next);
      edge = next;
    }
    areas.store(0, area);
    middle.store(0, add(sub(first, face.origin), div(sum, all(f32(face.count)))));
    const height = middle[axis] + (areas[u] * middle[u] + areas[v] * middle[v]) / larger(areas[axis], 1e-3);
    heights[sheet] = within(height, LINE_INSET, 1 - LINE_INSET);
  }
  if (face.sheets === 2 && heights[1] - heights[0] < LINE_INSET) {
    heights[0] = within((heights[0] + heights[1] - LINE_INSET) / 2, LINE_INSET, 1 - 2 * LINE_INSET);
    heights[1] = heights[0] + LINE_INSET;
  }
  for (let sheet = 0; sheet < face.sheets; sheet++) {
    const point = changetype<Floats>(onLine.plus(sheet));
    point.store(0, face.origin);
    point[axis] = point[axis] + heights[sheet];
  }
}
