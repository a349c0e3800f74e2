/** Summaries and notes, as a person reads them. */
import type { Grid } from "../core/grid.js";
import { counted } from "../core/words.js";
import { unitOf } from "../io/geometry.js";
import type { PhaseReport } from "../io/interpret/report.js";

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/**
 * The library names its options, and a user of the command line knows them as flags. `maxBytes` and `as: "mask"`, in
 * backticks, become --max-bytes and --as mask, and "time must be" becomes "--time must be". An option in camel case that
 * stands bare gets its flag at the end.
 */
export function withFlags(text: string, options: ReadonlySet<string>): string {
  const marked = text.replace(/(?<=^|: )[a-z]+(?=(\[\d\])? must )/g, (word) =>
    options.has(word) ? `\`${word}\`` : word,
  );
  const worded = marked.replace(/`([a-z][A-Za-z]*)(?:: ([^`]+))?`/g, (_, option: string, value?: string) => {
    const shown = value
      ?.replace(/^null$/, "none")
      .replace(/["[\]]/g, "")
      .replaceAll(", ", ",");
    return shown === undefined || shown === "true" ? flagOf(option) : `${flagOf(option)} ${shown}`;
  });
  const bare = [...new Set(worded.match(/(?<![\w/.-])[a-z]+([A-Z][a-z]+)+/g))].filter((word) => options.has(word));
  return bare.length > 0 ? `${worded} (${bare.map((option) => `${option} is ${flagOf(option)}`).join(", ")})` : worded;
}

/** A summary whose sentences speak of flags. */
export function withSentences(summary: object, options: ReadonlySet<string>): object {
  const worded = Object.entries(summary).map(([name, value]) => {
    if (!value || !["warning", "description", "notes"].includes(name)) return [name, value];
    return [name, Array.isArray(value) ? value.map((text) => withFlags(text, options)) : withFlags(value, options)];
  });
  return Object.fromEntries(worded);
}

/** A measured value, to the digits that a person reads. */
export function figure(value: number | string): string {
  return String(typeof value === "string" || Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

export function change(name: string, { before, after }: { before: number; after: number }): string {
  return `${name} ${figure(before)} → ${figure(after)}`;
}

/** "141 grains of Nickel (cubic)", with their share of the map unless that is all. */
export function phaseInWords({ name, symmetry, grains, share }: PhaseReport): string {
  const part = share < 1 ? `, ${Number((100 * share).toPrecision(3))}% of the map` : "";
  return `${counted(grains, "grain")} of ${name} (${symmetry})${part}`;
}

/** One row of a table. */
export function columns(...cells: unknown[]): string {
  return cells.map((cell) => ` ${String(cell).padStart(11)}`).join("");
}

/** Lengths in the order of a shape, with x first: "3 × 3 × 5". */
export function crossed(lengths: readonly number[]): string {
  return lengths
    .map((length) => Number(length.toPrecision(7)))
    .reverse()
    .join(" × ");
}

/** "122 × 101 × 30 cells of 3 × 3 × 3 mm". */
export function sizeOf(grid: Omit<Grid, "data">): string {
  const cell = grid.spacing && ` of ${crossed(grid.spacing)} ${unitOf(grid) ?? ""}`.trimEnd();
  return `${crossed(grid.shape)} cells${cell ?? ""}`;
}
