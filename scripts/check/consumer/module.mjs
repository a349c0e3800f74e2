// Writes square.png, evolves it on a worker thread, plots it, and prints the backend.
import assert from "node:assert/strict";
import { evolve, measure, signedDistance } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { openPlot } from "mcflow/render";

const within = (index) => index >= 12 && index < 52;
const data = Uint8Array.from({ length: 64 * 64 }, (_, cell) => (within(cell >> 6) && within(cell & 63) ? 255 : 0));
await writeGrid("square.png", { data, shape: [64, 64] });

const square = signedDistance(await readGrid("square.png"));
const result = await evolve(square, { time: 50 });
// Any closed curve loses area at 2π.
assert.ok(Math.abs(measure(result.field).volume - (40 * 40 - 2 * Math.PI * 50)) < 30);

const plot = openPlot("plot.png", square);
plot.add(result);
await plot.finish();
console.log(result.backend);
