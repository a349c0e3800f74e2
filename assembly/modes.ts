// The multiplier of a global kernel, between the forward and the backward transform.
import { Floats, Integers } from "./pointer";
import { LANES } from "./simd";
import { tiles } from "./tiles";

export function scaleModes(description: Integers, modes: Floats, tables: Floats, scale: f64, resolvent: f64): f64 {
  tiles.read(description);
  let rows = 1;
  let last = tables;
  for (let k = 0; k < tiles.axes - 1; k++) {
    rows *= tiles.shape[k];
    last = last.plus(tiles.shape[k]);
  }
  const columns = tiles.shape[tiles.axes - 1];
  const factor = f32(scale);
  for (let row = 0; row < rows; row++) {
    let sum: f32 = 1;
    let product = factor;
    for (let k = tiles.axes - 2, table = last, rest = row; k >= 0; rest /= tiles.shape[k], k--) {
      table = table.plus(-tiles.shape[k]);
      sum += table[rest % tiles.shape[k]];
      product *= table[rest % tiles.shape[k]];
    }
    const mode = modes.plus(row * columns);
    let x = 0;
    for (; x + LANES <= columns; x += LANES) {
      const multiplier =
        resolvent !== 0
          ? f32x4.div(f32x4.splat(factor), f32x4.add(f32x4.splat(sum), last.load(x)))
          : f32x4.mul(f32x4.splat(product), last.load(x));
      mode.store(x, f32x4.mul(mode.load(x), multiplier));
    }
    for (; x < columns; x++) mode[x] *= resolvent !== 0 ? factor / (sum + last[x]) : product * last[x];
  }
  return 0;
}
