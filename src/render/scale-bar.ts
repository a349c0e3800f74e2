import type { Grid } from "../core/grid.js";
import { millimetresIn, unitOf } from "../io/geometry.js";
import { css, INK } from "./colours.js";
import { type Drawing, formatNumber, moved, px, text } from "./svg.js";

/** From the largest, in millimetres. */
const UNITS = Object.entries({ m: 1e3, mm: 1, µm: 1e-3, nm: 1e-6 });

/** The symbol of a grid's unit of length, if it has one. */
export function symbolOf(grid: Pick<Grid, "metadata">): string | undefined {
  return unitOf(grid)?.replace(/^um$/, "µm");
}

/** A length in the unit in which it is at least 1. */
function lengthIn(grid: Pick<Grid, "metadata">, length: number): string {
  const own = millimetresIn(unitOf(grid));
  if (!own || !Number.isInteger(Math.round(1e6 * Math.log10(own)) / 1e6)) {
    return `${formatNumber(length)} ${symbolOf(grid) ?? ""}`.trim();
  }
  const [symbol, size] =
    UNITS.find(([, millimetres]) => length * own >= 0.999 * millimetres) ?? UNITS[UNITS.length - 1];
  return `${formatNumber((length * own) / size)} ${symbol}`;
}

/** A drawing with a bar of a round length below it. `scale` is in pixels to a unit of the grid. */
export function withScaleBar({ width, height, body }: Drawing, scale: number, grid: Pick<Grid, "metadata">): Drawing {
  const longest = Math.max(width / 3, 40) / scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((factor) => factor * decade <= longest) ?? 1);
  const bar = `<rect y="10" width="${px(length * scale)}" height="5" fill="${css(INK)}"/>`;
  const name = text(length * scale + 7, 17, lengthIn(grid, length), "start", 14);
  return { width: Math.max(width, 110), height: height + 22, body: body + moved(0, height, bar + name) };
}
