import { describe } from "../../../core/errors.js";
import { product } from "../../../core/grid.js";
import { gzip } from "../../compression.js";
import { chooseLayer, damaged, metadataOf, type Reader, startsWith, unsupported, type Writer } from "../../format.js";
import { announcedBytes, encodeSamples, gather, type SampleType, typeOf, widthOf } from "../../samples.js";
import { decodeData } from "./data.js";
import { decodeGeometry, decodeHeader, encodeGeometry, encodeKeyValue, type Header, itemsOf } from "./header.js";

/** The spellings of each type; the first is the one that is written. */
const TYPES: Readonly<Record<SampleType, readonly string[]>> = {
  int8: ["int8", "int8_t", "signed char"],
  uint8: ["uint8", "uint8_t", "uchar", "unsigned char"],
  int16: ["int16", "int16_t", "short", "short int", "signed short", "signed short int"],
  uint16: ["uint16", "uint16_t", "ushort", "unsigned short", "unsigned short int"],
  int32: ["int32", "int32_t", "int", "signed int"],
  uint32: ["uint32", "uint32_t", "uint", "unsigned int"],
  int64: ["int64", "int64_t", "longlong", "long long", "long long int", "signed long long", "signed long long int"],
  uint64: ["uint64", "uint64_t", "ulonglong", "unsigned long long", "unsigned long long int"],
  float32: ["float"],
  float64: ["double"],
};

type Pair = [key: string, value: string];

function typeIn({ fields }: Header): SampleType {
  const name = fields.get("type")?.toLowerCase();
  if (name === undefined) throw damaged("it is truncated or damaged: its header has no type");
  const type = (Object.keys(TYPES) as SampleType[]).find((candidate) => TYPES[candidate].includes(name));
  if (!type) throw unsupported(`its type ${describe(name)} is not an integer or a float`);
  return type;
}

/** The one axis, if any, that runs over layers, components or time and not through space. */
function layerAxisOf(header: Header, axes: number): number | undefined {
  const kinds = itemsOf(header, "kinds");
  const directions = itemsOf(header, "spacedirections");
  const isSpatial = (axis: number): boolean =>
    directions.length > 0 ? directions[axis] !== "none" : /^(domain|space|none|\?+)$/i.test(kinds[axis] ?? "none");
  const others = [...Array(axes).keys()].filter((axis) => !isSpatial(axis));
  if (others.length > 1 || others.length === axes)
    throw unsupported(`${others.length} of its axes do not lie in space`);
  return others[0];
}

/** Slicer describes segment N in the keys SegmentN_…, and wants them numbered without gaps. */
function segmentsOfLayer(pairs: readonly Pair[], layer: number): Pair[] {
  const kept = pairs
    .filter(([key, value]) => /^Segment\d+_Layer$/.test(key) && Number(value) === layer)
    .map(([key]) => key.split("_")[0]);
  return pairs.flatMap(([key, value]): Pair[] => {
    const [, segment, property] = /^(Segment\d+)_(.*)$/.exec(key) ?? [];
    if (!segment) return [[key, value]];
    return kept.includes(segment)
      ? [[`Segment${kept.indexOf(segment)}_${property}`, property === "Layer" ? "0" : value]]
      : [];
  });
}

export const nrrdReader: Reader = {
  hasLayers: true,
  recognises: (head) => startsWith(head, "NRRD") || startsWith(head, "\xef\xbb\xbfNRRD"),

  async read(bytes, reading) {
    const header = decodeHeader(bytes);
    const type = typeIn(header);
    const sizes = itemsOf(header, "sizes").map(Number);
    if (sizes.length !== Number(header.fields.get("dimension"))) throw damaged("its sizes do not match its dimension");
    announcedBytes(sizes.toReversed(), widthOf(type), reading);
    const layerAxis = layerAxisOf(header, sizes.length);
    const axes = [...sizes.keys()].filter((axis) => axis !== layerAxis);
    const shape = axes.map((axis) => sizes[axis]).reverse();
    const { unit, ...geometry } = decodeGeometry(header, axes);

    let data = await decodeData(bytes, header, type, product(sizes), reading);
    let pairs = [...header.keyValues];
    if (layerAxis !== undefined && sizes[layerAxis] > 1) {
      const layers = sizes[layerAxis];
      const layer = chooseLayer(layers, `${layers} layers of overlapping segments, components or time points`, reading);
      const run = product(sizes.slice(0, layerAxis));
      data = gather(
        data,
        data.length / layers,
        (cell) => (Math.floor(cell / run) * layers + layer) * run + (cell % run),
      );
      pairs = segmentsOfLayer(pairs, layer);
    } else {
      chooseLayer(1, "one layer", reading);
    }
    const keyValues = pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
    return { data, shape, ...geometry, metadata: { format: "NRRD", unit, keyValues } };
  },
};

export const nrrdWriter: Writer = {
  async write(grid) {
    const sizes = grid.shape.toReversed();
    // Slicer crops each segment to its extent, which the segment may have outgrown.
    const wholeExtent = [...sizes, 1, 1].slice(0, 3).map((size) => `0 ${size - 1}`);
    const pairs = Object.entries(metadataOf(grid).keyValues ?? {}).map(
      ([key, value]): Pair => [key, /^Segment\d+_Extent$/.test(key) ? wholeExtent.join(" ") : value],
    );
    const lines = [
      "NRRD0004",
      `type: ${TYPES[typeOf(grid.data)][0]}`,
      `dimension: ${sizes.length}`,
      `sizes: ${sizes.join(" ")}`,
      ...encodeGeometry(grid),
      `kinds:${" domain".repeat(sizes.length)}`,
      "endian: little",
      "encoding: gzip",
      ...pairs.map(encodeKeyValue),
    ];
    return [Buffer.from(`${lines.join("\n")}\n\n`), await gzip([encodeSamples(grid.data)])];
  },
};
