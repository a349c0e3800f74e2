/**
 * What a plain step of the narrow profile does to a smooth boundary with the principal curvatures κ, to the second order in
 * its time τ. With σ² = 2τ and ρ = σ² / (σ² + s²), the Cornish–Fisher expansion of G(τ) * Φ(d / s) gives, at the distance x
 * from where the boundary should have moved,
 *
 *     v = ahead · Σκ³ + (1 − flattening · Σκ²) x + bend · Σκ³ x².
 */
function plainStepOf(tau: number, s: number): { rho: number; ahead: number; flattening: number; bend: number } {
  const variance = 2 * tau;
  const rho = variance / (variance + s * s);
  return {
    rho,
    ahead: variance ** 2 * (1 / 4 - rho / 6),
    flattening: variance * (1 / 2 - rho / 4),
    bend: variance * (1 / 2 - rho / 2 + (rho * rho) / 6),
  };
}

export interface Extrapolation {
  /** The weights of the start, half, halves and whole in the field after the step. They sum to 1. */
  readonly weights: readonly number[];
  /** For a whole step those are 0, 0, 1 + λ and −λ. λ tends to Richardson's 1 as τ outgrows s². */
  readonly lambda: number;
  /** whole − halves = ahead · Σκ³ − flattening · Σκ² x. */
  readonly ahead: number;
  readonly flattening: number;
}

/**
 * The field after the share t of the time τ: the parabola in time through the start, half and halves, plus as much of
 * halves − whole as makes it not ahead.
 *
 * A profile that is taken of x + b x² lies ahead by b s² ρ. That counts for the second half step, and for both first ones,
 * unless the field that they start from was redistanced.
 */
export function extrapolationOf(tau: number, t: number, s: number, isRedistanced: boolean): Extrapolation {
  const [half, whole] = [plainStepOf(tau / 2, s), plainStepOf(tau, s)];
  const [first, middle, last] = [(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)];
  let [correction, lambda, ahead] = [t, 1, 0];
  for (let round = 0; round < 8; round++) {
    const bend = isRedistanced ? 0 : half.bend + (correction * (half.bend - whole.bend)) / (middle + last);
    const ofHalf = half.ahead + bend * s * s * half.rho;
    const ofHalves = ofHalf + half.ahead + half.bend * s * s * half.rho;
    ahead = whole.ahead + bend * s * s * whole.rho - ofHalves;
    [correction, lambda] = [(middle * ofHalf + last * ofHalves) / ahead, ofHalves / ahead];
  }
  const flattening = whole.flattening - half.flattening * (2 - half.rho);
  return { weights: [first, middle, last + correction, -correction], lambda, ahead, flattening };
}
