/** Line, scatter and bar charts. */
import {
  captioned,
  type Drawing,
  formatNumber,
  moved,
  outline,
  padded,
  px,
  sideBySide,
  stacked,
  text,
  ticks,
} from "./svg.js";

const COLOURS = ["#2563b0", "#e0682f", "#2a9468", "#b93a86", "#c99a12", "#6a2c9c", "#2aa5bd", "#7a5c3e"];
const GUIDE_COLOUR = "#2b3340";
const MARGIN = { left: 66, right: 12, top: 4, bottom: 44 };
/** In pixels, and a little more than most fonts have. */
const DIGIT_WIDTH = 7.3;

type Point = readonly number[];

/** A guide is a dashed line, as for an exact law. */
type Style = "line" | "dots" | "line-dots" | "bars" | "guide";

interface Axis {
  label?: string;
  log?: boolean;
  range?: readonly number[];
}

export interface Series {
  /** For the legend. */
  name?: string;
  /** Those that an axis cannot show (NaN, or 0 on a log axis) are left out. */
  points: readonly Point[];
  style?: Style;
  colour?: string;
}

type Look = Required<Pick<Series, "style" | "colour">> & Pick<Series, "name">;

interface Chart {
  title?: string;
  x?: Axis;
  y?: Axis;
  series: readonly Series[];
  width?: number;
  height?: number;
}

export function chart({ title, x = {}, y = {}, series, width = 460, height = 320 }: Chart): Drawing {
  const canShow = (axis: Axis, value: number) => Number.isFinite(value) && (!axis.log || value > 0);
  let coloured = 0;
  const shown = series.map(({ name, points, style = "line", colour }) => ({
    name,
    style,
    colour: colour ?? (style === "guide" ? GUIDE_COLOUR : COLOURS[coloured++ % COLOURS.length]),
    points: points.filter((point) => canShow(x, point[0]) && canShow(y, point[1])),
  }));
  const all = shown.flatMap((one) => (one.style === "bars" ? barCorners(one.points, y.log) : one.points));
  const [across, up] = [0, 1].map((k) => all.map((point) => point[k]));
  const [horizontal, vertical] = [scaleOf(x, across, 0, width), scaleOf(y, up, height, 0)];

  const left = Math.max(MARGIN.left, 32 + DIGIT_WIDTH * longestOf(vertical.marks));

  const rule = (path: string) => `<path d="${path}" stroke="#e6e9ee"/>`;
  const grid = [
    ...horizontal.marks.map(({ at, name }) => rule(`M${px(at)} 0v${height}`) + text(at, height + 17, name, "middle")),
    ...vertical.marks.map(({ at, name }) => rule(`M0 ${px(at)}h${width}`) + text(-7, at + 4, name, "end")),
  ];
  const marks = shown.map(({ points, ...look }) => {
    const placed = points.map((point) => [horizontal.place(point[0]), vertical.place(point[1])]);
    return draw(look, placed, height);
  });
  const body = [
    ...grid,
    // A nested SVG clips what lies beyond a given range.
    `<svg width="${width}" height="${height}" overflow="${x.range || y.range ? "hidden" : "visible"}">${marks.join("\n")}</svg>`,
    outline(width, height),
    text(width / 2, height + 38, x.label ?? "", "middle", 14),
    `<g transform="rotate(-90)">${text(-height / 2, 13 - left, y.label ?? "", "middle", 14)}</g>`,
  ];
  const legend = legendOf(shown, width);
  const top = MARGIN.top + legend.height;
  const drawing = {
    width: left + width + Math.max(MARGIN.right, (DIGIT_WIDTH * longestOf(horizontal.marks)) / 2),
    height: top + height + MARGIN.bottom,
    body: moved(left, 0, legend.body) + moved(left, top, body.join("\n")),
  };
  return title ? captioned(drawing, title) : drawing;
}

function longestOf(marks: readonly { name: string }[]): number {
  return Math.max(0, ...marks.map(({ name }) => name.length));
}

interface Bins {
  bins?: number;
  range?: readonly number[];
  /** How much each value counts. */
  weights?: readonly number[];
}

/** The density of the values over equal bins, as the points of a series. */
export function histogram(
  values: readonly number[],
  { bins = 20, range = extremesOf(values), weights }: Bins = {},
): Point[] {
  const [low, high] = range;
  const width = (high - low) / bins || 1;
  const counts = new Array<number>(bins).fill(0);
  for (const [k, value] of values.entries()) {
    if (value >= low && value <= high)
      counts[Math.min(bins - 1, Math.floor((value - low) / width))] += weights?.[k] ?? 1;
  }
  const total = weights?.reduce((sum, weight) => sum + weight, 0) ?? values.length;
  return counts.map((count, bin) => [low + (bin + 0.5) * width, count / (total * width)]);
}

/** Rows of drawings, one below the other, with a margin. */
export function pageOf(rows: readonly (readonly Drawing[])[]): Drawing {
  const lines = rows.map((drawings) => sideBySide(drawings, 24));
  return padded(stacked(lines, 20), 16);
}

export function extremesOf(values: readonly number[]): number[] {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

/** Maps an axis to the pixels from `start` to `end`, and marks round values on it. */
function scaleOf({ log, range }: Axis, values: readonly number[], start: number, end: number) {
  const warp = log ? Math.log10 : (value: number) => value;
  let [low, high] = values.length > 0 || range ? (range ?? extremesOf(values)).map(warp) : [0, 1];
  if (!range) {
    const air = 0.05 * (high - low) || 0.5;
    [low, high] = [low === 0 && !log ? 0 : low - air, high + air];
  }
  const place = (value: number) => start + ((end - start) * (warp(value) - low)) / (high - low);
  const count = Math.abs(end - start) / 60;
  const round = log ? logTicks(low, high, count) : ticks(low, high, count);
  const marks = round.map((value) => ({ at: place(value), name: formatNumber(value) }));
  // Names that stand side by side need the room for it.
  const isCrowded = end > start && marks.length > 2 && marks[1].at - marks[0].at < DIGIT_WIDTH * longestOf(marks);
  return { place, marks: isCrowded && !log ? marks.filter((_, k) => k % 2 === 0) : marks };
}

/** Powers of ten between two exponents, with 2 and 5 times them where there is room. */
function logTicks(low: number, high: number, count: number): number[] {
  if (high - low < 1) return ticks(10 ** low, 10 ** high, count);
  const stride = Math.ceil((high - low) / (1.5 * count));
  const factors = 3 * (high - low) <= 1.5 * count ? [1, 2, 5] : [1];
  const values: number[] = [];
  for (let power = stride * Math.floor(low / stride); power <= high; power += stride) {
    values.push(...factors.map((factor) => factor * 10 ** power));
  }
  return values.filter((value) => Math.log10(value) >= low - 1e-9 && Math.log10(value) <= high + 1e-9);
}

function barWidth(points: readonly Point[], alone: number): number {
  return points.length > 1 ? Math.abs(points[1][0] - points[0][0]) : alone;
}

function barCorners(points: readonly Point[], log?: boolean): Point[] {
  const half = barWidth(points, 1) / 2;
  return points.flatMap(([x, y]) => [
    [x - half, log ? y : 0],
    [x + half, y],
  ]);
}

/** A series whose points are in pixels. Bars stand on `floor`. */
function draw({ style, colour }: Look, points: readonly Point[], floor = 0): string {
  if (style === "bars") {
    const width = 0.9 * barWidth(points, 18);
    const bars = points.map(([x, y]) => `M${px(x - width / 2)} ${floor}V${px(y)}h${px(width)}V${floor}z`);
    return `<path d="${bars.join("")}" fill="${colour}" fill-opacity="0.55"/>`;
  }
  const stroke = style === "guide" ? 'stroke-width="1.2" stroke-dasharray="5 4"' : 'stroke-width="2"';
  const corners = points.map(([x, y]) => `${px(x)},${px(y)}`).join(" ");
  const line = `<polyline points="${corners}" fill="none" stroke="${colour}" stroke-linejoin="round" ${stroke}/>`;
  const dots = points.map(([x, y]) => `<circle cx="${px(x)}" cy="${px(y)}" r="3.5" fill="${colour}"/>`);
  return (style === "dots" ? "" : line) + (style.endsWith("dots") ? dots.join("") : "");
}

/** Lines of names above the chart, where they hide no point. */
function legendOf(series: readonly Look[], width: number) {
  let [x, y, body] = [0, 0, ""];
  for (const { name = "", style, colour } of series.filter((one) => one.name)) {
    const room = 42 + 6.2 * name.length;
    if (x > 0 && x + room > width + 16) [x, y] = [0, y + 19];
    const stroke = [0, 22].map((end) => [end, 8]);
    const line =
      style === "bars" || style === "dots" ? "" : draw({ style: style === "guide" ? style : "line", colour }, stroke);
    const dot = style.endsWith("dots") ? draw({ style: "dots", colour }, [[11, 8]]) : "";
    const bar = style === "bars" ? draw({ style, colour }, [[11, 2]], 14) : "";
    body += moved(x, y, line + dot + bar + text(27, 12, name));
    x += room;
  }
  return { height: body ? y + 19 : 0, body };
}
