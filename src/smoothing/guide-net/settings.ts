/** The constants of fairing. They were fitted on shapes with known surfaces, as docs/surfaces.md describes. */
import type { Fairing } from "./fairing.js";

/** For cells that are right, so that only their steps must go. */
export const STEP_FAIRING: Fairing = {
  iterations: 58,
  rough: 32,
  step: 0.82,
  momentum: 0.9,
  slide: 0.1,
  sparing: 60,
  spring: 0.0015,
  turningSpring: 0.05,
  core: 0.37,
  firmness: 1.7,
  inset: 0.03,
  slack: 0,
};

/** For anchors that lie on a smooth surface already, between the cells. They only have to be evened out. */
export const ANCHORED_FAIRING: Fairing = {
  ...STEP_FAIRING,
  iterations: 22,
  rough: 0,
  momentum: 0.8,
  slide: 0.16,
  sparing: 45,
  spring: 0.01,
  inset: 0.01,
};

/**
 * For noise of a radius, in units of the finest spacing. The constants are those for a radius of 2. Against the spring,
 * surface diffusion removes the waves that are shorter than spring^(−1/4), and with the best momentum it takes the square
 * of that in iterations.
 */
export function noiseFairing(radius: number): Fairing {
  const size = Math.max(0.5, radius / 2);
  const iterations = Math.ceil(80 * Math.max(0.5, size ** 2));
  return {
    iterations,
    rough: 0.12 * iterations,
    step: 0.72,
    momentum: 1 - Math.min(0.3, 0.14 / size ** 2),
    slide: 0.4,
    sparing: 52,
    spring: 0.002 / size ** 4,
    turningSpring: 0.004,
    core: 0.5,
    firmness: 5 / size ** 2,
    inset: 0,
    slack: radius,
  };
}
