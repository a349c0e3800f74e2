/** FreeSurfer's volumes. An .mgz is a gzipped .mgh. */
import { product } from "../../../core/grid.js";
import { arranged } from "../../axes.js";
import { base64Of, concat, fromBase64, viewOf } from "../../bytes.js";
import {
  checkAxisCount,
  metadataOf,
  partOf,
  type Reader,
  type Reading,
  unsupported,
  type Writer,
} from "../../format.js";
import { affineOf, completed, geometryOfSteps, inMillimetres, moved } from "../../geometry.js";
import {
  announcedBytes,
  converted,
  decodeSamples,
  encodeSamples,
  type SampleType,
  typeCalled,
  typeHolding,
  typeOf,
  widthOf,
} from "../../samples.js";

const TYPES: Partial<Record<SampleType, readonly number[]>> = {
  uint8: [0],
  int32: [1],
  float32: [3],
  int16: [4],
  uint16: [10],
};

/** Older programs read no others. */
const WRITTEN_TYPES: readonly SampleType[] = ["uint8", "int16", "int32", "float32"];

const HEADER_BYTES = 284;
const [IS_PLACED_AT, PLACEMENT_AT] = [28, 30];

/** A file that is not placed has cells of 1 mm in coronal slices: the spacing, three directions, and the centre. */
const CORONAL = [1, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0];

/** Scan parameters, and tags such as a table of colours, follow the values. */
const LONGEST_TRAILER = 2 ** 24;
const SCAN_PARAMETER_BYTES = 20;

function layoutOf(bytes: Uint8Array, reading: Reading) {
  const header = partOf(bytes, 0, HEADER_BYTES, "the header");
  const [, width, height, depth, frames, code] = decodeSamples(header, "int32", 6, false) as Int32Array;
  const type = typeCalled(TYPES, code);
  if (!type) throw unsupported(`its type ${code} is not an integer or a float`);
  const shape = [frames, depth, height, width];
  return { header, shape, type, length: announcedBytes(shape, widthOf(type), reading) };
}

export const mghReader: Reader = {
  // Later versions of FreeSurfer keep an intent in the version's higher bytes.
  recognises: (head) =>
    head.length >= 24 &&
    head[0] === 0 &&
    head[3] === 1 &&
    viewOf(head).getUint32(20) <= 10 &&
    viewOf(head).getInt32(4) > 0,

  lengthOf: (head, reading) => HEADER_BYTES + layoutOf(head, reading).length,
  longestTrailer: LONGEST_TRAILER,

  async read(bytes, reading) {
    const { header, shape, type, length } = layoutOf(bytes, reading);
    const [, depth, height, width] = shape;
    const data = decodeSamples(bytes.subarray(HEADER_BYTES), type, product(shape), false);
    const isPlaced = viewOf(header).getInt16(IS_PLACED_AT) > 0;
    const placement = isPlaced
      ? [...(decodeSamples(header.subarray(PLACEMENT_AT), "float32", 15, false) as Float32Array)]
      : CORONAL;
    const lengths = placement.slice(0, 3);
    const steps = lengths.map((step, axis) => placement.slice(3 + 3 * axis, 6 + 3 * axis).map((part) => part * step));
    const origin = moved(placement.slice(12), steps, [-width / 2, -height / 2, -depth / 2]);
    const { spacing, orientation } = geometryOfSteps(steps, origin, "RAS", lengths);
    const trailer = bytes.subarray(HEADER_BYTES + length);
    const mgh = trailer.length <= LONGEST_TRAILER && trailer.some(Boolean) ? base64Of(trailer) : undefined;
    return {
      data,
      shape,
      axes: "TZYX",
      spacing: [1, ...spacing],
      orientation,
      metadata: { format: "MGH", unit: "mm", mgh },
    };
  },
};

export const mghWriter: Writer = {
  holdsSeries: true,
  check: (grid) => checkAxisCount(grid, "MGH", 1),

  async write(grid, series) {
    const { data } = arranged(series);
    const own = WRITTEN_TYPES.find((type) => type === typeOf(data));
    const type =
      own ??
      typeHolding([data], WRITTEN_TYPES) ??
      (typeOf(data) === "float64" && !data.every((value) => Number.isInteger(value)) ? "float32" : undefined);
    if (!type) throw unsupported("MGH holds no whole numbers beyond 32 bits; use .nii.gz or .nrrd");
    const sizes = [...grid.shape.toReversed(), 1, 1].slice(0, 3);
    const { origin, steps: given } = affineOf(inMillimetres(grid), "RAS");
    const steps = completed(given);
    const lengths = steps.map((step) => Math.hypot(...step));
    const directions = steps.flatMap((step, axis) => step.map((part) => part / lengths[axis]));
    const centre = moved(
      origin,
      steps,
      sizes.map((size) => size / 2),
    );
    const parts = [
      Int32Array.of(1, ...sizes, series.layers.length, TYPES[type]?.[0] ?? 0, 0),
      Int16Array.of(1),
      Float32Array.of(...lengths, ...directions, ...centre),
    ];
    const { mgh } = metadataOf(grid);
    return [
      concat(
        parts.map((part) => encodeSamples(part, false)),
        HEADER_BYTES,
      ),
      encodeSamples(converted(data, type), false),
      mgh ? fromBase64(mgh) : new Uint8Array(SCAN_PARAMETER_BYTES),
    ];
  },
};
