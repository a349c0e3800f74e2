// Writes square.png, evolves it on a worker thread, and prints the backend.
import assert from "node:assert/strict";
import { evolve, measure, signedDistance } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";

const within = (index) => index >= 12 && index < 52;
const data = Uint8Array.from({ length: 64 * 64 }, (_, cell) => (within(cell >> 6) && within(cell & 63) ? 255 : 0));
await writeGrid("square.png", { data, shape: [64, 64] });

const { field, backend } = await evolve(signedDistance(await readGrid("square.png")), { time: 50 });
// Any closed curve loses area at 2π.
assert.ok(Math.abs(measure(field).volume - (40 * 40 - 2 * Math.PI * 50)) < 30);
console.log(backend);
