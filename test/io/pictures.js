// Pictures as other programs save them, made by pngjs and jpeg-js and not by our writers.
import jpeg from "jpeg-js";
import { PNG } from "pngjs";

export const [WIDTH, HEIGHT, RADIUS] = [48, 40, 12.3];

/** How much of the pixel at x, y a disk covers. */
export const coverage = (x, y) => Math.max(0, Math.min(1, RADIUS + 0.5 - Math.hypot(x - 22.2, y - 19.4)));
export const inDisk = (x, y) => coverage(x, y) > 0.5;

function rgbaOf(pixel) {
  const pixels = Array.from({ length: WIDTH * HEIGHT }, (_, cell) => {
    const [red, green = red, blue = red, alpha = 255] = [pixel(cell % WIDTH, Math.floor(cell / WIDTH))].flat();
    return [red, green, blue, alpha].map(Math.round);
  });
  return { width: WIDTH, height: HEIGHT, data: Buffer.from(pixels.flat()) };
}

/** `pixel(x, y)` is a grey, or red, green, blue and perhaps alpha. */
export const pngOf = (pixel, options) => PNG.sync.write(rgbaOf(pixel), options);
export const jpegOf = (pixel, quality = 60) => jpeg.encode(rgbaOf(pixel), quality).data;

/** The colours of a PNG, each once, as "r,g,b,a". */
export function coloursOf(bytes) {
  const { data } = PNG.sync.read(bytes);
  return [...new Set(Array.from({ length: data.length / 4 }, (_, i) => data.subarray(4 * i, 4 * i + 4).join()))].sort();
}
