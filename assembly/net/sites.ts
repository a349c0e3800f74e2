// The vertices of a net's sites, and the links between them.
import { Floats, Integers, lasting } from "../pointer";
import {
  cappedCorners,
  cellsOfSite,
  cornersOf,
  cutCorners,
  endSlot,
  firstSlot,
  hasFace,
  labelsAt,
  ringLength,
  ringSide,
  sideCorners,
} from "./corners";
import { addFaces, countCorners, listCrowd, NetTables, siteBeyond } from "./faces";
import { within } from "./quads";
import {
  Cube,
  CubeRow,
  crowdAt,
  NetFace,
  NetLayout,
  NetVertex,
  OUTSIDE,
  recordsOf,
  vertexOfLabel,
  WELDED,
} from "./records";

const OPENING: f32 = 0.2;
const OPEN_ROOM: f32 = 0.4;
const LEAN: f32 = 0.35;
const NO_BLOCK = changetype<Integers>(0);

const net = changetype<NetTables>(lasting<u8>(offsetof<NetTables>()));
const labels = lasting<i32>(8);
const spare = lasting<i32>(8);

function useTables(layout: Integers, cases: Integers, cubes: Integers, vertices: Integers): NetLayout {
  net.layout = changetype<NetLayout>(layout);
  net.cases = cases;
  net.cubes = recordsOf<Cube>(cubes);
  net.vertices = recordsOf<NetVertex>(vertices);
  return net.layout;
}

/** x, y, z and the room to move. */
function placeAnchor(layout: NetLayout, cube: Cube, row: i32, slot: i32, anchor: Floats): void {
  const place = i32x4(cube.x, row % (layout.height + 1), row / (layout.height + 1), 0);
  anchor.store(0, f32x4.add(f32x4.convert_i32x4_s(place), f32x4.splat(0.5)));
  if (cube.core === 0) return;
  const side = slot >> 1;
  const cut = cutCorners(cube.cells, side);
  const corner = cut === 0 ? 0 : ctz(slot & 1 ? cut & (cut - 1) : cut);
  for (let axis = 0; axis < layout.axes; axis++) {
    const lean: f32 = cut === 0 ? 0 : (corner >> axis) & 1 ? LEAN : -LEAN;
    const moved = anchor[axis] + OPENING * (axis !== side >> 1 ? lean : side & 1 ? 1 : -1);
    anchor[axis] = within(moved, 0.5, f32(changetype<Integers>(layout)[axis]) + 0.5);
  }
  anchor[3] = OPEN_ROOM;
}

/** Adds what a cube holds to the counts, and makes its vertices if there is room for them. */
function addSites(
  hasGaps: Integers,
  cube: Cube,
  row: i32,
  counts: CubeRow,
  anchors: Floats,
  junctions: Integers,
): void {
  const axes = net.layout.axes;
  cube.vertex = counts.vertices;
  cube.face = counts.faces;
  for (let slot = firstSlot(cube, axes); slot < endSlot(cube, axes); slot++) {
    const cells = cellsOfSite(cube, axes, slot, spare);
    const count = inline.always(labelsAt(cells, labels));
    const isOnBox = cornersOf(cells, OUTSIDE) !== 0;
    const regions = count + i32(cornersOf(cells, 0) !== 0);
    if (regions + i32(isOnBox) < 2) continue;
    const isApart = ((cube.split >> slot) & 1) !== 0;
    const isJunction = isOnBox || (regions > 2 && !isApart);
    const isShared = count === 2 && !isApart && !isJunction;
    const swaps = i32(isShared && labels[0] < labels[1]);
    const copies = isApart || (isShared && hasGaps[labels[0]] !== 0 && hasGaps[labels[1]] !== 0) ? count : 1;
    const moves = i32(isJunction && regions > 1);
    for (let k = 0, site = counts.vertices; k < copies; k++) {
      const index = counts.vertices++;
      counts.junctions += moves;
      if (changetype<Integers>(net.vertices) === NO_BLOCK) continue;
      const vertex = net.vertices[index];
      vertex.site = site;
      vertex.owner = labels[k ^ swaps];
      vertex.front = isShared ? labels[(1 - k) ^ swaps] : count > 1 && !isApart ? WELDED : 0;
      vertex.links = i16(isJunction ? -moves : ringLength(net.cases[cornersOf(cells, vertex.owner)]));
      vertex.slot = i16(slot);
      placeAnchor(net.layout, cube, row, slot, anchors.plus(4 * index));
      if (moves) junctions[counts.junctions - 1] = index;
    }
  }
  for (let axis = 0; axis < axes; axis++) counts.faces += i32(hasFace(cube.cells[0], cube.cells[1 << axis]));
  counts.faces += popcnt(cappedCorners(cube, axes));
  counts.crowds += i32(cube.core !== 0 || counts.vertices > cube.vertex + 1);
}

/** A junction's neighbours: those along lines where three regions meet, and then those in the walls between two. */
function linkJunction(cube: Cube, own: NetVertex, cells: Integers, links: Integers): void {
  const outside = cornersOf(cells, OUTSIDE);
  let lines = 0;
  for (let side = 0, last = 6; side < 2 * net.layout.axes; side++) {
    const inside = sideCorners(side) & ~outside;
    const mine = inside & cornersOf(cells, own.owner);
    let label = own.owner;
    let regions = i32(mine !== 0) + i32(mine !== inside);
    if (own.front !== 0) {
      label = regions = 0;
      for (let rest = inside; rest !== 0; rest &= ~cornersOf(cells, cells[ctz(rest)]), regions++) {
        label = max(label, cells[ctz(rest)]);
      }
    }
    if (regions < 2) continue;
    const other = vertexOfLabel(net.vertices, siteBeyond(net, cube, own.slot, side), label);
    const isLine = regions > 2 || inside !== sideCorners(side);
    links[isLine && net.vertices[other].links < 0 ? lines++ : --last] = other;
  }
  own.links = i16(-1 - lines);
}

/** Each vertex has six links. Those that it does not need lead back to itself. */
function linkVertex(cube: Cube, vertex: i32, links: Integers): void {
  const own = net.vertices[vertex];
  const cells = cellsOfSite(cube, net.layout.axes, own.slot, spare);
  links.store(0, i32x4.splat(vertex));
  links.store(2, i32x4.splat(vertex));
  if (own.links < 0) linkJunction(cube, own, cells, links);
  const ring = net.cases[cornersOf(cells, own.owner)];
  const vertices = net.vertices;
  for (let k = 0, slot = i32(own.slot), label = own.owner; k < own.links; k++) {
    const site = inline.always(siteBeyond(net, cube, slot, ringSide(ring, k)));
    links[k] = inline.always(vertexOfLabel(vertices, site, label));
  }
}

export function countSites(
  layoutBlock: Integers,
  rowsBlock: Integers,
  cases: Integers,
  cubes: Integers,
  hasGaps: Integers,
): f64 {
  const layout = useTables(layoutBlock, cases, cubes, NO_BLOCK);
  const rows = recordsOf<CubeRow>(rowsBlock);
  for (let row = 0; row < layout.rows; row++) {
    // The next row starts where this one does, and then takes on what this one holds.
    const next = rows[row + 1];
    memory.copy(changetype<usize>(next) + 4, changetype<usize>(rows[row]) + 4, offsetof<CubeRow>() - 4);
    for (let at = rows[row].cubes; at < next.cubes; at++) {
      addSites(hasGaps, net.cubes[at], row, next, changetype<Floats>(NO_BLOCK), NO_BLOCK);
      next.corners += countCorners(net, net.cubes[at]);
    }
  }
  const sums = rows[layout.rows];
  layout.vertices = sums.vertices;
  layout.faces = sums.faces;
  layout.corners = sums.corners;
  layout.junctions = sums.junctions;
  layout.crowds = sums.crowds;
  return f64(u32(sums.corners));
}

export function listSites(
  layoutBlock: Integers,
  rowsBlock: Integers,
  cases: Integers,
  cubes: Integers,
  hasGaps: Integers,
  vertices: Integers,
  anchors: Floats,
  links: Integers,
  junctions: Integers,
  facesBlock: Integers,
  corners: Integers,
  crowds: Integers,
): f64 {
  const layout = useTables(layoutBlock, cases, cubes, vertices);
  const rows = recordsOf<CubeRow>(rowsBlock);
  const faces = recordsOf<NetFace>(facesBlock);
  net.vertices[layout.vertices].site = layout.vertices;
  faces[layout.faces].start = layout.corners;
  // The first row's counts start at 0, and serve as running sums.
  for (let row = 0; row < layout.rows; row++) {
    for (let at = rows[row].cubes; at < rows[row + 1].cubes; at++)
      addSites(hasGaps, net.cubes[at], row, rows[0], anchors, junctions);
  }
  for (let at = 0, start = 0, crowd = 0; at < layout.cubes; at++) {
    const cube = net.cubes[at];
    const end = at + 1 < layout.cubes ? net.cubes[at + 1].vertex : layout.vertices;
    for (let vertex = cube.vertex; vertex < end; vertex++) linkVertex(cube, vertex, links.plus(6 * vertex));
    start = addFaces(net, cube, faces, corners, start);
    if (cube.core !== 0 || end > cube.vertex + 1) listCrowd(net, cube, end, crowdAt(crowds, crowd++));
  }
  return 0;
}
