import { decode } from "jpeg-js";
import type { Grid } from "../../../core/grid.js";
import { startsWith, viewOf } from "../../bytes.js";
import { checkRatio } from "../../coding/compression.js";
import { damaged, partOf, type Reader, type Reading, unsupported } from "../../format.js";
import { announcedBytes } from "../../samples.js";

/** Every block of 8 × 8 pixels takes at least one bit. */
export const PIXELS_PER_BYTE = 512;

/** What the decoder holds for each pixel: 32-bit coefficients, lines and the result, for up to four components. */
const WORKING_BYTES = 28;

/** The height and width in the frame header, which the decoder would allocate for unchecked. */
function shapeOf(bytes: Uint8Array): number[] {
  for (let at = 2; ; ) {
    const segment = partOf(bytes, at, 9, "a segment");
    const marker = segment[1];
    if (segment[0] !== 0xff) throw damaged("it has no frame header");
    const startsFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (startsFrame && (marker > 0xc2 || segment[4] !== 8)) {
      throw unsupported("lossless, arithmetic and 12-bit JPEG are not supported; save it as PNG");
    }
    if (startsFrame) return [viewOf(segment).getUint16(5), viewOf(segment).getUint16(7)];
    at += marker === 0xff ? 1 : 2 + viewOf(segment).getUint16(2);
  }
}

/** Three channels a pixel. `isYCbCr` is for data whose container says what its components are. */
export function decodeJpeg(bytes: Uint8Array, limit: Pick<Reading, "maxBytes">, isYCbCr?: boolean): Grid<Uint8Array> {
  const pixels = announcedBytes(shapeOf(bytes), WORKING_BYTES, limit) / WORKING_BYTES;
  checkRatio(bytes.length, pixels, PIXELS_PER_BYTE);
  const { data, width, height } = decode(bytes, {
    useTArray: true,
    formatAsRGBA: false,
    colorTransform: isYCbCr,
    tolerantDecoding: true,
    maxResolutionInMP: (pixels + 1) / 1e6,
    maxMemoryUsageInMB: limit.maxBytes / 2 ** 20 + 1,
  });
  return { data, shape: [height, width] };
}

export const jpegReader: Reader = {
  recognises: (head) => startsWith(head, "\xff\xd8\xff"),

  async read(bytes, reading) {
    const { data, shape } = decodeJpeg(bytes, reading);
    return { data, shape: [...shape, 3], axes: "YXS", metadata: { format: "JPEG" } };
  },
};
