// Fits the constants of src/surface/net/settings.ts again, starting from those that are there, and prints them.
// The cost is the mean over the cases of log(distance × angle), so a gain of 1% counts the same on each shape.
import { FAIRING } from "../../dist/surface/net/settings.js";
import { mesherOf } from "./meshes.js";
import { errorsOf } from "./score.js";
import { search } from "./search.js";
import { cases } from "./shapes.js";

// More rounds and iterations always help, so those are set by the time that they may take, and the step by stability.
const OF_CELLS = {
  longestCell: "number",
  damping: "number",
  slide: "share",
  lateShare: "share",
  sparing: "number",
  leastStiffness: "share",
  spring: "number",
  turningSpring: "number",
  firmness: "number",
  attraction: "share",
  lineStep: "share",
  lineSpring: "number",
  lineMomentum: "share",
};

function fit(start, kinds, known) {
  const meshers = known.map(({ grid, radius }) => mesherOf(grid, radius));
  const costOf = (how) =>
    known.reduce((sum, truth, k) => {
      const { distance, angle } = errorsOf(meshers[k](how), truth);
      return sum + Math.log(distance * angle) / known.length;
    }, 0);
  return search(start, kinds, costOf, (name, value, cost) => console.error(`${name} ${value}: ${cost.toFixed(4)}`));
}

const ofCells = process.argv.includes("--anchored") ? FAIRING : fit(FAIRING, OF_CELLS, cases());
const smoothed = cases(2, 0.4).map((truth) => ({ ...truth, radius: 2 * Math.min(...truth.grid.spacing) }));
console.log(fit(ofCells, { anchoredSpring: "number" }, smoothed));
