// The mesh of the faces that bound some regions of a net.
import { Floats, Integers, lasting, Pointer } from "../pointer";
import { NetLayout } from "./records";
import { Cut, cutOfFace, face, net, onLine, placeOnLine } from "./sheets";

const fans = lasting<i32>(2);

/** Whether the mesh has a simplex of one sheet. */
function hasSimplex(isShared: bool, sheet: i32, low: i32, high: i32): bool {
  return isShared ? sheet === 0 && low !== high : (sheet === 0 ? low : high) >= 0;
}

/** The sheets of the face at hand that have a point on its line, as bits. */
function fannedSheets(cut: Cut, low: i32, high: i32): i32 {
  if (cut !== Cut.AboutLine) return 0;
  return face.sheets === 1 ? i32(low >= 0 || high >= 0) : i32(low >= 0) + 2 * i32(high >= 0);
}

/** `numbers` gets for each vertex the number of those before it that the mesh has. One thread needs no batches. */
export function cutFaces(
  layoutBlock: Integers,
  vertices: Integers,
  faces: Integers,
  corners: Integers,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  frame: Floats,
  regions: Integers,
  cuts: Integers,
  numbers: Integers,
  _batches: Integers,
): f64 {
  const layout = changetype<NetLayout>(layoutBlock);
  net.use(vertices, faces, corners, anchors, points, normals, frame);
  layout.simplices = layout.points = 0;
  for (let at = 0; at < layout.faces; at++) {
    face.read(at);
    const cut = cutOfFace();
    const low = regions[face.face.low];
    const high = regions[face.face.high];
    cuts[at] = cut;
    layout.points += popcnt(fannedSheets(cut, low, high));
    for (let sheet = 0; sheet < 2; sheet++) {
      for (let simplex = 0; sheet < face.sheets && simplex < face.simplices(cut); simplex++) {
        layout.simplices += i32(hasSimplex(face.isShared(cut, simplex), sheet, low, high));
      }
      if ((sheet === 0 ? low : high) >= 0) for (let k = 0; k < face.count; k++) numbers[face.ids(sheet)[k] + 1] = 1;
    }
  }
  for (let vertex = 0; vertex < layout.vertices; vertex++) numbers[vertex + 1] = numbers[vertex + 1] + numbers[vertex];
  layout.points += numbers[layout.vertices];
  return 0;
}

/** `world` has the point of the cell (0, 0, 0) and the steps along x, y and z. */
function storeInWorld(world: Pointer<f64>, point: v128, to: Floats): void {
  const x = f64(f32x4.extract_lane(point, 0));
  const y = f64(f32x4.extract_lane(point, 1));
  const z = f64(f32x4.extract_lane(point, 2));
  for (let k = 0; k < 3; k++) to[k] = f32(world[k] + world[3 + k] * x + world[6 + k] * y + world[9 + k] * z);
}

export function listSimplices(
  layoutBlock: Integers,
  vertices: Integers,
  faces: Integers,
  corners: Integers,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  frame: Floats,
  regions: Integers,
  cuts: Integers,
  numbers: Integers,
  _batches: Integers,
  mirrors: f64,
  placed: Floats,
  simplices: Integers,
  sides: Integers,
): f64 {
  const layout = changetype<NetLayout>(layoutBlock);
  const axes = layout.axes;
  const world = changetype<Pointer<f64>>(frame.plus(4));
  net.use(vertices, faces, corners, anchors, points, normals, frame);
  for (let vertex = 0; vertex < layout.vertices; vertex++) {
    if (numbers[vertex] < numbers[vertex + 1])
      storeInWorld(world, net.points[vertex], placed.plus(3 * numbers[vertex]));
  }
  for (let at = 0, next = 0, fan = numbers[layout.vertices]; at < layout.faces; at++) {
    face.read(at);
    const cut = cuts[at];
    const low = regions[face.face.low];
    const high = regions[face.face.high];
    const fanned = fannedSheets(cut, low, high);
    if (fanned !== 0) placeOnLine();
    for (let sheet = 0; sheet < 2; sheet++) {
      if (((fanned >> sheet) & 1) === 0) continue;
      fans[sheet] = fan;
      storeInWorld(world, onLine[sheet], placed.plus(3 * fan++));
    }
    for (let simplex = 0; simplex < face.simplices(cut); simplex++) {
      const isShared = face.isShared(cut, simplex);
      for (let sheet = 0; sheet < face.sheets; sheet++) {
        if (!hasSimplex(isShared, sheet, low, high)) continue;
        const below = isShared || sheet === 0 ? low : -1;
        const above = isShared || sheet === 1 ? high : -1;
        const isReversed = below < above !== (mirrors !== 0);
        for (let k = 0; k < axes; k++) {
          const place = face.corner(cut, simplex, isReversed ? axes - 1 - k : k);
          simplices[axes * next + k] = place === face.count ? fans[sheet] : numbers[face.ids(sheet)[place]];
        }
        sides[2 * next] = max(below, above);
        sides[2 * next++ + 1] = min(below, above);
      }
    }
  }
  return 0;
}
