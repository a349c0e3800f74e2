import { describe } from "../../../core/errors.js";
import { product } from "../../../core/grid.js";
import { arranged, lettersOf } from "../../axes.js";
import { fromText, startsWith } from "../../bytes.js";
import { gzip } from "../../coding/compression.js";
import { damaged, type Metadata, metadataOf, type Reader, unsupported, type Writer } from "../../format.js";
import { isLength } from "../../geometry.js";
import { announcedBytes, encodeSamples, type SampleType, typeCalled, typeOf, widthOf } from "../../samples.js";
import { decodeData } from "./data.js";
import { AXIS_FIELDS, decodeGeometry, encodeGeometry, hasTime, perAxis } from "./geometry.js";
import { decodeHeader, encodeKeyValue, itemsOf, type NrrdHeader } from "./header.js";
import { croppedAxes, isSegmentation, modernised } from "./slicer.js";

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

/** Our own key for `metadata.cropped`, the fastest axis first, where Slicer's keys do not say it. */
const CROPPED = "mcflow_cropped";

type KeyValue = [key: string, value: string];

function typeIn({ fields }: NrrdHeader): SampleType {
  const name = fields.get("type")?.toLowerCase();
  if (name === undefined) throw damaged("it is truncated or damaged: its header has no type");
  const type = typeCalled(TYPES, name);
  if (!type) throw unsupported(`its type ${describe(name)} is not an integer or a float`);
  return type;
}

/** The letter of each axis that does not lie in space, the fastest first. */
function outerLettersOf(header: NrrdHeader, axes: number): (string | undefined)[] {
  const { fields, keyValues } = header;
  const [kinds, directions] = [itemsOf(fields, "kinds"), itemsOf(fields, "spacedirections")];
  const keys = [...keyValues.keys()];
  // Slicer's sequences are lists, whose keys say "axis 3 index type".
  const isSequence = (axis: number): boolean => keys.some((key) => key.startsWith(`axis ${axis} index `));
  return Array.from({ length: axes }, (_, axis) => {
    const kind = kinds[axis]?.toLowerCase() ?? "none";
    const runsInTime =
      hasTime(fields) && /^(\s*-?0(\.0*)?\s*,)+[^,]*$/.test(directions[axis] ?? "") && /[1-9]/.test(directions[axis]);
    if (kind === "time" || runsInTime || isSequence(axis)) return "T";
    if (directions.length > 0 ? directions[axis] !== "none" : /^(domain|space|none|\?+)$/.test(kind)) return undefined;
    return isSegmentation(header) ? "L" : "C";
  });
}

export const nrrdReader: Reader = {
  recognises: (head) => startsWith(head, "NRRD") || startsWith(head, "\xef\xbb\xbfNRRD"),

  async read(bytes, reading) {
    const header = modernised(decodeHeader(bytes));
    const { fields, keyValues } = header;
    const type = typeIn(header);
    const sizes = itemsOf(fields, "sizes").map(Number);
    if (sizes.length !== Number(fields.get("dimension"))) throw damaged("its sizes do not match its dimension");
    announcedBytes(sizes.toReversed(), widthOf(type), reading);
    const outer = outerLettersOf(header, sizes.length);
    const inSpace = [...sizes.keys()].filter((axis) => !outer[axis]);
    if (inSpace.length === 0) throw unsupported("none of its axes lies in space");
    const { unit, spacing, orientation } = decodeGeometry(fields, inSpace);
    const fromLast = (axis: number): number => inSpace.length - 1 - inSpace.indexOf(axis);

    const time = outer.indexOf("T");
    const interval = itemsOf(fields, "units")[time] === "s" ? perAxis(fields, "spacings")[time]?.value : 0;
    const placing = AXIS_FIELDS.map((name) => [name, fields.get(name.replace(" ", ""))]).filter(([, value]) => value);
    const shape = inSpace.map((axis) => sizes[axis]).reverse();
    const noted = keyValues
      .get(CROPPED)
      ?.split(" ")
      .map((word) => word === "true")
      .reverse();
    keyValues.delete(CROPPED);
    const metadata: Metadata = {
      format: "NRRD",
      cropped: noted?.length === shape.length ? noted : croppedAxes(header, { shape, spacing, orientation }),
      unit,
      interval: isLength(interval) ? interval : undefined,
      keyValues: keyValues.size > 0 ? Object.fromEntries(keyValues) : undefined,
      nrrd: fields.has("axismins") && !fields.has("spacedirections") ? Object.fromEntries(placing) : undefined,
    };
    return {
      data: await decodeData(bytes, header, { type, sizes }, product(sizes), reading),
      shape: sizes.toReversed(),
      axes: outer
        .map((letter, axis) => letter ?? lettersOf(inSpace.length)[fromLast(axis)])
        .reverse()
        .join(""),
      spacing: spacing && sizes.map((_, axis) => spacing[fromLast(axis)] ?? 1).reverse(),
      orientation,
      metadata,
    };
  },
};

export const nrrdWriter: Writer = {
  holdsSeries: true,

  async write(grid, series) {
    const { layers, along, order, keyValues = metadataOf(grid).keyValues ?? {} } = series;
    const isSeries = layers.length > 1;
    // Slicer wants the layers of a segmentation as the fastest axis. Time stays at the end where it was.
    const isFastest = along === "L" || order?.endsWith("T") === true;
    const among = (items: readonly unknown[], outer: unknown): string =>
      (isSeries ? items.toSpliced(isFastest ? 0 : items.length, 0, outer) : items).join(" ");
    const { sizes, lines: placing } = encodeGeometry(grid, among, isSeries);
    const { data } = arranged(series, isFastest ? lettersOf(grid.shape.length) + along : undefined);
    // Slicer crops each segment to its extent, which the segment may have outgrown.
    const wholeExtent = [...sizes, 1, 1].slice(0, 3).map((size) => `0 ${size - 1}`);
    const pairs = Object.entries(keyValues)
      .filter(([key]) => isSeries || !/^axis \d+ index /.test(key))
      .map(([key, value]): KeyValue => [key, /^Segment\d+_Extent$/.test(key) ? wholeExtent.join(" ") : value]);
    const { cropped } = metadataOf(grid);
    if (
      cropped?.length === sizes.length &&
      cropped.includes(true) &&
      !pairs.some(([key]) => key.startsWith("Segmentation_"))
    )
      pairs.push([CROPPED, cropped.toReversed().join(" ")]);
    const isList = along === "L" || pairs.some(([key]) => /^axis \d+ index /.test(key));
    const lines = [
      "NRRD0004",
      `type: ${TYPES[typeOf(data)][0]}`,
      `dimension: ${sizes.length + Number(isSeries)}`,
      `sizes: ${among(sizes, layers.length)}`,
      ...placing,
      `kinds: ${among(Array(sizes.length).fill("domain"), isList ? "list" : "time")}`,
      "endian: little",
      "encoding: gzip",
      ...pairs.map(encodeKeyValue),
    ];
    return [fromText(`${lines.join("\n")}\n\n`), await gzip([encodeSamples(data)])];
  },
};
