/** 3D Slicer describes segment N in the keys SegmentN_…. The segments of other sources are named in the same way. */

type KeyValues = Record<string, string>;

export interface Segment {
  name: string;
  label: number;
  layer: number;
  /** Red, green and blue, from 0 to 1. */
  colour?: number[];
}

/** The keys of one layer's segments, as a file of that layer alone has them: numbered without gaps. */
export function segmentsOfLayer(keyValues: KeyValues | undefined, layer: number): KeyValues | undefined {
  if (!keyValues) return undefined;
  const numbers = new Set(Object.keys(keyValues).flatMap((key) => /^Segment(\d+)_/.exec(key)?.[1] ?? []));
  // In older files each segment has the layer of its own number.
  const kept = [...numbers].filter((number) => Number(keyValues[`Segment${number}_Layer`] ?? number) === layer);
  const pairs = Object.entries(keyValues).flatMap(([key, value]) => {
    const [, number, property] = /^Segment(\d+)_(.*)$/.exec(key) ?? [];
    if (!number) return [[key, value]];
    return kept.includes(number)
      ? [[`Segment${kept.indexOf(number)}_${property}`, property === "Layer" ? "0" : value]]
      : [];
  });
  return Object.fromEntries(pairs);
}

export function keyValuesOf(segments: readonly Segment[]): KeyValues {
  const pairs = segments.flatMap(({ name, label, layer, colour }, number) =>
    Object.entries({
      ID: `Segment_${label}`,
      Name: name,
      LabelValue: label,
      Layer: layer,
      // The writer fills in the extent.
      Extent: "",
      ...(colour && { Color: colour.map((share) => share.toFixed(4)).join(" ") }),
    }).map(([property, value]) => [`Segment${number}_${property}`, String(value)]),
  );
  return Object.fromEntries(pairs);
}
