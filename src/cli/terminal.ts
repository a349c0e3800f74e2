import type { Command } from "commander";
import * as words from "../commands/words.js";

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

export function withFlags(text: string): string {
  return words.withFlags(text, running.options);
}

export function withSentences(summary: object): object {
  return words.withSentences(summary, running.options);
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
