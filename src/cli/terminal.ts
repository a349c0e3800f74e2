import type { Command } from "commander";

/** A name or a header in a file could hold codes that a terminal would obey. */
function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, "\ufffd");
}

/** What the running command's flags change about its words. */
const running = { options: new Set<string>(), isOutputTaken: false };

export function speakFor(command: Command): void {
  running.options = new Set(command.options.map((option) => option.attributeName()));
  running.isOutputTaken = ["-", "/dev/stdout"].includes(command.opts().output);
}

/**
 * The library names its options, and a user of the command line knows them as flags. `maxBytes` and `as: "mask"`, in
 * backticks, become --max-bytes and --as mask, and "time must be" becomes "--time must be". An option in camel case that
 * stands bare gets its flag at the end.
 */
export function withFlags(text: string): string {
  const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const marked = text.replace(/(?<=^|: )[a-z]+(?=(\[\d\])? must )/g, (word) =>
    running.options.has(word) ? `\`${word}\`` : word,
  );
  const worded = marked.replace(/`([a-z][A-Za-z]*)(?:: ([^`]+))?`/g, (_, option: string, value?: string) => {
    const shown = value
      ?.replace(/^null$/, "none")
      .replace(/["[\]]/g, "")
      .replaceAll(", ", ",");
    return shown === undefined || shown === "true" ? flagOf(option) : `${flagOf(option)} ${shown}`;
  });
  const bare = [...new Set(worded.match(/(?<![\w/.-])[a-z]+([A-Z][a-z]+)+/g))].filter((word) =>
    running.options.has(word),
  );
  return bare.length > 0 ? `${worded} (${bare.map((option) => `${option} is ${flagOf(option)}`).join(", ")})` : worded;
}

/** A result, on standard output unless a file is written there. */
export function print(text: string): void {
  (running.isOutputTaken ? process.stderr : process.stdout).write(`${printable(text)}\n`);
}

/** Progress, a note or a refusal, on standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(withFlags(text))}\n`);
}

/** Why a command ends. It may quote a misplaced URL, whole or cut short, and never shows the password. */
export function refuse(text: string): void {
  note(`mcflow: ${text.replace(/(rediss?:\/+).*([@…])/gi, "$1***$2")}`);
}

/** A measured value, to the digits that a person reads. */
export function figure(value: number | string): string {
  return String(typeof value === "string" || Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

export function change(name: string, { before, after }: { before: number; after: number }): string {
  return `${name} ${figure(before)} → ${figure(after)}`;
}

/** One row of a table. */
export function columns(...cells: unknown[]): string {
  return cells.map((cell) => ` ${String(cell).padStart(11)}`).join("");
}
