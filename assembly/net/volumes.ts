// Keeping the volume of each label at that of its cells. src/surface/net/fairing.ts has the method.
import { Floats, Integers } from "../pointer";
import { add, all, between, cross, div, dot, mul, scaled, spatialPart, sub, within } from "./quads";
import { NetLayout, Records, recordsOf } from "./records";
import { FairingSettings, planeOf, Term } from "./settings";
import { face, net, prefersFirst } from "./sheets";

/** The sums are made in the parts that native threads take, so that they round alike. */
const PARTS = 8;
const LONGEST_GROWTH: f32 = 0.1;
const TOLERANCE = 0.02;

@unmanaged
class VolumeSums {
  volume: f64;
  slope: f64;
  faces: f64;
}

/** The flux of the position through one sheet of a face, over the number of axes. */
function fluxOf(ids: Integers, count: i32): f32 {
  const first = net.points[ids[0]];
  const second = net.points[ids[1]];
  if (count === 2) return f32x4.extract_lane(cross(first, sub(second, first)), 2) / 2;
  if (count === 4) {
    const twice = cross(sub(net.points[ids[2]], first), sub(net.points[ids[3]], second));
    return dot(prefersFirst(ids) ? first : second, twice) / 6;
  }
  let sum = sub(second, first);
  let area = all(0);
  for (let k = 2, edge = sum; k < count; k++) {
    const next = sub(net.points[ids[k]], first);
    area = add(area, cross(edge, next));
    sum = add(sum, next);
    edge = next;
  }
  return dot(add(first, div(sum, all(f32(count)))), area) / 6;
}

/** Each face of a label that is short pushes its junctions along its own normal, which is the gradient of the volume. */
function growJunctions(how: FairingSettings, faces: i32, sums: Records<VolumeSums>): void {
  const toCells = how.perSpacing;
  for (let at = 0; at < faces; at++) {
    const growth = f32(sums[net.faces[at].low].faces - sums[net.faces[at].high].faces);
    if (growth === 0) continue;
    face.read(at);
    const ids = face.ids(0);
    const first = net.points[ids[0]];
    let edge = sub(net.points[ids[1]], first);
    let area = face.count === 2 ? cross(edge, f32x4(0, 0, 2, 0)) : all(0);
    for (let k = 2; k < face.count; k++) {
      const next = sub(net.points[ids[k]], first);
      area = add(area, cross(edge, next));
      edge = next;
    }
    const push = scaled(area, growth / (2 * f32(face.count)));
    for (let k = 0; k < face.count; k++) {
      const vertex = ids[k];
      if (net.vertices[vertex].links >= 0 || vertex !== face.ids(1)[k]) continue;
      const anchor = net.anchors[vertex];
      const offset = mul(sub(add(net.points[vertex], push), anchor), net.spacing);
      net.points[vertex] = spatialPart(add(anchor, mul(between(offset, how.low(anchor), how.high(anchor)), toCells)));
    }
  }
}

function partOf(count: i32, part: i32): i32 {
  return i32((i64(count) * part) / PARTS);
}

export function restoreVolumes(
  layoutBlock: Integers,
  settings: Floats,
  vertices: Integers,
  faces: Integers,
  corners: Integers,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  slid: Floats,
  terms: Floats,
  phaseCount: f64,
  cells: Floats,
  sumsBlock: Integers,
): f64 {
  const layout = changetype<NetLayout>(layoutBlock);
  const phases = i32(phaseCount);
  const heights = changetype<Floats>(planeOf(terms, layout.vertices, Term.Height));
  const growths = changetype<Floats>(planeOf(terms, layout.vertices, Term.Growth));
  const totals = recordsOf<VolumeSums>(sumsBlock);
  net.use(vertices, faces, corners, anchors, points, normals, settings);
  memory.fill(changetype<usize>(totals), 0, PARTS * phases * offsetof<VolumeSums>());
  for (let part = 0; part < PARTS; part++) {
    const sums = recordsOf<VolumeSums>(sumsBlock.plus(6 * part * phases));
    for (let at = partOf(layout.faces, part), end = partOf(layout.faces, part + 1); at < end; at++) {
      face.read(at);
      const flux = fluxOf(face.ids(0), face.count);
      sums[face.face.low].faces += 1;
      sums[face.face.high].faces += 1;
      sums[face.face.low].volume += flux;
      sums[face.face.high].volume -= face.sheets === 1 ? flux : fluxOf(face.ids(1), face.count);
    }
    for (let at = partOf(layout.vertices, part), end = partOf(layout.vertices, part + 1); at < end; at++) {
      const vertex = net.vertices[at];
      if (vertex.links <= 0 || (vertex.front > 0 && vertex.site !== at)) continue;
      const slope = slid[4 * at + 3] * normals[4 * at + 3] * growths[at];
      sums[vertex.owner].slope += slope;
      sums[vertex.front].slope += slope;
    }
  }
  const cell = f64(settings[0] * settings[1] * settings[2]);
  let unmet = 0;
  for (let phase = 0; phase < phases; phase++) {
    const sum = totals[phase];
    for (let part = 1; part < PARTS; part++) {
      sum.volume += totals[part * phases + phase].volume;
      sum.slope += totals[part * phases + phase].slope;
      sum.faces += totals[part * phases + phase].faces;
    }
    const lack = phase > 0 ? f64(cells[phase]) - sum.volume : 0;
    const isUnmet = sum.faces > 0 && abs(lack) > TOLERANCE * f64(cells[phase]);
    sum.slope = sum.slope > 0 ? (lack * cell) / sum.slope : 0;
    sum.faces = isUnmet ? within(f32(lack / sum.faces), -LONGEST_GROWTH, LONGEST_GROWTH) : 0;
    unmet += i32(isUnmet);
  }
  if (unmet > 0) growJunctions(changetype<FairingSettings>(settings), layout.faces, totals);
  for (let at = 0; at < layout.vertices; at++) {
    const vertex = net.vertices[at];
    if (vertex.links <= 0) continue;
    // Between two labels, each asks for the move that would do alone.
    const wanted = f32(totals[vertex.owner].slope - totals[vertex.front].slope) * (vertex.front > 0 ? 0.5 : 1);
    heights[at] = heights[at] + within(wanted * growths[at], -LONGEST_GROWTH, LONGEST_GROWTH) * normals[4 * at + 3];
  }
  return unmet;
}
