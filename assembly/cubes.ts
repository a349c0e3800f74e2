// Marching cubes, a layer at a time. A layer is a plane of cells in a frame of outside ones.
import { Bytes, box, Doubles } from "./box";
import { Floats, Integers, lasting, Scratch } from "./pointer";
import { clear } from "./simd";
import { ensure } from "./tiles";
import { eightAt } from "./zero_set";

const sides = new Scratch<u8>();
const edges = new Scratch<i32>();
const point = lasting<f64>(3);
let values = changetype<Integers>(0);
let world = changetype<Doubles>(0);
let vertices = changetype<Floats>(0);
let vertexRoom = 0;
let vertexCount = 0;

/**
 * The vertex keeps clear of the cells' centres, where those of different edges would coincide. Beyond a wall there is
 * no neighbour, and it lies on the wall.
 */
function place(x: i32, y: i32, z: i32, axis: i32): i32 {
  if (vertexCount >= vertexRoom) return vertexCount++;
  point[0] = x;
  point[1] = y;
  point[2] = z;
  let share = 0.5;
  if (point[axis] >= 0 && point[axis] + 1 < box.shape[2 - axis]) {
    const cell = z * box.stride[0] + y * box.stride[1] + x;
    const here = box.value(values, cell);
    const next = box.value(values, cell + box.stride[2 - axis]);
    share = max(1e-3, min(1 - 1e-3, here < 0 ? here / (here - next) : next / (next - here)));
    if (here >= 0) share = 1 - share;
  }
  point[axis] += share;
  for (let k = 0; k < 3; k++) {
    let coordinate = world[k];
    for (let along = 0; along < 3; along++) coordinate += point[along] * world[3 + 3 * along + k];
    vertices[3 * vertexCount + k] = f32(coordinate);
  }
  return vertexCount++;
}

/** Whether the eight cubes from one on each lie on one side. The frame is outside, so cubes that wrap a row do. */
function areEmpty(below: Bytes, above: Bytes, at: i32, row: i32): bool {
  const first = eightAt(above, at);
  let differ: u64 = 0;
  for (let k = 0; k < 4; k++) {
    const corner = at + (k & 1) + (k >> 1) * row;
    differ |= (eightAt(above, corner) ^ first) | (eightAt(below, corner) ^ first);
  }
  return differ === 0;
}

function squareOf(inside: Bytes, row: i32): i32 {
  return i32(inside[0]) | (i32(inside[1]) << 1) | (i32(inside[row]) << 2) | (i32(inside[row + 1]) << 3);
}

export function marchCubes(
  description: Integers,
  field: Integers,
  frame: Integers,
  cases: Integers,
  counts: Integers,
  points: Floats,
  triangles: Integers,
): f64 {
  box.read(description);
  ensure(box.axes === 3, "a surface needs three axes");
  values = field;
  world = changetype<Doubles>(frame);
  vertices = points;
  vertexRoom = counts[0];
  vertexCount = 0;
  const height = box.shape[1];
  const width = box.shape[2];
  const row = width + 2;
  const area = (height + 2) * row;
  const cubes = area - row - 1;
  const allSides = sides.reserve(2 * (area + 16));
  const allEdges = edges.reserve(6 * area);
  clear(allSides, 2 * (area + 16));
  let triangleCount = 0;
  for (let z = 0; z <= box.shape[0]; z++) {
    // For the lower and the upper layer: the cells inside, and the vertices on the three edges that leave each upward.
    const below = allSides.plus((z & 1) * (area + 16));
    const above = allSides.plus((~z & 1) * (area + 16));
    const lower = allEdges.plus((z & 1) * 3 * area);
    const upper = allEdges.plus((~z & 1) * 3 * area);
    for (let y = 0; y < height; y++) {
      const to = above.plus((y + 1) * row + 1);
      for (let x = 0; x < width; x++)
        to[x] = u8(z < box.shape[0] && box.value(field, (z * height + y) * width + x) < 0);
    }
    for (let first = 0; first < cubes; first += 8) {
      for (let at = areEmpty(below, above, first, row) ? area : first; at < min(first + 8, cubes); at++) {
        const y = at / row - 1;
        const x = (at % row) - 1;
        if (above[at] !== above[at + 1]) upper[3 * at] = place(x, y, z, 0);
        if (above[at] !== above[at + row]) upper[3 * at + 1] = place(x, y, z, 1);
        if (above[at] !== below[at]) lower[3 * at + 2] = place(x, y, z - 1, 2);
      }
    }
    for (let first = 0; first < cubes; first += 8) {
      for (let at = areEmpty(below, above, first, row) ? area : first; at < min(first + 8, cubes); at++) {
        const list = cases.plus(16 * (squareOf(below.plus(at), row) | (squareOf(above.plus(at), row) << 4)));
        for (let k = 0; k < 15 && u32(list[k]) < 24; k++, triangleCount++) {
          const corner = list[k] / 3;
          const edge = 3 * (at + (corner & 1) + (corner & 2 ? row : 0)) + (list[k] % 3);
          if (triangleCount < counts[1]) triangles[triangleCount] = (corner & 4 ? upper : lower)[edge];
        }
        ensure(triangleCount < i32.MAX_VALUE - 16, "the surface has too many triangles");
      }
    }
  }
  counts[0] = vertexCount;
  counts[1] = triangleCount;
  return 0;
}
