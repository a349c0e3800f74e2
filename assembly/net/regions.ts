// The mesh of each region of a joint surface. `starts` has two numbers for each region: its first triangle, and the
// number of its vertices. A closed mesh has no more vertices than triangles, so they start at the same place.
import { allocate, release } from "../memory";
import { Floats, Integers } from "../pointer";
import { ensure } from "../tiles";

export function countRegions(triangleCount: f64, sides: Integers, regionCount: f64, starts: Integers): f64 {
  const regions = i32(regionCount);
  for (let side = 0; side < 2 * i32(triangleCount); side++)
    starts[2 * sides[side] + 2] = starts[2 * sides[side] + 2] + 1;
  starts[0] = 0;
  for (let region = 0; region < regions; region++) starts[2 * region + 2] = starts[2 * region + 2] + starts[2 * region];
  return starts[2 * regions];
}

export function splitRegions(
  vertexCount: f64,
  vertices: Floats,
  triangleCount: f64,
  triangles: Integers,
  sides: Integers,
  regionCount: f64,
  starts: Integers,
  points: Floats,
  corners: Integers,
): f64 {
  for (let side = 0; side < 2 * i32(triangleCount); side++) {
    if (sides[side] < 0) continue;
    const start = starts.plus(2 * sides[side]);
    const triangle = triangles.plus(3 * (side >> 1));
    const copy = corners.plus(3 * (start[0] + start[1]));
    start[1] = start[1] + 1;
    copy[0] = triangle[2 * (side & 1)];
    copy[1] = triangle[1];
    copy[2] = triangle[2 - 2 * (side & 1)];
  }
  // A vertex's number is 1 + its last place in `points`, so those of earlier regions need not be cleared.
  const numbers = changetype<Integers>(allocate(4 * usize(vertexCount)));
  for (let region = 0; region < i32(regionCount); region++) {
    const first = starts[2 * region];
    const end = starts[2 * region + 2];
    let next = first;
    for (let at = 3 * first; at < 3 * end; at++) {
      const vertex = corners[at];
      if (numbers[vertex] <= first) {
        ensure(next < end, "splitRegions: a region is not closed");
        for (let k = 0; k < 3; k++) points[3 * next + k] = vertices[3 * vertex + k];
        numbers[vertex] = ++next;
      }
      corners[at] = numbers[vertex] - 1 - first;
    }
    starts[2 * region + 1] = next - first;
  }
  release(changetype<usize>(numbers));
  return 0;
}
