import { type Colour, css, INK, PAPER } from "./colours.js";
import { dataUrlOf } from "./data-url.js";

/** A piece of SVG, and the room that it takes from (0, 0), in pixels. */
export interface Drawing {
  width: number;
  height: number;
  body: string;
}

export const FONT_FAMILY = "PT Sans";

export function toDocument({ width, height, body }: Drawing): string {
  const [w, h] = [Math.ceil(width), Math.ceil(height)];
  return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${w}" height="${h}" viewBox="0 0 ${w} ${h}" font-family="${FONT_FAMILY}, Helvetica, Arial, sans-serif" font-size="13" fill="${css(INK)}">
<rect width="${w}" height="${h}" fill="${css(PAPER)}"/>
${body}
</svg>
`;
}

/** A coordinate, to a tenth of a pixel. */
export function px(value: number): number {
  return Math.round(10 * value) / 10;
}

export function moved(x: number, y: number, body: string): string {
  return `<g transform="translate(${px(x)} ${px(y)})">${body}</g>\n`;
}

/** The content stays text, whatever it holds. XML cannot carry control characters at all. */
export function escaped(content: string): string {
  return content.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`);
}

export function text(x: number, y: number, content: string, anchor = "start", size = 13): string {
  return `<text x="${px(x)}" y="${px(y)}" text-anchor="${anchor}" font-size="${size}">${escaped(content)}</text>`;
}

export function outline(width: number, height: number): string {
  return `<rect width="${px(width)}" height="${px(height)}" fill="none" stroke="#9aa3af"/>`;
}

/** Rows of `columns` pixels, stretched over width × height. */
export function image(pixels: ArrayLike<Colour>, columns: number, width: number, height: number): string {
  const size = `width="${px(width)}" height="${px(height)}" preserveAspectRatio="none"`;
  return `<image ${size} xlink:href="${dataUrlOf(pixels, columns)}"/>`;
}

export function sideBySide(drawings: readonly Drawing[], gap: number): Drawing {
  let body = "";
  let x = 0;
  for (const drawing of drawings) {
    body += moved(x, 0, drawing.body);
    x += drawing.width + gap;
  }
  return { width: x - gap, height: Math.max(...drawings.map(({ height }) => height)), body };
}

export function stacked(drawings: readonly Drawing[], gap: number): Drawing {
  let body = "";
  let y = 0;
  for (const drawing of drawings) {
    body += moved(0, y, drawing.body);
    y += drawing.height + gap;
  }
  return { width: Math.max(0, ...drawings.map(({ width }) => width)), height: Math.max(0, y - gap), body };
}

/** With a line of text above it. */
export function captioned({ width, height, body }: Drawing, caption: string, size = 15): Drawing {
  const room = size + 10;
  return { width, height: height + room, body: text(0, size, caption, "start", size) + moved(0, room, body) };
}

export function padded({ width, height, body }: Drawing, margin: number): Drawing {
  return { width: width + 2 * margin, height: height + 2 * margin, body: moved(margin, margin, body) };
}

/** About `count` round numbers from `low` to `high`. */
export function ticks(low: number, high: number, count: number): number[] {
  if (!(high > low)) return [low];
  const rough = (high - low) / Math.max(1, count);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade * 1.3 >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

export function formatNumber(value: number): string {
  const short = Number(value.toPrecision(5));
  return short !== 0 && (Math.abs(short) < 1e-3 || Math.abs(short) >= 1e6) ? short.toExponential() : String(short);
}
