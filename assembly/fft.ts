// The discrete Fourier transform, X[k] = Σ x[j] exp(−2πi·jk/n), in O(n log n) at every length.
import { FACTOR, imaginary, put, putFactor, putProduct, real, SAMPLE } from "./complex";

/** A pass of radix r costs r operations a sample. Past this, Bluestein's two longer transforms are cheaper. */
const LARGEST_RADIX: usize = 31;

export abstract class Fourier {
  /** How many samples each of the two buffers of `apply` must hold. */
  capacity: usize = 0;

  /** Transforms `data`, overwriting both buffers, and returns the one that holds the result. */
  abstract apply(data: usize, spare: usize): usize;
}

export function planFourier(length: usize): Fourier {
  if (isSmooth(length, LARGEST_RADIX)) return new Stockham(length);
  return new Bluestein(length);
}

function isSmooth(length: usize, largestFactor: usize): bool {
  let rest = length;
  for (let factor: usize = 2; factor <= largestFactor; factor++) {
    while (rest % factor === 0) rest /= factor;
  }
  return rest === 1;
}

function firstRadix(length: usize): usize {
  if (length % 4 === 0) return 4;
  let radix: usize = 2;
  while (length % radix !== 0) radix++;
  return radix;
}

/**
 * Stockham's mixed-radix passes, which alternate between two buffers and so need no reordering. A pass of radix r
 * splits each of `count` interleaved transforms into r shorter ones: butterfly p reads r samples that lie n/r apart,
 * and turns its output k by the root of unity number p·k·count.
 */
class Stockham extends Fourier {
  private readonly roots: usize;

  constructor(length: usize) {
    super();
    this.capacity = length;
    const roots = heap.alloc(length * FACTOR);
    for (let k: usize = 0; k < length; k++) putFactor(roots + k * FACTOR, 1, (-2 * Math.PI * f64(k)) / f64(length));
    this.roots = roots;
  }

  apply(data: usize, spare: usize): usize {
    let from = data;
    let to = spare;
    for (let count: usize = 1; count < this.capacity; ) {
      const radix = firstRadix(this.capacity / count);
      this.pass(from, to, radix, count);
      count *= radix;
      to = from;
      from = to === data ? spare : data;
    }
    return from;
  }

  private pass(from: usize, to: usize, radix: usize, count: usize): void {
    const roots = this.roots;
    const part = this.capacity / radix;
    const gap = part * SAMPLE;
    const step = count * SAMPLE;
    for (let first: usize = 0; first < part; first += count) {
      const turn = first * FACTOR;
      const source = from + first * SAMPLE;
      const target = to + first * radix * SAMPLE;
      if (radix === 4) radix4(source, gap, target, step, roots, turn);
      else if (radix === 2) radix2(source, gap, target, step, roots + turn);
      else if (radix === 3) radix3(source, gap, target, step, roots, turn);
      else oddRadix(source, gap, target, step, roots, turn, radix, part * FACTOR);
    }
  }
}

// Each of these does one butterfly of every interleaved transform: inputs lie `gap` bytes apart, outputs `step`.

function radix2(source: usize, gap: usize, target: usize, step: usize, root: usize): void {
  for (let x = source, y = target; x < source + step; x += SAMPLE, y += SAMPLE) {
    put(y, f32x4.add(real(x), real(x + gap)), f32x4.add(imaginary(x), imaginary(x + gap)));
    putProduct(y + step, f32x4.sub(real(x), real(x + gap)), f32x4.sub(imaginary(x), imaginary(x + gap)), root);
  }
}

function radix3(source: usize, gap: usize, target: usize, step: usize, roots: usize, turn: usize): void {
  const half = f32x4.splat(0.5);
  const sine = f32x4.splat(f32(Math.sqrt(0.75)));
  for (let x = source, y = target; x < source + step; x += SAMPLE, y += SAMPLE) {
    const sumRe = f32x4.add(real(x + gap), real(x + 2 * gap));
    const sumIm = f32x4.add(imaginary(x + gap), imaginary(x + 2 * gap));
    const oddRe = f32x4.mul(sine, f32x4.sub(real(x + gap), real(x + 2 * gap)));
    const oddIm = f32x4.mul(sine, f32x4.sub(imaginary(x + gap), imaginary(x + 2 * gap)));
    const evenRe = f32x4.sub(real(x), f32x4.mul(half, sumRe));
    const evenIm = f32x4.sub(imaginary(x), f32x4.mul(half, sumIm));
    put(y, f32x4.add(real(x), sumRe), f32x4.add(imaginary(x), sumIm));
    putProduct(y + step, f32x4.add(evenRe, oddIm), f32x4.sub(evenIm, oddRe), roots + turn);
    putProduct(y + 2 * step, f32x4.sub(evenRe, oddIm), f32x4.add(evenIm, oddRe), roots + 2 * turn);
  }
}

function radix4(source: usize, gap: usize, target: usize, step: usize, roots: usize, turn: usize): void {
  for (let x = source, y = target; x < source + step; x += SAMPLE, y += SAMPLE) {
    const sum02Re = f32x4.add(real(x), real(x + 2 * gap));
    const sum02Im = f32x4.add(imaginary(x), imaginary(x + 2 * gap));
    const diff02Re = f32x4.sub(real(x), real(x + 2 * gap));
    const diff02Im = f32x4.sub(imaginary(x), imaginary(x + 2 * gap));
    const sum13Re = f32x4.add(real(x + gap), real(x + 3 * gap));
    const sum13Im = f32x4.add(imaginary(x + gap), imaginary(x + 3 * gap));
    const diff13Re = f32x4.sub(real(x + gap), real(x + 3 * gap));
    const diff13Im = f32x4.sub(imaginary(x + gap), imaginary(x + 3 * gap));
    put(y, f32x4.add(sum02Re, sum13Re), f32x4.add(sum02Im, sum13Im));
    putProduct(y + step, f32x4.add(diff02Re, diff13Im), f32x4.sub(diff02Im, diff13Re), roots + turn);
    putProduct(y + 2 * step, f32x4.sub(sum02Re, sum13Re), f32x4.sub(sum02Im, sum13Im), roots + 2 * turn);
    putProduct(y + 3 * step, f32x4.sub(diff02Re, diff13Im), f32x4.add(diff02Im, diff13Re), roots + 3 * turn);
  }
}

/** Inputs j and r − j, like outputs k and r − k, share a cosine and a sine. The r-th roots lie `rootGap` apart. */
function oddRadix(
  source: usize,
  gap: usize,
  target: usize,
  step: usize,
  roots: usize,
  turn: usize,
  radix: usize,
  rootGap: usize,
): void {
  for (let x = source, y = target; x < source + step; x += SAMPLE, y += SAMPLE) {
    for (let k: usize = 0; k <= radix / 2; k++) {
      let evenRe = real(x);
      let evenIm = imaginary(x);
      let oddRe = f32x4.splat(0);
      let oddIm = oddRe;
      let power: usize = 0;
      for (let low = x + gap, high = x + (radix - 1) * gap; low < high; low += gap, high -= gap) {
        power = power + k < radix ? power + k : power + k - radix;
        const cosine = v128.load32_splat(roots + power * rootGap);
        const sine = v128.load32_splat(roots + power * rootGap, 4);
        evenRe = f32x4.add(evenRe, f32x4.mul(cosine, f32x4.add(real(low), real(high))));
        evenIm = f32x4.add(evenIm, f32x4.mul(cosine, f32x4.add(imaginary(low), imaginary(high))));
        oddRe = f32x4.add(oddRe, f32x4.mul(sine, f32x4.sub(real(low), real(high))));
        oddIm = f32x4.add(oddIm, f32x4.mul(sine, f32x4.sub(imaginary(low), imaginary(high))));
      }
      putProduct(y + k * step, f32x4.sub(evenRe, oddIm), f32x4.add(evenIm, oddRe), roots + k * turn);
      const mirror = radix - k;
      if (k > 0)
        putProduct(y + mirror * step, f32x4.add(evenRe, oddIm), f32x4.sub(evenIm, oddRe), roots + mirror * turn);
    }
  }
}

/**
 * Bluestein's algorithm. With the chirp c[j] = exp(−πi·j²/n), X[k] = c[k] Σ x[j] c[j] / c[k − j]: a convolution, which
 * is done by two transforms of a convenient length of at least 2n − 1.
 */
class Bluestein extends Fourier {
  private readonly length: usize;
  private readonly padded: Stockham;
  private readonly chirp: usize;
  /** The transform of 1/c, divided by the padded length. */
  private readonly filter: usize;

  constructor(length: usize) {
    super();
    let capacity: usize = 2 * length - 1;
    while (!isSmooth(capacity, 3)) capacity++;
    this.capacity = capacity;
    this.length = length;
    this.padded = new Stockham(capacity);
    this.chirp = heap.alloc(length * FACTOR);
    this.filter = heap.alloc(capacity * FACTOR);
    for (let j: usize = 0; j < length; j++) {
      const square = (u64(j) * u64(j)) % u64(2 * length);
      putFactor(this.chirp + j * FACTOR, 1, (-Math.PI * f64(square)) / f64(length));
    }
    this.fillFilter();
  }

  apply(data: usize, spare: usize): usize {
    const length = this.length;
    const capacity = this.capacity;
    multiply(data, this.chirp, length);
    memory.fill(data + length * SAMPLE, 0, (capacity - length) * SAMPLE);
    const spectrum = this.padded.apply(data, spare);
    multiply(spectrum, this.filter, capacity);
    // A second forward transform is the inverse one, read backwards.
    const reversed = this.padded.apply(spectrum, spectrum === data ? spare : data);
    for (let k: usize = 1; k < length; k++) {
      const sample = reversed + (capacity - k) * SAMPLE;
      putProduct(reversed + k * SAMPLE, real(sample), imaginary(sample), this.chirp + k * FACTOR);
    }
    return reversed;
  }

  private fillFilter(): void {
    const capacity = this.capacity;
    const data = heap.alloc(capacity * SAMPLE);
    const spare = heap.alloc(capacity * SAMPLE);
    memory.fill(data, 0, capacity * SAMPLE);
    for (let j: usize = 0; j < this.length; j++) {
      const re = v128.load32_splat(this.chirp + j * FACTOR);
      const im = f32x4.neg(v128.load32_splat(this.chirp + j * FACTOR, 4));
      put(data + j * SAMPLE, re, im);
      put(data + ((capacity - j) % capacity) * SAMPLE, re, im);
    }
    const spectrum = this.padded.apply(data, spare);
    for (let k: usize = 0; k < capacity; k++) {
      store<f32>(this.filter + k * FACTOR, load<f32>(spectrum + k * SAMPLE) / f32(capacity));
      store<f32>(this.filter + k * FACTOR, load<f32>(spectrum + k * SAMPLE, 16) / f32(capacity), 4);
    }
    heap.free(data);
    heap.free(spare);
  }
}

function multiply(samples: usize, factors: usize, count: usize): void {
  for (let k: usize = 0; k < count; k++) {
    const sample = samples + k * SAMPLE;
    putProduct(sample, real(sample), imaginary(sample), factors + k * FACTOR);
  }
}
