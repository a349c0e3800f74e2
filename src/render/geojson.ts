import type { Contours } from "../surface/contours.js";
import type { Body } from "./bodies.js";

/** One GeoJSON feature for each body. */
export function featuresOf(bodies: readonly Body<Contours>[], time?: number): Buffer[] {
  return bodies.map(({ shape, label, name }) => {
    // JSON.stringify refuses a BigInt, although JSON can hold one.
    const known = Object.entries({ time, label, name: name && JSON.stringify(name) }).filter(
      ([, value]) => value !== undefined && value !== "",
    );
    const properties = known.map(([key, value]) => `"${key}":${value}`).join(",");
    return Buffer.from(`{"type":"Feature","properties":{${properties}},"geometry":${JSON.stringify(shape)}}`);
  });
}

export function featureCollection(features: readonly Buffer[]): Buffer[] {
  const comma = Buffer.from(",\n");
  const list = Buffer.concat(features.flatMap((feature, k) => (k > 0 ? [comma, feature] : [feature])));
  return [Buffer.from('{"type":"FeatureCollection","features":[\n'), list, Buffer.from("\n]}\n")];
}
