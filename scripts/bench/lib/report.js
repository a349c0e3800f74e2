// What the benchmark prints. A figure is the median of its rounds, with their range in brackets.
import { median } from "./timing.js";

const missed = [];
const missing = new Set();
let subject = "";

/** Three significant digits, and no exponent for what is large. */
export const figure = (value) =>
  Math.abs(value) >= 999.5 ? count(Math.round(value)) : String(Number(value.toPrecision(3)));
export const count = (value) => value.toLocaleString("en-US");
export const percent = (share) => `${figure(100 * share)}%`;
export const megabytes = (bytes) => `${figure(bytes / 1e6)} MB`;
export const duration = (seconds) => (seconds < 1 ? `${figure(1000 * seconds)} ms` : `${figure(seconds)} s`);
export const boxName = ({ axes, size }) => `${size}${axes === 2 ? "²" : "³"}`;

export const atLeast = (bound) => ({ words: "at least", bound, holds: (value) => value >= bound });
export const atMost = (bound) => ({ words: "at most", bound, holds: (value) => value <= bound });

function spread(values, format) {
  const range = values.length > 1 ? ` (${format(Math.min(...values))} to ${format(Math.max(...values))})` : "";
  return format(median(values)) + range;
}

export function line(label, value, remark = "") {
  console.log(`    ${label.padEnd(36)} ${value.padEnd(32)} ${remark}`.trimEnd());
}

export function heading(text) {
  subject = text;
  console.log(`  ${text}`);
}

export function showTime({ name, times }, remark) {
  line(name, spread(times, duration), remark);
}

/** Prints a value, or those of the rounds, beside the target that it has to meet and the `aim` beyond that. */
export function show(label, values, target, { format = figure, aim } = {}) {
  const all = [values].flat();
  const judge = (kind, { words, bound, holds }) =>
    `${kind} ${words} ${format(bound)}: ${holds(median(all)) ? "met" : "missed"}`;
  if (target && !target.holds(median(all))) missed.push(`${subject}: ${label}`);
  const verdicts = [target && judge("target", target), aim && judge("aim", aim)];
  line(label, spread(all, format), verdicts.filter(Boolean).join("; "));
}

export function noteMissing(message) {
  missing.add(message);
  console.log(`    ${message}`);
}

export function summarise() {
  const list = (title, items) => items.length > 0 && console.log(`\n${title}:\n  ${items.join("\n  ")}`);
  list("Targets missed", missed);
  list("Not measured", [...missing]);
}
