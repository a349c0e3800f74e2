// Keeping the triangles apart in the cubes that have several vertices. src/surface/net/triangles.ts has the argument.
import { Floats, Integers, lasting } from "../pointer";
import { greater, lesser } from "../simd";
import { CrowdTriangle, collide, segmentsCollide } from "./collisions";
import { add, all, cross, div, floorOfQuad, lastOf, scaled, spatialPart, sub, unit } from "./quads";
import { Crowd, crowdAt, NetLayout, Records, WELDED } from "./records";
import { Cut, cutOfFace, face, net, onLine, placeOnLine } from "./sheets";

/** The strikes after which a crowd's neighbours draw back too, and after which all go the whole way. */
const OWN_STRIKES = 3;
const HALF_STRIKES = 6;

const triangles = changetype<Records<CrowdTriangle>>(lasting<u8>(256 * offsetof<CrowdTriangle>()));

function isOpen(vertex: i32): bool {
  return lastOf(net.anchors[vertex]) < 0.5;
}

function holds(crowd: Crowd, vertex: i32): bool {
  return vertex >= crowd.from && vertex < crowd.to;
}

/** Lists the triangles of a crowd's faces, about its cube's lowest corner, and returns their number. */
function listTriangles(crowd: Crowd): i32 {
  const origin = spatialPart(floorOfQuad(net.anchors[crowd.from]));
  let count = 0;
  for (let at = 0; at < crowd.count; at++) {
    face.read(crowd.faces[at]);
    const cut = cutOfFace();
    if (cut === Cut.AboutLine) placeOnLine();
    for (let sheet = 0; sheet < face.sheets; sheet++) {
      const ids = face.ids(sheet);
      let home = -1;
      for (let k = 0; k < face.count && !isOpen(crowd.from); k++) if (holds(crowd, ids[k])) home = ids[k];
      for (let simplex = 0; simplex < face.simplices(cut); simplex++) {
        if (sheet === 1 && face.isShared(cut, simplex)) continue;
        const triangle = triangles[count];
        const corners = triangle.corners;
        for (let k = 0; k < 3; k++) {
          const place = face.corner(cut, simplex, k);
          triangle.ids[k] = place === face.count ? -1 - 2 * at - sheet : ids[place];
          corners[k] = sub(spatialPart(place === face.count ? onLine[sheet] : net.points[ids[place]]), origin);
        }
        // A fan's triangle passes only through the cubes of its two vertices.
        if (cut === Cut.AboutLine && !holds(crowd, triangle.ids[1]) && !holds(crowd, triangle.ids[2])) continue;
        if (face.count === 2) corners[2] = add(corners[0], f32x4(0, 0, 1, 0));
        triangle.normal = unit(cross(sub(corners[1], corners[0]), sub(corners[2], corners[0])));
        triangle.low = lesser(lesser(corners[0], corners[1]), corners[2]);
        triangle.high = greater(greater(corners[0], corners[1]), corners[2]);
        triangle.face = at;
        triangle.home = home;
        count++;
      }
    }
  }
  return count;
}

/** A bit for each face of a crowd that has a triangle which collides with another. */
function crossingFaces(crowd: Crowd, axes: i32): i32 {
  const count = listTriangles(crowd);
  let crossing = 0;
  for (let i = 1; i < count; i++) {
    for (let j = 0; j < i; j++) {
      const one = triangles[i];
      const other = triangles[j];
      if (one.home === other.home && one.home >= 0) continue;
      if (axes === 2 ? segmentsCollide(one, other, net.clearance) : collide(one, other, net.clearance)) {
        crossing |= (1 << i32(one.face)) | (1 << i32(other.face));
      }
    }
  }
  return crossing;
}

/** Makes one point of the vertices at a site, and says whether they were several. */
function weld(site: i32): bool {
  if (net.vertices[site].front !== 0 || net.vertices[site + 1].site !== site) return false;
  let sum = all(0);
  let count = 1;
  for (; net.vertices[site + count].site === site; count++)
    sum = add(sum, sub(net.points[site + count], net.points[site]));
  net.points[site] = add(net.points[site], div(sum, all(f32(count))));
  net.vertices[site].front = WELDED;
  return true;
}

/** Takes a crowd one step toward the net that cannot cross, and says whether any site has changed. */
function drawBack(crowd: Crowd, changed: Integers, pass: i32): bool {
  let moves = false;
  for (let rest = crowd.crossing; rest !== 0; rest &= rest - 1) {
    const index = crowd.faces[ctz(rest)];
    for (let k = net.faces[index].start; k < net.faces[index + 1].start; k++) {
      if (!holds(crowd, net.corners[k]) || !weld(net.corners[k])) continue;
      changed[net.corners[k]] = pass;
      moves = true;
    }
  }
  if (moves) return true;
  // At first an open cube takes the shape of its anchors, about the place where it is.
  const isOwn = ++crowd.strikes <= OWN_STRIKES;
  let shift = all(0);
  for (let site = crowd.from; isOwn && site < crowd.to; site++) {
    shift = add(shift, sub(net.points[net.vertices[site].site], net.anchors[site]));
  }
  shift = scaled(spatialPart(shift), 0.8 / f32(crowd.to - crowd.from));
  for (let rest = crowd.crossing; rest !== 0; rest &= rest - 1) {
    const index = crowd.faces[ctz(rest)];
    for (let k = net.faces[index].start; k < net.faces[index + 1].start; k++) {
      const site = net.corners[k];
      if (changed[site] === pass) moves = true;
      if (changed[site] === pass || (isOwn && !holds(crowd, site))) continue;
      const wasSplit = weld(site);
      const point = spatialPart(net.points[site]);
      const home = spatialPart(isOpen(site) ? net.anchors[site] : add(floorOfQuad(net.anchors[site]), all(0.5)));
      if (crowd.strikes > HALF_STRIKES && !wasSplit && !v128.any_true(f32x4.ne(point, home))) continue;
      const aim = v128.bitselect(home, add(home, shift), f32x4.eq(point, home));
      net.points[site] = crowd.strikes > HALF_STRIKES ? home : scaled(add(point, aim), 0.5);
      changed[site] = pass;
      moves = true;
    }
  }
  return moves;
}

/** One pass over the crowds. `changed` has for each site the last pass that changed it. Returns how many drew back. */
export function separateCrowds(
  layoutBlock: Integers,
  vertices: Integers,
  faces: Integers,
  corners: Integers,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  frame: Floats,
  crowds: Integers,
  changed: Integers,
  passes: f64,
): f64 {
  const layout = changetype<NetLayout>(layoutBlock);
  const pass = i32(passes);
  net.use(vertices, faces, corners, anchors, points, normals, frame);
  for (let at = 0; at < layout.crowds; at++) {
    const crowd = crowdAt(crowds, at);
    crowd.crossing = 0;
    if (!isOpen(crowd.from) && net.vertices[crowd.from].front !== 0) continue;
    let isStale = pass === 0;
    for (let k = 0; k < crowd.count && !isStale; k++) {
      const end = net.faces[crowd.faces[k] + 1].start;
      for (let corner = net.faces[crowd.faces[k]].start; corner < end; corner++)
        if (changed[corners[corner]] === pass) isStale = true;
    }
    if (isStale) crowd.crossing = crossingFaces(crowd, layout.axes);
  }
  let count = 0;
  for (let at = 0; at < layout.crowds; at++) {
    if (crowdAt(crowds, at).crossing !== 0) count += i32(drawBack(crowdAt(crowds, at), changed, pass + 1));
  }
  return count;
}
