/** The constants of fairing, which `npm run fit-fairing` fits. */
import type { Fairing } from "./fairing.js";

export const FAIRING: Fairing = {
  rounds: 16,
  lateRounds: 6,
  iterations: 4,
  step: 0.82,
  momentum: 0.91,
  slide: 0.323,
  sparing: 60,
  leastStiffness: 0.1,
  spring: 0.002,
  turningSpring: 0.028,
  firmness: 6,
  attraction: 0.3,
  lineStep: 0.333,
  lineSpring: 0.01,
  lineMomentum: 0.538,
};
