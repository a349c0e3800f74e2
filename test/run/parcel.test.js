import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack, unpackInSlices } from "../../dist/run/pool/parcel.js";
import { buffersOf } from "../../dist/run/pool/protocol.js";

/** A value as another thread gets it, and how many slices that took. */
function sent(value) {
  const parcel = pack(value);
  const slices = unpackInSlices(structuredClone(parcel, { transfer: buffersOf(parcel) }));
  for (let count = 1; ; count++) {
    const next = slices.next();
    if (next.done) return { received: next.value, count };
  }
}

test("any value arrives as structured cloning would bring it", () => {
  const kinds = {
    withMap: true,
    withSet: true,
    withTypedArray: true,
    maxDepth: 4,
    key: fc.stringMatching(/^\w{0,4}$/),
  };
  const ids = fc.array(fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n));
  const arrives = (value) => {
    const expected = structuredClone(value);
    expect(unpack(pack(value))).toStrictEqual(expected);
    expect(sent(value).received).toStrictEqual(expected);
  };
  fc.assert(fc.property(fc.tuple(fc.anything(kinds), ids), arrives), { seed: 1, numRuns: 200 });
});

test("many meshes come in few buffers, and each array gets its own again", () => {
  const meshes = () =>
    new Map(
      Array.from({ length: 3000 }, (_, k) => [
        2n ** 63n + BigInt(k),
        { vertices: Float32Array.of(9, k, 0.5).subarray(1), triangles: Uint32Array.of(k, 1, 2) },
      ]),
    );
  expect(buffersOf(pack(meshes())).length).toBeLessThan(1100);
  const { received, count } = sent(meshes());
  const flat = (map) => Array.from(map, ([id, { vertices, triangles }]) => `${id} ${vertices} ${triangles}`).join();
  expect(flat(received)).toBe(flat(meshes()));
  expect(new Set(Array.from(received.values(), ({ triangles }) => triangles.buffer)).size).toBe(3000);
  expect(count).toBeGreaterThan(2);
});

test("one long ring is opened in slices too", () => {
  const outline = { type: "MultiPolygon", coordinates: [[Array.from({ length: 50000 }, (_, k) => [k, k / 3])]] };
  const { received, count } = sent(outline);
  expect(JSON.stringify(received) === JSON.stringify(outline)).toBe(true);
  expect(count).toBeGreaterThan(10);
});
