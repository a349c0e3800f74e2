// These use only arithmetic that IEEE 754 fixes, so that the stored checkpoints find the same input on any machine.

export function disk(size, radius) {
  const data = Float32Array.from({ length: size * size }, (_, cell) => {
    const [x, y] = [(cell % size) - size / 2, Math.floor(cell / size) - size / 2];
    return Math.sqrt(x * x + y * y) - radius;
  });
  return { data, shape: [size, size] };
}

/** Bricks of 8 by 12 cells, with every other row shifted. */
export function bricks(size) {
  const data = Int16Array.from({ length: size * size }, (_, cell) => {
    const row = Math.floor(cell / size / 8);
    return 100 * row + Math.floor(((cell % size) + 5 * (row % 2)) / 12);
  });
  return { data, shape: [size, size] };
}
