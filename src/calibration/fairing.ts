/** The constants of fairing, which `npm run fit-fairing` fits. `Fairing` in surface/net/fairing.ts says what each means. */

export const FAIRING = {
  longestCell: 6,
  rounds: 9,
  lateShare: 0.5,
  iterations: 5,
  step: 0.82,
  damping: 1.5,
  slide: 0.65,
  sparing: 60,
  leastStiffness: 0.1,
  spring: 0.00036,
  turningSpring: 0.028,
  firmness: 12,
  attraction: 0.8,
  lineIterations: 2,
  lineStep: 0.583,
  lineSpring: 0.01,
  lineMomentum: 0.62,
};

/** Probabilities put the anchors nearer the truth than a mask does, so the spring is stronger. */
export const FAIRING_OF_GREYS = { ...FAIRING, spring: 0.02 };
