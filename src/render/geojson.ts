import type { Contours } from "../surface/levelset/contours.js";
import type { Body } from "./bodies.js";
import { joined, utf8 } from "./bytes.js";

/** One GeoJSON feature for each body. */
export function featuresOf(bodies: readonly Body<Contours>[], time?: number): Uint8Array[] {
  return bodies.map(({ shape, label, name }) => {
    // JSON.stringify refuses a BigInt, although JSON can hold one.
    const known = Object.entries({
      time,
      label: typeof label === "bigint" ? `"${label}"` : label,
      name: name && JSON.stringify(name),
    }).filter(([, value]) => value !== undefined && value !== "");
    const properties = known.map(([key, value]) => `"${key}":${value}`).join(",");
    return utf8(`{"type":"Feature","properties":{${properties}},"geometry":${JSON.stringify(shape)}}`);
  });
}

export function featureCollection(features: readonly Uint8Array[]): Uint8Array[] {
  const comma = utf8(",\n");
  const list = joined(features.flatMap((feature, k) => (k > 0 ? [comma, feature] : [feature])));
  return [utf8('{"type":"FeatureCollection","features":[\n'), list, utf8("\n]}\n")];
}
