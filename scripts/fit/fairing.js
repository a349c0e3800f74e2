// Fits the constants of src/calibration/fairing.ts again, starting from those that are there, and prints them.
// The cost is the mean over the cases of log(distance × angle), so a gain of 1% counts the same on each shape.
import { FAIRING, FAIRING_OF_GREYS } from "../../dist/calibration/fairing.js";
import { mesherOf } from "./meshes.js";
import { errorsOf } from "./score.js";
import { search } from "./search.js";
import { cases, greyCases } from "./shapes.js";

// More rounds and iterations always help, so those are set by the time that they may take, and the step by stability.
// `longestCell` does nothing for these clean shapes. It was chosen by eye, on contours that were drawn on thick slices.
const KINDS = {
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
  const meshers = known.map(({ grid }) => mesherOf(grid));
  const costOf = (how) =>
    known.reduce((sum, truth, k) => {
      const { distance, angle } = errorsOf(meshers[k](how), truth);
      return sum + Math.log(distance * angle) / known.length;
    }, 0);
  return search(start, kinds, costOf, (name, value, cost) => console.error(name, value, cost.toFixed(4)));
}

const fairing = fit(FAIRING, KINDS, cases());
const { spring } = fit({ ...fairing, spring: FAIRING_OF_GREYS.spring }, { spring: "number" }, greyCases());
console.log(fairing, "and for greys", { spring });
