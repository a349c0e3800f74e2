// `npm start`: a starfish grows round, as every simple closed curve does, and loses area at the rate 2π.
import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { backends, frames, measure } from "mcflow";
import { openPlot } from "mcflow/render";
import { starfish } from "./shapes.js";

const shape = starfish();
const initial = measure(shape).volume;

mkdirSync("out", { recursive: true });
const picture = resolve("out/starfish.png");
const plot = openPlot(picture, shape, { title: "A starfish under mean curvature flow" });

const row = (...cells) => console.log(cells.map((cell) => cell.padStart(12)).join(""));
row("time", "length", "area", "exact area");
let ranOn;
for await (const frame of frames(shape, { time: 1500, every: 100, tolerance: 0.05 })) {
  plot.add(frame);
  const { surface, volume } = measure(frame.field);
  row(...[frame.time, surface, volume, initial - 2 * Math.PI * frame.time].map((value) => value.toFixed(0)));
  ranOn = frame.backend;
}
await plot.finish();

console.log(`\nRan on the ${ranOn} backend.`);
if (ranOn !== "native") {
  const { available, reason, remedy } = backends().find(({ name }) => name === "native");
  console.log(
    available ? "MCFLOW_BACKEND asked for it." : `The native one did not load: ${reason}.\nTo get it, ${remedy}.`,
  );
}
console.log(`Wrote ${picture}`);
