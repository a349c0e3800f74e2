/** A PNG's rows once they are inflated: each is filtered, and those of an interlaced image come in seven passes. */
import { damaged } from "../../format.js";
import { decodeSamples, unpackBits } from "../../samples.js";

export interface Raster {
  width: number;
  height: number;
  channels: number;
  bits: number;
  isInterlaced: boolean;
}

/** The first column and row of each pass of an interlaced image, and its steps. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

const FILTER = { none: 0, left: 1, above: 2, average: 3, paeth: 4 };

function passesOf({ width, height, channels, bits, isInterlaced }: Raster) {
  const passes = (isInterlaced ? ADAM7 : [[0, 0, 1, 1]]).map(([x, y, dx, dy]) => {
    const [columns, rows] = [Math.ceil((width - x) / dx), Math.ceil((height - y) / dy)];
    return { x, y, dx, dy, columns, rows, rowBytes: Math.ceil((columns * channels * bits) / 8) };
  });
  return passes.filter(({ columns, rows }) => columns > 0 && rows > 0);
}

export function filteredLength(raster: Raster): number {
  return passesOf(raster).reduce((total, { rows, rowBytes }) => total + rows * (1 + rowBytes), 0);
}

/** Of three neighbours, the one nearest to the plane through them. */
function paeth(left: number, above: number, corner: number): number {
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  if (toLeft <= toAbove && toLeft <= toCorner) return left;
  return toAbove <= toCorner ? above : corner;
}

/** A byte is stored as its difference from a prediction by the same byte of the pixels before and above it. */
function unfiltered(filtered: Uint8Array, rows: number, rowBytes: number, pixelBytes: number): Uint8Array {
  const plain = new Uint8Array(rows * rowBytes);
  for (let y = 0, start = 0; y < rows; y++, start += rowBytes) {
    const filter = filtered[start + y];
    if (filter > FILTER.paeth) throw damaged(`a row has the filter ${filter}, which PNG lacks`);
    plain.set(filtered.subarray(start + y + 1, start + y + 1 + rowBytes), start);
    for (let x = 0, at = start; filter !== FILTER.none && x < rowBytes; x++, at++) {
      const left = x < pixelBytes ? 0 : plain[at - pixelBytes];
      const above = y === 0 ? 0 : plain[at - rowBytes];
      if (filter === FILTER.left) plain[at] += left;
      else if (filter === FILTER.above) plain[at] += above;
      else if (filter === FILTER.average) plain[at] += (left + above) >> 1;
      else plain[at] += paeth(left, above, y === 0 || x < pixelBytes ? 0 : plain[at - rowBytes - pixelBytes]);
    }
  }
  return plain;
}

/** The samples of all pixels, side by side. */
export function samplesOf(filtered: Uint8Array, raster: Raster): Uint8Array | Uint16Array {
  const { width, height, channels, bits } = raster;
  let data: Uint8Array | Uint16Array | undefined;
  let start = 0;
  for (const { x, y, dx, dy, columns, rows, rowBytes } of passesOf(raster)) {
    const plain = unfiltered(filtered.subarray(start), rows, rowBytes, Math.ceil((channels * bits) / 8));
    start += rows * (1 + rowBytes);
    const wide = (): Uint16Array => decodeSamples(plain, "uint16", plain.length / 2, false) as Uint16Array;
    const values = bits < 8 ? unpackBits(plain, columns, rows, bits) : bits === 8 ? plain : wide();
    if (!raster.isInterlaced) return values;
    data ??= new (bits === 16 ? Uint16Array : Uint8Array)(width * height * channels);
    for (let row = 0, from = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const to = ((y + row * dy) * width + x + column * dx) * channels;
        for (let channel = 0; channel < channels; channel++) data[to + channel] = values[from++];
      }
    }
  }
  return data as Uint8Array | Uint16Array;
}
