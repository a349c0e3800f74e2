// The faces of a net, as polygons of sites.
import { Integers } from "../pointer";
import { cappedCorners, cutCorners, hasFace, sideCorners, slotAt } from "./corners";
import { CAP, Crowd, Cube, NetFace, NetLayout, Records, Vertices } from "./records";

@unmanaged
export class NetTables {
  layout: NetLayout;
  cases: Integers;
  cubes: Records<Cube>;
  vertices: Vertices;
}

function siteAt(net: NetTables, cube: Cube, slot: i32): i32 {
  let vertex = cube.vertex;
  if (cube.core !== 0) while (net.vertices[vertex].slot !== slot) vertex++;
  return vertex;
}

function siteBy(net: NetTables, cube: Cube, side: i32, edge: i32): i32 {
  return cube.core === 0 ? cube.vertex : siteAt(net, cube, slotAt(cube, net.layout.axes, side, edge));
}

/** The site that lies beyond one side of a site's own cube of phases. */
export function siteBeyond(net: NetTables, cube: Cube, slot: i32, side: i32): i32 {
  const base = slot >> 1;
  if (cube.core === 0 || side === base || net.layout.axes === 2) {
    const other = net.cubes[cube.neighbours[side]];
    if (net.layout.axes === 2) return siteBy(net, other, 4, sideCorners(side ^ 1));
    return inline.always(siteAt(net, other, 2 * (side ^ 1) + (slot & 1)));
  }
  const edge = sideCorners(base) & sideCorners(side);
  return slotAt(cube, 3, base, edge) === slot ? siteBy(net, cube, side, edge) : siteAt(net, cube, slot ^ 1);
}

/** The sites of the face across the line that leaves a cube's lowest corner, anticlockwise about that axis. */
function polygonOfLine(net: NetTables, cube: Cube, axis: i32, sites: Integers): i32 {
  if (net.layout.axes === 2) {
    const side = 2 - 2 * axis;
    sites[1 - axis] = siteBy(net, cube, 4, sideCorners(side));
    sites[axis] = siteBeyond(net, cube, 0, side);
    return 2;
  }
  const u = 2 * ((axis + 1) % 3);
  const v = 2 * ((axis + 2) % 3);
  let count = 0;
  for (let k = 0, around = cube, entry = v; k < 4; k++) {
    const exit = (k & 1 ? v : u) + (k >> 1);
    const edge = sideCorners(entry) & sideCorners(exit);
    if (around.core !== 0) sites[count++] = siteBy(net, around, entry, edge);
    sites[count++] = inline.always(siteBy(net, around, exit, edge));
    around = net.cubes[around.neighbours[exit]];
    entry = exit ^ 1;
  }
  return count;
}

/** The sites of the cap between an open cube's core and a corner, anticlockwise as seen from that corner. */
function polygonOfCap(net: NetTables, cube: Cube, corner: i32, sites: Integers): i32 {
  const step = popcnt(corner) & 1 ? 1 : 2;
  let count = 0;
  for (let k = 0, axis = 0; k < 3; k++, axis = (axis + step) % 3) {
    for (let turns = 1; turns <= 2; turns++) {
      const edge = (1 << corner) | (1 << (corner ^ (1 << ((axis + turns * step) % 3))));
      const site = siteBy(net, cube, 2 * axis + ((corner >> axis) & 1), edge);
      if (turns === 1 || site !== sites[count - 1]) sites[count++] = site;
    }
  }
  return count;
}

/** The number of corners that `addFaces` will write. */
export function countCorners(net: NetTables, cube: Cube): i32 {
  const axes = net.layout.axes;
  let count = 0;
  for (let axis = 0; axis < axes; axis++) {
    if (!hasFace(cube.cells[0], cube.cells[1 << axis])) continue;
    count += 2 * (axes - 1);
    if (axes === 2) continue;
    const v = 2 * ((axis + 2) % 3);
    const one = net.cubes[cube.neighbours[2 * ((axis + 1) % 3)]];
    count += i32(cube.core !== 0) + i32(net.cubes[cube.neighbours[v]].core !== 0);
    count += i32(one.core !== 0) + i32(net.cubes[one.neighbours[v]].core !== 0);
  }
  const capped = cappedCorners(cube, axes);
  for (let side = 0; capped !== 0 && side < 6; side++) {
    const cut = cutCorners(cube.cells, side);
    const onSide = capped & sideCorners(side);
    count += popcnt(onSide) + (cut === 0 ? 0 : popcnt(onSide & ~cut));
  }
  return count;
}

function setFace(face: NetFace, start: i32, axis: i32, low: i32, high: i32): void {
  changetype<Integers>(face).store(0, i32x4(start, axis, max(low, 0), max(high, 0)));
}

/** Writes a cube's faces with their corners from `first` on, and returns where those end. */
export function addFaces(net: NetTables, cube: Cube, faces: Records<NetFace>, corners: Integers, first: i32): i32 {
  let face = cube.face;
  let start = first;
  for (let axis = 0; axis < net.layout.axes; axis++) {
    if (!hasFace(cube.cells[0], cube.cells[1 << axis])) continue;
    setFace(faces[face++], start, axis, cube.cells[0], cube.cells[1 << axis]);
    start += polygonOfLine(net, cube, axis, corners.plus(start));
  }
  for (let rest = cappedCorners(cube, net.layout.axes); rest !== 0; rest &= rest - 1) {
    setFace(faces[face++], start, CAP, cube.core, cube.cells[ctz(rest)]);
    start += polygonOfCap(net, cube, ctz(rest), corners.plus(start));
  }
  return start;
}

export function listCrowd(net: NetTables, cube: Cube, end: i32, crowd: Crowd): void {
  const axes = net.layout.axes;
  crowd.from = cube.vertex;
  crowd.to = end;
  let caps = cube.face;
  for (let corner = 0; corner < 1 << axes; corner++) {
    for (let axis = 0; axis < axes; axis++) {
      if ((corner >> axis) & 1 || !hasFace(cube.cells[corner], cube.cells[corner | (1 << axis)])) continue;
      let owner = cube;
      for (let k = 0; k < 3; k++) if ((corner >> k) & 1) owner = net.cubes[owner.neighbours[2 * k + 1]];
      let face = owner.face;
      for (let k = 0; k < axis; k++) face += i32(hasFace(owner.cells[0], owner.cells[1 << k]));
      crowd.faces[crowd.count++] = face;
      caps += i32(corner === 0);
    }
  }
  for (let rest = cappedCorners(cube, axes); rest !== 0; rest &= rest - 1) crowd.faces[crowd.count++] = caps++;
}
