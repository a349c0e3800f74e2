// A store of labels of any size, which is generated chunk by chunk and never held whole.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../../../dist/core/random.js";
import { shapeOf } from "../../../dist/core/region.js";
import { Tiling } from "../../../dist/core/tiling.js";
import { axisNamed } from "../../../dist/io/formats/zarr/header.js";
import { chunksOf, writeArrays, writeChunks, writeGroup } from "../../../dist/io/formats/zarr/write.js";
import { putInto } from "../../../dist/node/zarr/store.js";

/** There is one body in each cube of this side. It divides no block, so the bodies lie across the seams. */
const PITCH = 90;

/** Rough balls of radius 16 to 30, each of two labels that touch, with a speck beside it. */
function paint(data, { low, high }, cubes) {
  const [, rows, columns] = shapeOf({ low, high });
  const fill = (id, z, y, from, to) => {
    const row = ((z - low[0]) * rows + y - low[1]) * columns - low[2];
    const [start, end] = [Math.max(low[2], Math.round(from)), Math.min(high[2], Math.round(to))];
    if (z >= low[0] && z < high[0] && y >= low[1] && y < high[1] && start < end) data.fill(id, row + start, row + end);
  };
  for (const cube of cubes.touching({ low, high })) {
    const random = seededRandom(cube);
    const radius = 16 + 14 * random();
    const [cz, cy, cx] = cubes.regionOf(cube).low.map((start) => Math.round(start + 36 + (PITCH - 72) * random()));
    for (let z = -30; z <= 30; z++) {
      for (let y = -30; y <= 30; y++) {
        const half = Math.sqrt((radius + random() - 0.5) ** 2 - z * z - y * y);
        const wall = Math.max(-half, Math.min(half, 0.3 * y + 0.2 * z + random()));
        fill(2 * cube + 1, cz + z, cy + y, cx - half, cx + wall);
        fill(2 * cube + 2, cz + z, cy + y, cx + wall, cx + half);
      }
    }
    fill(2 * cube + 1, cz + 28, cy + 28, cx, cx + 2);
  }
}

export async function generateStore(path, shape) {
  const header = { version: 3, type: "uint32", axes: shape.map((length, axis) => axisNamed("zyx"[axis], length)) };
  const drafts = join(path, "..", "drafts");
  mkdirSync(drafts, { recursive: true });
  const [put, chunks] = [putInto(path, drafts), new Tiling(shape, chunksOf(header))];
  const cubes = new Tiling(shape, [PITCH, PITCH, PITCH]);
  for (const region of chunks.all.map((chunk) => chunks.regionOf(chunk))) {
    const data = new Uint32Array(shapeOf(region).reduce((cells, length) => cells * length));
    paint(data, region, cubes);
    await writeChunks(put, header, 0, region, data);
  }
  await writeArrays(put, [header]);
  await writeGroup(put, [header]);
}
