// The DCT-II, its inverse the DCT-III, and the Hartley transform, scaled as FFTW scales them, along every axis.
//
// Each is a Fourier transform Z of the same length and a mixing of opposite modes, X[k] = a[k] Z[k] + b[k] Z[n − k]:
//   Hartley   a = (1 + i)/2, b its conjugate;
//   DCT-II    a = exp(−πik/2n), b its conjugate, on the even cells followed by the odd ones reversed (Makhoul, 1980);
//   DCT-III   the transpose of that, so it mixes first, with b = i·a, and counts mode 0 half.
// These maps are real, so the real and imaginary parts carry different lines: eight lines go through at once.
import { FACTOR, imaginary, put, putFactor, putProduct, real, SAMPLE } from "./complex";
import { Fourier, planFourier } from "./fft";

const LINES: usize = 8;
/** The address of each line of the batch at hand. */
const starts = memory.data(32);

class Axis {
  readonly fourier: Fourier;
  private readonly forwardMix: usize;
  private readonly backwardMix: usize;

  constructor(
    private readonly length: usize,
    private readonly stride: usize,
    private readonly periodic: bool,
  ) {
    this.fourier = planFourier(length);
    this.forwardMix = heap.alloc(2 * length * FACTOR);
    this.backwardMix = periodic ? 0 : heap.alloc(2 * length * FACTOR);
    for (let k: usize = 0; k < length; k++) {
      const modulus = periodic ? Math.SQRT1_2 : 1;
      const angle = periodic ? Math.PI / 4 : (-Math.PI * f64(k)) / f64(2 * length);
      putFactor(this.forwardMix + 2 * k * FACTOR, modulus, angle);
      putFactor(this.forwardMix + (2 * k + 1) * FACTOR, modulus, -angle);
      if (periodic) continue;
      putFactor(this.backwardMix + 2 * k * FACTOR, 1, angle);
      putFactor(this.backwardMix + (2 * k + 1) * FACTOR, k === 0 ? 0 : 1, angle + Math.PI / 2);
    }
  }

  apply(values: usize, cells: usize, forward: bool, data: usize, spare: usize): void {
    const lines = cells / this.length;
    for (let first: usize = 0; first < lines; first += LINES) {
      const count = min(LINES, lines - first);
      for (let l: usize = 0; l < count; l++) {
        const inner = (first + l) % this.stride;
        store<usize>(starts + 4 * l, values + 4 * ((first + l - inner) * this.length + inner));
      }
      if (forward || this.periodic) {
        this.gather(data, count, !this.periodic);
        const spectrum = this.fourier.apply(data, spare);
        const result = spectrum === data ? spare : data;
        mix(spectrum, result, this.forwardMix, this.length);
        this.scatter(result, count, false);
      } else {
        this.gather(spare, count, false);
        mix(spare, data, this.backwardMix, this.length);
        this.scatter(this.fourier.apply(data, spare), count, true);
      }
    }
  }

  private gather(samples: usize, count: usize, folded: bool): void {
    const length = this.length;
    const step: usize = 4 * this.stride;
    if (areAdjacent(count)) {
      for (let i: usize = 0, cell = load<usize>(starts); i < length; i++, cell += step) {
        put(samples + place(i, length, folded), real(cell), imaginary(cell));
      }
      return;
    }
    if (count < LINES) memory.fill(samples, 0, length * SAMPLE);
    for (let l: usize = 0; l < count; l++) {
      for (let i: usize = 0, cell = load<usize>(starts + 4 * l); i < length; i++, cell += step) {
        store<f32>(samples + place(i, length, folded) + 4 * l, load<f32>(cell));
      }
    }
  }

  private scatter(samples: usize, count: usize, folded: bool): void {
    const length = this.length;
    const step: usize = 4 * this.stride;
    if (areAdjacent(count)) {
      for (let i: usize = 0, cell = load<usize>(starts); i < length; i++, cell += step) {
        const sample = samples + place(i, length, folded);
        put(cell, real(sample), imaginary(sample));
      }
      return;
    }
    for (let l: usize = 0; l < count; l++) {
      for (let i: usize = 0, cell = load<usize>(starts + 4 * l); i < length; i++, cell += step) {
        store<f32>(cell, load<f32>(samples + place(i, length, folded) + 4 * l));
      }
    }
  }
}

/** Whether the batch is eight lines side by side, whose cells move as two vectors. */
function areAdjacent(count: usize): bool {
  return count === LINES && load<usize>(starts + 4 * (LINES - 1)) - load<usize>(starts) === 4 * (LINES - 1);
}

/** Where cell i of a line goes, in bytes. Folded, the even cells come first and the odd ones follow in reverse. */
function place(i: usize, length: usize, folded: bool): usize {
  return SAMPLE * select(select(length - 1 - (i >> 1), i >> 1, i & 1), i, folded);
}

function mix(from: usize, to: usize, factors: usize, length: usize): void {
  for (let k: usize = 0; k < length; k++) {
    const own = from + k * SAMPLE;
    const opposite = from + (k === 0 ? 0 : length - k) * SAMPLE;
    const target = to + k * SAMPLE;
    putProduct(target, real(own), imaginary(own), factors + 2 * k * FACTOR);
    const re = real(target);
    const im = imaginary(target);
    putProduct(target, real(opposite), imaginary(opposite), factors + (2 * k + 1) * FACTOR);
    put(target, f32x4.add(re, real(target)), f32x4.add(im, imaginary(target)));
  }
}

/** A plan lives as long as the instance, whose garbage is never collected. */
class Transform {
  readonly axes: Axis[] = [];
  cells: usize = 1;
  data: usize = 0;
  spare: usize = 0;
}

export function planTransform(shape: usize, axes: i32, periodic: bool): Transform {
  const plan = new Transform();
  let capacity: usize = 0;
  for (let index = axes - 1; index >= 0; index--) {
    const length = load<usize>(shape + 4 * index);
    const axis = new Axis(length, plan.cells, periodic);
    plan.axes.push(axis);
    plan.cells *= length;
    capacity = max(capacity, axis.fourier.capacity);
  }
  plan.data = heap.alloc(capacity * SAMPLE);
  plan.spare = heap.alloc(capacity * SAMPLE);
  return plan;
}

export function applyTransform(plan: Transform, values: usize, forward: bool): void {
  for (let index = 0; index < plan.axes.length; index++) {
    plan.axes[index].apply(values, plan.cells, forward, plan.data, plan.spare);
  }
}
