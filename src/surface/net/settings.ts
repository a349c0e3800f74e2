/** The constants of fairing, which `npm run fit-fairing` fits. */
import type { Fairing } from "./fairing.js";

export const FAIRING: Fairing = {
  longestCell: 6,
  rounds: 9,
  lateShare: 0.5,
  iterations: 5,
  step: 0.82,
  damping: 1.5,
  slide: 0.534,
  sparing: 30,
  leastStiffness: 0.1,
  spring: 0.001,
  turningSpring: 0.028,
  anchoredSpring: 0.01,
  firmness: 12,
  attraction: 0.857,
  lineIterations: 2,
  lineStep: 0.583,
  lineSpring: 0.02,
  lineMomentum: 0.7,
};
