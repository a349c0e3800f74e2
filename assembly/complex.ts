// Sequences of complex numbers, four sequences side by side: a sample is four real parts, then four imaginary parts.
// A factor is one complex number, as two floats, which multiplies all four.

export const SAMPLE: usize = 32;
export const FACTOR: usize = 8;

export function real(sample: usize): v128 {
  return v128.load(sample);
}

export function imaginary(sample: usize): v128 {
  return v128.load(sample, 16);
}

export function put(sample: usize, re: v128, im: v128): void {
  v128.store(sample, re);
  v128.store(sample, im, 16);
}

/** Writes (re + i·im) × factor. */
export function putProduct(sample: usize, re: v128, im: v128, factor: usize): void {
  const c = v128.load32_splat(factor);
  const s = v128.load32_splat(factor, 4);
  put(sample, f32x4.sub(f32x4.mul(re, c), f32x4.mul(im, s)), f32x4.add(f32x4.mul(re, s), f32x4.mul(im, c)));
}

/** Writes the factor modulus × exp(i·angle). */
export function putFactor(factor: usize, modulus: f64, angle: f64): void {
  store<f32>(factor, f32(modulus * Math.cos(angle)));
  store<f32>(factor, f32(modulus * Math.sin(angle)), 4);
}
