/**
 * The error function and its inverse as the kernels compute them, by operations that give the same bits everywhere:
 *
 *     erf x   = y / √(1 + y²)              with y = x P(x²)
 *     erf⁻¹ p = p Q(1 − (1 − p²)^⅛)
 *
 * P and Q interpolate at Chebyshev's points. Both formulas are odd, so their errors, of about 10⁻⁵, move no boundary.
 */

/** Beyond this argument erf is taken for ±1, from which it differs by 6 × 10⁻⁶. */
export const SATURATED = 3.2;
const TERMS = 8;

/** By its series, which double precision sums well up to `SATURATED`. */
export function erf(x: number): number {
  let sum = 0;
  for (let n = 0, term = x; n < 60; term *= (-x * x) / ++n) sum += term / (2 * n + 1);
  return (2 / Math.sqrt(Math.PI)) * sum;
}

/** The coefficients, from the constant up, of the polynomial through the points that `pointAt` gives for 0 < t < 1. */
function interpolant(pointAt: (t: number) => [number, number]): number[] {
  const points = Array.from({ length: TERMS }, (_, k) => pointAt((1 - Math.cos((Math.PI * (k + 0.5)) / TERMS)) / 2));
  const differences = points.map(([, value]) => value);
  for (let order = 1; order < TERMS; order++) {
    for (let k = TERMS - 1; k >= order; k--) {
      differences[k] = (differences[k] - differences[k - 1]) / (points[k][0] - points[k - order][0]);
    }
  }
  let terms: number[] = [];
  for (let k = TERMS - 1; k >= 0; k--) {
    const shifted = terms;
    terms = [differences[k], ...shifted].map((term, power) => term - points[k][0] * (shifted[power] ?? 0));
  }
  return terms;
}

/** P needs to be close only where erf is not yet 1, and beyond that it only has to grow. */
export const forwardTerms = interpolant((t) => {
  const x = 2.6 * Math.sqrt(t);
  return [x * x, erf(x) / Math.sqrt(1 - erf(x) ** 2) / x];
});

export const inverseTerms = interpolant((t) => {
  const x = 2.8 * t ** 0.7;
  return [1 - (1 - erf(x) ** 2) ** (1 / 8), x / erf(x)];
});
