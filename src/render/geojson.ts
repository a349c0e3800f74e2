import type { Grid } from "../grid/grid.js";
import { polygonsOf } from "./contours.js";
import type { Frame } from "./frame.js";
import { partsOf } from "./parts.js";

/** One GeoJSON feature for a field's shape, or one for each label, with the time among its properties. */
export function featuresOf(frame: Frame, grid: Omit<Grid, "data">): Buffer[] {
  return Array.from(partsOf(frame, grid), ({ label, field, world }) => {
    // JSON.stringify refuses a BigInt, although JSON can hold one.
    const properties = `{"time":${frame.time}${label === undefined ? "" : `,"label":${label}`}}`;
    const geometry = JSON.stringify({ type: "MultiPolygon", coordinates: polygonsOf(field, world) });
    return Buffer.from(`{"type":"Feature","properties":${properties},"geometry":${geometry}}`);
  });
}

export function featureCollection(features: readonly Buffer[]): Buffer[] {
  const comma = Buffer.from(",\n");
  const list = Buffer.concat(features.flatMap((feature, k) => (k > 0 ? [comma, feature] : [feature])));
  return [Buffer.from('{"type":"FeatureCollection","features":[\n'), list, Buffer.from("\n]}\n")];
}
