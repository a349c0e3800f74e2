import { measure, mesh, signedDistance } from "mcflow";
import { expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { AWKWARD_GRIDS, fieldOf } from "../flows/shapes.js";
import { on } from "../flows/support.js";
import { everyBackend } from "../support/backends.js";

test.each([...AWKWARD_GRIDS, [[40, 90, 100]]])(
  "the kernels on a dense box of %j give the same bits everywhere",
  (shape, spacing) => {
    const random = seededRandom(shape.length);
    const rough = fieldOf(shape, (...point) => Math.sin(Math.hypot(...point) / 3) + 0.3 * random() - 0.2, spacing);
    const results = (field, options) =>
      ["neumann", "periodic"].flatMap((boundary) => [
        signedDistance({ ...field, data: field.data.map((value) => value < 0) }, { ...options, boundary }).data,
        signedDistance(field, { ...options, boundary, level: 0.1, band: 5 }).data,
        Float64Array.from(Object.values(measure(field, { ...options, boundary }))),
        ...Object.values(shape.length === 3 ? mesh(field, options) : {}),
      ]);
    const bytesOf = (arrays) => Buffer.concat(arrays.map(({ buffer }) => Buffer.from(buffer)));
    const wanted = bytesOf(results(rough, { threads: 1 }));
    const doubles = { ...rough, data: Float64Array.from(rough.data) };
    for (const backend of everyBackend) {
      for (const field of [rough, doubles])
        expect(bytesOf(on(backend, results)(field, { threads: 3 })).equals(wanted), backend.name).toBe(true);
    }
  },
);
