import crc32 from "crc-32";
import { zlibSync } from "fflate";
import { utf8, viewOf } from "./bytes.js";
import type { Colour } from "./colours.js";

const PNG_SIGNATURE = "\x89PNG\r\n\x1a\n";
const [TRUE_COLOUR, FILTER_UP] = [2, 2];

/** Rows of `columns` pixels as a PNG that an SVG can hold. */
export function dataUrlOf(pixels: ArrayLike<Colour>, columns: number): string {
  const rows = pixels.length / columns;
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, TRUE_COLOUR, 0, 0, 0);
  viewOf(header).setUint32(0, columns);
  viewOf(header).setUint32(4, rows);
  const filtered = new Uint8Array(rows * (1 + 3 * columns));
  for (let pixel = 0, at = 0; pixel < pixels.length; pixel++) {
    if (pixel % columns === 0) filtered[at++] = FILTER_UP;
    const above = pixel < columns ? 0 : pixels[pixel - columns];
    for (let shift = 16; shift >= 0; shift -= 8) filtered[at++] = (pixels[pixel] >> shift) - (above >> shift);
  }
  const chunks = [chunk("IHDR", header), chunk("IDAT", zlibSync(filtered)), chunk("IEND", new Uint8Array())];
  return `data:image/png;base64,${btoa(PNG_SIGNATURE + chunks.join(""))}`;
}

/** With one character for each byte, as `btoa` takes it. */
function chunk(type: string, body: Uint8Array): string {
  const bytes = new Uint8Array(body.length + 12);
  bytes.set(utf8(type), 4);
  bytes.set(body, 8);
  viewOf(bytes).setUint32(0, body.length);
  viewOf(bytes).setInt32(body.length + 8, crc32.buf(bytes.subarray(4, -4)));
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}
